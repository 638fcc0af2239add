//! The classes of literals that have been shown to be equal: a union-find with complements.

use crate::graph::{Lit, node};

#[derive(Default)]
pub struct Classes {
    /// For each node, an equal literal that is not later. Nodes past the end stand alone.
    parents: Vec<Lit>,
}

impl Classes {
    fn parent(&self, lit: Lit) -> Lit {
        self.parents.get(node(lit) as usize).map_or(lit, |parent| parent ^ (lit & 1))
    }

    /// The earliest literal that is known to equal `lit`.
    pub fn find(&mut self, mut lit: Lit) -> Lit {
        while self.parent(lit) != lit {
            let grandparent = self.parent(self.parent(lit));
            self.parents[node(lit) as usize] = grandparent ^ (lit & 1);
            lit = grandparent;
        }
        lit
    }

    pub fn are_equal(&mut self, a: Lit, b: Lit) -> bool {
        self.find(a) == self.find(b)
    }

    pub fn join(&mut self, a: Lit, b: Lit) {
        let (a, b) = (self.find(a), self.find(b));
        let (early, late) = (a.min(b), a.max(b));
        self.parents.extend((self.parents.len() as u32..=node(late)).map(|alone| 2 * alone));
        self.parents[node(late) as usize] = early ^ (late & 1);
    }
}
