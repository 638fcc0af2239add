//! Building bounds and guards such that the checker sees through them.

use crate::certificate::{Inference, Mirror, Script};
use crate::engine::Pair;
use crate::sweep::bound::{Graph, Row};
use crate::xag::Lit;

pub(super) struct Named<'a> {
    pub script: &'a mut Script,
    pub graph: &'a mut Mirror,
}

impl Graph for Named<'_> {
    fn import_bound(&mut self, row: &Row, leaves: &[Lit]) -> Lit {
        // Over the miter's own nodes, a bound has the same names each time.
        let named = Mirror::new(self.script, row.xag.clone(), row.leaves.iter().copied());
        row.holds.through(&self.graph.import(self.script, &named, leaves))
    }

    fn guard(&mut self, lit: Lit, holds: Lit) -> Lit {
        if lit == Lit::FALSE || holds == Lit::TRUE {
            return lit;
        }
        if lit == Lit::TRUE {
            return holds;
        }
        let name = self.graph.name(lit);
        let buffer = self.script.define(false, name, Lit::TRUE);
        self.script.push(Inference::Table(vec![Pair(buffer, name)], vec![name.regular()]));
        self.graph.build_twin(self.script, buffer, false, [lit, holds])
    }
}
