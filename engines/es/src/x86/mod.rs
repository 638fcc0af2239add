//! The back ends that compile a program to straight-line AVX2 or AVX-512 code.

// `dynasm!` converts every operand, whatever its type.
#![allow(clippy::useless_conversion)]

mod encoding;
mod registers;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use dynasmrt::{DynasmApi, DynasmLabelApi, dynasm};
use fastlec_program::Program;

use crate::backend::{Backend, Kernel, Runner};
use encoding::Encoder;
use registers::Allocator;

/// Takes the frame, the first block and the end of the range; returns the block that it stopped at.
type Entry = unsafe extern "sysv64" fn(*mut u64, u64, u64) -> u64;

/// A program in executable memory.
pub(crate) struct Code {
    memory: ExecutableBuffer,
    frame_words: usize,
}

impl Code {
    pub fn new(program: &Program, backend: Backend) -> Option<Code> {
        let frame_words = program.num_slots() * backend.words();
        let is_addressable = i32::try_from(frame_words * size_of::<u64>()).is_ok();
        if !is_addressable || !backend.is_available() {
            return None;
        }
        let bytes = assemble(program, backend)?;
        let mut memory = MutableBuffer::new(bytes.len()).ok()?;
        memory.set_len(bytes.len());
        memory.copy_from_slice(&bytes);
        Some(Code { memory: memory.make_exec().ok()?, frame_words })
    }
}

/// The stages fall through from the outermost to the innermost, and each block jumps back to the
/// stage of the highest bit that changed. `rsi` is the block and `rdx` the end.
fn assemble(program: &Program, backend: Backend) -> Option<Vec<u8>> {
    let mut encoder = Encoder::new(backend == Backend::Avx512);
    let mut allocator = Allocator::new(program, encoder.num_registers());
    let mut entries = Vec::new();
    let mut last_result = None;
    for stage in program.stages() {
        let entry = encoder.code.new_dynamic_label();
        entries.push(entry);
        dynasm!(encoder.code; .arch x64; =>entry);
        last_result = allocator.compile_stage(stage, &mut encoder);
    }
    encoder.test(last_result?);
    let mut code = encoder.code;
    dynasm!(code; .arch x64
        ; jnz >stop
        ; add rsi, 1
        ; cmp rsi, rdx
        ; jae >stop
    );
    for (bit, &entry) in entries[1..].iter().rev().enumerate() {
        dynasm!(code; .arch x64
            ; bt rsi, bit as i8
            ; jc =>entry
        );
    }
    dynasm!(code; .arch x64
        ; stop:
        ; mov rax, rsi
        ; vzeroupper
        ; ret
    );
    code.finalize().ok()
}

impl Kernel for Code {
    #[expect(unsafe_code)]
    fn runner(&self) -> Option<Runner<'_>> {
        // SAFETY: the memory is executable, starts with a function of this signature, and lives as
        // long as the runner borrows it.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(self.memory.as_ptr()) };
        Some(Box::new(move |frame, blocks| {
            let words = frame.words();
            assert!(words.len() >= self.frame_words);
            // SAFETY: the code touches only the program's slots, which the frame holds, and only
            // registers that the caller saves. `Code::new` checked that the processor can run it.
            unsafe { entry(words.as_mut_ptr(), blocks.start, blocks.end) }
        }))
    }
}
