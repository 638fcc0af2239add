//! Several threads on one miter, whose guesses about each other's pairs are often wrong.

use std::sync::Mutex;

use fastlec::{Checker, Stop, Tuning};
use fastlec_core::generate::{Arithmetic, Bug, Operation, random_logic};
use fastlec_core::{Answer, Event, Lit, Obligation, Pair};
use fastlec_oracle as oracle;

use crate::options;

/// Threads even on tiny miters, and so few patterns that many candidates are false.
fn crowded() -> Tuning {
    tuning(&["least_thread_gates=1", "least_thread_blocks=1", "first_blocks=1"])
}

fn tuning(settings: &[&str]) -> Tuning {
    let mut tuning = Tuning::default();
    settings.iter().for_each(|setting| tuning.set(&format!("sweep.{setting}")).unwrap());
    tuning
}

/// A product against a rewritten one. Its outputs are masked by rare conditions that nearly agree, so that
/// only a solver tells them apart, and the gates above them are equal only if they are taken for equal.
fn with_false_candidates(seed: u64) -> Obligation {
    let mut rng = fastrand::Rng::with_seed(seed);
    let product = Arithmetic::unsigned(Operation::Multiply, 8).circuit(Default::default());
    let Obligation { mut xag, mut pairs, .. } = product.miter(&product.restructured(seed));
    let mut inputs = Vec::from_iter(xag.inputs());
    for pair in &mut pairs {
        rng.shuffle(&mut inputs);
        let lits = Vec::from_iter(inputs.iter().map(|&input| input ^ rng.bool()));
        let first = lits[1..].iter().fold(Lit::TRUE, |all, &lit| xag.and(all, lit));
        let second =
            lits[usize::from(rng.bool())..].iter().rfold(Lit::TRUE, |all, &lit| xag.and(all, lit));
        let [a, b] = [(pair.0, first), (pair.1, second)].map(|(side, rare)| xag.xor(side, rare));
        // Two spellings of a multiplexer.
        let (gold, either) = (xag.mux(lits[0], lits[1], a), xag.xor(b, lits[1]));
        let chosen = xag.and(either, !lits[0]);
        *pair = Pair(gold, xag.xor(chosen, lits[1]));
    }
    Obligation::new(xag, pairs)
}

#[test]
fn wrong_guesses_leave_no_false_merge_and_no_false_answer() {
    let mut refuted = 0;
    for seed in 0..150 {
        let (miter, merges) = (with_false_candidates(seed), Mutex::new(Vec::new()));
        let mut options = options(["", "sat"][seed as usize % 2], 2 + seed as usize % 3);
        (options.all_outputs, options.seed) = (true, seed);
        let listener = |event: &Event| {
            if let Event::Merged { node, into, .. } = event {
                merges.lock().unwrap().push(Pair(node.lit(), *into));
            }
        };
        let proof =
            Checker::new(options).tuned(crowded()).on_event(listener).prove(&miter).unwrap();
        oracle::assert_answers(&miter, &proof.answers(), &format!("seed {seed}"));
        refuted +=
            proof.answers().iter().filter(|answer| matches!(answer, Answer::Refuted(_))).count();
        let claims = Obligation::new(miter.xag.clone(), merges.into_inner().unwrap());
        assert!(!oracle::brute_force(&claims).contains(&false), "seed {seed}");
    }
    assert!(refuted > 300, "{refuted}");
}

#[test]
fn a_pass_that_is_stopped_keeps_no_merge_that_rests_on_a_guess() {
    for seed in 0..150 {
        let (miter, merges, stop) =
            (with_false_candidates(seed), Mutex::new(Vec::new()), Stop::default());
        let listener = |event: &Event| match event {
            Event::Merged { node, into, .. } => {
                merges.lock().unwrap().push(Pair(node.lit(), *into))
            }
            Event::RoundStarted { .. } => {
                let stop = stop.clone();
                std::thread::spawn(move || {
                    std::thread::sleep(std::time::Duration::from_micros(40 * seed));
                    stop.request();
                });
            }
            _ => {}
        };
        let checker = Checker::new(options("sat", 3)).tuned(crowded()).stop_on(stop.clone());
        checker.on_event(listener).prove(&miter).unwrap();
        let claims = Obligation::new(miter.xag.clone(), merges.into_inner().unwrap());
        assert!(!oracle::brute_force(&claims).contains(&false), "seed {seed}");
    }
}

#[test]
fn regions_one_after_the_other_and_side_by_side_prove_and_refute() {
    let logic = random_logic(20_000, 3);
    let revised = logic.restructured(4).shuffled(5);
    for threads in [1, 2, 4] {
        let answers = |miter: Obligation| {
            let checker =
                Checker::new(options("", threads)).tuned(tuning(&["least_region_gates=8000"]));
            checker.prove(&miter).unwrap().answers()
        };
        assert!(answers(logic.miter(&revised)).iter().all(|answer| *answer == Answer::Proved));
        for (seed, bug) in [(0, Bug::Gate), (1, Bug::Rare), (2, Bug::Rare)] {
            let found = answers(logic.miter(&revised.with_bug(bug, seed).unwrap()));
            assert!(found.iter().any(|answer| matches!(answer, Answer::Refuted(_))));
        }
    }
}
