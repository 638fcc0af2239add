//! Liberty libraries.

use fastlec::{Design, Error, Matching, Verdict};
use fastlec_design::formats::{self, ReadOptions};

use crate::folder::assert_contains;
use crate::reading::{compare_with, read, table};

/// One instance of a cell with the inputs `A`, `B` and `C` and the output `Y`.
fn instance(inside: &str) -> Result<Design, Error> {
    let library = format!(
        "/* a library */\nlibrary (l) {{ time_unit : \"1ns\" ; capacitive_load_unit (1, pf);\n\
         cell (\"X\") {{ pin (A, B, C) {{ direction : input }}\n{inside} }}\n\
         cell (UNUSED) {{ bus (D) {{ }} }} }}"
    );
    let mut options = ReadOptions::default();
    options.liberty.add("cells.lib", library.as_bytes())?;
    let netlist = "module m(input a, b, c, output y);\nX u(.A(a), .B(b), .C(c), .Y(y));\nendmodule";
    formats::read("netlist.v", netlist.as_bytes(), &options)
}

fn output(function: &str) -> String {
    format!(
        "pin (Y) {{ direction : output; function : \"{function}\";\n\
         timing () {{ cell_rise (t) {{ values (\"1, 2\", \\\n \"3, 4\"); }} }} }}"
    )
}

#[test]
fn functions_follow_the_precedence_of_the_format() {
    for (function, truth) in [
        ("A B + C", 0xf8),
        ("A+B*C", 0xea),
        ("A & B ^ C", 0x28),
        ("(A | B)' C", 0x10),
        ("!A B'", 0x11),
        ("!(A)(B)", 0x44),
        ("1", 0xff),
    ] {
        let expected: Vec<u64> = (0..8).map(|value| truth >> value & 1).collect();
        assert_eq!(table(&instance(&output(function)).unwrap()), expected, "{function}");
    }
}

#[test]
fn a_flip_flop_has_its_clock_its_next_state_and_its_preset() {
    let cell = "ff (S, SN) { clocked_on : \"!A\"; next_state : \"B ^ S\"; preset : \"C\"; }";
    let process = "module m(input a, b, c, output reg y);\n\
        always @(negedge a, posedge c) if (c) y <= 1; else y <= b ^ y;\nendmodule";
    for (pin, verdict) in [("S", Verdict::Equivalent), ("SN", Verdict::NotEquivalent)] {
        let netlist = instance(&(cell.to_owned() + &output(pin))).unwrap();
        let report = compare_with(read(process), netlist, &Matching::default()).unwrap();
        assert_eq!(report.verdict, verdict);
    }
}

#[test]
fn a_state_that_the_gold_cell_leaves_open_is_what_the_revised_cell_makes_it() {
    let cell = |state: &str| {
        let storage = format!(
            "ff (S, SN) {{ clocked_on : A; next_state : S; clear : B; preset : C;\n\
             clear_preset_var1 : {state}; clear_preset_var2 : H; }}"
        );
        instance(&(storage + &output("SN"))).unwrap()
    };
    for (gold, revised, verdict) in [
        ("X", "L", Verdict::Equivalent),
        ("X", "H", Verdict::Equivalent),
        ("L", "X", Verdict::NotEquivalent),
    ] {
        let matching = Matching::default().combinational(true);
        let report = compare_with(cell(gold), cell(revised), &matching).unwrap();
        assert_eq!(report.verdict, verdict, "{gold} against {revised}");
    }
}

#[test]
fn a_cell_that_cannot_be_checked_says_why() {
    let set_and_cleared = "ff (S, SN) { clocked_on : A; next_state : S; clear : B; preset : C;\n\
        clear_preset_var1 : L; clear_preset_var2 : N; }";
    for (inside, message) in [
        (&*output("A +"), "netlist.v:2: cell `X` cannot be checked: its function \"A +\""),
        (&*output("D"), "no function is given for `D` (cells.lib:3)"),
        (
            &(set_and_cleared.to_owned() + &output("SN")),
            "gives the inverted output a state of its own",
        ),
        ("pin (Y) {", "cells.lib:2: the file ends inside this `library` group"),
    ] {
        assert_contains(&instance(inside).unwrap_err().to_string(), message);
    }
}
