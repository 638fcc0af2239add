//! Structural Verilog.

use fastlec::{Checker, ErrorKind, Miter, Verdict};

use crate::reading::{assert_computes, assert_refused, compare, read, try_read};

/// The body stands on line 2. In a table, `a` is bits 0 to 3 of the index and `s` is bit 4.
fn module(body: &str) -> String {
    format!("module m(input [3:0] a, input s, output [3:0] y);\n{body}\nendmodule\n")
}

#[test]
fn each_construct_computes_its_function() {
    type Function = fn(u64) -> u64;
    let cases: [(_, Function); 12] = [
        ("nand g[3:0] (y, a, s);", |v| !(v & ((v >> 4) * 15))),
        ("assign y = s ? a : ~s ? 4'd3 : 4'bx;", |v| if v >> 4 == 1 { v } else { 3 }),
        ("assign y = {a[1:0], a[3:2]};", |v| v << 2 | v >> 2 & 3),
        ("assign {y[0], y[3:1]} = a;", |v| v << 1 | v >> 3 & 1),
        ("wire [0:3] r = a; assign y = {r[3], r[0:2]};", |v| v << 3 | v >> 1 & 7),
        ("wire [-1:-4] r = a; assign y = r[-1];", |v| v >> 3 & 1),
        ("assign y = a ^ {2{s, 1'b1}};", |v| v ^ 5 ^ ((v >> 4) * 10)),
        ("assign y = ~s;", |v| !(v >> 4)),
        ("(* keep = \"*)\" *) wire \\t[0] ; assign #1 \\t[0] = s, y = \\t[0] ? a : 4 'h 9;", |v| {
            if v >> 4 == 1 { v } else { 9 }
        }),
        ("supply1 high; nand #(1, 2) g(y[0], s, high), (y[1], s, s); buf (y[2], y[3], s);", |v| {
            if v >> 4 == 1 { 12 } else { 3 }
        }),
        ("INV u(.Y(t), .A(s)); \\$_XOR_ v(.A(t), .B(a[0]), .Y(y[0])); assign y[3:1] = 0;", |v| {
            !(v ^ v >> 4) & 1
        }),
        (
            "swap u(a[1:0], y[1:0], ), v(.o(y[3:2]), .i(a[3:2]), .spare());\nendmodule\n\
             module swap(i, o, spare); output [1:0] o; input [1:0] i; output spare;\n\
             assign o = {i[0], i[1]};",
            |v| (v & 5) << 1 | v >> 1 & 5,
        ),
    ];
    for (body, function) in cases {
        assert_computes(&format!("`timescale 1ns/1ps\n/* a */ {}", module(body)), function);
    }
}

#[test]
fn a_clocked_block_equals_its_library_cell() {
    let register = |body| format!("module m(input c, r, d, output q);\n{body}\nendmodule");
    let cell = register("DFFR u(.CK(c), .RN(r), .D(d), .Q(q));");
    for (process, verdict) in [
        ("always @(posedge c, negedge r) if (!r) q <= 0; else q <= d;", Verdict::Equivalent),
        ("always @(posedge c, negedge r) if (!r) q <= 1; else q <= d;", Verdict::NotEquivalent),
        ("always @(negedge c, negedge r) if (!r) q <= 0; else q <= d;", Verdict::NotEquivalent),
        ("always @(posedge c) if (!r) q <= 0; else q <= d;", Verdict::NotEquivalent),
    ] {
        assert_eq!(compare(&cell, &register(process)).verdict, verdict, "{process}");
    }
}

#[test]
fn what_is_not_structural_is_left_to_yosys() {
    for body in [
        "assign y = a * a;",
        "assign y = a << s;",
        "assign y = a[s];",
        "always @* y = a;",
        "always @( * ) y = a;",
        "always @(* ) y = a;",
        "parameter W = 4;",
        "wire signed [1:0] t = a; assign y = t;",
    ] {
        let error = try_read(module(body)).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::NeedsYosys, Some(2)), "{body}");
    }
}

#[test]
fn an_x_fails_a_lone_miter_exactly_if_some_input_shows_it() {
    let check = |condition: &str| {
        let ports = "input [31:0] a, output y";
        let design =
            read(format!("module m({ports});\nassign y = {condition} ? 1'bx : 0;\nendmodule"));
        Checker::default().check(&Miter::single(design).unwrap())
    };
    assert_eq!(check("a == 77 && a[1]").unwrap().verdict, Verdict::Equivalent);
    let found = check("a == 77 && a[2]").unwrap().counterexample.unwrap();
    assert_eq!((&*found.inputs[0].value, &*found.differences[0].gold), ("0x0000004d", "x"));
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (body, message) in [
        ("tran (y[0], s);", "file:2: `tran` is a two-way or resistive switch"),
        ("assign y = a & ghost;", "file:2: net `ghost` is used but nothing drives it"),
        ("assign y = a;\nINV u(.A(s), .Y(y[2]));", "file:3: net `y[2]` has two drivers"),
        ("assign t = s & u, u = ~t, y = t;", "file:2: a combinational loop: t <- u <- t"),
        ("VENDOR u(.A(s), .Y(y[0]));", "file:2: cell `VENDOR` is not defined"),
        ("INV u(y[0], s);", "file:2: net `s` is an input but is driven here"),
        ("assign y = a[4:1];", "file:2: `a[4:1]` does not lie within [3:0]"),
        ("assign y = 4'b12;", "file:2: `4'b12` is not a number"),
        ("/* open", "file:2: this comment is never closed"),
        ("wire [2000000000:0] huge;", "file:2: a width of 2000000001 bits is above the limit"),
        ("assign y = a; endmodule module n(output y); assign y = 0;", "choose one with --top"),
    ] {
        assert_refused(module(body), message);
    }
    assert_refused(module(&format!("assign y = {}a;", "(".repeat(100_000))), "nesting");
    assert_refused("module m(output y);\nassign y = 0;", "the file ends inside a module");
}
