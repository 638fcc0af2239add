//! Certificates and checkpoints of version 1, which number the nodes of the first release's miter.
//!
//! That miter can still be built, gate for gate. It left out some things that count today, so a
//! proof of it stands only for designs in which none of them occurs.

use fastlec_core::xag::{ConeWalker, Lit};
use rustc_hash::FxHashSet;

use crate::{Design, Miter, OutputKind, Register, Reset, list_names};

/// Which release's graph to build of a design.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    /// The one that files of version 1 refer to.
    First,
    /// The one that docs/meaning.md describes.
    #[default]
    Current,
}

impl Miter {
    /// Whether the designs are plain AIGER logic, which no edition has read differently.
    #[doc(hidden)]
    pub fn is_same_in_every_edition(&self) -> bool {
        let mut designs = self.sides.iter().map(|side| &side.design);
        designs.all(|design| design.is_aiger && design.registers.is_empty())
            && self.notes.assumptions.is_empty()
    }

    /// What this miter compares and `first`, the first edition's of the same designs, does not.
    #[doc(hidden)]
    pub fn left_out_of(&self, first: &Miter) -> Vec<String> {
        let mut left_out = Vec::new();
        let mut note = |what: &str, names: Vec<String>| {
            left_out.extend((!names.is_empty()).then(|| format!("{what} {}", list_names(names))));
        };
        let pairs = &self.obligation().pairs;
        let open = || (0..pairs.len()).filter(|&at| pairs[at].0 != pairs[at].1);
        let key = |miter: &Miter, at: usize| (miter.points[at].kind, miter.output_name(at));
        let covered: FxHashSet<_> = (0..first.points.len()).map(|at| key(first, at)).collect();
        for (kind, what) in [
            (OutputKind::AsyncControl, "the asynchronous controls of"),
            (OutputKind::Clock, "the clock of"),
            (OutputKind::ResetValue, "the initial value of"),
            (OutputKind::LevelSensitivity, "the kind of register of"),
        ] {
            let keys = open().map(|at| key(self, at));
            let new = keys.filter(|key| key.0 == kind && !covered.contains(key));
            note(what, new.map(|(_, name)| name).collect());
        }
        let checked = self.sides.len() - 1;
        let may_be_unknown = |&at: &usize| {
            let values = self.points[at].values;
            values[checked].unknown != Lit::FALSE || values[0].floating != Lit::FALSE
        };
        note(
            "an x or a z on",
            open().filter(may_be_unknown).map(|at| self.output_name(at)).collect(),
        );
        note("the ranges of", self.correspondence.reordered_buses.clone());
        for design in self.sides.iter().map(|side| &side.design) {
            note("what set and reset together do to", misread_overrides(design));
        }
        if let Some(revised) = self.sides.get(1).map(|side| &side.design) {
            let is_late_constant = |&&index: &&usize| {
                let Register { reset, next, .. } = revised.registers[index];
                reset == Reset::Unstated && next.bit.is_constant()
            };
            let registers = self.correspondence.unpaired[1].iter().filter(is_late_constant);
            note(
                "the value at power-up of",
                registers.map(|&at| revised.register_name(at)).collect(),
            );
        }
        left_out
    }
}

/// The flip-flops with several asynchronous controls whose priority was lost in an old Yosys, or
/// that hold or toggle under them.
fn misread_overrides(design: &Design) -> Vec<String> {
    let mut walker = ConeWalker::default();
    let is_misread = |&index: &usize| {
        let Register { timing, forced_to, .. } = design.registers[index];
        !forced_to.bit.is_constant() && {
            let mut cone = || walker.nodes(&design.xag, [forced_to.bit], |_| false);
            design.is_behavioural() && !timing.is_level
                || cone().contains(&design.state(index).node())
        }
    };
    (0..design.registers.len()).filter(is_misread).map(|at| design.register_name(at)).collect()
}
