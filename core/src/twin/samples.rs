//! The values of a miter's nodes on some patterns, and the question whether the netlist has a signal.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::xag::{Lit, Node};

/// A signal's values on 1,024 patterns. Those of the first word are uniformly random.
pub(crate) type Values = [u64; 16];

pub(super) fn negated_if(values: &Values, negates: bool) -> Values {
    values.map(|word| if negates { !word } else { word })
}

pub(super) fn is_constant(values: &Values) -> bool {
    values.iter().all(|&word| word == 0) || values.iter().all(|&word| word == !0)
}

pub(super) fn majority(a: u64, b: u64, c: u64) -> u64 {
    a & b | c & (a | b)
}

pub(super) fn combine([a, b, c]: &[Values; 3], gate: impl Fn(u64, u64, u64) -> u64) -> Values {
    std::array::from_fn(|at| gate(a[at], b[at], c[at]))
}

/// A word or its complement, whichever starts with 0.
fn key(word: u64) -> u64 {
    word ^ (word & 1).wrapping_neg()
}

pub(crate) struct Samples<'a> {
    values: &'a [Values],
    /// The netlist's nodes, by the key of their first word.
    nodes: FxHashMap<u64, SmallVec<[Node; 2]>>,
    /// A Bloom filter of those keys. Nearly all of the many questions end here.
    filter: Vec<u64>,
}

impl<'a> Samples<'a> {
    /// `values` has those of each node of the miter.
    pub fn new(values: &'a [Values], netlist: &[Node]) -> Samples<'a> {
        let filter = vec![0; netlist.len().next_power_of_two()];
        let mut samples = Samples { values, nodes: FxHashMap::default(), filter };
        for &node in netlist {
            let values = &samples.values[node.index()];
            if !is_constant(values) {
                samples.nodes.entry(key(values[0])).or_default().push(node);
                let (at, bits) = samples.place(values[0]);
                samples.filter[at] |= bits;
            }
        }
        samples
    }

    fn place(&self, word: u64) -> (usize, u64) {
        let hash = key(word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (
            (hash >> 24) as usize & (self.filter.len() - 1),
            1 << (hash >> 58) | 1 << (hash >> 52 & 63),
        )
    }

    pub fn of(&self, lit: Lit) -> Values {
        negated_if(&self.values[lit.node().index()], lit.is_complemented())
    }

    /// Whether a signal with this first word may be in the netlist.
    #[inline]
    pub(super) fn may_have(&self, word: u64) -> bool {
        let (at, bits) = self.place(word);
        self.filter[at] & bits == bits
    }

    /// The netlist's literals with these values, ascending.
    pub fn matches(&self, values: &Values) -> impl Iterator<Item = Lit> {
        let agrees = move |node: &Node| {
            let other = &self.values[node.index()];
            let lit = node.lit() ^ ((other[0] ^ values[0]) & 1 == 1);
            other.iter().zip(values).all(|(a, b)| a ^ b == lit.mask()).then_some(lit)
        };
        self.nodes.get(&key(values[0])).into_iter().flatten().filter_map(agrees)
    }

    /// Whether there is any.
    pub fn has(&self, values: &Values) -> bool {
        self.may_have(values[0]) && self.matches(values).next().is_some()
    }
}
