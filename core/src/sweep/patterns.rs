//! Random simulation.
//!
//! Uniform patterns almost never ripple a long carry or fill a wide AND, so such nodes would look
//! constant. Most words are therefore biased, or come in runs of equal neighbouring inputs, as
//! small and nearly full numbers do.

use fastrand::Rng;

use super::Sweep;
use super::reduced::Reduced;
use super::signatures::Signatures;
use crate::event::Event;
use crate::xag::Xag;

pub(super) const BLOCK_WORDS: usize = 4;

/// One node's values under 256 patterns.
pub(super) type Block = [u64; BLOCK_WORDS];

/// One word of patterns for each input, among which some goal differs.
pub(super) type Witness = Vec<u64>;

const FIRST_BLOCKS: usize = 24;
/// The nominal time to simulate and hash one node's block.
const SECONDS_PER_BLOCK: f64 = 5e-9;
/// The part of a later round's budget that goes to fresh patterns.
const SHARE_OF_ROUND: f64 = 0.1;

impl Sweep<'_> {
    /// Simulates fresh patterns: a fixed number at first, and then as many as the budget buys.
    pub(super) fn simulate(&mut self) {
        let nodes = self.miter.xag.num_nodes();
        let count = match self.attempt {
            0 => FIRST_BLOCKS,
            _ => {
                (SHARE_OF_ROUND * self.effort.min(5.0) / SECONDS_PER_BLOCK / nodes as f64) as usize
            }
        };
        // With few inputs, further patterns would only repeat the earlier ones.
        let count = count.min(FIRST_BLOCKS.max(1 << self.miter.xag.num_inputs().min(30) >> 6));
        let mut blocks = vec![Block::default(); nodes];
        for index in 0..count {
            if self.is_over() {
                return;
            }
            fill_block(&mut blocks[1..=self.miter.xag.num_inputs()], index, &mut self.rng);
            let witnesses = self.miter.absorb(&mut blocks);
            self.book_witnesses(&witnesses);
        }
        if self.attempt == 0 {
            self.host.emit(|| {
                let mut classes = self.miter.signatures.classes();
                classes.iter_mut().flatten().for_each(|lit| *lit = self.miter.origin_of(*lit));
                Event::ClassesFormed { classes }
            });
        }
    }

    pub(super) fn book_witnesses(&mut self, witnesses: &[Witness]) {
        for witness in witnesses {
            self.ledger.replay(witness);
            self.ledger.note_open_goals(&mut self.miter.goals);
            if self.ledger.has_verdict() {
                break;
            }
        }
    }
}

impl Reduced {
    /// Refines the classes by the patterns that `blocks` holds for the inputs.
    pub(super) fn absorb(&mut self, blocks: &mut [Block]) -> Vec<Witness> {
        self.signatures.absorb(&self.xag, blocks);
        let differs = |word: usize| {
            self.goals.iter().any(|goal| {
                let [a, b] =
                    goal.pair.sides().map(|lit| blocks[lit.node().index()][word] ^ lit.mask());
                a != b
            })
        };
        let inputs = &blocks[1..=self.xag.num_inputs()];
        let witness = |word: usize| inputs.iter().map(|block| block[word]).collect();
        (0..BLOCK_WORDS).filter(|&word| differs(word)).map(witness).collect()
    }
}

/// The signatures of another graph.
pub(super) fn simulate_afresh(xag: &Xag, rng: &mut Rng) -> Signatures {
    let mut signatures = Signatures::new(xag);
    let mut blocks = vec![Block::default(); xag.num_nodes()];
    for index in 0..FIRST_BLOCKS {
        fill_block(&mut blocks[1..=xag.num_inputs()], index, rng);
        signatures.absorb(xag, &mut blocks);
    }
    signatures
}

fn fill_block(inputs: &mut [Block], index: usize, rng: &mut Rng) {
    (0..BLOCK_WORDS).for_each(|word| fill(inputs, word, index * BLOCK_WORDS + word, rng));
}

/// A word in which each bit is set with probability 2^-`rarity`.
pub(super) fn sparse_word(rng: &mut Rng, rarity: usize) -> u64 {
    (0..rarity).fold(u64::MAX, |word, _| word & rng.u64(..))
}

/// Fills one word of each input with patterns of the kind that `serial` picks.
fn fill(inputs: &mut [Block], word: usize, serial: usize, rng: &mut Rng) {
    let rarity = 2 + serial / 4 % 5;
    // Half of the lanes lean to 0 and half to 1.
    let mut leaning = 0x5555_5555_5555_5555;
    for input in inputs {
        input[word] = match serial % 4 {
            0 => rng.u64(..),
            1 => leaning ^ sparse_word(rng, rarity),
            2 => {
                leaning ^= sparse_word(rng, rarity);
                leaning
            }
            _ => {
                leaning ^= sparse_word(rng, 6);
                leaning & rng.u64(..) ^ 0xffff_0000_0000_0000
            }
        };
    }
}
