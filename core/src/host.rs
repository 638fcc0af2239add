//! What the caller lends to a run: engines, threads, a clock, a listener and a way to stop.

use std::sync::Arc;

use crate::engine::{Pair, Registry};
use crate::event::Event;
use crate::profile::Profiler;
use crate::schedule::Scheduler;
use crate::stop::{Clock, Stop};
use crate::sweep::Parameters;

/// Receives each event, on the thread that drives the run.
pub type Listener<'a> = &'a dyn Fn(&Event);

/// The surroundings of one run.
pub struct Host<'a> {
    /// The engines that it may use.
    pub registry: Registry,
    /// Shares the threads among them.
    pub scheduler: Scheduler,
    /// How many tasks may run at once. With more than one, the current rayon pool needs as many
    /// threads besides the one that polls the run's future. With one, no pool is touched.
    pub threads: usize,
    /// For deadlines and time stamps. The sweep counts its budgets without it.
    pub clock: Clock,
    /// Ends the run early.
    pub stop: Stop,
    /// Where events go. Without one, none is made.
    pub listener: Option<Listener<'a>>,
    /// Pairs of this very miter that an earlier run proved equal. They are trusted.
    pub known: Vec<Pair>,
    /// The nominal seconds after which a sweep begins no further round.
    pub most_seconds: f64,
    /// The sweep's tuning numbers.
    pub parameters: Parameters,
    /// Records the time of each phase, if it is switched on.
    pub profiler: Profiler,
}

impl Host<'_> {
    /// One thread, the default scheduler, no listener and a clock that stands still.
    pub fn new(registry: Registry) -> Self {
        Host {
            registry,
            scheduler: Scheduler::default(),
            threads: 1,
            clock: Arc::new(|| 0.0),
            stop: Stop::default(),
            listener: None,
            known: Vec::new(),
            most_seconds: f64::INFINITY,
            parameters: Parameters::DEFAULT,
            profiler: Profiler::default(),
        }
    }

    /// The same surroundings for a proof about another graph, whose nodes mean nothing to the
    /// listener or to an earlier run.
    pub fn for_another_graph<'b>(&self) -> Host<'b> {
        Host {
            scheduler: self.scheduler.clone(),
            threads: self.threads,
            clock: self.clock.clone(),
            stop: self.stop.clone(),
            parameters: self.parameters,
            profiler: self.profiler.clone(),
            ..Host::new(self.registry.clone())
        }
    }

    /// A token that follows the host's, and fires once the clock reads `timeout`.
    pub(crate) fn stop_within(&self, timeout: Option<f64>) -> Stop {
        match timeout {
            Some(seconds) => self.stop.until(&self.clock, seconds),
            None => self.stop.child(),
        }
    }

    /// Hands an event to the listener, making it only if there is one.
    pub fn emit(&self, event: impl FnOnce() -> Event) {
        if let Some(listener) = self.listener {
            listener(&event());
        }
    }
}
