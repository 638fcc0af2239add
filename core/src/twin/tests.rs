//! A twin computes its operator whatever netlist it follows, and its steps prove that.

use fastrand::Rng;

use super::*;
use crate::certificate::{Certificate, Mirror, Script};
use crate::engine::{Obligation, Pair};
use crate::generate::Multiplier;

const INPUTS: usize = 24;

/// Some inputs, a constant, or a mix. Words may overlap, and may repeat a bit.
fn random_word(xag: &Xag, rng: &mut Rng) -> Word {
    let (first, kind) = (rng.usize(..INPUTS / 2), rng.u8(..6));
    let bit = |at: usize| match kind {
        0 => Lit::FALSE ^ rng.bool(),
        1 if rng.bool() => xag.input(first) ^ rng.bool(),
        _ => xag.input(first + at),
    };
    let width = 1 + first % 5 + usize::from(kind);
    Word { bits: (0..width).map(bit).collect(), is_signed: rng.bool(), name: None }
}

/// A sum of products, in a graph that has a multiplier for each of them.
fn random_operator(xag: &mut Xag, rng: &mut Rng) -> Operator {
    let (terms, architectures) = (rng.usize(1..=3), Vec::from_iter(Multiplier::all()));
    let mut operands = Vec::new();
    for _ in 0..terms {
        let [a, mut b] = [(); 2].map(|()| random_word(xag, rng));
        if rng.u8(..4) == 0 {
            b = Word { bits: vec![Lit::TRUE], is_signed: false, name: None };
        }
        let architecture = rng.choice(&architectures).unwrap();
        architecture.multiply(xag, &a.bits, &b.bits, a.is_signed, a.bits.len() + b.bits.len());
        operands.extend([a, b]);
    }
    let result = Word { bits: vec![Lit::FALSE; rng.usize(1..26)], is_signed: false, name: None };
    let kind = OperatorKind::SumOfProducts { added: rng.usize(..=terms) };
    Operator { kind, operands, result, dropped_bits: 0, file: "".into(), line: 0 }
}

fn value(bits: &[Lit], is_signed: bool, words: &[u64], lane: usize) -> i64 {
    let unsigned =
        bits.iter().rfold(0, |high, bit| 2 * high + (bit.word(words) >> lane & 1) as i64);
    unsigned - if is_signed { unsigned >> (bits.len() - 1) << bits.len() } else { 0 }
}

fn assert_computes(xag: &Xag, operator: &Operator, bits: &[Lit], rng: &mut Rng, seed: u64) {
    let words = xag.simulate(&Vec::from_iter(xag.inputs().map(|_| rng.u64(..))));
    let OperatorKind::SumOfProducts { added } = operator.kind else { unreachable!() };
    for lane in 0..64 {
        let term = |(at, factors): (usize, &[Word])| {
            let values = factors.iter().map(|word| value(&word.bits, word.is_signed, &words, lane));
            values.product::<i64>() * if at < added { 1 } else { -1 }
        };
        let sum: i64 = operator.operands.chunks(2).enumerate().map(term).sum();
        assert_eq!(
            value(bits, false, &words, lane),
            sum.rem_euclid(1 << bits.len()),
            "seed {seed}"
        );
    }
}

fn assert_certified(whole: Xag, twins: &[Twin; 2], pairs: Vec<Pair>, seed: u64) {
    // The checker starts from the graph with both twins in it, so that it knows the pairs.
    let miter = Obligation::new(whole, pairs);
    let mut script = Script::new(&miter.xag);
    certify(&mut script, &mut Mirror::of_first(&miter.xag), twins);
    let mut text = Vec::new();
    Certificate::new(&miter, script.finish()).write(&mut text).unwrap();
    let gate = |gate: Node| {
        let [a, b] = miter.xag.fanins(gate).map(|fanin| fanin.code() as u32);
        if miter.xag.is_xor(gate) {
            fastlec_verify::Gate::Xor(a, b)
        } else {
            fastlec_verify::Gate::And(a, b)
        }
    };
    let pairs =
        miter.pairs.iter().map(|pair| pair.sides().map(|side| side.code() as u32)).collect();
    let plain = fastlec_verify::Miter {
        inputs: INPUTS,
        gates: miter.xag.gates().map(gate).collect(),
        pairs,
    };
    assert_eq!(fastlec_verify::verify(&plain, &text[..], u64::MAX), Ok(()), "seed {seed}");
}

#[test]
fn twins_compute_their_operator_and_certify_each_other() {
    let (mut products, mut halves) = (0, 0);
    for seed in 0..600 {
        let (mut rng, mut xag) = (Rng::with_seed(seed), Xag::new(INPUTS));
        let operator = random_operator(&mut xag, &mut rng);
        let mut values = vec![Values::default(); xag.num_nodes()];
        values[1..=INPUTS].fill_with(|| std::array::from_fn(|_| rng.u64(..)));
        xag.simulate_blocks(&mut values);
        // A netlist with gaps makes the search guess.
        let netlist = Vec::from_iter(xag.nodes().filter(|_| rng.u8(..8) > 0));
        let samples = Samples::new(&values, &netlist);
        let twins = [
            reference(&operator, &samples),
            build(&operator, &samples, &Parameters::DEFAULT, &Stop::default()),
        ];
        let mut whole = xag.clone();
        let [first, second] = twins.each_ref().map(|twin| twin.import(&mut whole).0);
        for bits in [&first, &second] {
            assert_computes(&whole, &operator, bits, &mut rng, seed);
        }
        assert_certified(
            whole,
            &twins,
            first.into_iter().zip(second).map(|(a, b)| Pair(a, b)).collect(),
            seed,
        );
        let steps = || twins[1].recipe.steps.iter();
        products += steps().filter(|step| matches!(step, Step::Product { .. })).count();
        halves += steps().filter(|step| matches!(step, Step::Halves { .. })).count();
    }
    assert!(products > 10 && halves > 10, "{products} {halves}");
}
