//! Which operators may need a twin: those of one circuit, as its source names them or its gates show them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::{Engine, Family, Job, Obligation, Operator, Pair, Reading};
use crate::sweep::reduced::copy_gates;
use crate::sweep::state::Sweep;
use crate::twin::{self, Samples, Source, Values};
use crate::xag::{Lit, Membership, Node, Sides, Xag};

/// What has become of the adder cells of the circuit that has the operators.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Cells {
    Whole,
    Dissolved,
}

/// Which of the two circuits each node of the miter belongs to.
pub(super) fn circuits(original: &Obligation, goals: &[Pair]) -> Membership {
    let mut sides = Sides::new(&original.xag);
    // A goal that was split off a constant output may have both its sides in one circuit.
    let mut whole = original.pairs.clone();
    whole.retain(|pair| !pair.sides().iter().any(|side| side.is_constant()));
    if whole.is_empty() { goals } else { &whole }
        .iter()
        .rev()
        .for_each(|pair| _ = sides.add(pair.sides()));
    sides.into_membership()
}

/// One of the two circuits, whose gates are to be read as operators.
pub(super) struct Circuit<'a> {
    pub xag: &'a Xag,
    pub outputs: &'a [Lit],
    /// Nodes that may be bits of results, besides those that the other circuit has too.
    pub choices: &'a [Lit],
    pub values: &'a [Values],
    pub other: &'a Samples<'a>,
}

/// The operators that a word-level engine makes out in the circuit, from the lowest up.
pub(super) fn read_operators(
    sweep: &mut Sweep<'_>,
    circuit: &Circuit<'_>,
    cells: Cells,
) -> Vec<Operator> {
    let engines = sweep.host.registry.of_families(&[Family::Word]);
    let suits = |engine: &&Arc<dyn Engine>| engine.estimate(sweep.ledger.original).is_some();
    let Some(engine) = engines.engines().iter().find(suits) else { return Vec::new() };
    let is_reached = circuit.xag.reached_from(circuit.outputs.iter().copied());
    let nodes = Vec::from_iter(circuit.xag.nodes().filter(|node| is_reached[node.index()]));
    let (xag, map, sources) = copy_gates(circuit.xag, |gate| is_reached[gate.index()]);
    // The bits of a result are in both circuits, and those of the tree below it are not.
    let is_seed = |node: &&Node| {
        let mut partners = circuit.other.matches(&circuit.values[node.index()]).peekable();
        partners.peek().is_some() && partners.all(|partner| partner.node() != **node)
    };
    let seeds = nodes.iter().rev().filter(is_seed).map(|node| node.lit());
    let seeds =
        Vec::from_iter(circuit.choices.iter().copied().chain(seeds).map(|seed| seed.through(&map)));
    let mut job = Job::new(Obligation::new(xag, Vec::new()));
    (job.effort, job.stop) = (sweep.budget.effort(), sweep.stop.clone());
    let reading = if cells == Cells::Whole { Reading::Cells } else { Reading::Behaviour(&seeds) };
    let (found, samples) = (engine.operators(&job, reading), Samples::new(circuit.values, &nodes));
    let outputs = circuit.outputs.iter().chain(circuit.choices).map(|own| own.node()).collect();
    let source = Source { xag: circuit.xag, samples, outputs };
    let placed = twin::trees(&found, &job.obligation.xag)
        .filter_map(|own| own.mapped(|bit| Some(bit.through(&sources))));
    let mut operators = Vec::from_iter(placed.filter_map(|own| source.complete(own)));
    operators.sort_by_key(latest_operand);
    operators
}

fn latest_operand(operator: &Operator) -> Option<Lit> {
    operator.operands.iter().flat_map(|word| &word.bits).max().copied()
}

/// The operators with trees that the goals read, from the lowest up, and the nodes that the outputs
/// reach without passing through them: the netlist. There are none if all operators are matched.
pub(super) fn unmatched_operators<'a>(
    sweep: &mut Sweep<'_>,
    known: &'a [Operator],
    goals: &[Pair],
) -> Option<(Vec<&'a Operator>, Vec<Node>)> {
    let xag = &sweep.ledger.original.xag;
    let mut operators = Vec::from_iter(known);
    operators.first()?;
    let is_needed = xag.reached_from(goals.iter().flat_map(|goal| goal.sides()));
    operators.retain(|operator| {
        operator
            .result
            .bits
            .iter()
            .any(|bit| xag.is_gate(bit.node()) && is_needed[bit.node().index()])
    });
    let (merged, miter) = (sweep.miter.membership(), &sweep.miter);
    // Where x or a relation joins the circuits, no node is in just one, but its partner still shows.
    let candidates =
        FxHashSet::from_iter(miter.open_pairs().into_iter().flat_map(Pair::sides).map(Lit::node));
    let is_unmatched = |image: Lit| {
        merged.is_exclusive(image.node())
            || !image.is_constant() && candidates.contains(&image.node())
    };
    let results = || operators.iter().flat_map(|operator| &operator.result.bits);
    results().filter_map(|&bit| miter.image_of(bit)).find(|&image| is_unmatched(image))?;
    let results = FxHashSet::from_iter(results().map(|bit| bit.node()));
    // A goal that was split off a constant output may lie inside an operator, so this starts from the outputs.
    let outputs = sweep.ledger.original.pairs.iter().flat_map(|pair| pair.sides());
    let mut netlist = sweep.walker.nodes(xag, outputs, |node| results.contains(&node));
    netlist.retain(|node| !xag.is_gate(*node) || !results.contains(node));
    operators.sort_by_key(|operator| latest_operand(operator));
    Some((operators, netlist))
}
