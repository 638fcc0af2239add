//! What the user hears when there is a GPU, and when there is none.

use crate::{Outcome, Pair};

/// A check in which wgpu may use only OpenGL, which is not built in.
fn without_adapter(pair: &Pair, flags: &str) -> Outcome {
    Outcome::of(pair.command(&format!("gold.aig revised.aig {flags}")).env("WGPU_BACKEND", "gl"))
}

#[test]
fn the_gpu_alone_gives_both_verdicts() {
    let equal = Pair::generate("multiplier 10").check("--engines gpu");
    equal.expect(0, "s Equivalent.");
    assert!(!equal.err.contains("warning"), "{}", equal.err);
    Pair::generate("multiplier 10 --bug rare")
        .check("--engines gpu")
        .expect(1, "s Not Equivalent.");
}

#[test]
fn without_an_adapter_the_cpu_takes_over_with_one_line() {
    let outcome = without_adapter(&Pair::generate("multiplier 10"), "--engines gpu,es");
    outcome.expect(0, "s Equivalent.");
    assert_eq!(outcome.err, "warning: no GPU adapter was found; the CPU did the work\n");
}

#[test]
fn without_an_adapter_the_gpu_alone_is_an_error() {
    let outcome = without_adapter(&Pair::generate("multiplier 10"), "--engines gpu");
    assert_eq!((outcome.code, outcome.out.as_str()), (Some(2), ""));
    assert!(outcome.err.starts_with("error: no GPU adapter was found"), "{}", outcome.err);
}
