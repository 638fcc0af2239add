//! Telling a miter's two circuits apart by what the cones of its pairs overlap.
//!
//! Node order says nothing about that once a miter has been through a tool.

use super::{Lit, Node, Xag};

/// Which of the two circuits reach each node, as far as the pairs added so far tell.
pub struct Sides<'a> {
    xag: &'a Xag,
    /// Bit 0 for the first circuit and bit 1 for the second.
    marks: Vec<u8>,
    walker: super::ConeWalker,
}

impl<'a> Sides<'a> {
    /// No node belongs to either circuit yet.
    pub fn new(xag: &'a Xag) -> Sides<'a> {
        Sides { xag, marks: vec![0; xag.num_nodes()], walker: super::ConeWalker::default() }
    }

    /// Adds a literal of each circuit, and returns them with that of the first circuit first.
    pub fn add(&mut self, [a, b]: [Lit; 2]) -> [Lit; 2] {
        let ordered = if self.leaning(a) >= self.leaning(b) { [a, b] } else { [b, a] };
        for (root, mark) in ordered.into_iter().zip([1, 2]) {
            for node in
                self.walker.nodes(self.xag, [root], |node| self.marks[node.index()] & mark != 0)
            {
                self.marks[node.index()] |= mark;
            }
        }
        ordered
    }

    /// The two literals with that of the first circuit first, if they lean to different circuits.
    /// A constant belongs to whichever circuit the other literal does not.
    pub fn across(&mut self, [a, b]: [Lit; 2]) -> Option<[Lit; 2]> {
        match (self.leaning(a).signum(), self.leaning(b).signum()) {
            (1, -1) => Some([a, b]),
            (-1, 1) => Some([b, a]),
            (1, 0) | (0, -1) if a.is_constant() || b.is_constant() => Some([a, b]),
            (-1, 0) | (0, 1) if a.is_constant() || b.is_constant() => Some([b, a]),
            _ => None,
        }
    }

    pub(crate) fn into_membership(self) -> Membership {
        Membership(self.marks)
    }

    /// How much more of the first circuit than of the second lies right below a literal.
    fn leaning(&mut self, root: Lit) -> isize {
        let cone = self.walker.nodes(self.xag, [root], |node| self.marks[node.index()] != 0);
        cone.iter().map(|node| [0, 1, -1, 0][usize::from(self.marks[node.index()])]).sum()
    }
}

/// Which of the two circuits reach each node.
pub(crate) struct Membership(Vec<u8>);

impl Membership {
    /// Whether circuit 0 or 1 does.
    pub(crate) fn is_in(&self, node: Node, circuit: usize) -> bool {
        self.0[node.index()] >> circuit & 1 == 1
    }

    /// Whether just one of them does.
    pub(crate) fn is_exclusive(&self, node: Node) -> bool {
        matches!(self.0[node.index()], 1 | 2)
    }

    /// Whether merging the two would give the circuits one more node in common.
    pub(crate) fn joins(&self, sides: [Lit; 2]) -> bool {
        let [a, b] = sides.map(|side| self.0[side.node().index()]);
        a != b && a | b == 3 && !sides.iter().any(|side| side.is_constant())
    }
}
