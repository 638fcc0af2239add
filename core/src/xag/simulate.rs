//! Evaluating a whole graph, 64 patterns at a time.

use super::{Lit, Node, Xag};

/// Words for six inputs, whose 64 lanes take every assignment once.
pub const LANE_PATTERNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

impl Xag {
    /// Every node's word, given one word of patterns for each input (see [`Lit::word`]).
    ///
    /// # Panics
    /// If `inputs` does not have one word for each input.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        assert_eq!(inputs.len(), self.num_inputs());
        let mut words = vec![0; self.num_nodes()];
        words[1..=inputs.len()].copy_from_slice(inputs);
        self.simulate_blocks::<1>(words.as_chunks_mut().0);
        words
    }

    /// Fills in each gate's block of words from those of the constant and the inputs.
    pub fn simulate_blocks<const WORDS: usize>(&self, blocks: &mut [[u64; WORDS]]) {
        for gate in self.gates() {
            blocks[gate.index()] = self.gate_block(gate, blocks);
        }
    }

    /// One gate's block of words, given those of its fan-ins.
    #[inline]
    pub fn gate_block<const WORDS: usize>(
        &self,
        gate: Node,
        blocks: &[[u64; WORDS]],
    ) -> [u64; WORDS] {
        let [a, b] = self.fanins(gate);
        let (x, y) = (&blocks[a.node().index()], &blocks[b.node().index()]);
        // The kind of the next gate is unpredictable, so select by mask rather than by branch.
        let is_xor = u64::from(a > b).wrapping_neg();
        std::array::from_fn(|i| {
            let (x, y) = (x[i] ^ a.mask(), y[i] ^ b.mask());
            (x & y) ^ (is_xor & (x | y))
        })
    }

    /// The values of `roots` under one assignment of the inputs.
    ///
    /// # Panics
    /// If `assignment` does not have one value for each input.
    pub fn evaluate(&self, assignment: &[bool], roots: &[Lit]) -> Vec<bool> {
        let inputs: Vec<u64> = assignment.iter().map(|&value| value.into()).collect();
        let words = self.simulate(&inputs);
        roots.iter().map(|root| root.word(&words) & 1 == 1).collect()
    }
}
