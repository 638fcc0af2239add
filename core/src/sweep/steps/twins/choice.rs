//! Which operators may need a twin: those of one circuit, as its source names them or its gates show them.

use rustc_hash::FxHashSet;

use crate::engine::{Family, Job, Obligation, Operator, Pair};
use crate::sweep::patterns::random_values;
use crate::sweep::state::Sweep;
use crate::twin::{self, Samples};
use crate::xag::{Lit, Membership, Node, Sides, Xag};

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

/// The operators that a word-level engine makes out in the first circuit that shows any.
pub(super) fn read_operators(sweep: &mut Sweep<'_>, goals: &[Pair]) -> Vec<Operator> {
    let (original, engines) =
        (sweep.ledger.original, sweep.host.registry.of_families(&[Family::Word]));
    let Some(engine) = engines.engines().iter().find(|engine| engine.estimate(original).is_some())
    else {
        return Vec::new();
    };
    let (circuits, values) =
        (circuits(original, goals), random_values(&original.xag, &mut sweep.rng));
    let read = |circuit: usize| {
        let nodes =
            Vec::from_iter(original.xag.nodes().filter(|&node| circuits.is_in(node, circuit)));
        let mut xag = Xag::new(original.xag.num_inputs());
        let mut sources = Vec::from_iter(xag.nodes().map(Node::lit));
        let mut map = Vec::from_iter(original.xag.nodes().map(Node::lit));
        for &gate in nodes.iter().filter(|&&node| original.xag.is_gate(node)) {
            map[gate.index()] = xag.copy_gate(&original.xag, gate, &map);
            sources.resize(xag.num_nodes(), gate.lit() ^ map[gate.index()].is_complemented());
        }
        let mut job = Job::new(Obligation::new(xag, Vec::new()));
        (job.effort, job.stop) = (sweep.budget.effort(), sweep.stop.clone());
        let (found, samples) = (engine.operators(&job), Samples::new(&values, &nodes));
        let placed = twin::trees(&found, &job.obligation.xag)
            .filter_map(|own| own.mapped(|bit| Some(bit.through(&sources))));
        Vec::from_iter(placed.filter_map(|operator| twin::completed(operator, &samples)))
    };
    (0..2).map(read).find(|operators| !operators.is_empty()).unwrap_or_default()
}

/// The operators with trees that the goals read, from the lowest up, and the nodes that the outputs
/// reach without passing through them: the netlist. There are none if all operators are matched.
pub(super) fn unmatched_operators<'a>(
    sweep: &mut Sweep<'_>,
    known: &'a [Operator],
    goals: &[Pair],
) -> Option<(Vec<&'a Operator>, Vec<Node>)> {
    let xag = &sweep.ledger.original.xag;
    let mut operators = Vec::from_iter(twin::trees(known, xag));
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
    operators.sort_by_key(|operator| {
        operator.operands.iter().flat_map(|word| &word.bits).max().copied()
    });
    Some((operators, netlist))
}
