//! Sweeping the miter across a bridge, and taking over what that has found.

use super::Progress;
use crate::engine::{Operator, Pair};
use crate::sweep::bound::Row;
use crate::sweep::bridge::Bridge;
use crate::sweep::reduced::{Merge, split_outputs};
use crate::sweep::state::{Aids, Role, Sweep};
use crate::sweep::{MergeLog, Outcome, Proof, prove_part};
use crate::xag::{Lit, Xag};

/// The names that stand for a bridge where an engine's name is expected.
const TWIN: &str = "twin";
const ROWS: &str = "rows";

/// The miter's pairs that are not proved yet, as they were handed in.
pub(super) fn open_goals(sweep: &Sweep<'_>) -> Vec<Pair> {
    let image = |lit: Lit| sweep.miter.image_of(lit);
    let is_open = |pair: &Pair| image(pair.0).zip(image(pair.1)).is_some_and(|(a, b)| a != b);
    split_outputs(sweep.ledger.original).into_iter().map(|goal| goal.pair).filter(is_open).collect()
}

/// Sweeps the miter with the twins in their operators' places, and with the guides.
pub(super) async fn cross(
    sweep: &mut Sweep<'_>,
    mut bridge: Bridge,
    operators: &[Operator],
    mut rows: Vec<Row>,
) -> Progress {
    bridge.goals = open_goals(sweep);
    let mut xag = Xag::new(bridge.xag.num_inputs());
    let copies = bridge.cross(|gate, map| xag.copy_gate(&bridge.xag, gate, map));
    let copy = |lit: &Lit| Some(copies[lit.node().index()]? ^ lit.is_complemented());
    for leaf in rows.iter_mut().flat_map(|row| &mut row.leaves) {
        *leaf = copy(leaf).expect("the leaves of bounds are guides");
    }
    let products = bridge.spans.iter().flat_map(|span| &span.products).filter_map(copy).collect();
    let aids = Aids { products, guides: bridge.guides.iter().filter_map(copy).collect(), rows };
    let (miter, mut log) = (bridge.across(xag, &copies, operators), MergeLog::default());
    let proof = prove_part(sweep, &miter, &mut log, (Role::Bridged, aids), f64::INFINITY).await;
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
    let by = if bridge.spans.is_empty() { ROWS } else { TWIN };
    merges.iter().for_each(|&merge| sweep.ledger.note_merge(&sweep.miter, merge, by));
    if merges.len() == bridge.goals.len() {
        let results = bridge.spans.iter().flat_map(|span| &span.pairs).map(|pair| pair.0.node());
        let nodes = sweep.ledger.original.xag.num_nodes();
        sweep.ledger.note_twins(results.filter(|bit| bit.index() < nodes));
        if let Some(own) = &mut sweep.log {
            own.current.bridge = Some((bridge, Box::new(log)));
        }
    }
    sweep.make_merges(&merges);
    if merges.is_empty() && counterexamples == 0 { Progress::Stuck } else { Progress::Made }
}
