//! Twins: an operator that the other circuit has rebuilt is replaced by one with that architecture.
//!
//! The two circuits then have their inner signals in common again, and a sweep of its own proves
//! them equal. `choice` picks the operators, `span` gives each its twins, and `sweep::bridge` puts
//! them in place.

mod choice;
mod span;

use super::groups::enumeration_of_goals;
use super::words::has_unmatched_bulk;
use super::{Progress, Step};
use crate::engine::{Operator, Pair};
use crate::sweep::bridge::{Bridge, Span};
use crate::sweep::budget::Terms;
use crate::sweep::patterns::random_values;
use crate::sweep::reduced::{Merge, split_outputs};
use crate::sweep::state::{Role, Sweep};
use crate::sweep::{MergeLog, Outcome, Parameters, Proof, prove_part};
use crate::twin::{self, Samples};
use crate::xag::{Lit, Xag};
use choice::{circuits, read_operators, unmatched_operators};
use span::span;

/// The name that stands for this step where an engine's name is expected.
const TWIN: &str = "twin";

#[derive(Default)]
pub(in crate::sweep) struct Twins {
    is_tried: bool,
    /// Whether the miter has been mostly logic without inner matches, so that its gates are worth reading.
    has_seen_bulk: bool,
    /// A bridge that waits until words have had their turn, and the operators that go across it.
    waiting: Option<(Bridge, Vec<Operator>)>,
}

impl Twins {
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
            return cross(sweep, bridge, &operators).await;
        }
        // The sweep across a bridge runs to the end, which a sweep with a limit has no time for.
        if self.is_tried || sweep.role != Role::Whole || sweep.host.most_seconds.is_finite() {
            return Progress::Stuck;
        }
        let original = sweep.ledger.original;
        if twin::trees(&original.operators, &original.xag).next().is_none() {
            self.has_seen_bulk |=
                sweep.budget.round() == 0 && has_unmatched_bulk(&sweep.miter, sweep.parameters());
            // What words have left is mostly a few top bits, which are proved sooner than gates are read.
            let is_rest = sweep.budget.round() == 0
                || sweep.miter.goals.len() < sweep.parameters().twin_least_goals;
            if !self.has_seen_bulk || sweep.ledger.has_proved_words() && is_rest {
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
            span.twins[1].found as f64 >= parameters.twin_whole_share * span.twins[1].xors as f64
        };
        if sweep.ledger.statistics.obligations == 0 && bridge.spans.iter().all(is_whole) {
            self.waiting = Some((bridge, operators));
            return Progress::NeedsEffort;
        }
        cross(sweep, bridge, &operators).await
    }
}

/// The miter's pairs that are not proved yet, as they were handed in.
fn open_goals(sweep: &Sweep<'_>) -> Vec<Pair> {
    let image = |lit: Lit| sweep.miter.image_of(lit);
    let is_open = |pair: &Pair| image(pair.0).zip(image(pair.1)).is_some_and(|(a, b)| a != b);
    split_outputs(sweep.ledger.original).into_iter().map(|goal| goal.pair).filter(is_open).collect()
}

/// A bridge with a span for each operator that gains by it, if any does, and all known operators.
async fn build(sweep: &mut Sweep<'_>) -> Option<(Bridge, Vec<Operator>)> {
    let original = sweep.ledger.original;
    let mut known = Vec::from_iter(twin::trees(&original.operators, &original.xag).cloned());
    let goals = open_goals(sweep);
    let is_read = known.is_empty();
    if is_read {
        known = read_operators(sweep, &goals);
    }
    let (operators, mut netlist) = unmatched_operators(sweep, &known, &goals)?;
    if is_read {
        // Such a result may lack its top bits, through which the outputs then reach into its operator.
        let (circuits, own) =
            (circuits(original, &goals), operators.last()?.result.bits.iter().max()?);
        netlist.retain(|node| circuits.joins([*own, node.lit()]));
    }
    let mut bridge = Bridge { xag: original.xag.clone(), spans: Vec::new(), goals };
    let values = random_values(&original.xag, &mut sweep.rng);
    let netlist = Samples::new(&values, &netlist);
    for operator in operators {
        let top = operator.result.bits.last();
        if !bridge.spans.iter().flat_map(|span| &span.pairs).any(|pair| Some(&pair.0) == top) {
            let span = span(sweep, &mut bridge.xag, operator, &values, &netlist).await;
            bridge.spans.extend(span);
        }
    }
    (!bridge.spans.is_empty()).then_some((bridge, known))
}

/// Sweeps the miter with the twins in their operators' places.
async fn cross(sweep: &mut Sweep<'_>, mut bridge: Bridge, operators: &[Operator]) -> Progress {
    bridge.goals = open_goals(sweep);
    let mut xag = Xag::new(bridge.xag.num_inputs());
    let copies = bridge.cross(|gate, map| xag.copy_gate(&bridge.xag, gate, map));
    let products = bridge.spans.iter().flat_map(|span| &span.products);
    let role = Role::Bridged(products.filter_map(|bit| copies[bit.node().index()]).collect());
    let (miter, mut log) = (bridge.across(xag, &copies, operators), MergeLog::default());
    let proof = prove_part(sweep, &miter, &mut log, role, f64::INFINITY).await;
    book(sweep, bridge, log, &proof)
}

/// Takes over what the sweep across the bridge has found.
fn book(sweep: &mut Sweep<'_>, bridge: Bridge, log: MergeLog, proof: &Proof) -> Progress {
    let counterexamples = proof.counterexamples().len();
    let witnesses =
        (0..counterexamples.div_ceil(64)).map(|batch| proof.pattern_words(batch).to_vec());
    sweep.book_witnesses(&Vec::from_iter(witnesses));
    let image = |lit: Lit| sweep.miter.image_of(lit);
    let proved = bridge
        .goals
        .iter()
        .zip(&proof.outcomes)
        .filter(|(_, outcome)| **outcome == Outcome::Proved);
    let merges = Vec::from_iter(
        proved.filter_map(|(goal, _)| Some(Merge::of(Pair(image(goal.0)?, image(goal.1)?)))),
    );
    merges.iter().for_each(|&merge| sweep.ledger.note_merge(&sweep.miter, merge, TWIN));
    if merges.len() == bridge.goals.len() {
        sweep
            .ledger
            .note_twins(bridge.spans.iter().flat_map(|span| &span.pairs).map(|pair| pair.0.node()));
        if let Some(own) = &mut sweep.log {
            own.current.bridge = Some((bridge, Box::new(log)));
        }
    }
    sweep.make_merges(&merges);
    if merges.is_empty() && counterexamples == 0 { Progress::Stuck } else { Progress::Made }
}
