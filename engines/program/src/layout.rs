//! Numbering the input patterns, and replaying a block of them on the graph itself.

use super::Ranking;
use fastlec_core::engine::Obligation;

/// Words simulated at a time in a replay.
const REPLAY_WORDS: usize = 8;

/// How many inputs play each part. An obligation with too few inputs leaves the later parts short.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Shape {
    /// Inputs that vary across the lanes of a slot; at least one.
    pub lanes: usize,
    /// Low bits of the block number that have a stage of their own.
    pub looped: usize,
}

/// Gives each input a bit of the pattern number: the lanes lowest, and above them the block number.
/// Inputs that reach little change most often.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Layout {
    /// The input at each bit.
    inputs: Vec<usize>,
    shape: Shape,
}

impl Layout {
    /// The most inputs that a pattern number has bits for.
    pub const MAX_INPUTS: usize = u64::BITS as usize;

    /// Lays out the ranked inputs. Lanes cost nothing to vary, so they get those that reach most.
    ///
    /// # Panics
    /// With more than [`Layout::MAX_INPUTS`] inputs.
    pub fn new(ranking: &Ranking, shape: Shape) -> Layout {
        let mut inputs = ranking.inputs().to_vec();
        assert!(inputs.len() <= Layout::MAX_INPUTS);
        let lanes = shape.lanes.min(inputs.len());
        inputs.rotate_right(lanes);
        let looped = shape.looped.min(inputs.len() - lanes);
        Layout { inputs, shape: Shape { lanes: shape.lanes, looped } }
    }

    /// One block that holds all patterns of a few inputs.
    pub fn single_block(inputs: usize) -> Layout {
        let shape = Shape { lanes: inputs, looped: 0 };
        Layout { inputs: (0..inputs).collect(), shape }
    }

    /// The same layout with one more input, which is the new highest bit of the block number. Any
    /// lanes that are left get an input first, and all are numbered on from the last.
    ///
    /// It serves to compile a program. Its pattern numbers may need more than 64 bits.
    pub fn with_top_input(&self) -> Layout {
        let added = self.inputs.len()..=self.inputs.len().max(self.shape.lanes);
        Layout { inputs: self.inputs.iter().copied().chain(added).collect(), shape: self.shape }
    }

    /// The parts that the inputs really got.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The input at each bit of the pattern number, lowest first.
    pub fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    /// The bits of a block number.
    pub fn block_bits(&self) -> usize {
        self.inputs.len().saturating_sub(self.shape.lanes)
    }

    /// The number of blocks.
    pub fn num_blocks(&self) -> u64 {
        1 << self.block_bits()
    }

    /// The patterns in this many blocks.
    pub fn patterns_in(&self, blocks: u64) -> u64 {
        blocks.saturating_mul(1 << (self.inputs.len() - self.block_bits()))
    }

    /// The assignment with this pattern number.
    pub fn assignment(&self, pattern: u64) -> Vec<bool> {
        let mut assignment = vec![false; self.inputs.len()];
        for (bit, &input) in self.inputs.iter().enumerate() {
            assignment[input] = pattern >> bit & 1 == 1;
        }
        assignment
    }

    /// For each pair, the first assignment of a block on which it differs.
    pub fn replay(&self, obligation: &Obligation, block: u64) -> Vec<Option<Vec<bool>>> {
        let inner_bits = self.inputs.len() - self.block_bits();
        let first = block << inner_bits;
        let words = first / 64..first / 64 + (1u64 << inner_bits).div_ceil(64);
        let mut values = vec![[0; REPLAY_WORDS]; obligation.xag.num_nodes()];
        let mut witnesses = vec![None; obligation.pairs.len()];
        for first_word in words.clone().step_by(REPLAY_WORDS) {
            let word_at = |offset: usize| (first_word + offset as u64).min(words.end - 1);
            for (bit, &input) in self.inputs.iter().enumerate() {
                values[obligation.xag.input(input).node().index()] =
                    std::array::from_fn(|offset| pattern_word(bit, word_at(offset)));
            }
            obligation.xag.simulate_blocks(&mut values);
            for (witness, pair) in witnesses.iter_mut().zip(&obligation.pairs) {
                let [a, b] = pair.sides().map(|side| &values[side.node().index()]);
                let differing = |at: usize| a[at] ^ b[at] ^ pair.0.mask() ^ pair.1.mask();
                if witness.is_none()
                    && let Some(offset) = (0..REPLAY_WORDS).find(|&offset| differing(offset) != 0)
                {
                    let lane = u64::from(differing(offset).trailing_zeros());
                    *witness = Some(self.assignment(word_at(offset) * 64 + lane));
                }
            }
        }
        witnesses
    }
}

/// One bit of each of the 64 pattern numbers from `64 * word` on.
pub(super) fn pattern_word(bit: usize, word: u64) -> u64 {
    const WITHIN_A_WORD: [u64; 6] = [
        0xAAAA_AAAA_AAAA_AAAA,
        0xCCCC_CCCC_CCCC_CCCC,
        0xF0F0_F0F0_F0F0_F0F0,
        0xFF00_FF00_FF00_FF00,
        0xFFFF_0000_FFFF_0000,
        0xFFFF_FFFF_0000_0000,
    ];
    match WITHIN_A_WORD.get(bit) {
        Some(&pattern) => pattern,
        None => (word >> (bit - WITHIN_A_WORD.len()) & 1).wrapping_neg(),
    }
}
