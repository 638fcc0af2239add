//! Ending work early: a cancel token, and the clock that its deadline is read from.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Seconds since the run began.
pub type Clock = Arc<dyn Fn() -> f64 + Send + Sync>;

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
