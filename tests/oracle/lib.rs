//! Seeded random obligations and their answers by brute force, for the tests of every engine.

use fastrand::Rng;

use fastlec_core::engine::{Answer, Obligation, Pair};
use fastlec_core::xag::{Gate, Lit, Xag};

/// Random logic beside a restructured copy, with up to four pairs between them. A pair is equal
/// by construction unless a fault was planted in it; some faults show on a single input.
pub fn random_obligation(seed: u64, inputs: usize, gates: usize) -> Obligation {
    let mut rng = Rng::with_seed(seed);
    let mut xag = Xag::new(inputs);
    let mut signals: Vec<Lit> = xag.inputs().collect();
    for _ in 0..gates {
        let recent = signals.len().saturating_sub(6);
        let a = signals[rng.usize(recent..signals.len())] ^ rng.bool();
        let b = signals[rng.usize(..signals.len())] ^ rng.bool();
        let gate = if rng.u8(..5) < 2 { xag.xor(a, b) } else { xag.and(a, b) };
        if !gate.is_constant() {
            signals.push(gate);
        }
    }
    let copies = restructure(&mut xag, &mut rng);
    let outputs = signals.iter().rev().take(rng.usize(1..=4));
    let roots: Vec<Lit> = outputs
        .flat_map(|&signal| {
            let fault = if rng.u8(..3) == 0 { random_cube(&mut xag, &mut rng) } else { Lit::FALSE };
            [signal, xag.xor(signal.through(&copies), fault)]
        })
        .collect();
    Obligation::from_cone(xag.cone(&roots))
}

/// Adds an equivalent of every gate, some spelled in ways that hashing does not see through.
pub fn restructure(xag: &mut Xag, rng: &mut Rng) -> Vec<Lit> {
    let mut copies: Vec<Lit> = std::iter::once(Lit::FALSE).chain(xag.inputs()).collect();
    for node in xag.gates() {
        let [a, b] = xag.fanins(node).map(|fanin| fanin.through(&copies));
        let other = copies[rng.usize(..copies.len())];
        let copy = match (xag.gate(node), rng.u8(..4)) {
            (Gate::And(..), 0) => {
                let (mixed, spill) = (xag.xor(b, other), xag.and(a, other));
                let product = xag.and(a, mixed);
                xag.xor(product, spill)
            }
            (Gate::And(..), _) => xag.and(a, b),
            (_, 0) => {
                let (left, right) = (xag.xor(a, other), xag.xor(b, other));
                xag.xor(left, right)
            }
            _ => xag.xor(a, b),
        };
        copies.push(copy);
    }
    copies
}

/// A conjunction of input literals; half the time, of all inputs.
fn random_cube(xag: &mut Xag, rng: &mut Rng) -> Lit {
    let full = rng.bool();
    xag.inputs().fold(Lit::TRUE, |cube, input| {
        if full || rng.bool() { xag.and(cube, input ^ rng.bool()) } else { cube }
    })
}

/// Whether each pair is equal, by trying every input.
pub fn brute_force(obligation: &Obligation) -> Vec<bool> {
    let mut equal = vec![true; obligation.pairs.len()];
    let inputs = obligation.xag.num_inputs();
    for first in (0..1u64 << inputs).step_by(64) {
        let column = |input| (0..64).map(|lane| ((first + lane) >> input & 1) << lane).sum();
        let words = obligation.xag.simulate(&(0..inputs).map(column).collect::<Vec<u64>>());
        for (equal, Pair(a, b)) in equal.iter_mut().zip(&obligation.pairs) {
            *equal &= a.word(&words) == b.word(&words);
        }
    }
    equal
}

/// Panics unless `answers` settles every pair as brute force does, with real counterexamples.
pub fn assert_answers(obligation: &Obligation, answers: &[Answer], context: &str) {
    assert_eq!(answers.len(), obligation.pairs.len(), "{context}");
    let expected = brute_force(obligation);
    for ((answer, &pair), equal) in answers.iter().zip(&obligation.pairs).zip(expected) {
        match answer {
            Answer::Proved => assert!(equal, "{context}: false proof of {pair:?}"),
            Answer::Refuted(at) => {
                assert!(obligation.is_counterexample(pair, at), "{context}: false counterexample");
            }
            Answer::GaveUp(reason) => panic!("{context}: gave up on {pair:?}: {reason:?}"),
        }
    }
}
