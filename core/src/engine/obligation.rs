//! A self-contained claim: these pairs of literals are equal.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Operator;
use crate::xag::{Cone, ConeWalker, Lit, Node, Xag};

/// Two literals that may be equal on every input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Pair(pub Lit, pub Lit);

impl Pair {
    /// Both sides.
    #[inline]
    pub fn sides(self) -> [Lit; 2] {
        [self.0, self.1]
    }

    /// Where this pair went, given where each node went.
    #[inline]
    pub fn through(self, map: &[Lit]) -> Pair {
        Pair(self.0.through(map), self.1.through(map))
    }
}

/// A graph and one or many pairs in it. A whole miter is an obligation too.
///
/// A side may be a constant or an input, and both sides may be the same node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obligation {
    /// The logic. In what an engine is handed, some pair reaches each input.
    pub xag: Xag,
    /// The claims.
    pub pairs: Vec<Pair>,
    /// Hints at the words in the logic. Any of them may be wrong.
    #[doc(hidden)]
    pub operators: Vec<Operator>,
}

impl Obligation {
    /// The claim that each of `pairs` is equal in `xag`.
    pub fn new(xag: Xag, pairs: Vec<Pair>) -> Obligation {
        Obligation { xag, pairs, operators: Vec::new() }
    }

    /// The obligation whose pairs are a cone's roots, taken two at a time.
    pub fn from_cone(cone: Cone) -> Obligation {
        let pairs = cone.roots.chunks_exact(2).map(|sides| Pair(sides[0], sides[1]));
        Obligation::new(cone.xag, pairs.collect())
    }

    /// The same for the cone of `roots` in `source`, with those of `operators` that lie in it.
    /// `place` says where a bit of theirs is in `source`.
    pub(crate) fn with_operators(
        cone: Cone,
        (source, roots): (&Xag, &[Lit]),
        operators: &[Operator],
        place: impl Fn(Lit) -> Option<Lit>,
        walker: &mut ConeWalker,
    ) -> Obligation {
        if operators.is_empty() {
            return Obligation::from_cone(cone);
        }
        // Hashing finds each gate again, in the copy that was made of it.
        let mut copy = cone.xag.clone();
        let mut copies: FxHashMap<Node, Lit> =
            cone.leaves.iter().copied().zip(copy.inputs()).collect();
        copies.insert(Node::CONSTANT, Lit::FALSE);
        let is_leaf = |node| cone.leaves.binary_search(&node).is_ok();
        for gate in walker.nodes(source, roots.iter().copied(), is_leaf) {
            if !copies.contains_key(&gate) {
                let [a, b] =
                    source.fanins(gate).map(|own| copies[&own.node()] ^ own.is_complemented());
                copies.insert(
                    gate,
                    if source.is_xor(gate) { copy.xor(a, b) } else { copy.and(a, b) },
                );
            }
        }
        let inside = |bit: Lit| {
            let bit = place(bit)?;
            let own = *copies.get(&bit.node())? ^ bit.is_complemented();
            (own.node().index() < cone.xag.num_nodes()).then_some(own)
        };
        let is_computed =
            |own: &Operator| own.result.bits.iter().any(|bit| cone.xag.is_gate(bit.node()));
        let operators =
            operators.iter().filter_map(|own| own.mapped(inside)).filter(is_computed).collect();
        Obligation { operators, ..Obligation::from_cone(cone) }
    }

    /// Both sides of each pair, in order.
    pub fn roots(&self) -> Vec<Lit> {
        self.pairs.iter().flat_map(|pair| pair.sides()).collect()
    }

    /// Whether `assignment` is a complete assignment on which the pair's sides differ.
    pub fn is_counterexample(&self, pair: Pair, assignment: &[bool]) -> bool {
        assignment.len() == self.xag.num_inputs() && {
            let values = self.xag.evaluate(assignment, &pair.sides());
            values[0] != values[1]
        }
    }
}
