//! BLIF.

use std::fmt::Write;

use fastlec::Verdict;
use fastrand::Rng;

use crate::reading::{assert_computes, assert_refused, compare, read, table};

fn model(body: &str) -> String {
    format!(".model m\n.inputs a b\n.outputs y\n{body}\n.end\n")
}

#[test]
fn random_covers_compute_their_cubes() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (inputs, phase) = (rng.usize(1..=9), rng.u64(0..2));
        let names: String = (0..inputs).map(|input| format!(" i{input}")).collect();
        let mut text = format!(".inputs{names}\n.outputs y\n.names{names} y\n");
        let cubes =
            Vec::from_iter((0..rng.usize(1..24)).map(|_| (rng.u64(..), rng.u64(..) | rng.u64(..))));
        for (values, cares) in &cubes {
            let symbol = |bit: usize| match (cares >> bit & 1, values >> bit & 1) {
                (0, _) => '-',
                (_, 0) => '0',
                _ => '1',
            };
            writeln!(text, "{} {phase}", String::from_iter((0..inputs).map(symbol))).unwrap();
        }
        assert_computes(&text, |value| {
            let holds =
                |(values, cares): &(u64, u64)| (value ^ values) & cares & !(!0 << inputs) == 0;
            u64::from(cubes.iter().any(holds)) ^ phase ^ 1
        });
    }
}

#[test]
fn each_construct_has_its_truth_table() {
    for (body, truth) in [
        (".names y", 0b0000),
        (".names y\n1", 0b1111),
        (".names y\n0", 0b0000),
        (".names a \\\n b y # joined\n10 1", 0b0010),
        (".NAMES a b y\n1- 0\n-1 0", 0b0001),
        (".gate NAND2 A=a B=b Y=y", 0b0111),
        (".subckt $_ANDNOT_ A=a B=b Y=y\n.cname u\n.attr src \"m.v:1\"\n.param W 1", 0b0010),
        (".conn b y", 0b1100),
        (".names $undef\n.names $true\n1\n.names a $true y\n11 1", 0b1010),
        (
            ".subckt s p=b q=a r=y\n.end\n.model s\n.inputs p q\n.outputs r\n.names p q r\n10 1",
            0b0100,
        ),
    ] {
        assert_computes(&model(body), |value| truth >> value);
    }
}

#[test]
fn only_differences_outside_the_dont_cares_count() {
    let gold = model(".names a b y\n11 1\n.exdc\n.inputs a b\n.outputs y\n.names a b y\n10 1");
    assert_eq!(compare(&gold, &model(".names a y\n1 1")).verdict, Verdict::Equivalent);
    assert_eq!(compare(&gold, &model(".names b y\n1 1")).verdict, Verdict::NotEquivalent);
}

#[test]
fn the_clock_and_the_kind_of_a_latch_are_compared() {
    let latch = |control| model(&format!(".latch a y {control} 0"));
    for (control, verdict) in [
        ("re b", Verdict::Equivalent),
        ("fe b", Verdict::NotEquivalent),
        ("ah b", Verdict::NotEquivalent),
        ("re a", Verdict::NotEquivalent),
    ] {
        assert_eq!(compare(&latch("re b"), &latch(control)).verdict, verdict, "{control}");
    }
}

#[test]
fn a_long_chain_listed_backwards_needs_no_stack() {
    let mut body = ".names n100001 y\n1 1\n".to_owned();
    for gate in (0..100_001).rev() {
        writeln!(body, ".names n{gate} b n{}\n01 1\n10 1", gate + 1).unwrap();
    }
    assert_eq!(table(&read(model(&(body + ".names a n0\n1 1")))), [0, 1, 1, 0]);
}

#[test]
fn a_hierarchy_that_explodes_is_refused_before_it_is_built() {
    let level = |level: u32| {
        let next = level + 1;
        format!(
            ".model m{level}\n.inputs a\n.outputs y\n.subckt m{next} a=a y=t\n.subckt m{next} a=t y=y\n.end\n"
        )
    };
    let leaf = ".model m60\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n";
    assert_refused(String::from_iter((0..60).map(level)) + leaf, "above the limit");
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (body, message) in [
        (".names a b y\n1 1", "file:5: row `1 1` of `y` should have 2 input values"),
        (".names a b y\n1x 1", "file:5: row `1x 1` of `y` may hold only"),
        (".names a b y\n11 1\n00 0", "file:6: row `00 0` of `y` has another output value"),
        (".names a t y\n11 1\n.names y t\n1 1", "a combinational loop: "),
        (".names b a\n1 1\n.names a y\n1 1", "file:4: net `a` is an input"),
        ("", "file:3: net `y` is used but nothing drives it"),
        (".gate nand2 A=a B=b Y=y", "did you mean `NAND2`?"),
        (".gate NAND2 A=a C=b Y=y", "file:4: `NAND2` has no pin `C`"),
        (".gate NAND2 A=a Y=y", "file:4: pin `NAND2.B` is used but not connected"),
        (".subckt m a=a b=b y=y", "file:4: module `m` contains itself"),
        (".latch a y 7", "file:4: initial value `7`"),
        (".start_kiss", "file:4: the directive `.start_kiss` is not supported"),
    ] {
        assert_refused(model(body), message);
    }
}

#[test]
fn what_other_writers_leave_out_or_add_is_read() {
    assert_computes(&model(".names a $true $false y\n110 1"), |value| value);
    assert_computes(&model(".names a y\n1 1\n.exdc\n.names b y\n1 1\n.end"), |value| value);
}
