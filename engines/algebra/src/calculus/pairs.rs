//! The obligation's pairs, as they are found again in the graph with ripple adders.

use std::collections::BTreeMap;

use fastlec_core::{Lit, Node, Pair};
use rustc_hash::FxHashMap;

use super::polynomial::Polynomial;
use crate::words::{Bit, Word};

pub(super) struct Pairs<'a> {
    given: &'a [Pair],
    /// The two sides of each pair in turn, in the straightened graph.
    roots: &'a [Lit],
    /// The position of each pair, by its straightened nodes in either order.
    positions: FxHashMap<[Node; 2], usize>,
}

impl<'a> Pairs<'a> {
    pub fn new(given: &'a [Pair], roots: &'a [Lit]) -> Pairs<'a> {
        let nodes = roots.chunks_exact(2).map(|sides| [sides[0].node(), sides[1].node()]);
        let both_ways =
            nodes.enumerate().rev().flat_map(|(at, [a, b])| [([a, b], at), ([b, a], at)]);
        Pairs { given, roots, positions: both_ways.collect() }
    }

    /// The bits of a word, in the straightened graph.
    pub fn straightened(&self, word: &Word) -> Vec<Pair> {
        word.bits.iter().map(|bit| self.sides_of(bit)).collect()
    }

    /// A bit that is no pair cancels, and so counts as 0.
    fn sides_of(&self, bit: &Bit) -> Pair {
        let Some(at) = bit.pair else { return Pair(Lit::FALSE, Lit::FALSE) };
        let given = self.given[at].sides();
        let [first, second] = bit.sides.map(|side| {
            let which = usize::from(given[0].node() != side.node());
            self.roots[2 * at + which] ^ (given[which] != side)
        });
        Pair(first, second)
    }

    /// The word whose two sides a polynomial subtracts, from its greatest weight down to the first
    /// that is not made of a pair.
    pub fn word_in(&self, polynomial: &Polynomial) -> Word {
        let mut columns: BTreeMap<u64, Vec<Lit>> = BTreeMap::new();
        for (monomial, coefficient) in &polynomial.terms {
            if let ([node], 1) = (&monomial[..], coefficient.magnitude().count_ones()) {
                let is_negative = coefficient.sign() == num_bigint::Sign::Minus;
                columns.entry(coefficient.bits()).or_default().push(node.lit() ^ is_negative);
            }
        }
        let bit = |lits: &Vec<Lit>| {
            let [a, b] = lits[..] else { return None };
            let at = *self.positions.get(&[a.node(), b.node()])?;
            // The first side of a pair is added and its second subtracted, or else both are turned.
            let first = self.roots[2 * at];
            let is_turned = first != a && first != b;
            Some(Bit { sides: self.given[at].sides().map(|side| side ^ is_turned), pair: Some(at) })
        };
        let mut bits = Vec::from_iter(columns.values().rev().map_while(bit));
        bits.reverse();
        Word { bits }
    }
}
