//! Rows: a divider or a square root is proved with the bounds that its remainders keep.
//!
//! The remainder of a row is less than the divisor, or at most twice the root. A design may rely on that
//! to drop or simplify the top cells of later rows. No window shows those cells to be right, since the
//! reason runs through all earlier rows. So the miter gets a plain `recurrence` as a guide, whose bounds
//! are proved by induction over its rows. Both circuits are swept into that, and a pair that resists is
//! compared only where the last few bounds hold. The idea is that of Scholl et al., "Verifying dividers
//! using symbolic computer algebra and don't care optimization", 2021.

mod recurrence;

use super::crossing::cross;
use super::{Progress, Step};
use crate::sweep::bound::Induction;
use crate::sweep::bridge::Bridge;
use crate::sweep::budget::Terms;
use crate::sweep::state::Sweep;
use crate::sweep::{Parameters, prove_in_a_row};

#[derive(Default)]
pub(in crate::sweep) struct Rows {
    is_tried: bool,
}

impl Step for Rows {
    const NAME: &'static str = "rows";

    fn terms(_: &Parameters) -> Terms {
        Terms::default()
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        if !sweep.may_cross() || std::mem::replace(&mut self.is_tried, true) {
            return Progress::Stuck;
        }
        let (xag, original) = (&sweep.miter.xag, sweep.ledger.original);
        let is_read = xag.reached_from(sweep.miter.goals.iter().flat_map(|goal| goal.pair.sides()));
        let inputs = Vec::from_iter(xag.inputs().filter(|input| is_read[input.node().index()]));
        // Each row has an adder, which is several levels deep.
        let is_deep = || {
            xag.depths().into_iter().max().is_some_and(|depth| depth as usize >= 2 * inputs.len())
        };
        if inputs.len() < 2 * sweep.parameters().least_rows || !is_deep() {
            return Progress::Stuck;
        }
        let Some((xag, rows)) = recurrence::find(&original.xag, &inputs, &mut sweep.rng) else {
            return Progress::Stuck;
        };
        let guides = rows.iter().flat_map(|row| &row.leaves).copied().collect();
        cross(sweep, Bridge { guides, ..Bridge::over(xag) }, &original.operators, rows).await
    }
}

/// Keeps those of the sweep's rows whose bounds follow one from the other. The first has none.
pub(in crate::sweep) fn prove_bounds(sweep: &mut Sweep<'_>) {
    let mut rows = std::mem::take(&mut sweep.aids.rows);
    if rows.is_empty() {
        return;
    }
    let _phase = sweep.host.profiler.enter(Rows::NAME);
    let (miter, per_gate) = (&sweep.ledger.original.xag, sweep.parameters().row_seconds_per_gate);
    let steps = Vec::from_iter(rows.windows(2).map(|two| {
        let step = Induction::new(miter, [&two[0], &two[1]], &mut sweep.walker).obligation();
        let seconds = per_gate * step.xag.num_gates() as f64;
        (step, seconds)
    }));
    let logs = prove_in_a_row(sweep, &steps);
    rows.truncate(1 + logs.len());
    if let Some(log) = &mut sweep.log {
        (log.rows, log.inductions) = (rows.clone(), logs);
    }
    sweep.aids.rows = rows;
}
