//! Twins: an operator that the other circuit has rebuilt is replaced by one with that architecture.
//!
//! The two circuits then have their inner signals in common again, and a sweep of its own proves
//! them equal. `choice` picks the operators, `span` gives each its twins, and `sweep::bridge` puts
//! them in place.

mod choice;
mod selection;
mod span;

use rustc_hash::FxHashMap;

use super::crossing::{cross, open_goals};
use super::groups::enumeration_of_goals;
use super::words::has_unmatched_bulk;
use super::{Progress, Step};
use crate::engine::{Operator, Pair};
use crate::sweep::bridge::{Bridge, Span};
use crate::sweep::budget::Terms;
use crate::sweep::patterns::random_values;
use crate::sweep::reduced::compared_pairs;
use crate::sweep::state::{Role, Sweep};
use crate::sweep::{MergeLog, Parameters};
use crate::twin::{self, Samples, Values};
use crate::xag::{Lit, Node, Xag};
use choice::{Cells, Circuit, circuits, read_operators, unmatched_operators};
use selection::Expansion;
use span::{proved, span};

#[derive(Default)]
pub(in crate::sweep) struct Twins {
    is_tried: bool,
    /// Whether the miter has been mostly logic without inner matches, so that its gates are worth reading.
    has_seen_bulk: bool,
    /// A bridge that waits until words have had their turn, and the operators that go across it.
    waiting: Option<(Bridge, Vec<Operator>)>,
}

impl Twins {
    /// Whether a circuit comes with sums or products from its source.
    pub fn are_operators_named(sweep: &Sweep<'_>) -> bool {
        twin::trees(&sweep.ledger.original.operators, &sweep.ledger.original.xag).next().is_some()
    }

    /// Whether just one of the circuits comes with sums or products from its source.
    pub fn face_a_netlist(sweep: &Sweep<'_>) -> bool {
        let original = sweep.ledger.original;
        let trees = || {
            twin::trees(&original.operators, &original.xag).filter_map(|own| own.result.bits.last())
        };
        let is_only_in = |side: usize| {
            let other =
                original.xag.reached_from(original.pairs.iter().map(|pair| pair.sides()[1 - side]));
            trees().all(|top| !other[top.node().index()] || top.is_constant())
        };
        sweep.role == Role::Whole && trees().next().is_some() && (0..2).any(is_only_in)
    }
}

impl Step for Twins {
    const NAME: &'static str = "twins";

    fn terms(_: &Parameters) -> Terms {
        Terms::default()
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        if let Some((bridge, operators)) = self.waiting.take() {
            return cross(sweep, bridge, &operators, Vec::new()).await;
        }
        if self.is_tried || !sweep.may_cross() {
            return Progress::Stuck;
        }
        if !Twins::are_operators_named(sweep) {
            self.has_seen_bulk |=
                sweep.budget.round() == 0 && has_unmatched_bulk(&sweep.miter, sweep.parameters());
            // What words have left is mostly a few top bits, which are proved sooner than gates are read.
            let (round, parameters) = (sweep.budget.round(), sweep.parameters());
            let are_few = sweep.miter.goals.len() < parameters.twin_least_goals;
            let is_rest = || {
                let (xag, circuits) = (&sweep.miter.xag, sweep.miter.membership());
                let own = xag.gates().filter(|&gate| circuits.is_exclusive(gate)).count();
                round == 0
                    || are_few && round < parameters.twin_last_round
                    || (own as f64) < parameters.twin_least_rest * xag.num_gates() as f64
            };
            if !self.has_seen_bulk || sweep.ledger.has_proved_words() && is_rest() {
                return Progress::Stuck;
            }
        }
        let parameters = sweep.parameters();
        let usual = parameters.twin_seconds_per_gate * sweep.miter.xag.num_gates() as f64;
        if enumeration_of_goals(sweep).is_some_and(|(_, seconds)| seconds < usual) {
            return Progress::Stuck;
        }
        self.is_tried = true;
        let Some((bridge, operators)) = build(sweep).await else { return Progress::Stuck };
        // Where the netlist's cells are all there, the algebra is surer than a sweep.
        let is_whole = |span: &Span| {
            span.twins
                .as_ref()
                .is_some_and(|twins| twins.iter().all(|own| own.is_whole(parameters)))
        };
        if sweep.ledger.statistics.obligations == 0 && bridge.spans.iter().all(is_whole) {
            self.waiting = Some((bridge, operators));
            return Progress::NeedsEffort;
        }
        cross(sweep, bridge, &operators, Vec::new()).await
    }
}

/// A bridge with a span for each operator that gains by it, if any does, and all known operators.
async fn build(sweep: &mut Sweep<'_>) -> Option<(Bridge, Vec<Operator>)> {
    let (original, goals) = (sweep.ledger.original, open_goals(sweep));
    let named = Vec::from_iter(twin::trees(&original.operators, &original.xag).cloned());
    if !named.is_empty() {
        let (operators, netlist) = unmatched_operators(sweep, &named, &goals)?;
        let values = random_values(&original.xag, &mut sweep.rng);
        let (xag, netlist) = (original.xag.clone(), Samples::new(&values, &netlist));
        return Some((
            spanning(sweep, xag, operators, Cells::Whole, &values, &netlist).await?,
            named,
        ));
    }
    let circuits = circuits(original, &goals);
    // Probing takes a small part of the time that a reading of cells takes to fail.
    for (cells, side) in
        [Cells::Dissolved, Cells::Whole].into_iter().flat_map(|own| [(own, 0), (own, 1)])
    {
        // An output that is proved already may be the lowest bit of a word.
        let sides = compared_pairs(original).flat_map(Pair::sides);
        let outputs = Vec::from_iter(sides.filter(|own| circuits.is_in(own.node(), side)));
        let netlist =
            Vec::from_iter(original.xag.nodes().filter(|&node| circuits.is_in(node, 1 - side)));
        if let found @ Some(_) = from_gates(sweep, outputs, &netlist, cells).await {
            return found;
        }
    }
    None
}

/// The same for the operators that can be made out below some outputs.
async fn from_gates(
    sweep: &mut Sweep<'_>,
    mut outputs: Vec<Lit>,
    netlist: &[Node],
    cells: Cells,
) -> Option<(Bridge, Vec<Operator>)> {
    let (mut xag, parameters) = (sweep.ledger.original.xag.clone(), sweep.parameters());
    let nodes = sweep.walker.nodes(&xag, outputs.iter().copied(), |_| false);
    let expansion = if cells == Cells::Whole {
        None
    } else {
        selection::expand(&mut xag, &outputs, &nodes, parameters)
    };
    let expanded = FxHashMap::from_iter(
        expansion.iter().flat_map(|own| &own.pairs).map(|pair| (pair.0, pair.1)),
    );
    outputs.iter_mut().for_each(|output| *output = *expanded.get(output).unwrap_or(output));
    let mut choices = expansion.as_ref().map_or(Vec::new(), |own| own.choices.clone());
    let is_reached = xag.reached_from(outputs.iter().copied());
    choices.retain(|choice| is_reached[choice.node().index()]);
    let values = random_values(&xag, &mut sweep.rng);
    let other = Samples::new(&values, netlist);
    let circuit =
        Circuit { xag: &xag, outputs: &outputs, choices: &choices, values: &values, other: &other };
    let read = read_operators(sweep, &circuit, cells);
    let mut bridge = spanning(sweep, xag, read.iter().collect(), cells, &values, &other).await?;
    if let Some(Expansion { pairs, .. }) = expansion {
        let (replaced, products, log) = (pairs.clone(), Vec::new(), MergeLog::default());
        let span = Span { twins: None, replaced, products, pairs, cut: Vec::new(), log };
        bridge.spans.push(proved(sweep, &bridge.xag, span, Role::Reference).await?);
    }
    Some((bridge, read))
}

/// The bridge from these operators to the netlist, unless none of them gains by a twin.
async fn spanning(
    sweep: &mut Sweep<'_>,
    xag: Xag,
    operators: Vec<&Operator>,
    cells: Cells,
    values: &[Values],
    netlist: &Samples<'_>,
) -> Option<Bridge> {
    let mut bridge = Bridge::over(xag);
    for operator in operators {
        let top = operator.result.bits.last();
        if !bridge.spans.iter().flat_map(|span| &span.pairs).any(|pair| Some(&pair.0) == top) {
            let span = span(sweep, &mut bridge.xag, (operator, cells), values, netlist).await;
            bridge.spans.extend(span);
        }
    }
    (!bridge.spans.is_empty()).then_some(bridge)
}
