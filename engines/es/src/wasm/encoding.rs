//! A program as a module that imports nothing. It exports its frame as `frame`, and `run`, which
//! takes the first block and the end of a range and returns the block that it stopped at.

use fastlec_program::{Binary, Instruction, Program, Slot};
use wasm_encoder::{
    BlockType, CodeSection, ExportKind, ExportSection, Function, FunctionSection, InstructionSink,
    MemArg, MemorySection, MemoryType, Module, TypeSection, ValType,
};

const SLOT_BYTES: u64 = 16;
const PAGE_BYTES: u64 = 1 << 16;

/// The parameters of `run`. A local for each slot follows, of which the scratch slots use theirs.
const BLOCK: u32 = 0;
const END: u32 = 1;
const FIRST_SLOT: u32 = 2;

pub(super) fn encode(program: &Program) -> Vec<u8> {
    let mut types = TypeSection::new();
    types.ty().function([ValType::I64; 2], [ValType::I64]);
    let memory = MemoryType {
        minimum: (program.num_slots() as u64 * SLOT_BYTES).div_ceil(PAGE_BYTES),
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    let mut exports = ExportSection::new();
    exports.export("run", ExportKind::Func, 0).export("frame", ExportKind::Memory, 0);
    let mut module = Module::new();
    module
        .section(&types)
        .section(FunctionSection::new().function(0))
        .section(MemorySection::new().memory(memory))
        .section(&exports)
        .section(CodeSection::new().function(&run_function(program)));
    module.finish()
}

/// Each stage opens a loop inside the last, so that a branch of depth `k` repeats `k + 1` stages.
fn run_function(program: &Program) -> Function {
    let mut function = Function::new([(program.num_slots() as u32, ValType::V128)]);
    let code = &mut function.instructions();
    let stages = program.stages().len() as u32;
    code.block(BlockType::Empty);
    for stage in program.stages() {
        code.loop_(BlockType::Empty);
        for instruction in stage {
            compute(code, program, instruction);
        }
    }
    read(code, program, program.difference());
    code.v128_any_true().br_if(stages);
    code.local_get(BLOCK).i64_const(1).i64_add().local_tee(BLOCK);
    code.local_get(END).i64_ge_u().br_if(stages);
    code.local_get(BLOCK).i64_ctz().i32_wrap_i64().br_table(0..stages - 1, stages);
    for _ in 0..=stages {
        code.end();
    }
    code.local_get(BLOCK).end();
    function
}

fn compute(code: &mut InstructionSink<'_>, program: &Program, instruction: &Instruction) {
    let (operation, a, b) = instruction.binary();
    let is_local = program.is_scratch(instruction.out);
    if !is_local {
        code.i32_const(0);
    }
    // WebAssembly's and-not inverts its second operand.
    read(code, program, b);
    read(code, program, a);
    match operation {
        Binary::And => code.v128_and(),
        Binary::AndNot => code.v128_andnot(),
        Binary::Or => code.v128_or(),
        Binary::Xor => code.v128_xor(),
    };
    if is_local {
        code.local_set(local(instruction.out));
    } else {
        code.v128_store(address(instruction.out));
    }
}

fn read(code: &mut InstructionSink<'_>, program: &Program, slot: Slot) {
    if program.is_scratch(slot) {
        code.local_get(local(slot));
    } else {
        code.i32_const(0).v128_load(address(slot));
    }
}

fn local(slot: Slot) -> u32 {
    FIRST_SLOT + slot.index() as u32
}

fn address(slot: Slot) -> MemArg {
    MemArg { offset: slot.index() as u64 * SLOT_BYTES, align: SLOT_BYTES.ilog2(), memory_index: 0 }
}
