//! Loading the instruction-stream kernel, which is the FastLEC paper's.

use fastlec_program::{Binary, Layout, Program, Slot};

use crate::device::Device;
use crate::kernel::{Grid, LANE_INPUTS, Pipeline};

/// The instructions in one turn of the shader's loop.
const UNROLLED: usize = 4;
/// Mesa's software driver ends a shader's loops after 65,535 turns in all.
pub(crate) const MAX_INSTRUCTIONS: usize = UNROLLED * 65_000;
/// A slot's number has 16 bits.
const MAX_SLOTS: usize = 1 << 16;
/// Frames are rounded up to this many slots, so that a few pipelines serve all programs.
const SLOTS_STEP: usize = 32;

/// Loads a program without loops, unless it is beyond the device's limits.
pub(crate) async fn load(device: &Device, program: &Program, layout: &Layout) -> Option<Pipeline> {
    let slots = program.num_slots().next_multiple_of(SLOTS_STEP);
    let frames =
        device.limits.max_compute_workgroup_storage_size as usize / size_of::<u32>() / slots;
    let grid = Grid::new(&device.limits, frames as u32, 0).filter(|_| slots <= MAX_SLOTS)?;
    let words = encode(program, layout);
    if size_of_val(&words[..]) as u64 > device.limits.max_storage_buffer_binding_size {
        return None;
    }
    let known = device.streams().get(&slots).cloned();
    let compiled = match known {
        Some(compiled) => compiled,
        None => {
            let kernel = fastlec_shaders::STREAM;
            let source = grid.around(&format!("const SLOTS = {slots}u;\n{kernel}"));
            let compiled = device.compile(source).await?;
            device.streams().entry(slots).or_insert(compiled).clone()
        }
    };
    let stream = device.buffer(words.len(), wgpu::BufferUsages::STORAGE);
    device.write(&stream, &words);
    Some(Pipeline::new(device, compiled, grid, Some(&stream)))
}

/// The shader's `Stream`.
fn encode(program: &Program, layout: &Layout) -> Vec<u32> {
    let constants = program.preset(0, 0, |_| true).take(1 + LANE_INPUTS);
    let mut words: Vec<u32> = constants.map(|word| word as u32).collect();
    words.extend([layout.block_bits() as u32, program.difference().index() as u32]);
    let instructions = &program.stages()[0];
    let padding = instructions.len().next_multiple_of(UNROLLED) - instructions.len();
    let idle = std::iter::repeat_n((Slot::ONES, (Binary::And, Slot::ONES, Slot::ONES)), padding);
    for (out, (operation, a, b)) in instructions.iter().map(|it| (it.out, it.binary())).chain(idle)
    {
        // From the lowest bit: the terms a·b, a and b.
        let terms = match operation {
            Binary::And => 0b001,
            Binary::AndNot => 0b101,
            Binary::Or => 0b111,
            Binary::Xor => 0b110,
        };
        let [out, a, b] = [out, a, b].map(|slot| slot.index() as u32);
        words.extend([out | terms << 16, a | b << 16]);
    }
    words
}
