//! No sweeping: all open outputs go to the engines as one obligation. This is `--no-sweep`, the
//! baseline against which the FastLEC paper measures its sweep.

use super::{Progress, Step};
use crate::schedule::Resources;
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::dispatch::{Order, Pending, Request};
use crate::sweep::state::Sweep;

pub(in crate::sweep) struct WholeMiter {
    pub timeout: Option<f64>,
}

impl Step for WholeMiter {
    const NAME: &'static str = "whole miter";

    fn terms(_: &Parameters) -> Terms {
        Terms::default()
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let (host, cutoff) = (sweep.host, self.timeout.unwrap_or(f64::INFINITY));
        let mut resources = Resources { threads: host.threads, cutoff, attempt: 0 };
        let mut progress = Progress::NeedsEffort;
        while progress != Progress::Stuck && !sweep.is_over() {
            let request = Request::for_goals(sweep);
            let mut order = Order::scheduled(sweep, request, &host.registry, resources);
            order.job.first_refutation_ends = !sweep.ledger.wants_all_outputs;
            let mut pending = Pending::default();
            progress = pending.send(sweep, &[order]).await[0];
            pending.apply(sweep);
            resources.cutoff *= host.parameters.whole_miter_growth;
            resources.attempt += 1;
        }
        progress
    }
}
