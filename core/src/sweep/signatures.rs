//! Each node's behaviour under all patterns so far, folded into one hash.
//!
//! Nodes with one hash form a candidate class. A node is hashed in the polarity that is 0 on the
//! all-zero input, so a class holds complements too. A collision only costs a wasted attempt.

use rustc_hash::FxHashMap;

use super::patterns::Block;
use crate::xag::{Lit, Node, Xag};

#[derive(Clone)]
pub(super) struct Signatures {
    hashes: Vec<u64>,
    at_zero: Vec<bool>,
}

#[inline]
fn mixed(x: u64, y: u64) -> u64 {
    let product = u128::from(x ^ 0x243f_6a88_85a3_08d3) * u128::from(y ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

impl Signatures {
    pub(super) fn new(xag: &Xag) -> Signatures {
        let words = xag.simulate(&vec![0; xag.num_inputs()]);
        Signatures {
            hashes: vec![0; words.len()],
            at_zero: words.into_iter().map(|word| word != 0).collect(),
        }
    }

    /// The signatures of a graph whose nodes equal these literals.
    pub(super) fn select(&self, sources: &[Lit]) -> Signatures {
        let at_zero = |lit: &Lit| self.at_zero[lit.node().index()] != lit.is_complemented();
        Signatures {
            hashes: sources.iter().map(|lit| self.hash(lit.node())).collect(),
            at_zero: sources.iter().map(at_zero).collect(),
        }
    }

    #[inline]
    pub(super) fn hash(&self, node: Node) -> u64 {
        self.hashes[node.index()]
    }

    /// The node in the polarity that its class shares.
    #[inline]
    pub(super) fn normal(&self, node: Node) -> Lit {
        node.lit() ^ self.at_zero[node.index()]
    }

    /// Simulates the patterns that `blocks` holds for the inputs, and folds them in.
    pub(super) fn absorb(&mut self, xag: &Xag, blocks: &mut [Block]) {
        for node in xag.nodes() {
            if xag.is_gate(node) {
                blocks[node.index()] = xag.gate_block(node, blocks);
            }
            self.fold_in(node, &blocks[node.index()]);
        }
    }

    #[inline]
    pub(super) fn fold_in(&mut self, node: Node, block: &Block) {
        let polarity = self.normal(node).mask();
        let hash = &mut self.hashes[node.index()];
        for words in block.chunks_exact(2) {
            *hash = mixed(words[0] ^ polarity ^ *hash, words[1] ^ polarity);
        }
    }

    /// Splits the classes by those of the same graph under other patterns.
    pub(super) fn refine_by(&mut self, other: &Signatures) {
        for (hash, &more) in self.hashes.iter_mut().zip(&other.hashes) {
            *hash = mixed(*hash, more);
        }
    }

    /// For each node, the earliest node of its class.
    pub(super) fn heads(&self) -> Vec<Node> {
        // A table of node numbers alone takes a quarter of the memory of a map from hashes.
        const FREE: u32 = u32::MAX;
        let mut slots = vec![FREE; (2 * self.hashes.len()).next_power_of_two()];
        let mask = slots.len() - 1;
        let head = |(index, &hash): (usize, &u64)| {
            let mut slot = hash as usize & mask;
            while slots[slot] != FREE && self.hashes[slots[slot] as usize] != hash {
                slot = (slot + 1) & mask;
            }
            slots[slot] = slots[slot].min(index as u32);
            Node::from_index(slots[slot] as usize)
        };
        self.hashes.iter().enumerate().map(head).collect()
    }

    /// The classes of two or more, each ascending, in the order of their second members.
    pub(super) fn classes(&self) -> Vec<Vec<Lit>> {
        let mut classes: Vec<Vec<Lit>> = Vec::new();
        let mut class_of = FxHashMap::default();
        for (index, head) in self.heads().into_iter().enumerate() {
            if head.index() != index {
                let class = *class_of.entry(head).or_insert_with(|| {
                    classes.push(vec![self.normal(head)]);
                    classes.len() - 1
                });
                classes[class].push(self.normal(Node::from_index(index)));
            }
        }
        classes
    }
}
