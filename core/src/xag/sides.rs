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
    pub fn across(&mut self, [a, b]: [Lit; 2]) -> Option<[Lit; 2]> {
        match (self.leaning(a).signum(), self.leaning(b).signum()) {
            (1, -1) => Some([a, b]),
            (-1, 1) => Some([b, a]),
            _ => None,
        }
    }

    /// Whether both circuits reach the node.
    pub fn is_shared(&self, node: Node) -> bool {
        self.marks[node.index()] == 3
    }

    /// Whether just one of them does.
    pub fn is_exclusive(&self, node: Node) -> bool {
        matches!(self.marks[node.index()], 1 | 2)
    }

    /// How much more of the first circuit than of the second lies right below a literal.
    fn leaning(&mut self, root: Lit) -> isize {
        let cone = self.walker.nodes(self.xag, [root], |node| self.marks[node.index()] != 0);
        cone.iter().map(|node| [0, 1, -1, 0][usize::from(self.marks[node.index()])]).sum()
    }
}
