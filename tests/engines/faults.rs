//! An engine that misbehaves is dropped, and the verdict stays right.

use std::sync::{Arc, Mutex};

use fastlec::{
    Answer, Checker, Engine, Family, Job, Matching, Miter, Obligation, Options, Reason, Solving,
    Stop, Verdict, Xag,
};
use fastlec_core::engine::{Finding, Search, Session};

use crate::Pair;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Faulty {
    PanicsInEstimate,
    PanicsInSolve,
    Lies,
    AnswersNothing,
    PanicsInSession,
    LiesInSession,
}

impl Engine for Faulty {
    fn name(&self) -> &str {
        "faulty"
    }

    fn estimate(&self, _: &Obligation) -> Option<f64> {
        assert!(*self != Faulty::PanicsInEstimate, "on purpose");
        Some(1e-9)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        let lie = Answer::Refuted(vec![false; job.obligation.xag.num_inputs()]);
        Box::pin(async move {
            assert!(*self != Faulty::PanicsInSolve, "on purpose");
            // Its proofs in the same answer must not count either.
            let mut answers = vec![Answer::Proved; job.obligation.pairs.len()];
            answers[0] = lie;
            if *self == Faulty::AnswersNothing { Vec::new() } else { answers }
        })
    }

    fn session(&self) -> Option<Box<dyn Session>> {
        matches!(self, Faulty::PanicsInSession | Faulty::LiesInSession)
            .then(|| Box::new(*self) as _)
    }
}

impl Session for Faulty {
    fn compare(&mut self, _: &Xag, _: fastlec::Pair, _: Search, _: &Stop) -> Finding {
        assert!(*self != Faulty::PanicsInSession, "on purpose");
        Finding::Differ(Vec::new())
    }

    fn effort(&self) -> f64 {
        0.0
    }
}

fn miter(recipe: &str) -> Miter {
    let pair = Pair::generate(recipe);
    let [gold, revised] =
        ["gold.aig", "revised.aig"].map(|name| fastlec::load(pair.0.path().join(name)).unwrap());
    Miter::new(gold, revised, &Matching::default()).unwrap()
}

fn options(engines: &[&str], threads: usize, no_sweep: bool) -> Options {
    let mut options = Options::default();
    options.engines = engines.iter().map(|&name| name.to_owned()).collect();
    (options.threads, options.no_sweep) = (threads.try_into().ok(), no_sweep);
    // Only a guard against a hang.
    options.timeout = Some(60.0);
    options
}

#[test]
fn a_faulty_engine_is_dropped_and_the_others_go_on() {
    for (recipe, verdict) in
        [("multiplier 5", Verdict::Equivalent), ("multiplier 5 --bug rare", Verdict::NotEquivalent)]
    {
        let miter = miter(recipe);
        for (fault, cause) in [
            (Faulty::PanicsInEstimate, "it panicked: on purpose"),
            (Faulty::PanicsInSolve, "it panicked: on purpose"),
            (Faulty::Lies, "it gave a false counterexample"),
            (Faulty::AnswersNothing, "it gave the wrong number of answers"),
        ] {
            for threads in [1, 2] {
                let checker = Checker::new(options(&["sat", "faulty"], threads, true));
                let report = checker.engine(fault).check(&miter).unwrap();
                assert_eq!(report.verdict, verdict, "{fault:?}");
                assert_eq!(
                    report.warnings,
                    [format!("the engine `faulty` was dropped, as {cause}")]
                );
                assert!(!report.statistics.proved_by.contains_key("faulty"));
            }
        }
    }
}

#[test]
fn a_faulty_session_is_dropped_and_the_sweep_goes_on() {
    let miter = miter("multiplier 5");
    for fault in [Faulty::PanicsInSession, Faulty::LiesInSession] {
        let checker = Checker::new(options(&["bdd", "faulty"], 1, false));
        let report = checker.engine(fault).check(&miter).unwrap();
        assert_eq!(report.verdict, Verdict::Equivalent);
        assert!(report.warnings[0].contains("`faulty` was dropped"));
    }
}

#[test]
fn with_no_engine_left_the_verdict_is_unknown() {
    let checker = Checker::new(options(&["faulty"], 1, false)).engine(Faulty::Lies);
    let report = checker.check(&miter("multiplier 5")).unwrap();
    assert_eq!(report.verdict, Verdict::Unknown);
    assert_eq!(report.reason.as_deref(), Some("every engine has failed"));
}

/// Notes the memory that each job has for a thread.
struct Gauge(Arc<Mutex<Vec<u64>>>);

impl Engine for Gauge {
    fn name(&self) -> &str {
        "gauge"
    }

    fn family(&self) -> Family {
        Family::Diagram
    }

    fn estimate(&self, _: &Obligation) -> Option<f64> {
        Some(1.0)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        self.0.lock().unwrap().push(job.memory / job.threads as u64);
        Box::pin(async { job.give_up(Reason::Memory) })
    }
}

#[test]
fn the_jobs_share_half_of_the_memory() {
    let shares = Arc::new(Mutex::new(Vec::new()));
    let checker = Checker::new(options(&["gauge"], 4, true)).engine(Gauge(shares.clone()));
    let report = checker.memory(800 << 20).check(&miter("multiplier 5")).unwrap();
    assert_eq!(*shares.lock().unwrap(), [100 << 20]);
    assert_eq!(report.reason.as_deref(), Some("the memory ran out"));
}
