//! Pairing ports and registers.

use fastlec::{Error, MatchBy, Matching, Report, Verdict};

use crate::folder::assert_contains;
use crate::reading::{compare, compare_with, read};

/// `y` is the first of `operands` and not the second.
fn mask(inputs: &str, operands: &str, y: &str) -> String {
    format!(".model m\n.inputs {inputs}\n.outputs {y}\n.names {operands} {y}\n10 1\n.end\n")
}

fn against_gold(revised: &str, matching: &Matching) -> Result<Report, Error> {
    compare_with(read(mask("q[0] q[1]", "q[0] q[1]", "result")), read(revised), matching)
}

fn mapped(map: &str) -> Result<Report, Error> {
    let matching = Matching::default().with_map("ports.map", map.as_bytes())?;
    against_gold(&mask("d[1] d[0]", "d[0] d[1]", "out"), &matching)
}

#[test]
fn every_spelling_of_a_bit_finds_its_partner() {
    for spelling in ["q[#]", "q_#_", "q<#>", "q(#)", "\\q[#]"] {
        let [low, high] = ["0", "1"].map(|index| spelling.replace('#', index));
        let revised = mask(&format!("{high} {low}"), &format!("{low} {high}"), "result");
        let verdict = |matching| against_gold(&revised, &matching).unwrap().verdict;
        assert_eq!(verdict(Matching::default()), Verdict::Equivalent, "{spelling}");
        assert_eq!(verdict(Matching::default().by(MatchBy::Order)), Verdict::NotEquivalent);
    }
}

#[test]
fn an_ambiguous_spelling_is_never_guessed() {
    let revised = mask("q_0_ q<0> q[1]", "q_0_ q[1]", "result");
    assert!(against_gold(&revised, &Matching::default()).is_err());
    let both = |inputs| mask(inputs, "q[0] q_0_", "y");
    assert_eq!(compare(&both("q[0] q_0_"), &both("q_0_ q[0]")).verdict, Verdict::Equivalent);
}

#[test]
fn a_design_without_names_is_matched_by_position() {
    let report = against_gold("aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n", &Matching::default());
    assert_eq!(report.unwrap().verdict, Verdict::Equivalent);
}

#[test]
fn an_unmatched_name_comes_with_its_likeliest_partner() {
    let revised = mask("r[1] r[0]", "r[0] r[1]", "results");
    let message = against_gold(&revised, &Matching::default()).unwrap_err().to_string();
    assert_contains(&message, "input `q[0]` of file has no partner; the likeliest is `r[0]`");
    assert_contains(&message, "output `result` of file has no partner; the likeliest is `results`");
    assert_contains(&message, "--map FILE");
    assert_contains(&message, "--match order");
}

#[test]
fn an_extra_input_is_free() {
    let revised = mask("q[0] q[1] test", "q[0] test", "result");
    let report = against_gold(&revised, &Matching::default()).unwrap();
    assert_eq!(report.verdict, Verdict::NotEquivalent);
    assert_contains(&report.warnings[0], "`test`");
}

#[test]
fn a_map_pairs_bits_or_whole_buses() {
    for (map, verdict) in [
        ("# buses\nq d\nresult out", Verdict::Equivalent),
        ("\u{feff}q[0]\td[0]\r\nq_1_,d[1]\r\n\r\nresult out # done", Verdict::Equivalent),
        ("q[0] d[1]\nq[1] d[0]\nresult out", Verdict::NotEquivalent),
    ] {
        assert_eq!(mapped(map).unwrap().verdict, verdict, "{map}");
    }
}

#[test]
fn a_bad_map_is_named_with_its_line() {
    for (map, message) in [
        ("q d\nresult", "ports.map:2: expected two names"),
        ("q d\nresult outt", "ports.map:2: file has no port or register `outt`"),
        ("q d[0]", "ports.map:1: `q` has 2 bits but `d[0]` has 1"),
        ("q[0] d[0]\nq[1] d[0]", "ports.map:2: `q[1]` or `d[0]` is mapped twice"),
        ("result d[0]", "ports.map:1: `result` and `d[0]` are not both"),
    ] {
        assert_contains(&mapped(map).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_register_that_stores_the_complement_is_mapped_with_a_bang() {
    let gold = ".inputs d\n.outputs y\n.latch d q 0\n.names d q y\n11 1\n.end";
    let revised = ".inputs d\n.outputs y\n.names d n\n0 1\n.latch n p 1\n.names d p y\n10 1\n.end";
    let check = |map: &str| {
        compare_with(
            read(gold),
            read(revised),
            &Matching::default().combinational(true).with_map("map", map.as_bytes())?,
        )
    };
    assert_eq!(check("q !p").unwrap().verdict, Verdict::Equivalent);
    assert_eq!(check("q p").unwrap().verdict, Verdict::NotEquivalent);
    assert_contains(&check("").unwrap_err().to_string(), "register `q` of file has no partner");
}

#[test]
fn a_register_moved_to_a_new_clock_differs() {
    let module = |ports: &str, clock: &str| {
        format!(
            "module m(input {ports}, d, output reg q); always @(posedge {clock}) q <= d; endmodule"
        )
    };
    let gold = module("clk", "clk");
    let moved = compare(&gold, &module("clk, test_clk", "test_clk"));
    assert_contains(&moved.to_string(), "differ: clock of q");
    let by_abc = compare(&gold, &module("clock, clk", "clock"));
    assert_eq!(by_abc.verdict, Verdict::Equivalent);
    assert_contains(&by_abc.warnings[1], "the input that ABC adds");
}
