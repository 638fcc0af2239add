//! RTL's arithmetic against rewritten RTL, and against netlists that have rebuilt and dissolved it.

use assert_cmd::Command;

use crate::folder::{Folder, Printed, assert_contains, skip};

/// Far above what any of these needs. It turns a hang into a failure.
const LIMIT: &str = "-t 120";

fn has_yosys() -> bool {
    which::which("yosys").inspect_err(|_| skip("Yosys")).is_ok()
}

/// Writes a module whose body stands on line 2.
fn write_module(folder: &Folder, name: &str, ports: &str, body: &str) {
    folder.write(name, format!("module m({ports});\n{body}\nendmodule\n"));
}

/// Maps a circuit to LUTs after ABC's optimisation, which leaves few adder cells whole.
fn dissolve(folder: &Folder, name: &str) -> bool {
    let Ok(abc) = which::which("berkeley-abc").or_else(|_| which::which("abc")) else {
        skip("ABC");
        return false;
    };
    let script =
        format!("read {name}; strash; dc2; dch; if -K 6; mfs; strash; write_aiger -s {name}");
    Printed::by(Command::new(abc).current_dir(folder.path("")).args(["-q", &script]), 0);
    true
}

#[test]
fn rewritten_datapath_is_proved_with_a_certificate_that_fails_for_a_faulty_one() {
    if !has_yosys() {
        return;
    }
    let folder = Folder::new();
    let unsigned = "input [15:0] a, b, c, output [47:0] y";
    let mut certificates = String::new();
    for (ports, gold, revised) in [
        (unsigned, "assign y = a * c + b * c;", "wire [16:0] s = a + b; assign y = s * c;"),
        (
            unsigned,
            "wire [31:0] p = a * b; assign y = p * c;",
            "wire [31:0] p = b * c; assign y = a * p;",
        ),
        (
            "input signed [15:0] a, b, c, output signed [32:0] y",
            "assign y = a * c - b * c;",
            "wire signed [16:0] s = a - b; assign y = s * c;",
        ),
        (
            "input [23:0] a, b, output [23:0] y",
            "wire [47:0] p = a * b; assign y = p[47:24];",
            "wire [47:0] p = b * a; assign y = p[47:24];",
        ),
    ] {
        write_module(&folder, "gold.v", ports, gold);
        write_module(&folder, "revised.v", ports, revised);
        folder.run(&format!("gold.v revised.v {LIMIT} --proof saved"), 0);
        certificates += &folder.read("saved");
        folder.run("verify gold.v revised.v --proof saved", 0);
        // One word lacks its top bit.
        let narrow = revised.replace("[16:0] s", "[15:0] s").replace("[31:0] p", "[30:0] p");
        write_module(&folder, "revised.v", ports, &narrow.replace("p[47:24]", "p[46:24]"));
        folder.run(&format!("gold.v revised.v {LIMIT}"), 1);
        folder.run("verify gold.v revised.v --proof saved", 1);
    }
    for step in ["\ncell ", "\nlemma ", "\nexact ", "\nwithin "] {
        assert!(certificates.contains(step), "no certificate has {step:?}");
    }
}

#[test]
fn proved_words_are_told_as_formulas_and_so_are_those_that_held_out() {
    let folder = Folder::new();
    folder.run("gen mac 24 --revised booth4-dadda-sklansky -o a.aig b.aig", 0);
    let report = folder.json(&format!("a.aig b.aig {LIMIT}"), 0);
    assert_contains(report["words"][0]["text"].as_str().unwrap(), "] = a*b + c");
    assert!(report["words"][0]["file"].is_null() && report["held_out"][0].is_null());
    if !has_yosys() {
        return;
    }
    let ports = "input [19:0] a, b, c, output [41:0] y";
    write_module(&folder, "gold.v", ports, "assign y = a * b + c;");
    write_module(&folder, "revised.v", ports, "assign y = c + b * a;");
    let told = folder.run(&format!("gold.v revised.v {LIMIT} --verbose"), 0).err;
    assert_contains(&told, "c proved as a word: y[40:0] = a*b + c (gold.v:2)");
    let unknown = folder.run("gold.v revised.v --engines sat -t 1", 3).out;
    assert_contains(&unknown, "c held out: y[40:0] = a*b + c (gold.v:2)");
}

#[test]
fn a_dissolved_multiplier_is_proved_by_a_twin_from_rtl_and_from_gates() {
    let folder = Folder::new();
    for (signed, architecture, golds) in [
        ("", "booth4-wallace-koggestone", &["gold.v", "gold.aig"][..]),
        ("signed", "booth4-array-sklansky", &["gold.v", "gold.aig"]),
        // Against gates the algebra goes first, and copes with this one.
        ("", "booth8-wallace-sklansky", &["gold.v"]),
    ] {
        let flag = if signed.is_empty() { "" } else { "--signed" };
        folder.run(&format!("gen multiplier 20 {flag} --gold plain-dadda-brentkung --revised {architecture} -o gold.aig netlist.aig"), 0);
        if !has_yosys() || !dissolve(&folder, "netlist.aig") {
            return;
        }
        write_module(
            &folder,
            "gold.v",
            &format!("input {signed} [19:0] a, b, output [39:0] y"),
            "assign y = a * b;",
        );
        folder.run("gen copy netlist.aig --bug rare -o faulty.aig", 0);
        for gold in golds {
            assert_proved_by(&folder, "twin", [gold, "netlist.aig"]);
            folder.run(&format!("{gold} faulty.aig {LIMIT}"), 1);
        }
    }
}

/// Synthesises a module with Yosys, and dissolves its adder cells.
fn synthesise(folder: &Folder, name: &str, ports: &str, body: &str) -> bool {
    write_module(folder, "source.v", ports, body);
    let script = format!(
        "read_verilog source.v; synth -flatten -noabc; aigmap; write_aiger -symbols {name}"
    );
    Printed::by(Command::new("yosys").current_dir(folder.path("")).args(["-q", "-p", &script]), 0);
    dissolve(folder, name)
}

/// Proves the pair by this step with a certificate that verifies.
#[track_caller]
fn assert_proved_by(folder: &Folder, step: &str, [gold, revised]: [&str; 2]) {
    let report = folder.json(&format!("{gold} {revised} {LIMIT} -c 1 --proof saved"), 0);
    assert!(report["statistics"]["proved_by"][step].as_u64() > Some(0), "{report}");
    folder.run(&format!("verify {gold} {revised} --proof saved"), 0);
}

#[test]
fn two_dissolved_netlists_are_proved_by_a_twin_of_each() {
    let folder = Folder::new();
    for (ports, gold, revised) in [
        (
            "input [19:0] a, b, output [19:0] y",
            "wire [39:0] p = a * b; assign y = p[39:20];",
            "wire [39:0] p = b * a; assign y = p[39:20];",
        ),
        (
            "input signed [17:0] a, b, output [17:0] y",
            "wire signed [35:0] p = a * b; assign y = p[35:18];",
            "wire signed [35:0] p = b * a; assign y = p[35:18];",
        ),
        (
            "input [19:0] a, b, input s, output [19:0] y",
            "wire [39:0] p = a * b; assign y = s ? p[39:20] : p[19:0];",
            "wire [39:0] p = b * a; assign y = s ? p[39:20] : p[19:0];",
        ),
    ] {
        if !has_yosys() || !synthesise(&folder, "gold.aig", ports, gold) {
            return;
        }
        synthesise(&folder, "revised.aig", ports, revised);
        assert_proved_by(&folder, "twin", ["gold.aig", "revised.aig"]);
        folder.run("gen copy revised.aig --bug rare -o faulty.aig", 0);
        folder.run(&format!("gold.aig faulty.aig {LIMIT}"), 1);
    }
}

#[test]
fn rows_that_rely_on_the_bound_of_their_remainder_are_proved_and_narrower_ones_refuted() {
    if !has_yosys() {
        return;
    }
    let folder = Folder::new();
    // The remainder of row i keeps only its lowest bits, as many as WIDTH says.
    let root = "reg [49:0] r, t; integer i; always @* begin r = 0; y = 0; \
        for (i = 0; i < 24; i = i + 1) begin r = {r, a[46-2*i+:2]}; t = {y, 2'b01}; \
        y = {y, r >= t}; if (y[0]) r = r - t; r = r & ~(~50'd0 << (WIDTH)); end end";
    let quotient = "reg [47:0] r; integer i; always @* begin r = 0; y = 0; \
        for (i = 0; i < 32; i = i + 1) begin r = {r, a[31-i]}; \
        y = {y, r >= b}; if (y[0]) r = r - b; r = r & ~(~48'd0 << (WIDTH)); end end";
    for (ports, body, [wide, enough, narrow]) in [
        ("input [47:0] a, output reg [23:0] y", root, ["i + 4", "i + 2", "i + 1"]),
        ("input [31:0] a, input [15:0] b, output reg [31:0] y", quotient, ["18", "16", "15"]),
    ] {
        for (name, width) in [("gold.v", wide), ("revised.v", enough), ("faulty.v", narrow)] {
            write_module(&folder, name, ports, &body.replace("WIDTH", width));
        }
        assert_proved_by(&folder, "rows", ["gold.v", "revised.v"]);
        folder.run(&format!("gold.v faulty.v {LIMIT}"), 1);
    }
}
