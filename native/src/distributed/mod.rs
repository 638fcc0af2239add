//! Cutting long jobs into parts, so that finished parts can be saved and the others sent away.
//!
//! A part is the job under a cube. For enumeration the cube fixes inputs, which makes it a range
//! of patterns. For search it fixes the nodes that the structural score picks.

mod closed;
#[cfg(feature = "cluster")]
pub mod cluster;
mod division;
mod splitter;

use std::sync::{Arc, mpsc};
use std::time::Instant;

use fastlec_core::Clock;
use fastlec_core::engine::{Meter, Operator, Reading, Session, Solving};
use fastlec_core::{Answer, Engine, Family, Job, Obligation, Reason, Registry};

pub use closed::Closed;
pub use division::Division;
#[cfg(feature = "cluster")]
pub use {closed::Cube, division::Part};

use splitter::Splitter;

/// The nominal seconds for which a job stays whole and here: with other ranks, and without.
const PATIENCE_WITH_WORKERS: f64 = 0.02;
const PATIENCE_ALONE: f64 = 1.0;
/// A search is split only if it may take this many times the patience.
const LEAST_SPLIT_SEARCH: f64 = 8.0;

/// A job for the other ranks, and where its answers go.
pub type Order = (Division, mpsc::Sender<Vec<Answer>>);

/// The other ranks.
#[derive(Clone)]
pub struct Workers {
    orders: mpsc::Sender<Order>,
    /// The threads of all of them together.
    pub(crate) threads: usize,
}

/// The same engines, working in parts. `threads` are this process's own.
pub fn divide(
    registry: Registry,
    closed: &Arc<Closed>,
    workers: Option<&Workers>,
    threads: usize,
) -> Registry {
    // Each rank chooses between its processor and its GPU by itself.
    let delegates_devices = workers.is_some() && registry.of_family(Family::Enumeration).is_some();
    let mut divided = Registry::default();
    for engine in registry.engines() {
        if !(delegates_devices && engine.family() == Family::Device) {
            let (engine, closed, workers) = (engine.clone(), closed.clone(), workers.cloned());
            divided.register(Divided { engine, closed, workers, threads });
        }
    }
    divided
}

struct Divided {
    engine: Arc<dyn Engine>,
    closed: Arc<Closed>,
    workers: Option<Workers>,
    threads: usize,
}

impl Divided {
    fn patience(&self) -> f64 {
        if self.workers.is_some() { PATIENCE_WITH_WORKERS } else { PATIENCE_ALONE }
    }

    async fn solve_here(&self, job: &Job, effort: f64) -> Vec<Answer> {
        let mut own = job.clone();
        (own.threads, own.effort) = (job.threads.min(self.threads), effort);
        self.engine.solve(&own).await
    }

    async fn enumerate(&self, job: &Job) -> Vec<Answer> {
        let threads = if self.family() == Family::Device { 1.0 } else { job.threads as f64 };
        let seconds = self.estimate(&job.obligation).unwrap_or_default();
        if seconds <= self.patience() * self.threads as f64 {
            return self.solve_here(job, job.effort * threads).await;
        }
        // With no effort, an engine still finds the differences that a few patterns show.
        let screened = self.solve_here(job, 0.0).await;
        if is_final(&screened) || seconds / threads > 2.0 * job.effort {
            return screened;
        }
        job.meter.charge(seconds / threads);
        self.conquer(job.clone(), Splitter::for_enumeration(job, &*self.engine, seconds)).await
    }

    async fn search(&self, job: &Job) -> Vec<Answer> {
        let is_split =
            self.family() == Family::Search && job.effort >= LEAST_SPLIT_SEARCH * self.patience();
        if job.effort <= self.patience() || !is_split && self.workers.is_none() {
            return self.solve_here(job, job.effort).await;
        }
        let first_try = self.solve_here(job, self.patience()).await;
        if is_final(&first_try) {
            return first_try;
        }
        if !is_split {
            let answers = self.conquer(job.clone(), None).await;
            job.meter.charge(if is_final(&answers) { self.patience() } else { job.effort });
            return answers;
        }
        // Parts on other ranks do not report their cost, so the clock stands in for the effort.
        let start = Instant::now();
        let clock: Clock = Arc::new(move || start.elapsed().as_secs_f64());
        let mut limited = job.clone();
        limited.stop = job.stop.until(&clock, job.effort);
        let answers = self.conquer(limited, Some(Splitter::for_search(job))).await;
        job.meter.charge(clock());
        let is_spent =
            answers.contains(&Answer::GaveUp(Reason::Stopped)) && !job.stop.is_requested();
        if is_spent { first_try } else { answers }
    }

    async fn conquer(&self, job: Job, splitter: Option<Splitter>) -> Vec<Answer> {
        let mut division = Division::new(job.clone(), self.family(), splitter, self.closed.clone());
        if let Some(workers) = &self.workers {
            let (reply, answers) = mpsc::channel();
            let answers =
                workers.orders.send((division, reply)).ok().and_then(|()| answers.recv().ok());
            return answers.unwrap_or_else(|| job.give_up(Reason::Fault));
        }
        while let Some(part) = division.next(job.threads) {
            let mut piece = job.clone();
            (piece.obligation, piece.effort) = (part.obligation.clone(), part.effort);
            // The caller charges for the job as a whole, as it has to for parts on other ranks.
            piece.meter = Meter::default();
            division.report(&part, self.engine.solve(&piece).await);
        }
        division.outcome().unwrap_or_else(|| job.give_up(Reason::Fault))
    }
}

/// Whether more effort on the same job is pointless, or should wait for the sweep to refine it.
fn is_final(answers: &[Answer]) -> bool {
    !answers.contains(&Answer::GaveUp(Reason::Effort))
        || answers.iter().any(|answer| matches!(answer, Answer::Refuted(_)))
}

impl Engine for Divided {
    fn name(&self) -> &str {
        self.engine.name()
    }

    fn family(&self) -> Family {
        self.engine.family()
    }

    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        self.engine.estimate(obligation)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move {
            match self.family() {
                Family::Enumeration | Family::Device => self.enumerate(job).await,
                Family::Search | Family::Diagram => self.search(job).await,
                _ => self.solve_here(job, job.effort).await,
            }
        })
    }

    fn outage(&self) -> Option<String> {
        self.engine.outage()
    }

    fn operators(&self, job: &Job, reading: Reading<'_>) -> Vec<Operator> {
        self.engine.operators(job, reading)
    }

    fn session(&self) -> Option<Box<dyn Session>> {
        self.engine.session()
    }
}
