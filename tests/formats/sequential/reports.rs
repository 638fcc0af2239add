//! What the command says and saves about relations and traces.

use crate::flows::{has_tools, simulate, yosys};
use crate::folder::{Folder, assert_contains};

/// A controller with a state machine, a ROM behind a register, a copy and a constant.
const RTL: &str = "
module top(input clk, resetn, go, input [3:0] a, output reg [3:0] y, output busy);
  (* fsm_encoding = \"one-hot\" *) reg [2:0] state;
  reg [3:0] held, copy, index, entry;
  reg [1:0] mode;
  assign busy = !(state == 3'd0);
  always @* case (index)
    0: entry = 9; 1: entry = 3; 2: entry = 14; 3: entry = 7; 4: entry = 1; 5: entry = 12;
    6: entry = 2; 7: entry = 11; 8: entry = 5; 9: entry = 3; 10: entry = 8; default: entry = 0;
  endcase
  always @(posedge clk) begin
    if (go) begin held <= a; copy <= a; mode <= {1'b1, a[0]}; end
    if (go) index <= ~a;
    if (!resetn) begin state <= 0; y <= 0; end
    else case (state)
      0: if (go) state <= 1;
      1: begin y <= y + held; state <= 2; end
      2: begin y <= y ^ entry; state <= a[1] ? 3 : 4; end
      3: begin y <= y - copy; state <= 4; end
      4: begin y <= y + mode; state <= 0; end
    endcase
  end
endmodule
";

fn synthesised() -> Folder {
    let folder = Folder::new();
    folder.write("rtl.v", RTL);
    yosys(
        &folder,
        "read_verilog rtl.v; synth -top top; dfflibmap -liberty examples/cells.lib; \
         abc -liberty examples/cells.lib; opt_clean; write_verilog -noattr netlist.v; \
         design -reset; read_liberty examples/cells.lib; write_verilog -noattr cells.v",
    );
    folder
}

const PAIR: &str = "rtl.v netlist.v --liberty examples/cells.lib";

#[test]
fn default_synthesis_is_proved_and_the_relation_is_told_and_certified() {
    if !has_tools() {
        return;
    }
    let folder = synthesised();
    let printed = folder.run(&format!("{PAIR} --proof saved --write-map pairs.map"), 0).out;
    assert_contains(&printed, "c related: one state machine: gold state[2:0]; revised state[");
    assert_contains(
        &printed,
        "c related: functions of the other design's registers: revised entry",
    );
    assert_contains(&printed, "c related: always 0: gold !mode[1]");
    assert_contains(&printed, "c assumed: the designs start from a reset: `resetn=0`");
    assert_contains(&folder.read("pairs.map"), "\ny[0] y[0]\n");
    folder.run(&format!("{PAIR} --map pairs.map --reset resetn=0"), 0);
    assert_contains(&folder.run(&format!("{PAIR} --combinational"), 2).err, "has no partner");
    assert_contains(&folder.run(&format!("{PAIR} --reset resetm"), 2).err, "did you mean `resetn`");

    assert_contains(&folder.run(&format!("verify {PAIR} --proof saved"), 0).out, "from a reset");
    let certificate = folder.read("saved");
    let lines = Vec::from_iter(certificate.lines());
    let is_tie = |line: &str| {
        ["relation row", "relation const", "relation copy"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    for dropped in (0..lines.len()).filter(|&at| is_tie(lines[at])).step_by(5) {
        folder.write("altered", [&lines[..dropped], &lines[dropped + 1..]].concat().join("\n"));
        folder.run(&format!("verify {PAIR} --proof altered"), 1);
    }
}

#[test]
fn a_trace_shows_its_mismatch_in_icarus() {
    if !has_tools() {
        return;
    }
    let folder = synthesised();
    let netlist = folder.read("netlist.v");
    let changed = "rtl.v changed.v --liberty examples/cells.lib";
    let mut traces = 0;
    for (at, _) in netlist.match_indices("XOR2 ").step_by(2).take(4) {
        folder.write("changed.v", format!("{}NOR2{}", &netlist[..at], &netlist[at + 4..]));
        let report =
            folder.json(&format!("{changed} --cex bench.v --cex bug.cex --cex bug.vcd"), 1);
        assert!(report["counterexample"]["trace"]["cycles"].as_array().unwrap().len() > 1);
        assert_contains(&simulate(&folder, "bench.v changed.v cells.v"), "MISMATCH on y[");
        assert_eq!(
            simulate(&folder, "bench.v netlist.v cells.v"),
            "No difference on this input.\n"
        );
        folder.run(&format!("sim {changed} bug.cex"), 1);
        assert_contains(&folder.read("bug.vcd"), "\n#6\n");
        traces += 1;
    }
    assert!(traces > 0);
}

#[test]
fn a_retimed_pipeline_is_proved_and_a_shorter_one_is_not() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    let rtl = "module top(input clk, input [5:0] a, b, c, output reg [11:0] y);\n\
        reg [5:0] x, w, d, e; reg [11:0] p;\n\
        always @(posedge clk) begin x <= a; w <= b; d <= c; e <= d; p <= x * w; y <= p + e; end\n\
        endmodule";
    folder.write("rtl.v", rtl);
    yosys(
        &folder,
        "read_verilog rtl.v; synth -top top; abc -dff -D 1; opt_clean; write_verilog gates.v",
    );
    assert_contains(&folder.run("rtl.v gates.v", 0).out, "c related: ");
    folder.write("short.v", rtl.replace("e <= d", "e <= c"));
    assert_contains(&folder.run("short.v gates.v", 1).out, "c cycle 3");
}

/// Each of these is equal from some state at power-up, and nothing says that it starts there.
#[test]
fn no_convenient_power_up_is_assumed() {
    let module = |body: &str| format!("module top(input clk, a, output y); {body} endmodule");
    let folder = Folder::new();
    for (gold, revised) in [
        ("assign y = a;", "reg ready; always @(posedge clk) ready <= 1; assign y = a & ready;"),
        (
            "assign y = a;",
            "reg stuck; always @(posedge clk) stuck <= stuck & a; assign y = a | stuck;",
        ),
        (
            "reg q; always @(posedge clk) q <= q & a; assign y = q;",
            "reg q; always @(posedge clk) q <= q & ~a; assign y = q;",
        ),
        (
            "reg p, q; always @(posedge clk) begin p <= a; q <= a; end assign y = p;",
            "reg p, q; always @(posedge clk) begin p <= a; q <= a; end assign y = q;",
        ),
    ] {
        folder.write("gold.v", module(gold));
        folder.write("revised.v", module(revised));
        folder.run("gold.v revised.v", 1);
    }
}

#[test]
fn a_difference_under_a_guess_is_unknown_without_a_trace() {
    let folder = Folder::new();
    let module = |name: &str, value: u64| {
        format!(
            "module top(input clk, a, output y); reg [299:0] {name} = 0;\n\
             always @(posedge clk) {name} <= {{{name}[298:0], a}};\n\
             assign y = {name}[299:260] == 40'd{value}; endmodule"
        )
    };
    folder.write("gold.v", module("line", 0x12_3456_789a));
    folder.write("revised.v", module("delay", 0x12_3456_789b));
    assert_contains(&folder.run("gold.v revised.v", 3).out, "could not be related");
}

/// `p` and `q` load the same values, but may power up apart. Synthesis has merged `r` and `s` into
/// one each, and no name says which.
#[test]
fn a_merged_register_is_tied_to_the_copy_that_is_read_in_its_place() {
    let folder = Folder::new();
    let module = |registers: &str, loads: &str, first: &str, second: &str| {
        format!(
            "module top(input clk, load, a, input [3:0] x, output reg [3:0] y); reg {registers};\n\
             always @(posedge clk) if (load) begin p <= a; q <= a; {loads} end\n\
             always @(posedge clk) y <= x * {{{second}, {first}, q, p}}; endmodule"
        )
    };
    let unlike = "r <= a & x[0] | a & ~x[0]; s <= a & (x[1] | x[2]) | a & ~x[1];";
    folder.write("gold.v", module("p, q, r, s", unlike, "r", "s"));
    for [first, second] in [["p", "q"], ["q", "p"], ["q", "q"]] {
        folder.write("revised.v", module("p, q", "", first, second));
        let report = folder.json("gold.v revised.v", 0);
        let groups = report["relation"].as_array().unwrap();
        let leader = |name: &str| {
            let group =
                groups.iter().find(|own| own["gold"].as_array().unwrap().contains(&name.into()));
            group.unwrap()["revised"][0].clone()
        };
        assert_eq!([leader("r"), leader("s")], [first, second], "{report}");
    }
}

/// Only the made-up names of the instances pair these registers, and the fault cannot reach an
/// output within any search from the start.
#[test]
fn one_wrong_gate_among_guessed_pairs_is_a_difference_with_its_assumption() {
    let folder = Folder::new();
    let module = |net: &str, gate: &str| {
        let stage = |at: usize| {
            let data = if at == 1 { "t".to_owned() } else { format!("_{net}{at}_") };
            format!("\\$_DFF_P_ _{at}_ (.C(clk), .D({data}), .Q(_{net}{}_));\n", at + 1)
        };
        let stages = String::from_iter((0..2000).map(stage));
        format!(
            "module top(input clk, a, b, output y);\nassign _{net}0_ = a, t = _{net}1_ {gate} b;\n\
             {stages}assign y = _{net}2000_;\nendmodule"
        )
    };
    folder.write("gold.v", module("100", "&"));
    folder.write("revised.v", module("200", "|"));
    let printed = folder.run("gold.v revised.v", 1).out;
    assert_contains(&printed, "c look at t (revised.v:2)");
    assert_contains(
        &printed,
        "c assumed: registers that have only made-up names are paired by those",
    );
}

/// Both `p` and `r` only ever load 0. Synthesis has not seen that, but has merged them.
#[test]
fn a_constant_register_may_have_been_merged_into_another() {
    let folder = Folder::new();
    let module = |registers: &str, load: &str, high: &str| {
        format!(
            "module top(input clk, load, input [1:0] a, output reg [1:0] y); reg {registers};\n\
             always @(posedge clk) if (load) begin p <= a[0] + a[1] + 2'd0 > 2'd2; {load} end\n\
             always @(posedge clk) y <= a + {{{high}, p}}; endmodule"
        )
    };
    folder.write("gold.v", module("p, r", "r <= (a | 2'd1) == (a ^ 2'd2) * 2'd2;", "r"));
    folder.write("revised.v", module("p", "", "p"));
    assert_contains(&folder.run("gold.v revised.v", 0).out, "equal: gold p, r; revised p");
}
