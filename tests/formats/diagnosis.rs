//! What a refutation says beyond its verdict.

use fastlec::Status;

use crate::folder::assert_contains;
use crate::reading::compare;

const ADDER: &str = include_str!("../../examples/adder.v");
const FAULTY: &str = include_str!("../../examples/adder-bug.v");

#[test]
fn each_output_is_proved_or_refuted_and_the_faulty_signal_comes_first() {
    let report = compare(ADDER, FAULTY);
    let statuses: Vec<Status> = report.outputs.iter().map(|output| output.status).collect();
    assert_eq!(statuses, [[Status::Proved; 3].as_slice(), &[Status::Differs; 2]].concat());
    assert_eq!((&*report.suspects[0].name, report.suspects[0].line), ("carry[3]", Some(13)));
    assert_contains(&report.to_string(), "c 3 of 5 proved: sum[2:0]\nc 2 of 5 differ: sum[4:3]\n");
}

#[test]
fn a_gate_is_named_even_if_hashing_leaves_it_no_node() {
    // `either` and `both` make an XOR, which reads `a` and `b` directly.
    let module = |operator| {
        format!(
            "module m(input a, b, c, output y);\nassign either = a {operator} b;\n\
             assign both = a & b, y = either & ~both ^ c;\nendmodule"
        )
    };
    let report = compare(&module("| ~"), &module("|"));
    let first = &report.suspects[0];
    assert_eq!((&*first.name, first.line, first.explains_failures), ("either", Some(2), true));
}

#[test]
fn buses_are_given_as_numbers() {
    let counterexample = compare(ADDER, FAULTY).counterexample.unwrap();
    let number = |text: &str| u32::from_str_radix(text.strip_prefix("0x").unwrap(), 16).unwrap();
    let [a, b] = [0, 1].map(|at| number(&counterexample.inputs[at].value));
    let sum = &counterexample.differences[0];
    assert_eq!((&*sum.name, number(&sum.gold)), ("sum", a + b));
    assert_eq!(number(sum.revised.as_ref().unwrap()), a + b - 8);
}

#[test]
fn an_ascending_bus_has_its_lowest_index_on_top() {
    let module = |y| format!("module m(input [0:3] a, output y); assign y = {y}; endmodule");
    let report = compare(&module("a == 4'd3"), &module("0"));
    assert_contains(&report.to_string(), "v a[0:3] = 0x3\n");
}

#[test]
fn only_the_inputs_that_cause_the_difference_matter() {
    let module =
        |y| format!("module m(input [31:0] a, input b, output y); assign y = {y}; endmodule");
    let report = compare(&module("a[3] & a[4] | a[9] & b"), &module("a[3] & a[4] & b | a[9] & b"));
    assert_eq!(report.counterexample.unwrap().inputs_that_matter, ["a[3]", "a[4]", "b"]);
}
