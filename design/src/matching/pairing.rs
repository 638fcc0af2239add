//! Pairing the inputs, the outputs or the registers of two designs.
//!
//! Names are compared in rounds, from exact to loose. A round pairs two only if they are the only
//! unmatched ones with some key, so nothing ambiguous is ever guessed.

use rustc_hash::FxHashMap;

use crate::Design;
use crate::names::{canonical, split_bit};

/// The partner of a port or register that needs none.
const EXCUSED: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Input,
    Output,
    Register,
}

/// A position in the gold design, and its partner's in the revised one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partners {
    pub gold: usize,
    pub revised: usize,
    /// One register stores the complement of the other.
    pub is_inverted: bool,
    /// Only a name that a tool made up says that they belong together.
    pub is_guessed: bool,
}

pub(super) struct Pairing<'a> {
    pub kind: Kind,
    pub designs: [&'a Design; 2],
    pub names: [Vec<String>; 2],
    partner: [Vec<Option<usize>>; 2],
    pub pairs: Vec<Partners>,
}

/// Keys of one port, each with whether it stands for the complement.
pub(super) type Keys = Vec<(String, bool)>;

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
            self.pairs.push(Partners { gold, revised, is_inverted, is_guessed: false });
        }
        is_free
    }

    pub fn partner(&self, side: usize, index: usize) -> Option<usize> {
        self.partner[side][index].filter(|&partner| partner != EXCUSED)
    }

    /// Lets one go without a partner.
    pub fn excuse(&mut self, side: usize, index: usize) {
        self.partner[side][index] = Some(EXCUSED);
    }

    /// The same for one that may have a partner, which goes too.
    pub fn leave_out(&mut self, side: usize, index: usize) {
        self.partner(side, index).into_iter().for_each(|partner| self.excuse(1 - side, partner));
        self.excuse(side, index);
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
        match self.kind {
            Kind::Register => self.registers_by_name(),
            _ => self.by_main_name(),
        }
    }

    pub fn by_main_name(&mut self) {
        if self.names[0] == self.names[1] && self.pairs.is_empty() {
            return self.by_order();
        }
        self.round(|this, side, index| vec![(this.names[side][index].clone(), false)]);
        self.round(|this, side, index| vec![(canonical(&this.names[side][index]), false)]);
        self.single_bit_buses(|_| true);
        if self.kind == Kind::Output {
            self.repeated_outputs();
        }
    }

    /// Some tools write the only bit of `a[0:0]` as `a`.
    pub fn single_bit_buses(&mut self, counts: fn(&str) -> bool) {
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
            Vec::from_iter(
                counts(name).then(|| (canonical(lone.map_or(name, |(bus, _)| bus)), false)),
            )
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

    pub fn round(&mut self, keys: impl Fn(&Self, usize, usize) -> Keys) {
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

    pub fn finish(mut self) -> Vec<Partners> {
        self.pairs.retain(|partners| self.partner[0][partners.gold] != Some(EXCUSED));
        self.pairs.sort_by_key(|partners| partners.gold);
        self.pairs
    }
}
