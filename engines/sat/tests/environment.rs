//! CaDiCaL's environment variables do not steer the engine. This is a program of its own, so that
//! no other test runs while the environment changes.

use fastlec_core::generate::{Arithmetic, Operation};
use fastlec_core::{Engine, Job};
use fastlec_sat::Sat;

/// The nominal seconds of a proof, which any change to the search would alter.
fn effort_of_a_proof() -> f64 {
    let product = Arithmetic::unsigned(Operation::Multiply, 5);
    let [gold, revised] = ["plain-array-ripple", "booth4-dadda-koggestone"]
        .map(|name| product.circuit(name.parse().unwrap()));
    let job = Job::new(gold.miter(&revised));
    assert!(pollster::block_on(Sat::default().solve(&job)).iter().all(|it| it.is_settled()));
    job.meter.reading().unwrap()
}

#[test]
#[expect(unsafe_code)]
fn a_search_is_the_same_in_any_environment() {
    let plain = effort_of_a_proof();
    for (name, value) in [("RESTARTINT", "500"), ("PHASE", "0"), ("CHECK", "1"), ("FACTOR", "1")] {
        // SAFETY: this is the program's only test, and it has started no thread.
        unsafe { std::env::set_var(format!("CADICAL_{name}"), value) };
        assert_eq!(effort_of_a_proof(), plain, "{name}");
    }
}
