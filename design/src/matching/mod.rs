//! Which port or register of one design stands for which of the other.

mod map_file;
mod mismatch;
mod pairing;
mod redundant;

use serde::{Deserialize, Serialize};

use super::{Design, Error, list_names};
use fastlec_core::xag::Lit;
use map_file::MapEntry;
pub(super) use pairing::Partners;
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
}

/// The partners of each kind, in the gold design's order.
pub(super) struct Correspondence {
    pub inputs: Vec<Partners>,
    pub outputs: Vec<Partners>,
    pub registers: Vec<Partners>,
    /// For each design, its redundant registers, each with the literal of its own that it equals.
    pub stand_ins: [Vec<(usize, Lit)>; 2],
    pub warnings: Vec<String>,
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

    pub(super) fn apply(&self, designs: [&Design; 2]) -> Result<Correspondence, Error> {
        let kinds = [Kind::Input, Kind::Output, Kind::Register];
        let mut pairings = kinds.map(|kind| Pairing::new(kind, designs));
        map_file::apply(&self.map, &mut pairings)?;
        let mut warnings = Vec::new();
        let is_named = |side| pairings.iter().any(|pairing| pairing.has_names(side));
        let are_named = is_named(0) && is_named(1);
        for pairing in &mut pairings {
            let has_names = pairing.has_names(0) && pairing.has_names(1);
            match self.by {
                Some(MatchBy::Order) => pairing.by_order(),
                None if !has_names => {
                    if are_named && pairing.unmatched(0).len().min(pairing.unmatched(1).len()) > 1 {
                        let kind = pairing.kind.noun();
                        warnings
                            .push(format!("{kind}s are matched by position, for lack of names"));
                    }
                    pairing.by_order();
                }
                _ => pairing.by_name(),
            }
        }
        let stand_ins = [0, 1].map(|side| pairings[2].excuse_redundant_registers(side));
        for (side, design) in designs.iter().enumerate() {
            if !stand_ins[side].is_empty() {
                let names = stand_ins[side].iter().map(|&(at, _)| &pairings[2].names[side][at]);
                warnings.push(format!(
                    "only {} has these registers, which are taken to be the constants or copies \
                     that their logic makes them: {}",
                    design.source,
                    list_names(names)
                ));
            }
            let unused = pairings[2].excuse_unused_registers(side);
            if !unused.is_empty() {
                let (names, source) = (list_names(unused), &design.source);
                warnings.push(format!(
                    "only {source} has these registers, and nothing reads them: {names}"
                ));
            }
        }
        mismatch::check(&pairings, self.by)?;
        let [inputs, outputs, registers] = pairings;
        for (side, design) in designs.iter().enumerate() {
            let extra = inputs.unmatched(side);
            if !extra.is_empty() {
                let names = list_names(extra.iter().map(|&index| &inputs.names[side][index]));
                let source = &design.source;
                warnings.push(format!("only {source} has these inputs, so they are free: {names}"));
            }
        }
        let [inputs, outputs, registers] = [inputs, outputs, registers].map(Pairing::finish);
        Ok(Correspondence { inputs, outputs, registers, stand_ins, warnings })
    }
}
