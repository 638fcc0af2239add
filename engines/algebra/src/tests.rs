//! Soundness: whatever word the engine is led to, its answer is true.

use fastlec_core::generate::{Arithmetic, Multiplier, Operation};
use fastlec_core::{Lit, Pair, Stop, Xag};
use fastlec_oracle as oracle;
use fastrand::Rng;

use super::*;
use crate::words::Bit;

/// Runs the engine on the pairs as one word, and holds what it says against brute force.
fn answer_for(obligation: &Obligation, context: &str) -> Answer {
    let bit = |(index, pair): (usize, &Pair)| Bit { sides: pair.sides(), pair: Some(index) };
    let word = Word { bits: obligation.pairs.iter().enumerate().map(bit).collect() };
    let answer = prove(
        &Job::new(obligation.clone()),
        &word,
        &mut Budget::new(crate::Parameters::DEFAULT, 5.0, Job::DEFAULT_MEMORY, Stop::default()),
    );
    match &answer {
        Answer::Proved => assert!(!oracle::brute_force(obligation).contains(&false), "{context}"),
        Answer::Refuted(at) => {
            let differs = |&pair: &Pair| obligation.is_counterexample(pair, at);
            assert!(obligation.pairs.iter().any(differs), "{context}");
        }
        Answer::GaveUp(_) => {}
    }
    answer
}

#[test]
fn random_pairs_taken_as_a_word_get_a_true_answer() {
    for seed in 0..400 {
        let answer = answer_for(&oracle::random_obligation(seed, 7, 50), &format!("seed {seed}"));
        assert!(answer.is_settled(), "seed {seed}");
    }
}

#[test]
fn a_wrong_word_is_never_proved() {
    const WIDTH: usize = 4;
    for (seed, architecture) in (0..).zip(Multiplier::all()) {
        let mut rng = Rng::with_seed(seed);
        let mut xag = Xag::new(2 * WIDTH + 1);
        let inputs: Vec<Lit> = xag.inputs().collect();
        let (a, b, c) = (&inputs[..WIDTH], &inputs[WIDTH..2 * WIDTH], &inputs[WIDTH + 1..]);
        let gold = Multiplier::default().multiply(&mut xag, a, b, false, 2 * WIDTH);
        let [right, other] =
            [b, c].map(|b| architecture.multiply(&mut xag, a, b, false, 2 * WIDTH));
        let at = rng.usize(..2 * WIDTH - 1);
        let changed = |change: &dyn Fn(&mut Vec<Lit>)| {
            let mut bits = right.clone();
            change(&mut bits);
            let pairs = gold.iter().zip(bits).map(|(&gold, revised)| Pair(gold, revised));
            answer_for(
                &Obligation::new(xag.clone(), pairs.collect()),
                &format!("{architecture}, bit {at}"),
            )
        };
        assert_eq!(changed(&|_| {}), Answer::Proved);
        let wrong = [
            changed(&|bits| bits.swap(at, at + 1)),
            changed(&|bits| _ = bits.remove(at)),
            changed(&|bits| bits[at] = !bits[at]),
            changed(&|bits| bits[2 * WIDTH - 1] = !bits[2 * WIDTH - 1]),
            changed(&|bits| bits[at..].copy_from_slice(&other[at..])),
        ];
        assert!(wrong.iter().all(|answer| matches!(answer, Answer::Refuted(_))), "{architecture}");
    }
}

#[test]
fn a_bound_holds_only_for_bits_that_are_never_set() {
    const WIDTH: usize = 5;
    let mut proofs = 0;
    for architecture in Multiplier::all() {
        let mut xag = Xag::new(2 * WIDTH);
        let inputs: Vec<Lit> = xag.inputs().collect();
        let (a, b) = inputs.split_at(WIDTH);
        let product = architecture.multiply(&mut xag, a, b, false, 2 * WIDTH + 2);
        let pairs: Vec<Pair> = product.iter().map(|&bit| Pair(bit, Lit::FALSE)).collect();
        let obligation = Obligation::new(xag, pairs.clone());
        let is_below = |width: usize| {
            let bit = |(index, pair): (usize, &Pair)| Bit {
                sides: pair.sides(),
                pair: (index >= width).then_some(index),
            };
            let word = Word { bits: pairs.iter().enumerate().map(bit).collect() };
            let mut budget =
                Budget::new(crate::Parameters::DEFAULT, 0.1, Job::DEFAULT_MEMORY, Stop::default());
            never_overflows(&Job::new(obligation.clone()), &word, &mut budget) == Ok(true)
        };
        assert!(!is_below(2 * WIDTH - 1), "{architecture}");
        proofs += usize::from(is_below(2 * WIDTH));
    }
    assert_eq!(proofs, Multiplier::all().count());
}

#[test]
fn a_spent_budget_gives_up() {
    let product = Arithmetic::unsigned(Operation::Multiply, 16);
    let booth = product.circuit("booth4-dadda-koggestone".parse().unwrap());
    let job = Job::new(product.circuit(Multiplier::default()).miter(&booth));
    assert!(solve(&job, &Parameters::DEFAULT).contains(&Answer::Proved));
    let (mut starved, mut cramped, stopped) = (job.clone(), job.clone(), job);
    (starved.effort, starved.stop) = (0.0, Stop::default());
    (cramped.memory, cramped.stop) = (1 << 12, Stop::default());
    stopped.stop.request();
    for (job, reason) in
        [(starved, Reason::Effort), (cramped, Reason::Memory), (stopped, Reason::Stopped)]
    {
        let answers = solve(&job, &Parameters::DEFAULT);
        assert!(answers.contains(&Answer::GaveUp(reason)), "{reason:?}");
        assert!(!answers.iter().any(Answer::is_settled), "{reason:?}");
    }
}
