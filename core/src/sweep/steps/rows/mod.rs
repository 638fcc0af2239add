//! Rows: a divider or a square root is proved with the bounds that its remainders keep.
//!
//! The remainder of a row is less than the divisor, or at most twice the root. A design may rely on that
//! to drop or simplify the top cells of later rows. No window shows those cells to be right, since the
//! reason runs through all earlier rows. So the miter gets a plain `recurrence` as a guide, whose bounds
//! are proved by induction over its rows. Both circuits are swept into that, and a pair that resists is
//! compared only where the last few bounds hold.

mod recurrence;

use super::crossing::cross;
use super::{Progress, Step};
use crate::sweep::bound::{Induction, Row};
use crate::sweep::bridge::Bridge;
use crate::sweep::budget::Terms;
use crate::sweep::state::Sweep;
use crate::sweep::{Parameters, prove_in_a_row};
use crate::xag::{Lit, Xag};

#[derive(Default)]
pub(in crate::sweep) struct Rows {
    is_sought: bool,
    /// The miter with the recurrence that it computes, and its rows, until they are used.
    found: Option<(Xag, Vec<Row>)>,
}

impl Rows {
    /// Whether the miter computes a recurrence that has not been used yet.
    pub fn apply_to(&mut self, sweep: &mut Sweep<'_>) -> bool {
        if !std::mem::replace(&mut self.is_sought, true) && sweep.may_cross() && !sweep.is_over() {
            let _phase = sweep.host.profiler.enter(Rows::NAME);
            let miter = &sweep.ledger.original.xag;
            self.found = operand_bits(sweep)
                .and_then(|inputs| recurrence::find(miter, &inputs, &mut sweep.rng));
        }
        self.found.is_some()
    }

    /// What a proof by rows would take, if the miter has the shape for one.
    pub fn expected_seconds(sweep: &Sweep<'_>) -> Option<f64> {
        let seconds = sweep.parameters().rows_seconds_per_gate * sweep.miter.xag.num_gates() as f64;
        (sweep.may_cross() && operand_bits(sweep).is_some()).then_some(seconds)
    }
}

/// The inputs that the goals read, if the miter is deep enough to have a row for most of them.
fn operand_bits(sweep: &Sweep<'_>) -> Option<Vec<Lit>> {
    let xag = &sweep.miter.xag;
    let is_read = xag.reached_from(sweep.miter.goals.iter().flat_map(|goal| goal.pair.sides()));
    let inputs = Vec::from_iter(xag.inputs().filter(|input| is_read[input.node().index()]));
    // Each row has an adder, which is several levels deep.
    let is_deep =
        || xag.depths().into_iter().max().is_some_and(|depth| depth as usize >= 2 * inputs.len());
    (inputs.len() >= 2 * sweep.parameters().least_rows && is_deep()).then_some(inputs)
}

impl Step for Rows {
    const NAME: &'static str = "rows";

    fn terms(_: &Parameters) -> Terms {
        Terms::default()
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        self.apply_to(sweep);
        let (original, Some((xag, rows))) = (sweep.ledger.original, self.found.take()) else {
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
