//! Branch-free programs that try every input of an obligation, for the engines that enumerate.
//!
//! A [`Layout`] numbers the input patterns and cuts them into blocks. A [`Program`] evaluates one
//! block and sets one output, the difference, if any pair differs in it. Its instructions stand in stages, one for
//! each level of a loop nest, so that stepping to the next block repeats only the work that the
//! changed inputs reach. The host replays such a block to learn which pairs differ and where,
//! and calls the others proved only when a [`Coverage`] holds every block.

mod cells;
mod coverage;
mod difference;
mod instruction;
mod layout;
mod ordering;
mod passes;
mod ranking;
mod slots;
mod ternary;

pub use coverage::Coverage;
pub use instruction::{Binary, Instruction, Slot, Table};
pub use layout::{Layout, Shape};
pub use passes::{Pass, Workload};
pub use ranking::Ranking;

use difference::DifferenceGraph;
use fastlec_core::engine::Obligation;

/// The instructions that a program may use.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum InstructionSet {
    /// The four [`Binary`] operations.
    Binary,
    /// Any function of three operands.
    Ternary,
}

/// A staged instruction stream over a frame of slots, each of which holds one bit a lane.
///
/// The frame starts with [`Slot::ONES`], the lane inputs, the bits of the block number and the
/// guards. Values that outlive their stage follow, and then scratch slots, which are reused as soon
/// as their last reader has run.
#[derive(Clone, Debug)]
pub struct Program {
    stages: Vec<Vec<Instruction>>,
    shape: Shape,
    block_bits: usize,
    guards: usize,
    difference: Slot,
    first_scratch: Slot,
    slots: usize,
}

impl Program {
    /// Compiles the pairs of `obligation`. If `guarded`, [`Program::preset`] can mute each pair.
    pub fn compile(
        obligation: &Obligation,
        layout: &Layout,
        set: InstructionSet,
        guarded: bool,
    ) -> Program {
        let graph = DifferenceGraph::new(obligation, layout, guarded);
        let network = match set {
            InstructionSet::Binary => cells::map(&graph),
            InstructionSet::Ternary => ternary::map(&graph),
        };
        let order = ordering::order(&graph, &network);
        let allocation = slots::allocate(&graph, &network, &order, layout);
        Program {
            stages: allocation.stages,
            shape: layout.shape(),
            block_bits: layout.block_bits(),
            guards: if guarded { obligation.pairs.len() } else { 0 },
            difference: allocation.difference,
            first_scratch: allocation.first_scratch,
            slots: allocation.slots,
        }
    }

    /// The stages, outermost first. The first block of a run takes all of them. A later block whose
    /// number ends in `k` zero bits takes the last `k + 1`; a run ends before a block that would
    /// need the first stage again.
    pub fn stages(&self) -> &[Vec<Instruction>] {
        &self.stages
    }

    /// The slot that the last instruction writes: not zero if a pair differs in the block.
    pub fn difference(&self) -> Slot {
        self.difference
    }

    /// The size of the frame: the registers, in the paper's words.
    pub fn num_slots(&self) -> usize {
        self.slots
    }

    /// Whether every value in this slot is read only by the stage that writes it.
    pub fn is_scratch(&self, slot: Slot) -> bool {
        slot >= self.first_scratch
    }

    /// The slots that must be set before a run from `block`, each with its 64-lane word at position
    /// `word`. A guarded program ignores the pairs that `is_watched` rejects.
    pub fn preset(
        &self,
        block: u64,
        word: usize,
        is_watched: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = u64> {
        let spread = |bit: bool| u64::from(bit).wrapping_neg();
        let lanes = (0..self.shape.lanes).map(move |bit| layout::pattern_word(bit, word as u64));
        // Each looped input is flipped on entry to its stage, so it starts inverted.
        let block_bits = (0..self.block_bits)
            .map(move |bit| spread((block >> bit & 1 == 1) != (bit < self.shape.looped)));
        let guards = (0..self.guards).map(move |pair| spread(is_watched(pair)));
        std::iter::once(u64::MAX).chain(lanes).chain(block_bits).chain(guards)
    }
}
