//! The built-in FPGA primitives.

use fastlec::Verdict;

use crate::flows::{has_tools, yosys};
use crate::folder::Folder;
use crate::reading::{assert_computes, assert_refused, compare};

const RTL: &str = "module top(input clock, reset, clear_n, load, input [7:0] a, b, output [7:0] y,
  output reg [7:0] sum, output reg [3:0] mask, output reg flag);
  initial flag = 1;
  assign y = a[0] ? sum - b : {mask, a[7:4] ^ b[3:0]} & {8{b[a[3:1]]}};
  always @(posedge clock) if (reset) sum <= 8'h21; else if (load) sum <= sum + a;
  always @(posedge clock, negedge clear_n) if (!clear_n) mask <= 4'h5; else if (load) mask <= b;
  always @(negedge clock) flag <= a < b;
endmodule";

#[test]
fn a_synthesised_netlist_is_proved_and_a_changed_table_is_refuted() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    for family in ["ice40", "ecp5", "xilinx"] {
        // The iCE40 cannot power up as 1, so Yosys would store the complement under another name.
        let rtl = if family == "ice40" { RTL.replace("flag = 1", "flag = 0") } else { RTL.into() };
        folder.write("rtl.v", rtl);
        yosys(
            &folder,
            &format!(
                "read_verilog rtl.v; synth_{family} -top top; write_verilog -noattr netlist.v"
            ),
        );
        folder.run("rtl.v netlist.v", 0);

        let netlist = folder.read("netlist.v");
        let table = netlist.find("LUT4 #(").or_else(|| netlist.find("LUT2 #(")).unwrap();
        let start = table + netlist[table..].find('\'').unwrap();
        let end = start + netlist[start..].find(')').unwrap();
        folder.write("changed.v", format!("{}'h0{}", &netlist[..start], &netlist[end..]));
        folder.run("rtl.v changed.v", 1);
    }
}

fn logic(body: &str) -> String {
    format!("module m(input [3:0] a, output y);\n{body}\nendmodule")
}

#[test]
fn each_table_and_multiplexer_computes_its_function() {
    for (body, truth) in [
        ("SB_LUT4 #(.LUT_INIT(16'h1e6a)) u(y, a[0], a[1], a[2], a[3]);", 0x1e6a),
        ("SB_LUT4 #(.LUT_INIT(16'h1e6a)) u(.O(y), .I0(a[0]), .I1(a[1]));", 0xaaaa),
        ("SB_CARRY u(.CO(y), .I0(a[0]), .I1(a[1]), .CI(a[2]));", 0xe8e8),
        ("LUT4 #(.INIT(16'h1e6a)) u(.O(y), .I0(a[0]), .I1(a[1]), .I2(a[2]), .I3(a[3]));", 0x1e6a),
        (
            "LUT4 u(.Z(y), .A(a[0]), .B(a[1]), .C(a[2]), .D(a[3])); defparam u.init = \"0x1E6A\";",
            0x1e6a,
        ),
        ("LUT4 #(.INIT(16'h6666)) u(.Z(y), .A(a[0]), .B(a[1]), .C(1'bx));", 0x6666),
        (
            "LUT6_2 #(.INIT(64'hffffffff00001e6a)) u(, y, a[0], a[1], a[2], a[3], 1'b0, 1'b1);",
            0x1e6a,
        ),
        ("MUXF8 u(.O(y), .I0(a[0]), .I1(a[1]), .S(a[2]));", 0xcaca),
        ("MUXCY u(.O(y), .DI(a[0]), .CI(a[1]), .S(a[2]));", 0xcaca),
        ("PFUMX u(.Z(y), .BLUT(a[0]), .ALUT(a[1]), .C0(a[2]));", 0xcaca),
        ("L6MUX21 u(.Z(y), .D0(a[0]), .D1(a[1]), .SD(a[2]));", 0xcaca),
        ("VCC v(.P(high)); XORCY u(.O(y), .CI(high), .LI(a[0]));", 0x5555),
        ("OBZPU u(.O(y), .I(a[0]), .T(a[1]));", 0xeeee),
        (
            "wire [7:0] c; assign y = c[4];\n\
             CARRY8 #(.CARRY_TYPE(\"DUAL_CY4\")) u(.CO(c), .CI(a[0]), .CI_TOP(a[1]), .DI(0), .S(255));",
            0xcccc,
        ),
    ] {
        assert_computes(&logic(body), |value| truth >> value);
    }
}

#[test]
fn each_register_equals_its_process() {
    let module = |body: &str| format!("module m(input c, e, r, d, output q);\n{body}\nendmodule");
    let pins = ".Q(q), .C(c), .D(d)";
    let cases = [
        (format!("SB_DFFE u({pins});"), "0; always @(posedge c) q <= d;"),
        (
            format!("SB_DFFNESS u({pins}, .E(e), .S(r));"),
            "0; always @(negedge c) if (e) q <= d | r;",
        ),
        (
            format!("FDSE u({pins}, .CE(e), .S(r));"),
            "1; always @(posedge c) if (e | r) q <= d | r;",
        ),
        (
            format!(
                "FDCE_1 #(.INIT(1), .IS_CLR_INVERTED(1), .IS_D_INVERTED(1)) u({pins}, .CE(e), .CLR(r));"
            ),
            "1; always @(negedge c, negedge r) if (!r) q <= 0; else if (e) q <= !d;",
        ),
        (
            "FD1P3BX u(.Q(q), .CK(c), .D(d), .SP(e), .PD(r));".to_owned(),
            "1; always @(posedge c, posedge r) if (r) q <= 1; else if (e) q <= d;",
        ),
        (
            "TRELLIS_FF #(.CEMUX(\"INV\"), .CLKMUX(\"INV\"), .LSRMUX(\"INV\")) u(c, r, e, d, , q);"
                .to_owned(),
            "0; always @(negedge c) if (!r) q <= 0; else if (!e) q <= d;",
        ),
        (
            "LDPE u(.Q(q), .G(c), .GE(e), .D(d), .PRE(r));".to_owned(),
            "1; \\$_DLATCH_PP1_ u(.Q(q), .E(c & e), .D(d), .R(r));",
        ),
    ];
    for (index, (cell, _)) in cases.iter().enumerate() {
        for (other, (_, process)) in cases.iter().enumerate() {
            let report = compare(&module(&format!("initial q = {process}")), &module(cell));
            assert_eq!(report.verdict == Verdict::Equivalent, index == other, "{cell} {process}");
            assert!(
                index != other || report.warnings.iter().all(|text| !text.contains("reset value"))
            );
        }
    }
}

#[test]
fn a_pad_is_driven_and_read() {
    let module = |body| format!("module m(input i, t, output o, inout p);\n{body}\nendmodule");
    for cell in [
        "IOBUF #(.DRIVE(8)) u(.I(i), .T(t), .O(o), .IO(p));",
        "BB u(.I(i), .T(t), .O(o), .B(p));",
        "TRELLIS_IO #(.DIR(\"BIDIR\")) u(.I(i), .T(t), .O(o), .B(p));",
    ] {
        let report = compare(&module("assign p = t ? 1'bz : i, o = p;"), &module(cell));
        assert_eq!(report.verdict, Verdict::Equivalent, "{cell}");
    }
}

#[test]
fn what_is_not_understood_is_refused() {
    for (body, message) in [
        (
            "LUT1 #(.INIT(4'h8)) u(y, a[0]);",
            "file:2: the parameter `INIT` of `LUT1` must be a number of 2 bits",
        ),
        ("LUT1 #(2'h1) u(y, a[0]);", "a parameter of `LUT1` is given by position"),
        ("LUT1 #(.EQN(\"~I0\")) u(y, a[0]);", "the parameter `EQN` of `LUT1` is not known"),
        ("TRELLIS_FF #(.SRMODE(\"CE_OVER_LSR\")) u(.Q(y));", "must be one of LSR_OVER_CE, ASYNC"),
        ("LUT2 #(.INIT(4'h8)) u(.O(y), .I0(a[0]));", "pin `u.I1` is used but not connected"),
        ("GSR u(.GSR(a[0])); assign y = 0;", "cell `GSR` cannot be checked"),
    ] {
        assert_refused(logic(body), message);
    }
}
