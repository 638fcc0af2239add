//! Finding the next column of an adder whose sums come out of multiplexers.
//!
//! Such an adder has few of its carries as nodes. But a sum is the carry XOR a half sum, so the
//! values of the carry lead from each likely sum to the node that would be its half sum.

use fastlec_core::{Gate, Lit, Node, Xag};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::Parameters;

pub(super) struct SelectedSums {
    samples: Vec<u64>,
    /// The gates that may be bits of a finished word, ascending: the outputs, and those with many readers.
    word_bits: Vec<Node>,
    /// The first node with each sample or its complement.
    by_sample: FxHashMap<u64, Node>,
}

/// Whether a gate is the NOR of two ANDs.
pub(super) fn is_multiplexer(xag: &Xag, node: Node) -> bool {
    let is_nand = |lit: Lit| lit.is_complemented() && matches!(xag.gate(lit.node()), Gate::And(..));
    matches!(xag.gate(node), Gate::And(a, b) if is_nand(a) && is_nand(b))
}

/// How many multiplexers have as many readers as the bit of a factor, and are no Booth digits.
pub(super) fn count_operands(xag: &Xag, parameters: &Parameters) -> usize {
    let mut readers = vec![0; xag.num_nodes()];
    xag.gates().flat_map(|gate| xag.fanins(gate)).for_each(|lit| readers[lit.node().index()] += 1);
    // A full adder's carry is spelled alike, but neither of its ANDs has the other's select.
    let has_select = |gate: Node| {
        let [a, b] = xag.fanins(gate).map(|own| xag.fanins(own.node()));
        a.iter().any(|select| b.contains(&!*select))
    };
    let depths = xag.depths();
    let is_operand = |gate: &Node| {
        readers[gate.index()] >= parameters.operand_readers
            && depths[gate.index()] > parameters.digit_depth
    };
    let shared = xag.gates().filter(is_operand);
    shared.filter(|&gate| is_multiplexer(xag, gate) && has_select(gate)).count()
}

fn either_phase(sample: u64) -> u64 {
    sample.min(!sample)
}

impl SelectedSums {
    pub(super) fn new(xag: &Xag, readers: &[Vec<Node>], least_readers: usize) -> SelectedSums {
        let mut rng = Rng::with_seed(0);
        let samples = xag.simulate(&Vec::from_iter(xag.inputs().map(|_| rng.u64(..))));
        let is_word_bit = |gate: &Node| !(1..least_readers).contains(&readers[gate.index()].len());
        let by_sample =
            xag.nodes().rev().map(|node| (either_phase(samples[node.index()]), node)).collect();
        SelectedSums { word_bits: xag.gates().filter(is_word_bit).collect(), samples, by_sample }
    }

    pub(super) fn len(&self) -> usize {
        self.word_bits.len()
    }

    pub(super) fn is_word_bit(&self, gate: Node) -> bool {
        self.word_bits.binary_search(&gate).is_ok()
    }

    /// The nodes whose XOR with the carry out of these columns looks like a bit of a word.
    pub(super) fn half_sums_above(
        &self,
        carry_in: Lit,
        columns: impl Iterator<Item = [Lit; 2]>,
    ) -> Vec<Lit> {
        let carry = columns.fold(carry_in.word(&self.samples), |carry, operands| {
            let [a, b] = operands.map(|operand| operand.word(&self.samples));
            a & b | carry & (a ^ b)
        });
        if either_phase(carry) == 0 {
            return Vec::new();
        }
        let half = |bit: &Node| {
            let half = *self.by_sample.get(&either_phase(self.samples[bit.index()] ^ carry))?;
            (half != Node::CONSTANT && half < *bit).then_some(half.lit())
        };
        self.word_bits.iter().filter_map(half).collect()
    }
}
