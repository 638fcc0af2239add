//! Random patterns for simulation.
//!
//! Uniform patterns almost never ripple a long carry or fill a wide AND, so such nodes would look
//! constant. Most words are therefore biased, or come in runs of equal neighbouring inputs, as
//! small and nearly full numbers do.

use fastrand::Rng;

use super::signatures::Signatures;
use crate::twin::Values;
use crate::xag::Xag;

pub(super) const BLOCK_WORDS: usize = 4;

/// One node's values under 256 patterns.
pub(super) type Block = [u64; BLOCK_WORDS];

/// One word of patterns for each input, among which some goal differs.
pub(super) type Witness = Vec<u64>;

/// The signatures of another graph, after `count` blocks of patterns.
pub(super) fn simulate_afresh(xag: &Xag, count: usize, rng: &mut Rng) -> Signatures {
    let mut signatures = Signatures::new(xag);
    let mut blocks = vec![Block::default(); xag.num_nodes()];
    for index in 0..count {
        fill_block(&mut blocks[1..=xag.num_inputs()], index, rng);
        signatures.absorb(xag, &mut blocks);
    }
    signatures
}

/// Each node's values on further patterns, of which every other word is uniform.
pub(super) fn random_values(xag: &Xag, rng: &mut Rng) -> Vec<Values> {
    let mut values = vec![Values::default(); xag.num_nodes()];
    for word in 0..Values::default().len() {
        fill(
            &mut values[1..=xag.num_inputs()],
            word,
            if word % 2 == 0 { 0 } else { word / 2 },
            rng,
        );
    }
    xag.simulate_blocks(&mut values);
    values
}

/// Fills in the inputs' values for the block with this number.
pub(super) fn fill_block(inputs: &mut [Block], index: usize, rng: &mut Rng) {
    (0..BLOCK_WORDS).for_each(|word| fill(inputs, word, index * BLOCK_WORDS + word, rng));
}

/// A word in which each bit is set with probability 2^-`rarity`.
pub(super) fn sparse_word(rng: &mut Rng, rarity: usize) -> u64 {
    (0..rarity).fold(u64::MAX, |word, _| word & rng.u64(..))
}

/// Fills one word of each input with patterns of the kind that `serial` picks.
fn fill<const WORDS: usize>(
    inputs: &mut [[u64; WORDS]],
    word: usize,
    serial: usize,
    rng: &mut Rng,
) {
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
