//! The portable back end. A slot is several vectors long, to spread the cost of decoding.

use std::ops::Range;

use fastlec_program::{Binary, Program};

use crate::backend::{Backend, Kernel, Runner};

type Lanes = [u64; Backend::Interpreter.words()];

/// `out = a·b·both ⊕ a·left ⊕ b·right`: one form for all operations, so that nothing branches.
struct Operation {
    out: u32,
    a: u32,
    b: u32,
    both: i8,
    left: i8,
    right: i8,
}

pub(crate) struct Interpreter {
    steps: Vec<Operation>,
    /// Where a block starts, by the number of zeros that its number ends in.
    entries: Vec<usize>,
    difference: usize,
}

impl Interpreter {
    pub fn new(program: &Program) -> Interpreter {
        let mut steps = Vec::with_capacity(program.stages().iter().map(Vec::len).sum());
        let mut entries = Vec::new();
        for stage in program.stages() {
            entries.push(steps.len());
            steps.extend(stage.iter().map(|instruction| {
                let (operation, a, b) = instruction.binary();
                let [both, left, right] = match operation {
                    Binary::And => [-1, 0, 0],
                    Binary::AndNot => [-1, 0, -1],
                    Binary::Or => [-1, -1, -1],
                    Binary::Xor => [0, -1, -1],
                };
                let [out, a, b] = [instruction.out, a, b].map(|slot| slot.index() as u32);
                Operation { out, a, b, both, left, right }
            }));
        }
        entries.reverse();
        Interpreter { steps, entries, difference: program.difference().index() }
    }

    /// Inlined into each caller, so that it is vectorised for that caller's processor.
    #[inline(always)]
    fn run(&self, slots: &mut [Lanes], blocks: Range<u64>) -> u64 {
        for block in blocks.clone() {
            let is_first = block == blocks.start;
            let entry = if is_first { 0 } else { self.entries[block.trailing_zeros() as usize] };
            for step in &self.steps[entry..] {
                let [both, left, right] = [step.both as u64, step.left as u64, step.right as u64];
                let (mut value, b) = (slots[step.a as usize], &slots[step.b as usize]);
                for (a, b) in value.iter_mut().zip(b) {
                    *a = *a & (b & both ^ left) ^ b & right;
                }
                slots[step.out as usize] = value;
            }
            if slots[self.difference].iter().fold(0, |any, word| any | word) != 0 {
                return block;
            }
        }
        blocks.end
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f")]
    fn run_with_avx512(&self, slots: &mut [Lanes], blocks: Range<u64>) -> u64 {
        self.run(slots, blocks)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn run_with_avx2(&self, slots: &mut [Lanes], blocks: Range<u64>) -> u64 {
        self.run(slots, blocks)
    }
}

impl Kernel for Interpreter {
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
    fn runner(&self) -> Option<Runner<'_>> {
        Some(Box::new(|frame, blocks| {
            let (slots, _) = frame.words().as_chunks_mut();
            #[cfg(target_arch = "x86_64")]
            if Backend::Avx512.is_available() {
                // SAFETY: the processor has the feature that the function was compiled for.
                return unsafe { self.run_with_avx512(slots, blocks) };
            } else if Backend::Avx2.is_available() {
                // SAFETY: as above.
                return unsafe { self.run_with_avx2(slots, blocks) };
            }
            self.run(slots, blocks)
        }))
    }
}
