use fastrand::Rng;

use super::*;
use crate::engine::Obligation;

fn value(bits: &[bool], signed: bool) -> u128 {
    let fill = if signed && bits.last() == Some(&true) { u128::MAX } else { 0 };
    bits.iter().rev().fold(fill, |value, &bit| value << 1 | u128::from(bit))
}

fn expected(function: Arithmetic, inputs: &[bool]) -> u128 {
    let n = function.width;
    let word = |from: usize, to: usize| value(&inputs[from..to], function.signed);
    let (a, b) = (word(0, n), || word(n, 2 * n));
    let (result, width) = match function.operation {
        Operation::Add => (a.wrapping_add(b()), n + 1),
        Operation::Multiply => (a.wrapping_mul(b()), 2 * n),
        Operation::Truncated => (a.wrapping_mul(b()), n),
        Operation::Square => (a.wrapping_mul(a), 2 * n),
        Operation::MultiplyAdd => (a.wrapping_mul(b()).wrapping_add(word(2 * n, 4 * n)), 2 * n),
    };
    result & u128::MAX >> (128 - width)
}

/// Uniform, sparse and dense patterns, so that long carries occur.
fn patterns(inputs: usize, rng: &mut Rng) -> Vec<u64> {
    let mut word = || {
        let [x, y, z] = [(); 3].map(|()| rng.u64(..));
        (x & 0xffff_ffff) | (x & y & z & 0xffff << 32) | ((x | y | z) & 0x7fff << 48) | 1 << 63
    };
    (0..inputs).map(|_| word()).collect()
}

fn assert_computes(function: Arithmetic, architecture: Multiplier, rng: &mut Rng) {
    let circuit = function.circuit(architecture);
    let inputs = patterns(circuit.xag.num_inputs(), rng);
    let words = circuit.xag.simulate(&inputs);
    for lane in 0..64 {
        let bit = |word: u64| word >> lane & 1 == 1;
        let inputs: Vec<bool> = inputs.iter().copied().map(bit).collect();
        let outputs: Vec<bool> = circuit.outputs.iter().map(|o| bit(o.word(&words))).collect();
        let wanted = expected(function, &inputs);
        assert_eq!(value(&outputs, false), wanted, "{function:?} as {architecture}");
    }
}

fn count_differences(miter: &Obligation) -> usize {
    let inputs = miter.xag.num_inputs();
    let differs = |pattern: &usize| {
        let assignment: Vec<bool> = (0..inputs).map(|i| pattern >> i & 1 == 1).collect();
        miter.pairs.iter().any(|&pair| miter.is_counterexample(pair, &assignment))
    };
    (0..1 << inputs).filter(differs).count()
}

fn small_multiplier() -> Circuit {
    Arithmetic::unsigned(Operation::Multiply, 4).circuit("booth4-dadda-sklansky".parse().unwrap())
}

#[test]
fn every_architecture_agrees_with_integer_arithmetic() {
    let mut rng = Rng::with_seed(1);
    for architecture in Multiplier::all() {
        for &operation in Operation::ALL {
            for width in [1, 2, 3, 4, 5, 6, 7, 12, rng.usize(13..=64)] {
                for signed in [false, true] {
                    let function = Arithmetic { operation, width, signed };
                    assert_computes(function, architecture, &mut rng);
                }
            }
        }
    }
}

#[test]
fn adders_carry_across_every_span() {
    for &adder in Adder::ALL {
        for width in 1..=19 {
            let mut xag = crate::Xag::new(2 * width + 1);
            let inputs: Vec<_> = xag.inputs().collect();
            let sum = adder.add(&mut xag, &inputs[1..=width], &inputs[width + 1..], inputs[0]);
            for (low, high) in (0..=width).flat_map(|high| (0..=high).map(move |low| (low, high))) {
                let (a, b, carry) = ((1 << high) - (1 << low), (1 << low) & !1, low == 0);
                let b = b % (1 << width);
                let bits = |word: u128| (0..width).map(move |i| word >> i & 1 == 1);
                let assignment: Vec<bool> =
                    [carry].into_iter().chain(bits(a)).chain(bits(b)).collect();
                let total = value(&xag.evaluate(&assignment, &sum), false);
                assert_eq!(total, a + b + u128::from(carry), "{adder} of {width} bits");
            }
        }
    }
}

#[test]
fn architectures_parse_from_their_names() {
    for architecture in Multiplier::all() {
        assert_eq!(architecture.to_string().parse::<Multiplier>().unwrap(), architecture);
    }
    let error = "booth4-dada".parse::<Multiplier>().unwrap_err().to_string();
    assert!(error.starts_with("`dada` is not one of") && error.contains("dadda"), "{error}");
}

#[test]
fn planted_bugs_show() {
    let gold = small_multiplier();
    for seed in 0..20 {
        assert_eq!(count_differences(&gold.miter(&gold.with_bug(Bug::Rare, seed).unwrap())), 1);
        assert_ne!(count_differences(&gold.miter(&gold.with_bug(Bug::Gate, seed).unwrap())), 0);
    }
}

#[test]
fn shuffling_and_restructuring_keep_the_function() {
    for seed in 0..10 {
        for gold in [small_multiplier(), random_logic(400, seed)] {
            let (shuffled, restructured) = (gold.shuffled(seed), gold.restructured(seed));
            assert_ne!(shuffled.input_names, gold.input_names);
            assert_eq!(count_differences(&gold.miter(&shuffled)), 0);
            let miter = gold.miter(&restructured);
            assert!(miter.pairs.iter().any(|pair| pair.0 != pair.1));
            assert_eq!(count_differences(&miter), 0);
        }
    }
}

#[test]
fn random_logic_has_about_the_size_asked_for() {
    let gates = random_logic(50_000, 3).xag.num_gates();
    assert!((42_000..=50_010).contains(&gates), "{gates}");
}
