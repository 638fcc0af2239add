//! Plans and races, with stand-in engines whose estimates and answers are known.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fastlec::{Answer, Engine, Family, Job, Model, Obligation, Pair, Reason, Registry, Schedule};
use fastlec::{Solving, Xag};
use fastlec_core::schedule::forest::Forest;
use fastlec_core::schedule::{Plan, Resources, Run, Scheduler, race};

struct StandIn {
    name: &'static str,
    family: Family,
    estimate: f64,
    answer: Box<dyn Fn(&Job) -> Answer + Send + Sync>,
}

impl Engine for StandIn {
    fn name(&self) -> &str {
        self.name
    }

    fn family(&self) -> Family {
        self.family
    }

    fn estimate(&self, _: &Obligation) -> Option<f64> {
        Some(self.estimate)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move { vec![(self.answer)(job); job.obligation.pairs.len()] })
    }
}

/// An engine that proves anything once it is given `needs` seconds.
fn engine(name: &'static str, family: Family, estimate: f64, needs: f64) -> StandIn {
    let answer = move |job: &Job| match job.effort * job.threads as f64 >= needs {
        true => Answer::Proved,
        false => Answer::GaveUp(Reason::Effort),
    };
    StandIn { name, family, estimate, answer: Box::new(answer) }
}

fn registry(engines: impl IntoIterator<Item = StandIn>) -> Registry {
    let mut registry = Registry::default();
    for engine in engines {
        registry.register(engine);
    }
    registry
}

fn truism() -> Obligation {
    let xag = Xag::new(1);
    let input = xag.input(0);
    Obligation::new(xag, vec![Pair(input, input)])
}

fn plan(scheduler: &Scheduler, registry: &Registry, threads: usize) -> Plan {
    scheduler.plan(&truism(), registry, Resources { threads, cutoff: 1000.0, attempt: 0 })
}

fn winner(registry: &Registry, plan: &Plan) -> Option<String> {
    pollster::block_on(race(registry, plan, &Job::new(truism()))).remove(0).engine
}

#[test]
fn a_regressor_replaces_the_estimate_and_other_engines_keep_theirs() {
    let engines = registry([
        engine("sat", Family::Search, 1.0, 1.0),
        engine("bdd", Family::Diagram, 50.0, 1.0),
        engine("own", Family::Other, 0.5, 1.0),
    ]);
    let regressors = [("bdd".to_owned(), Forest { base: -2.0, trees: Vec::new() })];
    let model = Model::new(regressors.into(), Model::built_in().enumeration());
    let plan = plan(&Scheduler::default().with_model(model), &engines, 8);
    let shares = plan.shares.iter().map(|share| (share.engine.as_str(), share.threads));
    assert_eq!(Vec::from_iter(shares), [("bdd", 1), ("own", 1), ("sat", 6)]);
    assert!((plan.shares[0].seconds - 0.01).abs() < 1e-12);
}

#[test]
fn the_only_engine_that_can_succeed_gets_its_turn_whatever_was_forecast() {
    let families = [Family::Search, Family::Diagram, Family::Enumeration, Family::Other];
    let names = ["search", "diagram", "enumeration", "other"];
    for schedule in [Schedule::Learned, Schedule::Select, Schedule::Even] {
        for (able, threads) in (0..4).flat_map(|able| [1, 2, 8].map(|threads| (able, threads))) {
            let engines = registry((0..4).map(|at| match at == able {
                true => engine(names[at], families[at], 90.0, 90.0),
                false => engine(names[at], families[at], 0.5, f64::NAN),
            }));
            let plan = plan(&Scheduler::new(schedule), &engines, threads);
            let used = |turn: &Vec<_>| turn.iter().map(|run: &Run| run.threads).sum::<usize>();
            assert!(plan.turns.iter().all(|turn| used(turn) <= threads), "{plan:?}");
            let found = winner(&engines, &plan);
            assert_eq!(found.as_deref(), Some(names[able]), "{schedule:?} on {threads}: {plan:?}");
        }
    }
}

#[test]
fn two_threads_race_two_engines_in_a_short_turn_and_serve_one_in_a_long_turn() {
    let engines = registry([
        engine("search", Family::Search, 0.1, 1.0),
        engine("diagram", Family::Diagram, 9.0, 1.0),
    ]);
    let first_turn = |cutoff| {
        let resources = Resources { threads: 2, cutoff, attempt: 0 };
        let plan = Scheduler::default().plan(&truism(), &engines, resources);
        Vec::from_iter(plan.turns[0].iter().map(|run| format!("{} {}", run.engine, run.threads)))
    };
    assert_eq!(first_turn(0.5), ["search 1", "diagram 1"]);
    assert_eq!(first_turn(60.0), ["search 2"]);
}

#[test]
fn a_false_counterexample_is_not_believed() {
    let answer = Box::new(|_: &Job| Answer::Refuted(vec![true]));
    let liar = StandIn { answer, ..engine("liar", Family::Other, 0.001, 0.0) };
    let engines = registry([liar, engine("honest", Family::Other, 1.0, 1.0)]);
    let plan = plan(&Scheduler::default(), &engines, 1);
    assert_eq!(plan.turns[0][0].engine, "liar");
    assert_eq!(winner(&engines, &plan).as_deref(), Some("honest"));
}

#[test]
fn calibration_scales_an_enumerators_estimate_by_one_timed_probe() {
    let now = Arc::new(AtomicU64::new(0));
    let (ticking, read) = (now.clone(), now.clone());
    let answer = Box::new(move |_: &Job| {
        ticking.fetch_add(30, Ordering::Relaxed);
        Answer::Proved
    });
    let slow = StandIn { answer, ..engine("device", Family::Device, 10.0, 0.0) };
    let engines = registry([slow, engine("search", Family::Search, 1e3, 0.0)]);
    let clock = Arc::new(move || read.load(Ordering::Relaxed) as f64);
    let scheduler = Scheduler::default().with_calibration(clock);
    assert_eq!(plan(&scheduler, &engines, 2).shares[0].seconds, 30.0);
    let after_first = now.load(Ordering::Relaxed);
    assert_eq!(plan(&scheduler, &engines, 2).shares[0].seconds, 30.0);
    assert_eq!(now.load(Ordering::Relaxed), after_first);
}
