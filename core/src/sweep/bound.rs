//! Bounds: proved relations among the nodes of a row, on which the proofs of later pairs may rely.
//!
//! A bound is never part of the miter, where it would be merged into the constant and be lost. It is
//! built afresh where it is needed. The sweep and the certificate both do that through [`Graph`].

use crate::engine::{Obligation, Pair};
use crate::xag::{Cone, ConeWalker, Lit, Xag};

/// One step of a divider or a square root, in literals of the miter as it was handed in.
#[derive(Clone)]
pub(super) struct Row {
    /// The inputs that it is the first to read.
    pub inputs: Vec<Lit>,
    /// The bound on its remainder, over inputs that stand for the leaves.
    pub xag: Xag,
    pub holds: Lit,
    /// Each in the polarity that is 0 on the all-zero input.
    pub leaves: Vec<Lit>,
}

/// A plain graph, or one that has names in a certificate.
pub(super) trait Graph {
    /// A row's bound over these literals.
    fn import_bound(&mut self, row: &Row, leaves: &[Lit]) -> Lit;

    /// The AND of a literal and a bound that is proved.
    fn guard(&mut self, lit: Lit, holds: Lit) -> Lit;

    /// The pair with each side guarded by the bounds of these rows, as far as their leaves have images.
    fn guarded(
        &mut self,
        mut pair: Pair,
        rows: &[Row],
        image: impl Fn(Lit) -> Option<Lit>,
    ) -> Pair {
        for row in rows {
            if let Some(leaves) =
                row.leaves.iter().map(|&leaf| image(leaf)).collect::<Option<Vec<Lit>>>()
            {
                let holds = self.import_bound(row, &leaves);
                pair = Pair(self.guard(pair.0, holds), self.guard(pair.1, holds));
            }
        }
        pair
    }
}

impl Graph for Xag {
    fn import_bound(&mut self, row: &Row, leaves: &[Lit]) -> Lit {
        row.holds.through(&self.import(&row.xag, leaves))
    }

    fn guard(&mut self, lit: Lit, holds: Lit) -> Lit {
        self.and(lit, holds)
    }
}

/// The step of the induction, from one row's bound to the next one's.
pub(super) struct Induction<'a> {
    rows: [&'a Row; 2],
    /// The leaves of both, and their cone down to the first one's.
    pub roots: Vec<Lit>,
    pub cone: Cone,
}

impl<'a> Induction<'a> {
    /// For the miter as it was handed in.
    pub fn new(miter: &Xag, rows: [&'a Row; 2], walker: &mut ConeWalker) -> Self {
        let roots = Vec::from_iter(rows.iter().flat_map(|row| &row.leaves).copied());
        let cone = walker
            .extract(miter, &roots, |node| rows[0].leaves.iter().any(|leaf| leaf.node() == node));
        Induction { rows, roots, cone }
    }

    /// Builds the second bound over the cone's inputs. The leaves of the first are read only while that
    /// holds, and else as on the all-zero input. So nothing changes on real inputs, and no other values
    /// get in. `import_cone` builds the cone over the given inputs.
    pub fn build<G: Graph>(
        &self,
        graph: &mut G,
        import_cone: impl FnOnce(&mut G, &[Lit]) -> Vec<Lit>,
    ) -> Pair {
        let (given, next) = self.cone.roots.split_at(self.rows[0].leaves.len());
        let holds = graph.import_bound(self.rows[0], given);
        let mut inputs = Vec::from_iter(self.cone.xag.inputs());
        for &leaf in given {
            inputs[leaf.node().index() - 1] = graph.guard(leaf, holds) ^ leaf.is_complemented();
        }
        let map = import_cone(graph, &inputs);
        let next = Vec::from_iter(next.iter().map(|leaf| leaf.through(&map)));
        Pair(graph.import_bound(self.rows[1], &next), Lit::TRUE)
    }

    pub fn obligation(&self) -> Obligation {
        let mut xag = Xag::new(self.cone.leaves.len());
        let pair = self.build(&mut xag, |xag, inputs| xag.import(&self.cone.xag, inputs));
        Obligation::new(xag, vec![pair])
    }
}
