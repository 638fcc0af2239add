//! Classes of equal literals: a union-find with complements.

use super::{Lit, Node};

/// For each node, an equal literal that is not later.
pub(crate) struct Classes(Vec<Lit>);

impl Classes {
    /// Each node by itself.
    pub(crate) fn new(nodes: usize) -> Classes {
        Classes((0..nodes).map(|index| Node::from_index(index).lit()).collect())
    }

    pub(crate) fn num_nodes(&self) -> usize {
        self.0.len()
    }

    /// Adds the next node.
    pub(crate) fn add(&mut self) {
        self.0.push(Node::from_index(self.0.len()).lit());
    }

    /// The earliest literal known to equal `lit`.
    pub(crate) fn find(&mut self, mut lit: Lit) -> Lit {
        while lit.through(&self.0) != lit {
            let index = lit.node().index();
            self.0[index] = self.0[index].through(&self.0);
            lit = lit.through(&self.0);
        }
        lit
    }

    pub(crate) fn join(&mut self, a: Lit, b: Lit) {
        let (a, b) = (self.find(a), self.find(b));
        let (early, late) = (a.min(b), a.max(b));
        if early.node() != late.node() {
            self.0[late.node().index()] = early ^ late.is_complemented();
        }
    }
}
