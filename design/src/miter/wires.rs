//! Where the designs' named wires lie in the miter, so that a drawing of it can use their names.

use fastlec_core::xag::Lit;

use crate::{Miter, is_generated, spell_path};

impl Miter {
    /// The top module of each design, in formats that have modules.
    #[doc(hidden)]
    pub fn modules(&self) -> Vec<Option<&str>> {
        self.sides.iter().map(|side| side.design.module()).collect()
    }

    /// For each design, those of its wires that somebody named and that the miter has a node for.
    #[doc(hidden)]
    pub fn wires(&self) -> Vec<Vec<(String, Lit)>> {
        // The miter does not keep where each gate went. Hashing finds them again in a copy of it.
        let (mut copy, size) = (self.obligation.xag.clone(), self.obligation.xag.num_nodes());
        let mut all = Vec::new();
        for side in &self.sides {
            let (design, signals) = (&side.design, &side.design.signals);
            let map = copy.import(&design.xag, &side.inputs);
            let named = signals.list.iter().filter_map(|signal| {
                let (own, lit) = (signals.names.get(signal.label.name), signal.value.through(&map));
                let path =
                    || spell_path(&signals.names, &signals.scopes, signal.scope, signal.label);
                (!own.is_empty() && !is_generated(own) && lit.node().index() < size)
                    .then(|| (path(), lit))
            });
            all.push(named.collect());
        }
        all
    }
}
