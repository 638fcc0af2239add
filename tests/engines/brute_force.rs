//! Seeded random circuits, equivalent and not, with and without the sweep.

use std::num::NonZeroUsize;

use fastlec::{Checker, Options};
use fastlec_oracle::{assert_answers, random_obligation};

fn agrees_with_brute_force(engine: &str, seeds: usize) {
    for seed in 0..seeds {
        let mut options = Options::default();
        options.engines = vec![engine.to_owned()];
        options.threads = NonZeroUsize::new(1 + seed % 2);
        options.no_sweep = seed % 4 < 2;
        options.all_outputs = true;
        let obligation = random_obligation(seed as u64, 2 + seed % 15, 20 + seed);
        let proof = Checker::new(options).prove(&obligation).unwrap();
        assert_answers(&obligation, &proof.answers(), &format!("seed {seed}"));
    }
}

#[test]
fn sat() {
    agrees_with_brute_force("sat", 120);
}

#[test]
fn bdd() {
    agrees_with_brute_force("bdd", 120);
}

#[test]
fn es() {
    agrees_with_brute_force("es", 120);
}

#[test]
fn gpu() {
    agrees_with_brute_force("gpu", 40);
}
