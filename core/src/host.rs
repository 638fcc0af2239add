//! What the caller lends to a run: engines, threads, a clock, a listener and a way to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::engine::{Pair, Registry};
use crate::event::Event;
use crate::schedule::Scheduler;

/// Seconds since the run began.
pub type Clock = Arc<dyn Fn() -> f64 + Send + Sync>;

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
    /// For deadlines and time stamps. No decision depends on it otherwise.
    pub clock: Clock,
    /// Ends the run early.
    pub stop: Stop,
    /// Where events go. Without one, none is made.
    pub listener: Option<Listener<'a>>,
    /// Pairs of this very miter that an earlier run proved equal. They are trusted.
    pub known: Vec<Pair>,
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

/// A cancel token. Clones share one state.
#[derive(Clone, Default)]
pub struct Stop(Arc<StopState>);

#[derive(Default)]
struct StopState {
    requested: AtomicBool,
    deadline: Option<(Clock, f64)>,
    parent: Option<Stop>,
}

impl Stop {
    /// Asks everything that holds this token, or one derived from it, to end.
    pub fn request(&self) {
        self.0.requested.store(true, Ordering::Relaxed);
    }

    /// Whether to end. This may read a clock, so do some microseconds of work between calls.
    pub fn is_requested(&self) -> bool {
        std::iter::successors(Some(self), |stop| stop.0.parent.as_ref()).any(|Stop(state)| {
            state.requested.load(Ordering::Relaxed)
                || state.deadline.as_ref().is_some_and(|(clock, at)| clock() >= *at)
        })
    }

    /// A token that follows this one and can also be requested alone.
    pub fn child(&self) -> Stop {
        self.derive(None)
    }

    /// A child that also fires once `clock` reads `deadline`.
    #[doc(hidden)]
    pub fn until(&self, clock: &Clock, deadline: f64) -> Stop {
        self.derive(Some((clock.clone(), deadline)))
    }

    fn derive(&self, deadline: Option<(Clock, f64)>) -> Stop {
        Stop(Arc::new(StopState {
            requested: AtomicBool::new(false),
            deadline,
            parent: Some(self.clone()),
        }))
    }
}

/// Runs `task(0)` to `task(threads - 1)` at once on the current rayon pool, and returns their
/// results in order. One task runs in place, so a single-threaded host needs no pool.
pub fn fan_out<T: Send>(threads: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if threads <= 1 {
        return vec![task(0)];
    }
    let mut results: Vec<Option<T>> = (0..threads).map(|_| None).collect();
    let (first, rest) = results.split_at_mut(1);
    rayon::in_place_scope(|scope| {
        let task = &task;
        for (index, result) in rest.iter_mut().enumerate() {
            scope.spawn(move |_| *result = Some(task(index + 1)));
        }
        first[0] = Some(task(0));
    });
    results.into_iter().flatten().collect()
}
