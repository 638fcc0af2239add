//! A design's gates as the file has them. The XAG merges and rewrites gates, so that a net may
//! have no node of its own there; here, inverting a net reaches exactly what reads it.

use fastlec_core::xag::{Lit, Node};

#[derive(Clone, Copy, Debug)]
pub(crate) struct WiredGate {
    pub fanins: [Lit; 2],
    pub is_xor: bool,
}

/// Its nodes are the constant, the inputs of the design's XAG, and then its own gates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wiring {
    num_inputs: usize,
    gates: Vec<WiredGate>,
    pub outputs: Vec<Lit>,
    /// The next state, the clock and the asynchronous control of each register.
    pub registers: Vec<[Lit; 3]>,
}

impl Wiring {
    pub fn new(num_inputs: usize) -> Wiring {
        Wiring { num_inputs, ..Wiring::default() }
    }

    pub fn num_nodes(&self) -> usize {
        1 + self.num_inputs + self.gates.len()
    }

    pub fn add(&mut self, fanins: [Lit; 2], is_xor: bool) -> Lit {
        self.gates.push(WiredGate { fanins, is_xor });
        Node::from_index(self.num_nodes() - 1).lit()
    }

    /// The gates in topological order, each with the index of its node.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (usize, &WiredGate)> {
        (1 + self.num_inputs..self.num_nodes()).zip(&self.gates)
    }

    /// Fills in the gates' words from the inputs', and inverts each in the lanes of its `flips`.
    pub fn simulate(&self, words: &mut [u64], flips: &[u64]) {
        for (index, gate) in self.gates() {
            let [a, b] = gate.fanins.map(|fanin| fanin.word(words));
            words[index] = flips[index] ^ if gate.is_xor { a ^ b } else { a & b };
        }
    }

    /// For each node, whether one of `roots` reads it.
    pub fn reached_from(&self, roots: impl Iterator<Item = Lit>) -> Vec<bool> {
        let mut reached = vec![false; self.num_nodes()];
        roots.for_each(|root| reached[root.node().index()] = true);
        for (index, gate) in self.gates().rev() {
            if reached[index] {
                gate.fanins.iter().for_each(|fanin| reached[fanin.node().index()] = true);
            }
        }
        reached
    }
}
