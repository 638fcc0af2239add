//! The 32 features, on circuits whose values can be worked out on paper.

use fastlec::{Lit, Obligation, Pair, Xag};
use fastlec_core::schedule::Features;

fn feature(features: &Features, name: &str) -> f64 {
    features.0[Features::NAMES.iter().position(|&known| known == name).unwrap()]
}

#[test]
fn all_features_of_a_full_adder() {
    let mut xag = Xag::new(3);
    let [a, b, c] = [0, 1, 2].map(|position| xag.input(position));
    let half = xag.xor(a, b);
    let (sum, both, passed) = (xag.xor(half, c), xag.and(a, b), xag.and(half, c));
    let carry = xag.xor(both, passed);
    let features = Features::of(&Obligation::new(xag, vec![Pair(sum, carry)]));

    let entropy_of_a_quarter = 2.0 - 0.75 * 3f64.log2();
    let expected = [
        ("num_PIs", 3.0),
        ("num_gates", 5.0),
        ("num_XOR_gates", 3.0),
        ("num_AND_gates", 2.0),
        ("num_CNF_vars", 8.0),
        ("num_CNF_clauses", 3.0 * 4.0 + 2.0 * 3.0),
        ("num_CNF_lits", 3.0 * 12.0 + 2.0 * 7.0),
        // The blocks are {half, sum} and {carry}.
        ("min_XOR_block", 1.0),
        ("max_XOR_block", 2.0),
        ("avg_XOR_block", 1.5),
        ("geo_mean_XOR_block", 2f64.sqrt()),
        // The chains are {a, b, c, half, sum} and {both, passed, carry}.
        ("min_XOR_chain", 3.0),
        ("max_XOR_chain", 5.0),
        ("avg_XOR_chain", 4.0),
        ("geo_mean_XOR_chain", 15f64.sqrt()),
        // For a, b, c, half, sum, both, passed and carry: 0 0 0 1 1 1 1 2 from the inputs,
        ("max_idis", 2.0),
        ("avg_idis", 6.0 / 8.0),
        // 2 2 1 1 0 1 1 0 to the outputs,
        ("max_odis", 2.0),
        ("avg_odis", 1.0),
        ("max_sum_dis", 2.0),
        ("min_sum_dis", 1.0),
        ("avg_sum_dis", 14.0 / 8.0),
        // and 2 2 2 2 0 1 1 0 readers.
        ("max_out_degree", 2.0),
        ("avg_out_degree", 10.0 / 8.0),
        ("cost_SAT", (4f64 + 2.0).log2()),
        ("cost_ES", 3.0),
        // The AND gates are true on a quarter of the inputs, and the others on half.
        ("min_stability", 0.0),
        ("max_stability", 0.5),
        ("avg_stability", 0.2),
        ("min_entropy", entropy_of_a_quarter),
        ("max_entropy", 1.0),
        ("avg_entropy", (3.0 + 2.0 * entropy_of_a_quarter) / 5.0),
    ];
    assert_eq!(expected.map(|(name, _)| name), Features::NAMES);
    for ((name, expected), found) in expected.into_iter().zip(features.0) {
        assert!((found - expected).abs() < 1e-12, "{name} is {found}, not {expected}");
    }
}

/// Anything quadratic or recursive would not get through this.
#[test]
fn a_very_long_parity_chain_is_measured_without_overflow() {
    let mut xag = Xag::new(200_001);
    let parity = xag.inputs().fold(Lit::FALSE, |sum, input| xag.xor(sum, input));
    let features = Features::of(&Obligation::new(xag, vec![Pair(parity, Lit::FALSE)]));
    let names = ["max_XOR_block", "max_XOR_chain", "max_idis", "max_odis", "cost_SAT"];
    assert_eq!(names.map(|name| feature(&features, name)), [2e5, 400_001.0, 1.0, 2e5, 2e5]);
}

#[test]
fn an_obligation_without_logic_has_only_zeros() {
    let empty = Obligation::new(Xag::new(0), vec![Pair(Lit::FALSE, Lit::TRUE)]);
    assert_eq!(Features::of(&empty).0, [0.0; Features::COUNT]);
}
