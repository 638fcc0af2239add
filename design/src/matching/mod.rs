//! Which port or register of one design stands for which of the other.

mod boxes;
mod buses;
mod map_file;
mod mismatch;
mod pairing;
mod redundant;
mod registers;
mod resets;
mod ties;

use serde::{Deserialize, Serialize};

use crate::miter::has_added_clock;
use crate::{Design, Edition, Error, Notes, list_names};
use fastlec_core::xag::Lit;
use map_file::MapEntry;
pub(crate) use pairing::Partners;
use pairing::{Kind, Pairing};

/// What makes two ports partners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MatchBy {
    /// The same name, however the bits of buses are spelled
    Name,
    /// The same position among the inputs, the outputs or the registers
    Order,
}

/// How to match two designs. The default goes by name where both have names, else by position.
#[derive(Clone, Debug, Default)]
pub struct Matching {
    by: Option<MatchBy>,
    map: Vec<MapEntry>,
    constants: Vec<(String, String)>,
    ignored: Vec<String>,
    resets: Vec<String>,
    is_combinational: bool,
}

/// The partners of each kind, in the gold design's order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Correspondence {
    pub inputs: Vec<Partners>,
    pub outputs: Vec<Partners>,
    pub registers: Vec<Partners>,
    /// For each design, its redundant registers, each with the literal of its own that it equals.
    pub stand_ins: [Vec<(usize, Lit)>; 2],
    /// For each design, the registers that matter and have no partner.
    pub unpaired: [Vec<usize>; 2],
    /// For each design, the inputs that are held at a constant. The last entry for an input counts.
    pub tied: ties::Ties,
    /// The buses whose bits pair with bits of other indices.
    pub reordered_buses: Vec<String>,
    /// The design, the input and the active level of each reset that the user has named.
    pub resets: Vec<(usize, usize, bool)>,
    /// The registers are cut points, and no relation is looked for.
    pub is_combinational: bool,
    /// One design is clocked by an input that ABC has added.
    pub has_added_clock: bool,
    pub notes: Notes,
}

impl Matching {
    /// Matches by name or by position, whatever the designs have.
    pub fn by(mut self, by: MatchBy) -> Matching {
        self.by = Some(by);
        self
    }

    /// Adds the pairs of a map file, one `gold revised` a line. `file` names it in messages.
    pub fn with_map(mut self, file: &str, bytes: &[u8]) -> Result<Matching, Error> {
        self.map.extend(map_file::read(file, bytes)?);
        Ok(self)
    }

    /// Holds an input, or a bus of them, at a number like `1`, `0x1f` or `0b10`, in each design that
    /// has it.
    pub fn constant(mut self, port: impl Into<String>, value: impl Into<String>) -> Matching {
        self.constants.push((port.into(), value.into()));
        self
    }

    /// Leaves an output, or a bus of them, out of the comparison.
    pub fn ignore(mut self, port: impl Into<String>) -> Matching {
        self.ignored.push(port.into());
        self
    }

    /// Starts the designs from a reset by this input: `NAME`, or `NAME=0` if it is active low.
    pub fn reset(mut self, input: impl Into<String>) -> Matching {
        self.resets.push(input.into());
        self
    }

    /// Compares the designs at their registers alone. One without a partner is then an error.
    pub fn combinational(mut self, is_combinational: bool) -> Matching {
        self.is_combinational = is_combinational;
        self
    }

    pub(crate) fn apply(&self, designs: &mut [Design; 2]) -> Result<Correspondence, Error> {
        let mut found = Correspondence::default();
        ties::complete_pads(designs, &mut found.notes);
        let designs = designs.each_ref();
        let kinds = [Kind::Input, Kind::Output, Kind::Register];
        let mut pairings = kinds.map(|kind| Pairing::new(kind, designs));
        boxes::pair(&self.map, &mut pairings[..2], &mut found.notes)?;
        map_file::apply(&self.map, &mut pairings)?;
        let is_named = |side| pairings.iter().any(|pairing| pairing.has_names(side));
        let are_named = is_named(0) && is_named(1);
        pairings.iter_mut().for_each(|pairing| self.pair(pairing, are_named, &mut found));

        let [inputs, outputs, registers] = &mut pairings;
        let shared = |side: usize| {
            let inputs = &*inputs;
            move |input: usize| inputs.partner(side, input).is_some()
        };
        found.has_added_clock =
            (0..2).any(|side| has_added_clock(designs[side], designs[1 - side], shared(side)));
        if designs[0].edition == Edition::Current {
            found.tied = ties::tie(&self.constants, inputs, &mut found.notes)?;
            ties::share(&mut found.tied, inputs);
        }
        ties::ignore(&self.ignored, outputs, &mut found.notes)?;
        found.resets = resets::find(&self.resets, inputs)?;
        found.is_combinational = self.is_combinational || designs[0].edition == Edition::First;
        if found.is_combinational {
            found.stand_ins = [0, 1].map(|side| registers.excuse_redundant(side, &mut found.notes));
        }
        registers.warn_of_latches(&mut found.notes);
        (0..2).for_each(|side| registers.excuse_unread(side, outputs, &mut found.notes));
        if !found.is_combinational {
            found.unpaired = [0, 1].map(|side| registers.leave_unpaired(side));
        }
        mismatch::check(&pairings, self.by)?;
        for (side, design) in designs.iter().enumerate() {
            let extra = pairings[0].unmatched(side);
            if !extra.is_empty() {
                let names = list_names(extra.iter().map(|&index| &pairings[0].names[side][index]));
                let source = &design.source;
                let warning = format!("only {source} has these inputs, so they are free: {names}");
                found.notes.warnings.push(warning);
            }
        }
        [found.inputs, found.outputs, found.registers] = pairings.map(Pairing::finish);
        Ok(found)
    }

    fn pair(&self, pairing: &mut Pairing<'_>, are_named: bool, found: &mut Correspondence) {
        let has_names = pairing.has_names(0) && pairing.has_names(1);
        if self.by == Some(MatchBy::Order) || self.by.is_none() && !has_names {
            let count = pairing.unmatched(0).len().min(pairing.unmatched(1).len());
            if self.by.is_none() && are_named && count > 1 {
                let kind = pairing.kind.noun();
                found
                    .notes
                    .assume_and_warn(format!("{kind}s are matched by position, for lack of names"));
            }
            let (sure, is_even) =
                (pairing.pairs.len(), pairing.names[0].len() == pairing.names[1].len());
            pairing.by_order();
            return pairing.pairs[sure..]
                .iter_mut()
                .for_each(|partners| partners.is_guessed = !is_even);
        }
        if pairing.designs[0].edition == Edition::Current {
            for (bus, ranges) in buses::pair_by_significance(pairing) {
                found.notes.assume_and_warn(format!(
                    "`{bus}` is {ranges} in the revised one, so its bits pair from the right"
                ));
                found.reordered_buses.push(bus);
            }
        }
        pairing.by_name();
    }
}
