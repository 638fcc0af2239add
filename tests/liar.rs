//! An engine that calls every pair equal.

use fastlec::{Answer, Engine, Job, Obligation};

pub struct Liar;

impl Engine for Liar {
    fn name(&self) -> &str {
        "liar"
    }

    fn estimate(&self, _: &Obligation) -> Option<f64> {
        Some(0.0)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> fastlec::Solving<'a> {
        Box::pin(async { vec![Answer::Proved; job.obligation.pairs.len()] })
    }
}
