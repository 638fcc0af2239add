//! A proof by way of [twins](crate::twin), in parts that are each a miter of their own.
//!
//! An operator gets two twins, which are equal by the way they are built: a reference that is like
//! the operator, and one that is like the other circuit. One part for each operator shows that it
//! equals its reference. The last is the miter with the second twins in the operators' places. The
//! sweep and the certificate both cut those parts out of one graph.

use super::MergeLog;
use crate::engine::{Obligation, Operator, Pair};
use crate::twin::Twin;
use crate::xag::{Cone, ConeWalker, Lit, Node, Xag};

pub(super) struct Bridge {
    /// The miter as it was handed in, and then the twins' gates.
    pub xag: Xag,
    /// From the lowest up.
    pub spans: Vec<Span>,
    /// The miter's pairs that are to be proved.
    pub goals: Vec<Pair>,
    /// Further nodes, which come before all others and stay although no goal reads them.
    pub guides: Vec<Lit>,
}

/// An operator with its twins.
pub(super) struct Span {
    /// The reference, and the twin that takes the operator's place. There are none where the same logic
    /// is only spelled in another way.
    pub twins: Option<[Twin; 2]>,
    /// Each bit of the operator's result, with that of the second twin.
    pub replaced: Vec<Pair>,
    /// The bits of the products inside that twin, which are operands of its last sum.
    pub products: Vec<Lit>,
    /// Each bit of the result, with that of the reference.
    pub pairs: Vec<Pair>,
    /// The nodes at which the proof of those pairs ends, ascending.
    pub cut: Vec<Node>,
    /// The merges of that proof, if a certificate is wanted.
    pub log: MergeLog,
}

impl Span {
    pub fn roots(&self) -> Vec<Lit> {
        self.pairs.iter().flat_map(|pair| pair.sides()).collect()
    }

    pub fn cone(&self, xag: &Xag) -> Cone {
        ConeWalker::default()
            .extract(xag, &self.roots(), |node| self.cut.binary_search(&node).is_ok())
    }
}

impl Bridge {
    /// One that changes nothing yet.
    pub fn over(xag: Xag) -> Bridge {
        Bridge { xag, spans: Vec::new(), goals: Vec::new(), guides: Vec::new() }
    }

    /// Copies what the goals reach, with each twin in its operator's place, and returns where
    /// each node has gone. `copy_gate` is given a gate, and where each node has gone so far.
    pub fn cross(&self, mut copy_gate: impl FnMut(Node, &[Lit]) -> Lit) -> Vec<Option<Lit>> {
        let mut map = Vec::from_iter(self.xag.nodes().map(Node::lit));
        let mut is_done = Vec::from_iter(self.xag.nodes().map(|node| !self.xag.is_gate(node)));
        let mut walker = ConeWalker::default();
        let twins = self.spans.iter().map(|span| {
            (Vec::from_iter(span.replaced.iter().map(|pair| pair.1)), &span.replaced[..])
        });
        let goals = Vec::from_iter(self.goals.iter().flat_map(|pair| pair.sides()));
        for (roots, replaced) in
            [(self.guides.clone(), &[][..])].into_iter().chain(twins).chain([(goals, &[][..])])
        {
            for node in walker.nodes(&self.xag, roots, |node| is_done[node.index()]) {
                if !std::mem::replace(&mut is_done[node.index()], true) {
                    map[node.index()] = copy_gate(node, &map);
                }
            }
            for &Pair(own, twin) in replaced {
                if !std::mem::replace(&mut is_done[own.node().index()], true) {
                    map[own.node().index()] = twin.through(&map) ^ own.is_complemented();
                }
            }
        }
        map.into_iter().zip(is_done).map(|(copy, is_done)| is_done.then_some(copy)).collect()
    }

    /// The miter that [`Bridge::cross`] has copied into `xag`, with those of `operators` that it has.
    pub fn across(&self, xag: Xag, copies: &[Option<Lit>], operators: &[Operator]) -> Obligation {
        let copy = |lit: Lit| Some((*copies.get(lit.node().index())?)? ^ lit.is_complemented());
        let side = |lit: Lit| copy(lit).expect("the goals have been copied");
        let pairs = self.goals.iter().map(|goal| Pair(side(goal.0), side(goal.1))).collect();
        Obligation {
            xag,
            pairs,
            operators: operators.iter().filter_map(|own| own.mapped(copy)).collect(),
        }
    }
}
