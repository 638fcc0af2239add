//! Dropping the x that Yosys puts on its temporaries wherever their statement is not executed.
//!
//! Such an x never shows, but the logic that says so would follow every value through the design.
//! So each cell gets the facts that hold whenever its output matters: those common to all its
//! readers. A multiplexer of a process that these decide, and whose other branches are x, is a wire.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, Kind, WritePort};
use super::graph::Graph;
use super::syntax::Bit;
use crate::netlist::Primitive;

/// The facts kept for one cell. More would make deep nests of statements quadratic.
const MOST_FACTS: usize = 512;

/// Selects with their values, sorted.
type Facts = Rc<Vec<(Bit, bool)>>;

struct Guards {
    /// Yosys repeats a `case` item's comparison for every variable. This gives one for all copies.
    originals: FxHashMap<Bit, Bit>,
    /// The selects of the multiplexers that might be dropped.
    wanted: FxHashSet<Bit>,
    /// For each cell, once a reader has been seen.
    facts: Vec<Option<Facts>>,
}

pub(super) fn drop_idle_x(graph: &mut Graph<'_>, roots: impl Iterator<Item = Bit>) {
    let (originals, facts) = (originals(graph), vec![None; graph.cells.len()]);
    let mut guards = Guards { originals, wanted: FxHashSet::default(), facts };
    for cell in graph.cells.iter().filter(|cell| only_branch(cell).is_some()) {
        let selects: Vec<Bit> = cell.inputs[2].iter().map(|&bit| guards.original(bit)).collect();
        guards.wanted.extend(selects);
    }
    if guards.wanted.is_empty() {
        return;
    }
    let nothing = Facts::default();
    guards.read(graph, &roots.collect::<Vec<_>>(), &nothing);
    for cell in graph.storage.iter().map(|&index| &graph.cells[index]) {
        guards.read(graph, &cell.inputs[0], &nothing);
        if let Kind::Memory(memory) = &cell.kind {
            for (port, bits) in memory.writes.iter().zip(&cell.inputs[1..]) {
                let facts = guards.while_writing(graph, port);
                guards.read(graph, bits, &facts);
            }
        }
    }
    // On a loop, a cell's turn comes before that of one of its readers.
    let mut is_earlier = vec![false; graph.cells.len()];
    for &index in &graph.logic {
        let sources =
            graph.cells[index].inputs.iter().flatten().filter_map(|&bit| graph.driver_index(bit));
        sources
            .filter(|&source| !is_earlier[source])
            .for_each(|source| guards.facts[source] = Some(nothing.clone()));
        is_earlier[index] = true;
    }
    for turn in (0..graph.logic.len()).rev() {
        let index = graph.logic[turn];
        let cell = &graph.cells[index];
        let is_shared = cell.output.iter().any(|&bit| graph.driver(bit).is_none());
        let facts = guards.facts[index].take().filter(|_| !is_shared).unwrap_or_default();
        let holds = |fact: (Bit, bool)| facts.binary_search(&fact).is_ok();
        if let Some((branch, word)) = only_branch(cell)
            && guards.conditions(cell, branch).all(holds)
        {
            let inputs = vec![word.to_vec()];
            (graph.cells[index].kind, graph.cells[index].inputs) = (Kind::Wire, inputs);
        }
        let cell = &graph.cells[index];
        if let Kind::Mux = cell.kind {
            guards.read(graph, &cell.inputs[2], &facts);
            for (branch, word) in cell.branch_words().enumerate() {
                let facts = guards.with(&facts, cell, branch);
                guards.read(graph, word, &facts);
            }
        } else {
            cell.inputs.iter().for_each(|word| guards.read(graph, word, &facts));
        }
    }
}

/// The one branch of a process's multiplexer that is not x.
fn only_branch<'a>(cell: &'a Cell<'_>) -> Option<(usize, &'a [Bit])> {
    if !matches!(cell.kind, Kind::Mux) || !cell.name.starts_with("$procmux$") {
        return None;
    }
    let mut defined =
        cell.branch_words().enumerate().filter(|(_, word)| word.iter().any(|&bit| bit != Bit::X));
    defined.next().filter(|_| defined.next().is_none())
}

fn originals(graph: &Graph<'_>) -> FxHashMap<Bit, Bit> {
    let (mut originals, mut by_inputs) = (FxHashMap::default(), FxHashMap::default());
    for cell in graph.logic.iter().map(|&index| &graph.cells[index]) {
        let is_test = matches!(
            cell.kind,
            Kind::Equal { inverts: false } | Kind::Reduce { gate: Primitive::Or, inverts: false }
        );
        if is_test && !cell.is_signed[0] && graph.driver(cell.output[0]).is_some() {
            let original = |bit: &Bit| *originals.get(bit).unwrap_or(bit);
            let key: Vec<Vec<Bit>> =
                cell.inputs.iter().map(|word| word.iter().map(original).collect()).collect();
            originals.insert(cell.output[0], *by_inputs.entry(key).or_insert(cell.output[0]));
        }
    }
    originals
}

impl Guards {
    fn original(&self, select: Bit) -> Bit {
        *self.originals.get(&select).unwrap_or(&select)
    }

    /// What holds while a multiplexer takes a branch.
    fn conditions(&self, mux: &Cell<'_>, branch: usize) -> impl Iterator<Item = (Bit, bool)> {
        let selects =
            if branch == 0 { &mux.inputs[2][..] } else { &mux.inputs[2][branch - 1..branch] };
        selects.iter().map(move |&select| (self.original(select), branch > 0))
    }

    fn with(&self, facts: &Facts, mux: &Cell<'_>, branch: usize) -> Facts {
        let wanted =
            self.conditions(mux, branch).filter(|(select, _)| self.wanted.contains(select));
        let mut more: Vec<_> = wanted.take(MOST_FACTS - facts.len()).collect();
        if more.is_empty() {
            return facts.clone();
        }
        more.extend(facts.iter());
        more.sort();
        more.dedup();
        Rc::new(more)
    }

    /// Notes a reader of `bits` that needs them only under `facts`.
    fn read(&mut self, graph: &Graph<'_>, bits: &[Bit], facts: &Facts) {
        let mut last = None;
        for source in bits.iter().filter_map(|&bit| graph.driver_index(bit)) {
            if last.replace(source) != Some(source) {
                let known = &mut self.facts[source];
                *known = Some(
                    known.as_ref().map_or_else(|| facts.clone(), |known| common(known, facts)),
                );
            }
        }
    }

    /// What holds while any enable of the port is on.
    fn while_writing(&self, graph: &Graph<'_>, port: &WritePort) -> Facts {
        let each = port.enables.iter().filter(|&&bit| bit != Bit::ZERO).map(|&enable| {
            let (mut facts, mut bit) = (Facts::default(), enable);
            for _ in 0..MOST_FACTS {
                let Some((cell @ Cell { kind: Kind::Mux, .. }, place)) = graph.driver(bit) else {
                    break;
                };
                let mut open =
                    cell.branches(place).enumerate().filter(|&(_, own)| own != Bit::ZERO);
                let (Some((branch, inner)), None) = (open.next(), open.next()) else { break };
                (facts, bit) = (self.with(&facts, cell, branch), inner);
            }
            facts
        });
        each.reduce(|all, own| common(&all, &own)).unwrap_or_default()
    }
}

fn common(first: &Facts, second: &Facts) -> Facts {
    if first.is_empty() || Rc::ptr_eq(first, second) {
        return first.clone();
    }
    Rc::new(first.iter().filter(|fact| second.binary_search(fact).is_ok()).copied().collect())
}
