//! Generating a straight-line shader for one program.

use fastlec_program::{Binary, Instruction, Layout, Program};

use crate::device::Device;
use crate::kernel::{Grid, LANE_INPUTS, MAX_WORKGROUP, Pipeline};
use crate::planted::Planted;

/// A driver's compiler cannot be interrupted, and takes seconds beyond this.
pub(crate) const MAX_INSTRUCTIONS: usize = 16_000;
/// Further loops save next to nothing.
const MAX_LOOPS: usize = 4;
/// Loops keep more values alive, and the GPUs of today give an invocation 256 registers at most.
const REGISTERS: usize = 224;

/// Compiles an obligation with as many loops as keep its values in registers, unless the driver
/// turns the shader down.
pub(crate) async fn load(device: &Device, planted: &Planted<'_>) -> Option<Pipeline> {
    let (layout, program) = (0..=MAX_LOOPS).rev().find_map(|looped| {
        let (program, layout) = planted.program(looped);
        (looped == 0 || program.num_slots() <= REGISTERS).then_some((layout, program))
    })?;
    load_program(device, &program, &layout).await
}

pub(crate) async fn load_program(
    device: &Device,
    program: &Program,
    layout: &Layout,
) -> Option<Pipeline> {
    let grid = Grid::new(&device.limits, MAX_WORKGROUP, layout.shape().looped)?;
    let compiled = device.compile(grid.around(&source(program))).await?;
    Some(Pipeline::new(device, compiled, grid, None))
}

fn source(program: &Program) -> String {
    let mut writer = Writer { program, names: vec![String::new(); program.num_slots()], values: 0 };
    let mut outer = String::new();
    let mut presets = program.preset(0, 0, |_| true);
    for slot in 0..writer.names.len() {
        writer.names[slot] = format!("s{slot}");
        if let Some(word) = presets.next() {
            let bit = slot.checked_sub(1 + LANE_INPUTS);
            let varying = bit.map_or(String::new(), |bit| format!(" ^ block_bit(offset, {bit}u)"));
            outer += &format!("var s{slot} = {}u{varying};\n", word as u32);
        } else if slot < program.difference().index() {
            outer += &format!("var s{slot}: u32;\n");
        }
    }
    let stages = program.stages();
    outer += &writer.stage(&stages[0]);
    let mut inner = String::new();
    for (bit, stage) in stages[1..].iter().rev().enumerate().rev() {
        let code = writer.stage(stage);
        inner += &if bit > 0 { format!("if changed >= {bit}u {{\n{code}}}\n") } else { code };
    }
    inner += &format!("difference = {};", writer.names[program.difference().index()]);
    fastlec_shaders::SPECIALISED
        .replace("// mark: the presets and the outermost stage", &outer)
        .replace("// mark: the inner stages", &inner)
}

/// Only the slots that outlive a stage are variables. Each other value gets a name of its own.
struct Writer<'a> {
    program: &'a Program,
    /// What each slot's value is called at present.
    names: Vec<String>,
    values: usize,
}

impl Writer<'_> {
    fn stage(&mut self, instructions: &[Instruction]) -> String {
        instructions.iter().map(|instruction| self.statement(instruction)).collect()
    }

    fn statement(&mut self, instruction: &Instruction) -> String {
        let (operation, a, b) = instruction.binary();
        let (a, b) = (&self.names[a.index()], &self.names[b.index()]);
        let value = match operation {
            Binary::And => format!("{a} & {b}"),
            Binary::AndNot => format!("~{a} & {b}"),
            Binary::Or => format!("{a} | {b}"),
            Binary::Xor => format!("{a} ^ {b}"),
        };
        let name = &mut self.names[instruction.out.index()];
        if !self.program.is_scratch(instruction.out) {
            return format!("{name} = {value};\n");
        }
        self.values += 1;
        *name = format!("v{}", self.values);
        format!("let {name} = {value};\n")
    }
}
