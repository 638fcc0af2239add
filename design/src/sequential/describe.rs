//! A relation in the designs' own names: what it ties together, and what it takes for granted.

use serde::Serialize;

use super::machine::Machine;
use super::relation::{Induction, Relation, Tie};
use super::start::Start;
use crate::buses::fold_runs;
use crate::list_names;

/// Registers of the two designs that were proved to go together.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Related {
    /// How they do.
    pub kind: RelationKind,
    /// Those of the gold design.
    pub gold: Vec<String>,
    /// Those of the revised design.
    pub revised: Vec<String>,
}

/// How registers are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RelationKind {
    /// All hold one value. A name with `!` before it holds the complement.
    Equal,
    /// All hold 0, or with `!` before the name, 1.
    Constant,
    /// Each holds a function of the other design's registers.
    Function,
    /// Together they take only a few combinations, as two codes of one state machine do.
    States,
    /// They need no partner: the last few cycles determine them, or they matter to no other.
    Unpaired,
}

pub(super) fn related(machine: &Machine<'_>, relation: &Relation) -> Vec<Related> {
    let entry = |kind, bits: &[(usize, bool)]| {
        let of = |side: usize| {
            let own = bits.iter().filter(|&&(at, _)| {
                machine.states[at].side == side && machine.states[at].register.is_some()
            });
            own.map(|&(at, flip)| format!("{}{}", if flip { "!" } else { "" }, machine.name(at)))
                .collect()
        };
        Related { kind, gold: of(0), revised: of(1) }
    };
    let mut classes = vec![Vec::new(); relation.ties.len()];
    let (mut constants, mut functions, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    for (at, tie) in relation.ties.iter().enumerate() {
        match *tie {
            Tie::Free => classes[at].push((at, false)),
            Tie::Copy(leader, flip) => classes[leader].push((at, flip)),
            Tie::Constant(value) => constants.push((at, value)),
            Tie::Function(_) => functions.push((at, false)),
        }
    }
    for table in &relation.tables {
        let bits: Vec<_> =
            table.states.iter().flat_map(|&at| std::mem::take(&mut classes[at])).collect();
        entries.push(entry(RelationKind::States, &bits));
    }
    let alone: Vec<_> =
        classes.iter().filter(|class| class.len() == 1).map(|class| class[0]).collect();
    for class in classes.iter_mut().filter(|class| class.len() > 1) {
        let first_flips = class[0].1;
        class.iter_mut().for_each(|(_, flip)| *flip ^= first_flips);
        entries.push(entry(RelationKind::Equal, class));
    }
    for (kind, bits) in [
        (RelationKind::Constant, constants),
        (RelationKind::Function, functions),
        (RelationKind::Unpaired, alone),
    ] {
        entries.push(entry(kind, &bits));
    }
    entries.retain(|entry| !entry.gold.is_empty() || !entry.revised.is_empty());
    entries.sort_by_key(|entry| entry.kind);
    entries
}

pub(super) fn names(machine: &Machine<'_>, states: impl Iterator<Item = usize>) -> String {
    let names: Vec<String> = states.map(|at| machine.name(at)).collect();
    let mut runs = fold_runs(names.iter().map(String::as_str));
    runs.dedup();
    list_names(runs)
}

/// The miter's assumptions, and the start's.
pub(super) fn assumptions_of_start(machine: &Machine<'_>, start: &Start) -> Vec<String> {
    let mut assumptions = machine.miter.assumptions_about_ports().to_vec();
    if !start.resets.is_empty() {
        let held = start.resets.iter().map(|&(port, level)| {
            format!("{}={}", machine.miter.input_name(machine.ports[port]), u8::from(level))
        });
        let cycles = if start.cycles == 1 {
            "a cycle".to_owned()
        } else {
            format!("{} cycles", start.cycles)
        };
        assumptions
            .push(format!("the designs start from a reset: {} for {cycles}", list_names(held)));
    }
    if machine.has_implicit_clock() && !machine.ticks.is_empty() {
        assumptions.push("one design has no clocks, so the other's are taken as one".to_owned());
    } else if machine.miter.correspondence.has_added_clock {
        assumptions
            .push("`clock` is the input that ABC adds, so the clocks are taken as one".to_owned());
    }
    assumptions
}

pub(super) fn assumptions(
    machine: &Machine<'_>,
    start: &Start,
    relation: &Relation,
    induction: &Induction,
) -> Vec<String> {
    let mut assumptions = assumptions_of_start(machine, start);
    let is_unset = |at: &usize| {
        start.states.iter().any(|own| own[*at].is_none()) && machine.states[*at].register.is_some()
    };
    let unset = || (0..machine.states.len()).filter(is_unset);
    if unset().next().is_some() {
        let (count, names) = (unset().count(), names(machine, unset()));
        assumptions.push(format!(
            "{count} registers that nothing sets power up as the relation has them: {names}"
        ));
    }
    let ending =
        relation.tables.iter().filter(|table| table.ends_at_x).flat_map(|table| &table.states);
    let ending: Vec<usize> = ending.copied().filter(|&at| machine.states[at].side == 0).collect();
    if !ending.is_empty() {
        let names = names(machine, ending.into_iter());
        assumptions.push(format!(
            "the gold design never loads an x into these state machines, as synthesis has assumed: {names}"
        ));
    }
    if !induction.covers_first_steps {
        assumptions.push(format!(
            "the pipelines power up filled alike, so the first {} cycles are not compared",
            relation.depth
        ));
    }
    assumptions
}
