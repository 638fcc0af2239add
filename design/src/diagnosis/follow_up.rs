//! A brief second sweep, as over the outputs that the first counterexample left open.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Miter;
use fastlec_core::engine::{
    Engine, Finding, Job, Obligation, Pair, Reason, Registry, Search, Session, Solving,
};
use fastlec_core::options::Options;
use fastlec_core::sweep::Proof;
use fastlec_core::xag::Xag;
use fastlec_core::{Host, Stop};

/// The nominal microseconds that the solver may spend, and the gates that a sweep may look at.
const MICROSECONDS: u64 = 2000;
const GATES: usize = 3000;
const SECONDS_PER_PAIR: f64 = 1e-3;

/// Tries some pairs with the incremental solver alone, unless it is too large.
pub(crate) async fn settle_easy_pairs(
    miter: &Miter,
    xag: &Xag,
    pairs: Vec<Pair>,
    options: &Options,
    host: &Host<'_>,
) -> Option<Proof> {
    let patience = super::patience(miter);
    if pairs.is_empty() || xag.num_gates() > GATES * patience {
        return None;
    }
    sweep_briefly(
        &Obligation::new(xag.clone(), pairs),
        MICROSECONDS * patience as u64,
        options,
        host,
    )
    .await
}

/// Answers each pair as far as the incremental solver gets in some nominal microseconds.
pub(crate) async fn sweep_briefly(
    obligation: &Obligation,
    microseconds: u64,
    options: &Options,
    host: &Host<'_>,
) -> Option<Proof> {
    let solver = host.registry.engines().iter().find(|engine| engine.session().is_some())?;
    let stop = host.stop.child();
    let budget = Budget { left: Arc::new(AtomicU64::new(microseconds)), stop: stop.clone() };
    let mut registry = Registry::default();
    registry.register(Metered { inner: solver.clone(), budget });
    // It has no profiler, so its time counts for the phase that has asked for it.
    let mut host = Host {
        stop,
        clock: host.clock.clone(),
        parameters: host.parameters,
        ..Host::new(registry)
    };
    // The solver may skip the hard pairs, and round after round of simulation would not use it up.
    host.most_seconds = microseconds as f64 * 1e-6;
    let mut options = options.clone();
    (options.all_outputs, options.no_sweep) = (true, false);
    Some(fastlec_core::prove(obligation, &options, &host).await)
}

#[derive(Clone)]
struct Budget {
    left: Arc<AtomicU64>,
    stop: Stop,
}

/// An engine or its session, which stops the run when the budget is spent.
struct Metered<T> {
    inner: T,
    budget: Budget,
}

impl Engine for Metered<Arc<dyn Engine>> {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn estimate(&self, _: &Obligation) -> Option<f64> {
        None
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async { job.give_up(Reason::Unsuited) })
    }

    fn session(&self) -> Option<Box<dyn Session>> {
        Some(Box::new(Metered { inner: self.inner.session()?, budget: self.budget.clone() }))
    }
}

impl Session for Metered<Box<dyn Session>> {
    fn compare(&mut self, xag: &Xag, pair: Pair, search: Search, stop: &Stop) -> Finding {
        let search = match search {
            Search::Lasting(seconds) => Search::Lasting(seconds.min(SECONDS_PER_PAIR)),
            brief => brief,
        };
        let before = self.inner.effort();
        let finding = self.inner.compare(xag, pair, search, stop);
        let spent = 1 + ((self.inner.effort() - before) * 1e6) as u64;
        if self.budget.left.fetch_sub(spent, Ordering::Relaxed) <= spent {
            self.budget.stop.request();
        }
        finding
    }

    fn effort(&self) -> f64 {
        self.inner.effort()
    }
}
