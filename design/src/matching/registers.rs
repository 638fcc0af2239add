//! Pairing registers by their names, and letting those go that need no partner.

use fastlec_core::xag::Lit;

use super::pairing::{Keys, Pairing};
use super::redundant;
use crate::buses::fold_runs;
use crate::names::{canonical, is_generated, split_bit};
use crate::{Design, Edition, Notes, list_names};

impl Pairing<'_> {
    /// A register goes by the names of all nets that carry its state, and by its instance. Made-up
    /// names come last, because two tools may well give the same one to different registers.
    pub(super) fn registers_by_name(&mut self) {
        let meant = |key: fn(&str) -> String, count: usize, complements: bool| {
            move |this: &Self, side: usize, index: usize| -> Keys {
                let names = this.all_names(side, index).take(count);
                let names =
                    names.filter(|&(name, flag)| !is_generated(name) && (complements || !flag));
                names.map(|(name, is_complement)| (key(name), is_complement)).collect()
            }
        };
        self.round(meant(str::to_owned, 1, false));
        self.round(meant(canonical, usize::MAX, false));
        self.round(meant(canonical, usize::MAX, true));
        self.round(meant(without_instance_suffix, usize::MAX, false));
        if self.designs[0].edition == Edition::First {
            return self.by_main_name();
        }
        self.single_bit_buses(|name| !is_generated(name));
        // The same made-up name on the instance and on its net is no coincidence.
        self.round(|this, side, index| {
            let instance = this.designs[side].registers[index].instance.as_deref();
            let nets = this.all_names(side, index).filter(|&(name, _)| Some(name) != instance);
            let key = |(name, flag)| Some((format!("{} {name}", instance?), flag));
            nets.filter_map(key).collect()
        });
        let sure = self.pairs.len();
        self.round(|this, side, index| {
            let instance = this.designs[side].registers[index].instance.iter();
            instance.map(|name| (canonical(name), false)).collect()
        });
        self.by_main_name();
        // Files without cells have only the nets' names, and in an edited copy all are the same.
        let is_copy = self.names[0] == self.names[1];
        for partners in &mut self.pairs[sure..] {
            let register = &self.designs[0].registers[partners.gold];
            partners.is_guessed = !is_copy || register.instance.is_some();
        }
    }

    /// In a check of behavioural code, which has not been through synthesis, lets constant and
    /// duplicate registers go unmatched, and returns what stands in for each.
    pub(super) fn excuse_redundant(&mut self, side: usize, notes: &mut Notes) -> Vec<(usize, Lit)> {
        if self.unmatched(side).is_empty() || !self.designs.into_iter().any(Design::is_behavioural)
        {
            return Vec::new();
        }
        let (design, all) = (self.designs[side], 0..self.names[side].len());
        let is_matched: Vec<bool> = all.map(|at| self.partner(side, at).is_some()).collect();
        let stand_ins = redundant::stand_ins(design, &is_matched, side == 0);
        stand_ins.iter().for_each(|&(index, _)| self.excuse(side, index));
        if !stand_ins.is_empty() {
            notes.assume_and_warn(format!(
                "only {} has these registers, which are taken to be the constants or copies that \
                 their logic makes them: {}",
                design.source,
                list_names(stand_ins.iter().map(|&(at, _)| &self.names[side][at]))
            ));
        }
        stand_ins
    }

    /// Leaves the registers without a partner to a relation, and returns them.
    pub(super) fn leave_unpaired(&mut self, side: usize) -> Vec<usize> {
        let unpaired = self.unmatched(side);
        unpaired.iter().for_each(|&index| self.excuse(side, index));
        unpaired
    }

    /// A latch in RTL that the other design does not have is most likely a slip.
    pub(super) fn warn_of_latches(&self, notes: &mut Notes) {
        for (side, design) in self.designs.into_iter().enumerate() {
            for (index, register) in design.registers.iter().enumerate() {
                let partner =
                    self.partner(side, index).map(|at| &self.designs[1 - side].registers[at]);
                let cause = register
                    .cause
                    .as_ref()
                    .filter(|_| !partner.is_some_and(|own| own.timing.is_level));
                notes
                    .warnings
                    .extend(cause.filter(|cause| !notes.warnings.contains(cause)).cloned());
            }
        }
    }

    /// Lets unmatched registers go on which no compared output and no matched register depends.
    pub(super) fn excuse_unread(&mut self, side: usize, outputs: &Pairing<'_>, notes: &mut Notes) {
        let (design, mut unread) = (self.designs[side], self.unmatched(side));
        if unread.is_empty() {
            return;
        }
        let compared = (0..design.outputs.len()).filter(|&at| outputs.partner(side, at).is_some());
        let matched = self.pairs.iter().map(|pair| &design.registers[pair.positions()[side]]);
        let values = compared.map(|at| design.outputs[at].value);
        let values = values.chain(matched.flat_map(|register| register.pins()));
        let dont_cares = design.outputs.iter().map(|output| output.dont_care);
        let conditions = dont_cares.chain(design.constraints.iter().copied());
        let matters =
            design.registers_behind(values.flat_map(|value| value.rails()).chain(conditions));
        unread.retain(|&index| !matters[index]);
        unread.iter().for_each(|&index| self.excuse(side, index));
        let names = unread.iter().map(|&index| &self.names[side][index]);
        let names = fold_runs(names.map(String::as_str).filter(|name| !is_generated(name)));
        if !names.is_empty() {
            let (names, source) = (list_names(names), &design.source);
            notes.warnings.push(format!(
                "only {source} has these registers, and nothing reads them: {names}"
            ));
        }
    }
}

/// Synthesis tools call the flip-flop of `core.q[3]` something like `core_q_reg[3]`.
fn without_instance_suffix(name: &str) -> String {
    let (bus, bit) = split_bit(name).map_or((name, None), |(bus, bit)| (bus, Some(bit)));
    let bus = canonical(bus).replace('.', "_");
    format!("{} {bit:?}", bus.strip_suffix("_reg").unwrap_or(&bus))
}
