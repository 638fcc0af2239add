//! AIGER 1.9.

use fastlec::{Checker, Miter, Verdict};
use fastlec_design::formats::{write_aag, write_aig};

use crate::reading::{assert_computes, assert_refused, compare, read, table};

#[test]
fn ascii_gates_may_come_in_any_order_and_with_gaps() {
    assert_computes("aag 90 2 0 1 3\n2\n4\n180\n180 21 41\n40 3 5\n20 2 4\n", |v| v ^ v >> 1);
}

#[test]
fn both_encodings_round_trip() {
    let design = read(include_str!("../../examples/adder.v"));
    for copy in [read(write_aig(&design)), read(write_aag(&design))] {
        assert_eq!(table(&copy), table(&design));
        assert_eq!((copy.input_name(5), copy.output_name(4)), ("b[1]".into(), "sum[4]".into()));
    }
}

#[test]
fn a_bad_state_counts_only_under_the_constraints() {
    let verdict = |constraint: u32| {
        let design = read(format!("aag 3 2 0 0 1 1 1\n2\n4\n6\n{constraint}\n6 2 4\n"));
        Checker::default().check(&Miter::single(design).unwrap()).unwrap().verdict
    };
    assert_eq!(verdict(3), Verdict::Equivalent);
    assert_eq!(verdict(2), Verdict::NotEquivalent);
}

#[test]
fn reset_values_are_compared() {
    let latch = |reset: &str| format!("aag 2 1 1 1 0\n2\n4 2{reset}\n4\n");
    assert_eq!(compare(&latch(""), &latch(" 0")).verdict, Verdict::Equivalent);
    assert_eq!(compare(&latch(" 4"), &latch(" 4")).verdict, Verdict::Equivalent);
    assert_eq!(compare(&latch(""), &latch(" 1")).verdict, Verdict::NotEquivalent);
    assert_eq!(compare(&latch(" 1"), &latch(" 4")).verdict, Verdict::NotEquivalent);
}

#[test]
fn a_malformed_file_gets_the_place_and_the_cause() {
    for (content, message) in [
        ("aag 1 1 0 1\n", "file:1: `aag 1 1 0 1` is not an AIGER header"),
        ("aag 1 1 0 0 0 0 0 1 0\n2\n1\n2\n", "file:1: justice and fairness"),
        ("aig 4000000000 4000000000 0 0 0\n", "file:1: the header promises"),
        ("aag 1 2 0 0 0\n2\n4\n", "file:1: the header's largest variable"),
        ("aag 2 1 0 1 0\n2\n4\n", "file:3: literal 4 is used but nothing defines it"),
        ("aag 2 2 0 1 0\n2\n2\n2\n", "file:3: literal 2 is defined twice"),
        ("aag 3 1 0 1 2\n2\n4\n4 6 2\n6 4 2\n", "combinational loop"),
        ("aag 2 1 1 0 0\n2\n4 2 2\n", "file:3: latch 4 resets to 2"),
        ("aag 3 2 0 1 1\n2\n4\n6\n", "the file ends where a gate"),
        ("aag 1 1 0 1 0\n2\n2\ni1 a\n", "file:4: symbol `i1` is beyond"),
        ("aig 3 2 0 1 1\n6\n\x02", "file: byte 16: the file ends in the middle of its gates"),
        ("aig 3 2 0 1 1\n6\n\x07\x02", "file: byte 16: gate 6 reads a literal"),
    ] {
        assert_refused(content, message);
    }
}
