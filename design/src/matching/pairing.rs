//! Pairing the inputs, the outputs or the registers of two designs.
//!
//! Names are compared in rounds, from exact to loose. A round pairs two only if they are the only
//! unmatched ones with some key, so nothing ambiguous is ever guessed.

use rustc_hash::FxHashMap;

use super::redundant;
use crate::names::{canonical, is_generated, split_bit};
use crate::{Design, Register};
use fastlec_core::xag::Lit;

/// The partner of a register that needs none.
const EXCUSED: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Input,
    Output,
    Register,
}

/// A position in the gold design, and its partner's in the revised one.
#[derive(Clone, Copy)]
pub(crate) struct Partners {
    pub gold: usize,
    pub revised: usize,
    /// One register stores the complement of the other.
    pub is_inverted: bool,
}

pub(super) struct Pairing<'a> {
    pub kind: Kind,
    pub designs: [&'a Design; 2],
    pub names: [Vec<String>; 2],
    partner: [Vec<Option<usize>>; 2],
    pairs: Vec<Partners>,
}

/// Keys of one port, each with whether it stands for the complement.
type Keys = Vec<(String, bool)>;

impl Partners {
    pub fn positions(&self) -> [usize; 2] {
        [self.gold, self.revised]
    }
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Input => "input",
            Kind::Output => "output",
            Kind::Register => "register",
        }
    }
}

impl<'a> Pairing<'a> {
    pub fn new(kind: Kind, designs: [&'a Design; 2]) -> Self {
        let names: [Vec<String>; 2] = designs.map(|design| {
            let (inputs, all) = (design.inputs.len(), design.xag.num_inputs());
            match kind {
                Kind::Input => (0..inputs).map(|at| design.input_name(at)).collect(),
                Kind::Register => (inputs..all).map(|at| design.input_name(at)).collect(),
                Kind::Output => {
                    (0..design.outputs.len()).map(|at| design.output_name(at)).collect()
                }
            }
        });
        let partner = names.each_ref().map(|names| vec![None; names.len()]);
        Pairing { kind, designs, names, partner, pairs: Vec::new() }
    }

    pub fn has_names(&self, side: usize) -> bool {
        let design = self.designs[side];
        match self.kind {
            Kind::Input => design.inputs.iter().any(Option::is_some),
            Kind::Output => design.outputs.iter().any(|output| output.name.is_some()),
            Kind::Register => design.registers.iter().any(|register| register.name.is_some()),
        }
    }

    /// Every name of one port or register, the main one first.
    pub fn all_names(&self, side: usize, index: usize) -> impl Iterator<Item = (&str, bool)> {
        let register =
            self.designs[side].registers.get(index).filter(|_| self.kind == Kind::Register);
        let aliases = register.into_iter().flat_map(|register| &register.aliases);
        std::iter::once((self.names[side][index].as_str(), false))
            .chain(aliases.map(|(name, is_complement)| (name.as_str(), *is_complement)))
    }

    pub fn unmatched(&self, side: usize) -> Vec<usize> {
        (0..self.names[side].len()).filter(|&index| self.partner[side][index].is_none()).collect()
    }

    /// Pairs two, unless one of them has a partner already.
    pub fn join(&mut self, gold: usize, revised: usize, is_inverted: bool) -> bool {
        let is_free = self.partner[0][gold].is_none() && self.partner[1][revised].is_none();
        if is_free {
            (self.partner[0][gold], self.partner[1][revised]) = (Some(revised), Some(gold));
            self.pairs.push(Partners { gold, revised, is_inverted });
        }
        is_free
    }

    pub fn are_partners(&self, gold: usize, revised: usize) -> bool {
        self.partner[0][gold] == Some(revised)
    }

    pub fn by_order(&mut self) {
        for (gold, revised) in self.unmatched(0).into_iter().zip(self.unmatched(1)) {
            self.join(gold, revised, false);
        }
    }

    pub fn by_name(&mut self) {
        if self.kind == Kind::Register {
            self.registers_by_name();
        }
        if self.names[0] == self.names[1] && self.pairs.is_empty() {
            return self.by_order();
        }
        self.round(|this, side, index| vec![(this.names[side][index].clone(), false)]);
        self.round(|this, side, index| vec![(canonical(&this.names[side][index]), false)]);
        self.single_bit_buses();
        if self.kind == Kind::Output {
            self.repeated_outputs();
        }
    }

    /// A register goes by the names of all nets that carry its state. Made-up names come last,
    /// because two tools may well give the same one to different registers.
    fn registers_by_name(&mut self) {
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
    }

    /// Some tools write the only bit of `a[0:0]` as `a`.
    fn single_bit_buses(&mut self) {
        if self.unmatched(0).is_empty() {
            return;
        }
        let widths = self.names.each_ref().map(|names| {
            let mut widths: FxHashMap<String, usize> = FxHashMap::default();
            for (bus, _) in names.iter().filter_map(|name| split_bit(name)) {
                *widths.entry(bus.to_owned()).or_default() += 1;
            }
            widths
        });
        self.round(|this, side, index| {
            let name = &this.names[side][index];
            let lone = split_bit(name).filter(|&(bus, bit)| bit == 0 && widths[side][bus] == 1);
            vec![(canonical(lone.map_or(name, |(bus, _)| bus)), false)]
        });
    }

    /// A net may be listed as an output twice. All its listings then meet the other side's.
    fn repeated_outputs(&mut self) {
        let mut groups: FxHashMap<String, [Vec<usize>; 2]> = FxHashMap::default();
        for side in 0..2 {
            for index in self.unmatched(side) {
                groups.entry(canonical(&self.names[side][index])).or_default()[side].push(index);
            }
        }
        for group in groups.into_values() {
            let is_one_net = |side: usize| {
                let outputs = group[side].iter().map(|&index| &self.designs[side].outputs[index]);
                let mut nets = outputs.map(|output| (&output.name, output.value));
                nets.next().is_some_and(|first| nets.all(|other| other == first))
            };
            if is_one_net(0) && is_one_net(1) {
                self.join(group[0][0], group[1][0], false);
                for (side, partner) in self.partner.iter_mut().enumerate() {
                    group[side].iter().for_each(|&index| partner[index] = Some(group[1 - side][0]));
                }
            }
        }
    }

    fn round(&mut self, keys: impl Fn(&Self, usize, usize) -> Keys) {
        let keyed = [0, 1].map(|side| -> Vec<(usize, Keys)> {
            self.unmatched(side).into_iter().map(|index| (index, keys(self, side, index))).collect()
        });
        let owners = keyed.each_ref().map(|keyed| {
            let mut owners: FxHashMap<&str, Option<(usize, bool)>> = FxHashMap::default();
            for (index, keys) in keyed {
                for (key, is_complement) in keys {
                    let own = Some((*index, *is_complement));
                    let owner = owners.entry(key).or_insert(own);
                    *owner = own.filter(|_| *owner == own);
                }
            }
            owners
        });
        for (key, _) in keyed[0].iter().flat_map(|(_, keys)| keys) {
            let owner = |side: usize| owners[side].get(key.as_str()).copied().flatten();
            if let (Some(gold), Some(revised)) = (owner(0), owner(1)) {
                self.join(gold.0, revised.0, gold.1 != revised.1);
            }
        }
    }

    /// In a check of behavioural code, which has not been through synthesis, lets constant and
    /// duplicate registers go unmatched, and returns what stands in for each.
    pub fn excuse_redundant_registers(&mut self, side: usize) -> Vec<(usize, Lit)> {
        if self.unmatched(side).is_empty() || !self.designs.into_iter().any(Design::is_behavioural)
        {
            return Vec::new();
        }
        let is_matched: Vec<bool> = self.partner[side].iter().map(Option::is_some).collect();
        // Synthesis may choose the values at power-up that the specification leaves open.
        let is_specification = side == 0 && self.designs[0].is_behavioural();
        let stand_ins = redundant::stand_ins(self.designs[side], &is_matched, is_specification);
        stand_ins.iter().for_each(|&(index, _)| self.partner[side][index] = Some(EXCUSED));
        stand_ins
    }

    /// Lets behavioural code have unmatched registers that no output and no matched register reads,
    /// and returns their names.
    pub fn excuse_unused_registers(&mut self, side: usize) -> Vec<String> {
        let (design, mut unused) = (self.designs[side], self.unmatched(side));
        if unused.is_empty() || !design.is_behavioural() {
            return Vec::new();
        }
        let matched = self.pairs.iter().map(|pair| &design.registers[pair.positions()[side]]);
        let reached =
            design.xag.reached_from(design.outputs().chain(matched.flat_map(Register::roots)));
        unused.retain(|index| !reached[1 + design.inputs.len() + index]);
        unused.iter().for_each(|&index| self.partner[side][index] = Some(EXCUSED));
        unused.into_iter().map(|index| self.names[side][index].clone()).collect()
    }

    pub fn finish(mut self) -> Vec<Partners> {
        self.pairs.sort_by_key(|partners| partners.gold);
        self.pairs
    }
}

/// Synthesis tools call the flip-flop of `core.q[3]` something like `core_q_reg[3]`.
fn without_instance_suffix(name: &str) -> String {
    let (bus, bit) = split_bit(name).map_or((name, None), |(bus, bit)| (bus, Some(bit)));
    let bus = canonical(bus).replace('.', "_");
    format!("{} {bit:?}", bus.strip_suffix("_reg").unwrap_or(&bus))
}
