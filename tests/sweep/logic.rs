//! General logic.

use std::sync::Mutex;

use fastlec::Checker;
use fastlec_core::generate::{Arithmetic, Bug, Operation, random_logic};
use fastlec_core::{Answer, Event, Lit, Obligation, Pair, Reason, Xag};
use fastlec_oracle as oracle;

use crate::{options, prove, verdict};

#[test]
fn every_output_gets_the_answer_of_brute_force() {
    for (engines, threads) in [("", 1), ("", 3), ("sat", 1), ("bdd", 2), ("es", 1), ("sat,bdd", 2)]
    {
        for seed in 0..120 {
            let miter =
                oracle::random_obligation(seed, 4 + seed as usize % 15, 20 + 3 * seed as usize);
            let mut options = options(engines, threads);
            (options.all_outputs, options.no_sweep, options.seed) = (true, seed % 4 == 0, seed);
            let answers = prove(&miter, options).answers();
            oracle::assert_answers(&miter, &answers, &format!("[{engines}], seed {seed}"));
        }
    }
}

/// The events of a run, without their time stamps.
fn events(miter: &Obligation, threads: usize) -> Vec<Event> {
    let seen = Mutex::new(Vec::new());
    let listener = |event: &Event| {
        let mut event = event.clone();
        if let Event::ObligationSent { at, .. } | Event::ObligationEnded { at, .. } = &mut event {
            *at = 0.0;
        }
        seen.lock().unwrap().push(event);
    };
    Checker::new(options("", threads)).on_event(listener).prove(miter).unwrap();
    seen.into_inner().unwrap()
}

fn multiplier_miter(width: usize) -> Obligation {
    let product = Arithmetic::unsigned(Operation::Multiply, width);
    let booth = product.circuit("booth4-dadda-koggestone".parse().unwrap());
    product.circuit(Default::default()).miter(&booth.restructured(1))
}

#[test]
fn one_thread_and_one_seed_repeat_a_run() {
    let logic = random_logic(3_000, 1);
    for miter in [logic.miter(&logic.restructured(2)), multiplier_miter(9)] {
        let first = events(&miter, 1);
        assert!(first.iter().any(|event| matches!(event, Event::Merged { .. })));
        assert_eq!(first, events(&miter, 1));
    }
}

#[test]
fn every_reported_merge_is_true() {
    let miter = multiplier_miter(7);
    let merges = events(&miter, 2).into_iter().filter_map(|event| match event {
        Event::Merged { node, into, .. } => Some(Pair(node.lit(), into)),
        _ => None,
    });
    let claims = Obligation::new(miter.xag.clone(), merges.collect());
    assert!(claims.pairs.len() >= 10);
    assert!(!oracle::brute_force(&claims).contains(&false));
}

#[test]
fn threads_on_one_graph_prove_and_refute() {
    let logic = random_logic(20_000, 3);
    let revised = logic.restructured(4).shuffled(5);
    for threads in [2, 4] {
        assert_eq!(verdict(&logic.miter(&revised), options("", threads)), Some(true));
        for (seed, bug) in [(0, Bug::Gate), (1, Bug::Rare), (2, Bug::Rare)] {
            let miter = logic.miter(&revised.with_bug(bug, seed).unwrap());
            assert_eq!(verdict(&miter, options("", threads)), Some(false));
        }
    }
}

#[test]
fn a_chain_of_a_million_gates_needs_no_deep_stack() {
    let mut xag = Xag::new(64);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut end = inputs[0];
    while xag.num_gates() < 1_000_000 {
        let [a, b] = [(); 2].map(|()| inputs[rng.usize(..64)]);
        let other = xag.and(a, !b);
        end = xag.xor(end, other);
    }
    // (end ∧ a) ∨ (end ∧ b) against end ∧ (a ∨ b), and against that with one input lost.
    let [with_a, with_b] = [1, 2].map(|input| xag.and(end, inputs[input]));
    let spread = xag.or(with_a, with_b);
    let either = xag.or(inputs[1], inputs[2]);
    let factored = xag.and(end, either);
    for (other, is_equal) in [(factored, true), (with_a, false)] {
        let miter = Obligation::new(xag.clone(), vec![Pair(spread, other)]);
        assert_eq!(verdict(&miter, options("", 1)), Some(is_equal));
    }
}

#[test]
fn a_miter_out_of_reach_ends_unknown_at_the_timeout() {
    for engines in ["sat", "bdd", "es", "sat,bdd,es"] {
        let mut options = options(engines, 2);
        options.timeout = Some(0.3);
        let answers = prove(&multiplier_miter(24), options).answers();
        assert!(answers.iter().all(|answer| !matches!(answer, Answer::Refuted(_))));
        assert!(answers.contains(&Answer::GaveUp(Reason::Stopped)), "{engines}");
    }
}
