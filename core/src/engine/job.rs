//! An obligation with the resources that an engine may spend on it.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Answer, Obligation, Reason};
use crate::certificate::Evidence;
use crate::stop::Stop;

/// One call of an engine.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    /// What to prove.
    pub obligation: Arc<Obligation>,
    /// How many tasks it may run at once on the current rayon pool. With one, it needs no pool.
    pub threads: usize,
    /// The nominal seconds that it may take on each thread; possibly infinite. An engine converts
    /// them to its own ticks (conflicts, nodes, patterns) and reads no clock, so that a run repeats.
    pub effort: f64,
    /// The bytes it may allocate.
    pub memory: u64,
    /// Whether one refuted pair ends the job, as when the pairs are a miter's outputs.
    pub first_refutation_ends: bool,
    /// The positions of the pairs that need no answer, ascending. They only complete words.
    #[doc(hidden)]
    pub settled: Vec<usize>,
    /// Where proofs go, if they are wanted for a certificate. An engine may ignore it.
    #[doc(hidden)]
    pub evidence: Option<Evidence>,
    /// Where the engine says what it has spent. One that does not is judged by its estimate.
    #[doc(hidden)]
    pub meter: Meter,
    /// The seed of any random choice.
    pub seed: u64,
    /// To be polled every few milliseconds.
    pub stop: Stop,
}

impl Job {
    /// The memory that a job gets unless its caller says otherwise.
    pub const DEFAULT_MEMORY: u64 = 768 << 20;

    /// A job on one thread, with no limit on effort and nothing to stop it.
    pub fn new(obligation: impl Into<Arc<Obligation>>) -> Job {
        Job {
            obligation: obligation.into(),
            threads: 1,
            effort: f64::INFINITY,
            memory: Job::DEFAULT_MEMORY,
            first_refutation_ends: false,
            settled: Vec::new(),
            evidence: None,
            meter: Meter::default(),
            seed: 0,
            stop: Stop::default(),
        }
    }

    /// The answer that leaves every pair open.
    pub fn give_up(&self, reason: Reason) -> Vec<Answer> {
        vec![Answer::GaveUp(reason); self.obligation.pairs.len()]
    }
}

/// The nominal seconds that a job has taken on its busiest thread. Clones share one count.
#[derive(Clone, Default)]
pub struct Meter(Arc<Mutex<Option<f64>>>);

impl Meter {
    /// Adds to the count.
    pub fn charge(&self, seconds: f64) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(0.0) += seconds;
    }

    /// The count, unless nothing was ever charged.
    pub fn reading(&self) -> Option<f64> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
