//! Both managers against brute force and each other, and the engine's side of the contract.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fastlec_core::Clock;
use fastlec_core::generate::{Arithmetic, Multiplier, Operation};
use fastlec_core::{Answer, Engine, Job, Lit, Obligation, Pair, Reason, Stop, Xag};
use fastlec_oracle::{assert_answers, random_obligation};

use crate::budget::Budget;
use crate::builder::{Builder, tasks};
use crate::compact::Compact;
use crate::diagrams::Diagrams;
use crate::engine::Bdd;
use crate::orders::{CANDIDATES, candidates};
use crate::parallel::Parallel;
use crate::relaxation::relax;

const MEMORY: u64 = 8 << 20;

fn solve(job: &Job) -> Vec<Answer> {
    pollster::block_on(Bdd.solve(job))
}

fn multipliers(width: usize) -> Obligation {
    let product = Arithmetic::unsigned(Operation::Multiply, width);
    let [gold, revised] = ["plain-array-ripple", "booth4-dadda-koggestone"];
    product.circuit(gold.parse().unwrap()).miter(&product.circuit(revised.parse().unwrap()))
}

/// The answers under one order, with frequent collections.
fn build<D: Diagrams>(obligation: &Obligation, order: usize, diagrams: &mut D) -> Vec<Answer> {
    let mut answers = vec![Answer::GaveUp(Reason::Effort); obligation.pairs.len()];
    let tasks = tasks(obligation, &answers);
    let mut builder = Builder::new(obligation, &tasks, candidates(obligation).nth(order).unwrap());
    let budget = Budget::new(u64::MAX, &Stop::default());
    for task in 0..tasks.len() {
        if let Some((pair, answer)) = builder.advance(diagrams, &mut budget.meter()).unwrap() {
            answers[pair] = answer;
        }
        if task % 50 == 49 {
            builder.collect_garbage(diagrams);
        }
    }
    answers
}

#[test]
fn the_engine_agrees_with_brute_force() {
    for seed in 0..400 {
        let job = Job::new(random_obligation(seed, 1 + seed as usize % 15, 10 + seed as usize));
        assert_answers(&job.obligation, &solve(&job), &format!("seed {seed}"));
    }
}

#[test]
fn the_two_managers_give_the_same_answers_under_every_order() {
    for seed in 0..84 {
        let obligation = random_obligation(seed, 2 + seed as usize % 12, 120);
        let (order, threads) = (seed as usize % CANDIDATES, 1 + seed as usize % 3);
        let compact = build(&obligation, order, &mut Compact::new(MEMORY));
        assert_answers(&obligation, &compact, &format!("seed {seed}"));
        let inputs = obligation.xag.num_inputs();
        let parallel = Parallel::new(inputs, MEMORY, threads)
            .unwrap()
            .run(|diagrams| build(&obligation, order, diagrams));
        assert_eq!(compact, parallel, "seed {seed}");
    }
}

/// Bit `width - 1` of a sum of three products, by two different adder trees.
fn sum_of_products(width: usize, architectures: [&str; 2]) -> Obligation {
    let mut xag = Xag::new(6 * width);
    // The inputs of the six operands alternate, which is the worst order.
    let operand = |xag: &Xag, at: usize| -> Vec<Lit> { xag.inputs().skip(at).step_by(6).collect() };
    let sides = architectures.map(|name| {
        let multiplier: Multiplier = name.parse().unwrap();
        (0..3).fold(vec![Lit::FALSE; width], |sum, product| {
            let (a, b) = (operand(&xag, 2 * product), operand(&xag, 2 * product + 1));
            multiplier.multiply_add(&mut xag, [&a, &b, &sum], false, width)
        })[width - 1]
    });
    assert_ne!(sides[0], sides[1]);
    Obligation::from_cone(xag.cone(&sides))
}

#[test]
fn a_sum_of_products_goes_product_by_product() {
    let mut job = Job::new(sum_of_products(6, ["plain-array-ripple", "booth4-dadda-sklansky"]));
    job.effort = 0.4;
    assert!(relax(&job.obligation, 0).is_none());
    assert_eq!(solve(&job), [Answer::Proved]);
}

#[test]
fn adder_trees_are_compared_above_their_partial_products() {
    let mut job = Job::new(sum_of_products(8, ["plain-array-ripple", "plain-dadda-sklansky"]));
    job.effort = 0.4;
    assert_eq!(relax(&job.obligation, 0).unwrap().leaves.len(), 3 * 36);
    assert_eq!(solve(&job), [Answer::Proved]);
}

/// Both faults are too rare for the screening, and only one of them can really occur.
#[test]
fn a_difference_above_the_cut_is_no_counterexample() {
    for is_real in [false, true] {
        let mut xag = Xag::new(12);
        let inputs: Vec<Lit> = xag.inputs().collect();
        let mut fault = Lit::TRUE;
        for (at, (a, b)) in (0..6).flat_map(|a| (6..12).map(move |b| (a, b))).enumerate() {
            let product = xag.and(inputs[a], inputs[b]);
            fault = xag.and(fault, product ^ (at == 20 && !is_real));
        }
        let job = Job::new(Obligation::new(xag, vec![Pair(fault, Lit::FALSE)]));
        assert!(relax(&job.obligation, 0).is_some());
        let expected = if is_real { Answer::Refuted(vec![true; 12]) } else { Answer::Proved };
        assert_eq!(solve(&job), [expected]);
    }
}

#[test]
fn a_job_past_the_tournament_is_finished_on_two_threads() {
    let mut job = Job::new(multipliers(9));
    job.threads = 2;
    assert_eq!(solve(&job), [const { Answer::Proved }; 18]);
}

#[test]
fn each_limit_is_reported_and_easy_pairs_keep_their_proofs() {
    let polls = AtomicU32::new(0);
    let clock: Clock = Arc::new(move || polls.fetch_add(1, Ordering::Relaxed).into());
    for reason in [Reason::Effort, Reason::Memory, Reason::Stopped] {
        let mut job = Job::new(multipliers(16));
        match reason {
            Reason::Effort => job.effort = 0.02,
            Reason::Memory => job.memory = 1 << 20,
            _ => job.stop = job.stop.until(&clock, 100.0),
        }
        let answers = solve(&job);
        assert_eq!([&answers[2], &answers[16]], [&Answer::Proved, &Answer::GaveUp(reason)]);
    }
}

#[test]
fn oxidd_stops_in_the_middle_of_an_apply() {
    let obligation = multipliers(16);
    let answers = vec![Answer::GaveUp(Reason::Effort); obligation.pairs.len()];
    let tasks = tasks(&obligation, &answers);
    let budget = Budget::new(300_000, &Stop::default());
    let outcome = Parallel::new(32, 64 << 20, 2).unwrap().run(|diagrams| {
        let mut builder =
            Builder::new(&obligation, &tasks, candidates(&obligation).next().unwrap());
        let meter = &mut budget.meter();
        tasks.iter().try_for_each(|_| builder.advance(diagrams, meter).map(drop))
    });
    assert_eq!(outcome, Err(Reason::Effort));
    assert!(budget.spent() < 310_000, "{}", budget.spent());
}
