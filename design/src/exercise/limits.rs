//! The limits that a teacher may set on what an answer is made of.

use serde::Deserialize;

use super::census::Census;
use super::{Breach, Inspection};
use crate::Written;
use crate::written::{Cell, Kind};

/// Each limit is optional.
#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Limits {
    /// The gates and operators that may be used. Modules and registers always may.
    kinds: Option<Vec<Kind>>,
    gates: Option<usize>,
    depth: Option<usize>,
    /// The most inputs of one gate, other than a multiplexer.
    fanin: Option<usize>,
}

impl Limits {
    fn allows(&self, kind: Kind) -> bool {
        kind == Kind::Register || self.kinds.as_ref().is_none_or(|kinds| kinds.contains(&kind))
    }

    /// Whether a cell like `~(a & b)` has to count as an AND and a NOT to be allowed.
    fn takes_apart(&self, cell: &Cell) -> bool {
        let parts = [cell.kind.uninverted(), Kind::Not];
        cell.is_spelled_apart
            && !self.allows(cell.kind)
            && parts.iter().all(|&part| self.allows(part))
    }

    fn fault_of(&self, cell: &Cell) -> Option<String> {
        let (name, inputs) = (cell.kind.name(), cell.inputs.len());
        if !self.allows(cell.kind) && !self.takes_apart(cell) {
            let allowed: Vec<String> =
                self.kinds.iter().flatten().map(|kind| format!("`{}`", kind.name())).collect();
            let allowed = if allowed.is_empty() { "wires".to_owned() } else { allowed.join(", ") };
            return Some(format!("`{name}` is not allowed here, only {allowed}"));
        }
        match cell.kind {
            Kind::Register | Kind::Mux => None,
            kind if kind.is_gate() => {
                let most = self.fanin.filter(|&most| inputs > most)?;
                Some(format!("this `{name}` has {inputs} inputs, and the limit is {most}"))
            }
            _ => self
                .gates
                .or(self.depth)
                .or(self.fanin)
                .map(|_| format!("`{name}` is no gate, and this exercise counts gates")),
        }
    }

    pub(super) fn judge(&self, written: &Written) -> Inspection {
        let census = Census::of(written, &|cell| 1 + usize::from(self.takes_apart(cell)));
        let mut breaches: Vec<Breach> = Vec::new();
        for cell in &census.cells {
            // One fault that is made many times is told once.
            let is_new = |text: &String| breaches.iter().all(|known| known.text != *text);
            let fault = self.fault_of(cell).filter(is_new);
            breaches.extend(fault.map(|text| Breach { line: Some(cell.line), text }));
        }
        let mut add = |text: String| breaches.push(Breach { line: None, text });
        if let Some(most) = self.gates.filter(|&most| census.gates > most) {
            add(format!("it has {} gates, and the limit is {most}", census.gates));
        }
        match (self.depth, census.depth) {
            (Some(most), Some(depth)) if depth > most => {
                add(format!("its longest path has {depth} gates, and the limit is {most}"))
            }
            (Some(_), None) => add("its gates form a loop, so it has no depth".to_owned()),
            _ => {}
        }
        let is_gates =
            census.cells.iter().all(|cell| cell.kind.is_gate() || cell.kind == Kind::Register);
        Inspection {
            gates: is_gates.then_some(census.gates),
            depth: census.depth.filter(|_| is_gates),
            breaches,
        }
    }
}
