//! BENCH.

use fastlec::Verdict;

use crate::reading::{assert_computes, assert_refused, compare};

fn with_gate(gate: &str) -> String {
    format!("INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = {gate}\n")
}

#[test]
fn each_gate_has_its_truth_table() {
    for (gate, truth) in [
        ("AND(a, b, c)", 0x80),
        ("nand(a, b, c)", 0x7f),
        ("Or(a,b,c)", 0xfe),
        ("NOR(a,\n  b, # a remark\n  c)", 0x01),
        ("XOR(a, b, c)", 0x96),
        ("XNOR(a, b, c)", 0x69),
        ("NOT(a)", 0x55),
        ("BUFF(b)", 0xcc),
        ("MUX(a, b, c)", 0xe4),
        ("LUT 0x1b (a, b, c)", 0x1b),
        ("LUT 0x2 ( c, a )", 0x50),
        ("vdd", 0xff),
        ("gnd", 0x00),
    ] {
        assert_computes(&with_gate(gate), |value| truth >> value);
    }
}

#[test]
fn a_flip_flop_is_a_cut_point() {
    let toggle = |gate| {
        format!("INPUT(t)\nOUTPUT(y)\nstate = DFF(d)\nd = {gate}(t, state)\ny = BUFF(state)")
    };
    let gold = include_str!("cases/toggle.blif");
    assert_eq!(compare(gold, &toggle("XOR")).verdict, Verdict::Equivalent);
    assert_eq!(compare(gold, &toggle("OR")).verdict, Verdict::NotEquivalent);
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (gate, message) in [
        ("MAJ(a, b, c)", "file:5: gate `MAJ` is not defined"),
        ("NOT(a, b)", "file:5: gate `NOT` cannot take 2 inputs"),
        ("AND(a, b", "file:5: cannot read `y = AND(a, b`"),
        ("LUT 0x1ff (a, b, c)", "file:5: `0x1ff` is no table of 3 inputs"),
        ("AND(a, ghost)", "file:5: net `ghost` is used but nothing drives it"),
        ("AND(a, y)", "file:5: a combinational loop: y <- y"),
        ("NOT(a)\ny = NOT(b)", "file:6: net `y` has two drivers, here and on line 5"),
    ] {
        assert_refused(with_gate(gate), message);
    }
}
