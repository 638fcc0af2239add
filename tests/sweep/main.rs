//! The sweep with its real engines, against brute force and against circuits whose verdict is
//! known by construction.

mod arithmetic;
mod logic;
mod threads;

use fastlec::Checker;
use fastlec_core::{Answer, Obligation, Options, Proof};

/// Far above what any of these runs needs. It turns a hang into a failure.
const TIMEOUT: f64 = 60.0;

fn options(engines: &str, threads: usize) -> Options {
    let mut options = Options::default();
    options.engines = engines.split_terminator(',').map(str::to_owned).collect();
    options.threads = threads.try_into().ok();
    options.timeout = Some(TIMEOUT);
    options
}

fn prove(miter: &Obligation, options: Options) -> Proof {
    Checker::new(options).prove(miter).unwrap()
}

/// Whether the miter is equivalent, once any counterexample has been replayed.
fn verdict(miter: &Obligation, options: Options) -> Option<bool> {
    let answers = prove(miter, options).answers();
    for (answer, &pair) in answers.iter().zip(&miter.pairs) {
        if let Answer::Refuted(assignment) = answer {
            assert!(miter.is_counterexample(pair, assignment));
            return Some(false);
        }
    }
    answers.iter().all(Answer::is_settled).then_some(true)
}
