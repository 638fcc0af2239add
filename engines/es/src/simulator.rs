//! The engine: it splits a job into passes and runs those that the effort allows.

use std::sync::atomic::{AtomicU64, Ordering};

use fastlec_core::engine::Solving;
use fastlec_core::{Answer, Engine, Family, Job, Obligation, Reason};
use fastlec_program::{Layout, Pass, Ranking, Workload};

use crate::backend::Backend;
use crate::cost::{DIRECT_INPUTS, Forecast, direct_seconds};
use crate::enumeration::{Ending, enumerate};
use crate::screening::screen;

/// A pass may be expected to overrun the effort by this factor: half a pass is worth nothing.
const EFFORT_TOLERANCE: f64 = 1.5;
/// The nominal time to screen a gate and to plan its pass, which is spent even if no pass is run.
const SECONDS_TO_PLAN_GATE: f64 = 1e-7;

/// The exact-simulation engine. By default it picks the cheapest back end for each job.
#[derive(Debug, Default)]
pub struct Simulator {
    only: Option<Backend>,
    patterns: AtomicU64,
}

impl Simulator {
    /// An engine that does all its work on one back end, if this machine has it.
    pub fn with_backend(backend: Backend) -> Option<Simulator> {
        backend.is_available().then_some(Simulator { only: Some(backend), ..Default::default() })
    }

    /// The patterns that its back ends have evaluated so far, for measuring their speed.
    pub fn patterns_tried(&self) -> u64 {
        self.patterns.load(Ordering::Relaxed)
    }

    fn is_direct(&self, obligation: &Obligation) -> bool {
        self.only.is_none() && obligation.xag.num_inputs() <= DIRECT_INPUTS
    }

    fn forecast(&self, ranking: &Ranking, patterns: f64) -> Forecast {
        match self.only {
            Some(backend) => Forecast::new(backend, ranking, patterns),
            None => Forecast::best(ranking, patterns),
        }
    }

    fn answer(&self, job: &Job) -> Vec<Answer> {
        let whole = &job.obligation;
        if job.stop.is_requested() {
            return job.give_up(Reason::Stopped);
        }
        if self.is_direct(whole) {
            return simulate_directly(whole, job);
        }
        job.meter.charge(SECONDS_TO_PLAN_GATE * whole.xag.num_gates() as f64);
        let mut answers = job.give_up(Reason::Unsuited);
        if self.only.is_none() {
            screen(whole, job.seed, &mut answers);
        }
        let open_among = |pairs: &[usize], answers: &[Answer]| -> Vec<usize> {
            pairs.iter().copied().filter(|&pair| !answers[pair].is_settled()).collect()
        };
        let all_pairs = Vec::from_iter(0..answers.len());
        let mut passes = Pass::plan(whole, &open_among(&all_pairs, &answers));
        let mut effort = job.effort * EFFORT_TOLERANCE;
        while let Some(pass) = passes.pop() {
            let is_refuted = |answer: &Answer| matches!(answer, Answer::Refuted(_));
            let is_over = job.first_refutation_ends && answers.iter().any(is_refuted);
            let (found, ending) = if is_over || job.stop.is_requested() {
                (vec![Answer::GaveUp(Reason::Stopped); pass.pairs.len()], Ending::Done)
            } else {
                self.run_pass(&pass.obligation, job, &mut effort)
            };
            pass.report(found, whole, &mut answers);
            if ending == Ending::Narrowed {
                passes.extend(Pass::plan(whole, &open_among(&pass.pairs, &answers)));
            }
        }
        answers
    }

    fn run_pass(
        &self,
        obligation: &Obligation,
        job: &Job,
        effort: &mut f64,
    ) -> (Vec<Answer>, Ending) {
        if self.is_direct(obligation) {
            return (simulate_directly(obligation, job), Ending::Done);
        }
        let give_up = |reason| (vec![Answer::GaveUp(reason); obligation.pairs.len()], Ending::Done);
        let ranking = Ranking::new(&obligation.xag);
        let patterns = (obligation.xag.num_inputs() as f64).exp2();
        let forecast = self.forecast(&ranking, patterns);
        if forecast.seconds(job.threads) > *effort {
            return give_up(Reason::Effort);
        }
        let mut outcome = enumerate(obligation, &ranking, &forecast, job, &self.patterns);
        if outcome.1 == Ending::Refused && self.only.is_none() {
            let interpreted = Forecast::new(Backend::Interpreter, &ranking, patterns);
            if interpreted.seconds(job.threads) > *effort {
                return give_up(Reason::Effort);
            }
            outcome = enumerate(obligation, &ranking, &interpreted, job, &self.patterns);
        }
        if outcome.0.contains(&Answer::Proved) {
            *effort -= forecast.seconds(job.threads);
            job.meter.charge(forecast.seconds(job.threads));
        }
        outcome
    }
}

fn simulate_directly(obligation: &Obligation, job: &Job) -> Vec<Answer> {
    job.meter.charge(direct_seconds(obligation.xag.num_inputs(), obligation.xag.num_gates()));
    let witnesses = Layout::single_block(obligation.xag.num_inputs()).replay(obligation, 0);
    witnesses.into_iter().map(|witness| witness.map_or(Answer::Proved, Answer::Refuted)).collect()
}

impl Engine for Simulator {
    fn name(&self) -> &str {
        "es"
    }

    fn family(&self) -> Family {
        Family::Enumeration
    }

    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        if self.is_direct(obligation) {
            return Some(direct_seconds(obligation.xag.num_inputs(), obligation.xag.num_gates()));
        }
        let workload = Workload::of(obligation)?;
        Some(self.forecast(&workload.ranking, workload.patterns).seconds(1))
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move { self.answer(job) })
    }
}
