//! What the kernels cost. Work is counted in steps: one instruction on one block.

use crate::kernel::{Kernel, LANE_INPUTS};
use crate::specialised;

/// To fill the buffers of a pass and wait for its first dispatch.
const SET_UP_SECONDS: f64 = 2e-3;
/// A shader's frame takes as long to compile as this many instructions.
const FRAME_INSTRUCTIONS: f64 = 500.0;
/// What is assumed until a compilation has been timed.
const COMPILE_SECONDS_PER_INSTRUCTION: f64 = 1e-4;
/// What is assumed of a specialised shader, beside the stream, until one has been timed.
const SPECIALISED_GAIN: f64 = 8.0;
/// A dispatch that something else held up may make a rate look only this much worse.
const LARGEST_SLOWDOWN: f64 = 1.25;

/// A kind of adapter.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Class {
    Software,
    /// Part of the processor, or of an unknown kind, as all of a browser's are.
    Integrated,
    Discrete,
}

impl Class {
    pub fn of(kind: wgpu::DeviceType) -> Class {
        match kind {
            wgpu::DeviceType::Cpu => Class::Software,
            wgpu::DeviceType::DiscreteGpu => Class::Discrete,
            _ => Class::Integrated,
        }
    }

    /// The nominal seconds for a pass. They never follow a measurement, since the scheduler makes
    /// its own correction. Only the software rates were fitted; the others are round guesses.
    pub fn seconds(self, gates: usize, patterns: f64) -> f64 {
        let rates = match self {
            Class::Software => [4e7, 2e10],
            Class::Integrated => [5e10, 4e11],
            Class::Discrete => [5e11, 4e12],
        };
        let steps = (gates + 1) as f64 * patterns / f64::from(1 << LANE_INPUTS);
        let [stream, specialised] = rates.map(|rate| steps / rate);
        let specialised = specialised + Measured::default().compile_seconds(gates);
        let may_compile = gates <= specialised::MAX_INSTRUCTIONS;
        SET_UP_SECONDS + if may_compile { stream.min(specialised) } else { stream }
    }
}

/// The timings of one device so far.
#[derive(Default, Debug)]
pub(crate) struct Measured {
    stream_step: Option<f64>,
    specialised_step: Option<f64>,
    compile_instruction: Option<f64>,
}

impl Measured {
    /// Notes a dispatch that was long enough to time.
    pub fn ran(&mut self, kernel: Kernel, steps: f64, seconds: f64) {
        let step = match kernel {
            Kernel::Stream => &mut self.stream_step,
            Kernel::Specialised => &mut self.specialised_step,
        };
        *step = Some((seconds / steps).min(step.map_or(f64::MAX, |old| LARGEST_SLOWDOWN * old)));
    }

    pub fn compiled(&mut self, instructions: usize, seconds: f64) {
        self.compile_instruction = Some(seconds / (instructions as f64 + FRAME_INSTRUCTIONS));
    }

    /// The kernel that will finish the remaining blocks first, given whether the specialised one
    /// is compiled already.
    pub fn cheaper(&self, instructions: usize, blocks: u64, is_compiled: bool) -> Kernel {
        let Some(stream) = self.stream_step else { return Kernel::Stream };
        let specialised = self.specialised_step.unwrap_or(stream / SPECIALISED_GAIN);
        let saving = (stream - specialised) * instructions as f64 * blocks as f64;
        let outlay = if is_compiled { 0.0 } else { self.compile_seconds(instructions) };
        if saving > outlay { Kernel::Specialised } else { Kernel::Stream }
    }

    fn compile_seconds(&self, instructions: usize) -> f64 {
        let each = self.compile_instruction.unwrap_or(COMPILE_SECONDS_PER_INSTRUCTION);
        each * (instructions as f64 + FRAME_INSTRUCTIONS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shader_is_compiled_only_when_that_pays() {
        let mut measured = Measured::default();
        assert_eq!(measured.cheaper(1500, u64::MAX, false), Kernel::Stream);
        measured.ran(Kernel::Stream, 1e9, 1.0);
        assert_eq!(measured.cheaper(1500, 100_000, false), Kernel::Stream);
        assert_eq!(measured.cheaper(1500, 1_000_000, false), Kernel::Specialised);
        measured.compiled(1500, 2.0);
        assert_eq!(measured.cheaper(1500, 1_000_000, false), Kernel::Stream);
        assert_eq!(measured.cheaper(1500, 1, true), Kernel::Specialised);
        measured.ran(Kernel::Specialised, 1e9, 1.5);
        assert_eq!(measured.cheaper(1500, u64::MAX, true), Kernel::Stream);
    }
}
