//! Finding ORs whose two sides are never both set, and which are therefore sums.
//!
//! A carry is such an OR. Where related operands have simplified its cell beyond recognition, the
//! product of its sides would ride down the whole carry chain before it vanished.

use std::collections::BTreeSet;

use fastlec_core::certificate::{Inference, Script};
use fastlec_core::xag::LANE_PATTERNS;
use fastlec_core::{ConeWalker, Gate, Lit, Node, Pair, Xag};
use fastrand::Rng;

/// The limits of the cuts that are tried in turn, in gates above them and in leaves.
const CUTS: [(usize, usize); 2] = [(8, 6), (120, 13)];

pub(crate) struct Exclusion<'a> {
    xag: &'a Xag,
    samples: Vec<u64>,
    walker: ConeWalker,
}

impl<'a> Exclusion<'a> {
    pub(crate) fn new(xag: &'a Xag) -> Exclusion<'a> {
        let mut rng = Rng::with_seed(0);
        let inputs: Vec<u64> = xag.inputs().map(|_| rng.u64(..)).collect();
        Exclusion { xag, samples: xag.simulate(&inputs), walker: ConeWalker::default() }
    }

    /// If the gate is `¬x ∧ ¬y` and the gates close below show that `x ∧ y` is false, those gates.
    pub(crate) fn linear_nor(&mut self, gate: Node) -> Option<Vec<Node>> {
        let Gate::And(a, b) = self.xag.gate(gate) else {
            return None;
        };
        [(!a, !b), (!b, !a)].into_iter().find_map(|(x, y)| match self.xag.gate(y.node()) {
            Gate::And(u, v) if !y.is_complemented() => {
                let mut gates = self.exclude([x, u]).or_else(|| self.exclude([x, v]))?;
                gates.push(y.node());
                Some(gates)
            }
            _ => None,
        })
    }

    /// Shows `script` that `x ∧ y` is false for such a gate, and returns the name of that AND.
    pub(crate) fn certify(&mut self, script: &mut Script, names: &[Lit], gate: Node) -> Lit {
        let [x, y] = self.xag.fanins(gate).map(|fanin| !fanin.through(names));
        let never = Pair(script.define(false, x, y), Lit::FALSE);
        let below =
            self.linear_nor(gate).into_iter().flatten().map(|node| node.lit().through(names));
        let inner = Vec::from_iter(below.chain([never.0]).map(Lit::node));
        script.push(Inference::Table(vec![never], script.cut_below(&inner, never)));
        never.0
    }

    fn exclude(&mut self, pair: [Lit; 2]) -> Option<Vec<Node>> {
        if pair[0].word(&self.samples) & pair[1].word(&self.samples) != 0 {
            return None;
        }
        CUTS.into_iter().find_map(|(gates, leaves)| {
            let cut = self.cut_below(pair, gates, leaves);
            let window = self.walker.extract(self.xag, &pair, |node| cut.contains(&node));
            let leaves = window.leaves.len();
            let is_exclusive = (0..(1u64 << leaves).div_ceil(64)).all(|word| {
                let high = |leaf: usize| (word >> (leaf - LANE_PATTERNS.len()) & 1).wrapping_neg();
                let column =
                    |leaf: usize| LANE_PATTERNS.get(leaf).copied().unwrap_or_else(|| high(leaf));
                let values = window.xag.simulate(&Vec::from_iter((0..leaves).map(column)));
                window.roots[0].word(&values) & window.roots[1].word(&values) == 0
            });
            is_exclusive.then(|| {
                let mut gates = self.walker.nodes(self.xag, pair, |node| cut.contains(&node));
                gates.retain(|node| !window.leaves.contains(node));
                gates
            })
        })
    }

    /// The deepest cut within the limits that opening the latest gate, again and again, leads to.
    fn cut_below(&self, pair: [Lit; 2], most_gates: usize, most_leaves: usize) -> BTreeSet<Node> {
        let mut cut = BTreeSet::from(pair.map(Lit::node));
        let mut deepest = cut.clone();
        for _ in 0..most_gates {
            let Some(latest) = cut.pop_last().filter(|&latest| self.xag.is_gate(latest)) else {
                break;
            };
            cut.extend(self.xag.fanins(latest).map(Lit::node));
            if cut.len() <= most_leaves {
                deepest = cut.clone();
            }
        }
        deepest
    }
}
