//! Simulation values of every node, and the nodes looked up by value.

use std::hash::BuildHasher;

use fastlec_core::{Lit, Node, Xag};
use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

const WORDS: usize = 12;

/// A function's values under the patterns.
#[derive(Clone, Copy)]
pub(super) struct Values([u64; WORDS]);

/// Stands for some values and their complement.
pub(super) type Key = u64;

impl Values {
    pub(super) const ZERO: Values = Values([0; WORDS]);

    pub(super) fn xor(self, other: Values) -> Values {
        Values(std::array::from_fn(|i| self.0[i] ^ other.0[i]))
    }

    pub(super) fn majority(self, b: Values, c: Values) -> Values {
        Values(std::array::from_fn(|i| self.0[i] & b.0[i] | c.0[i] & (self.0[i] | b.0[i])))
    }

    pub(super) fn negated_if(self, negate: bool) -> Values {
        Values(self.0.map(|word| word ^ u64::from(negate).wrapping_neg()))
    }

    /// The value under the first pattern, which tells a function from its complement.
    pub(super) fn phase(self) -> bool {
        self.0[0] & 1 == 1
    }

    pub(super) fn key(self) -> Key {
        FxBuildHasher.hash_one(self.negated_if(self.phase()).0)
    }
}

pub(super) struct Samples(Vec<[u64; WORDS]>);

impl Samples {
    pub(super) fn new(xag: &Xag) -> Samples {
        let mut rng = Rng::with_seed(0);
        let mut blocks = vec![[0; WORDS]; xag.num_nodes()];
        for block in &mut blocks[1..=xag.num_inputs()] {
            // The top columns of a product move only when most inputs are 1.
            *block = std::array::from_fn(|word| {
                let draws = [1, 1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 2][word];
                let dense = (0..draws).fold(0, |bits, _| bits | rng.u64(..));
                if word == WORDS - 1 { !dense } else { dense }
            });
        }
        xag.simulate_blocks(&mut blocks);
        Samples(blocks)
    }

    pub(super) fn of(&self, lit: Lit) -> Values {
        Values(self.0[lit.node().index()]).negated_if(lit.is_complemented())
    }

    /// The nodes filed under keys of the caller's choice, latest first.
    pub(super) fn index(nodes: &[Node], key: impl Fn(Node) -> Key) -> Index {
        let mut index = Index::default();
        for &node in nodes.iter().rev() {
            index.0.entry(key(node)).or_default().push(node);
        }
        index
    }
}

#[derive(Default)]
pub(super) struct Index(FxHashMap<Key, SmallVec<[Node; 2]>>);

impl Index {
    /// At most a few nodes: a key with many is that of signals too rare to tell apart.
    pub(super) fn get(&self, key: Key) -> &[Node] {
        self.0.get(&key).map_or(&[], |nodes| &nodes[..nodes.len().min(8)])
    }
}
