//! Probing names the operands of a product, whatever builds it and whichever of its bits are there.

use fastlec_core::Stop;
use fastlec_core::engine::OperatorKind;
use fastlec_core::generate::Multiplier;
use fastrand::Rng;

use super::*;
use crate::Parameters;

const BITS: usize = 16;

/// The operators that are found below some bits, in a graph that has nothing else.
fn found_below(xag: &Xag, bits: &[Lit]) -> Vec<Operator> {
    let cone = xag.cone(bits);
    assert_eq!(cone.leaves.len(), xag.num_inputs());
    let mut budget = Budget::new(Parameters::DEFAULT, 1.0, u64::MAX, Stop::default());
    probe(&cone.xag, &cone.roots, &mut budget)
}

#[test]
fn the_factors_of_any_architecture_are_found_in_any_order_of_the_inputs() {
    for (seed, architecture) in (0..).zip(Multiplier::all().step_by(7)) {
        let (mut xag, is_signed) = (Xag::new(2 * BITS), seed % 2 == 1);
        let mut inputs = Vec::from_iter(xag.inputs());
        Rng::with_seed(seed).shuffle(&mut inputs);
        let (a, b) = inputs.split_at(BITS);
        let product = architecture.multiply(&mut xag, a, b, is_signed, 2 * BITS);
        let found = found_below(&xag, &product);
        let is_product = |own: &Operator| {
            let has = |bits: &[Lit]| {
                own.operands.iter().any(|word| word.bits == bits && word.is_signed == is_signed)
            };
            own.kind == OperatorKind::SumOfProducts { added: 1 }
                && own.operands.len() == 2
                && has(a)
                && has(b)
        };
        assert!(found.iter().any(is_product), "seed {seed}, {architecture:?}: {found:?}");
    }
}

#[test]
fn a_high_half_and_a_low_half_give_whole_factors() {
    let mut xag = Xag::new(2 * BITS);
    let inputs = Vec::from_iter(xag.inputs());
    let (a, b) = inputs.split_at(BITS);
    let product = Multiplier::all().next().unwrap().multiply(&mut xag, a, b, false, 2 * BITS);
    for half in product.chunks(BITS) {
        let [operator] = &found_below(&xag, half)[..] else { panic!("not one operator") };
        let mut factors = Vec::from_iter(operator.operands.iter().map(|word| &word.bits[..]));
        factors.sort_unstable();
        assert_eq!(factors, [a, b]);
    }
}
