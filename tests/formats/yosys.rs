//! Behavioural Verilog and SystemVerilog, read through Yosys.

use fastlec::Loader;

use crate::flows::{has_tools, yosys};
use crate::folder::{Folder, Printed, assert_contains};
use crate::reading::table;

/// The body stands on line 2.
fn module(body: &str) -> String {
    format!("module m(input [2:0] a, b, output logic [5:0] y);\n{body}\nendmodule\n")
}

#[test]
fn behavioural_code_computes_its_function() {
    type Function = fn(u64, u64) -> u64;
    if !has_tools() {
        return;
    }
    let cases: [(_, Function); 6] = [
        ("always_comb case (a[0]) 0: y = b; 1: y = b + 1; endcase", |a, b| b + (a & 1)),
        ("assign y = a * b;", |a, b| a * b),
        ("assign y = $signed(a) - $signed(b);", |a, b| (a ^ 4).wrapping_sub(b ^ 4)),
        ("always_comb case (a) 0: y = b; 5: y = b << 2; default: y = 9; endcase", |a, b| match a {
            0 => b,
            5 => b << 2,
            _ => 9,
        }),
        ("always @* begin y = 0; for (int i = 0; i < 3; i++) y = y + a[i]; end", |a, _| {
            a.count_ones().into()
        }),
        (
            "up #(.N(2)) u(a, y);\nendmodule\n\
             module up #(parameter N = 1) (input [2:0] i, output [5:0] o); assign o = i << N;",
            |a, _| a << 2,
        ),
    ];
    for (body, function) in cases {
        let design = Loader::default().parse("m.sv", module(body).as_bytes()).unwrap();
        let expected = (0..64).map(|value| function(value & 7, value >> 3) & 63);
        assert_eq!(table(&design), Vec::from_iter(expected), "{body}");
    }
}

#[test]
fn a_fault_is_named_with_its_line_in_the_source() {
    if !has_tools() {
        return;
    }
    for (body, message) in [
        ("assign y = a * ;", "m.sv:2: Yosys stops: syntax error"),
        ("assign y = y + a;", "m.sv:2: a combinational loop"),
        ("assign y = a + b; assign y[0] = a < b;", "m.sv:2: net `y[0]` has two drivers"),
        ("VENDOR u(.A(a + b), .Y(y));", "m.sv:2: cell `VENDOR` is not defined"),
    ] {
        let error = Loader::default().parse("m.sv", module(body).as_bytes()).unwrap_err();
        assert_contains(&error.to_string(), message);
    }
}

#[test]
fn an_x_of_rtl_is_a_dont_care_in_gold_and_a_difference_in_revised() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.write("plain.sv", module("assign y = a + 0;"));
    for (body, warning) in [
        ("assign y = a > b ? a : 'x;", ""),
        ("wire [2:0] ghost; assign y = a > b ? a : a + ghost;", "nothing drives these nets"),
        ("reg [5:0] r; always @(posedge a[0]) r <= 'x; assign y = a > b ? a : r;", ""),
    ] {
        folder.write("open.sv", module(body));
        assert_contains(&folder.run("open.sv plain.sv", 0).err, warning);
        assert_eq!(folder.json("open.sv plain.sv", 0)["dont_care_points"], 6, "{body}");
        assert_contains(&folder.run("plain.sv open.sv", 1).out, "revised 0bxxxxxx");
    }
}

#[test]
fn top_picks_the_module_and_names_stay_data() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    let named = |name: &str, body| module(body).replacen(" m(", &format!(" \\{name} ("), 1);
    let source = named("x;help", "assign y = a * b;") + &named("sum", "assign y = a + b;");
    let file = "-two modules; \"quoted\" #1 *.sv";
    folder.write(file, source);
    folder.write("product.v", module("assign y = b * a;"));
    let run = |flags: &str, code| {
        Printed::by(folder.command(flags).args(["product.v", "--", file]), code)
    };
    run("--top x;help", 0);
    run("--top m --top sum", 1);
    assert_contains(&run("", 2).err, "choose one with --top");
    assert_contains(&run("--top other", 2).err, "there is no module `other`");
}

#[test]
fn an_included_file_is_found_beside_the_source() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.write("rtl/defines.vh", "`define ZERO (a - a)\n");
    folder.write("rtl/m.v", "`include \"defines.vh\"\n".to_owned() + &module("assign y = `ZERO;"));
    folder.run("rtl/m.v", 0);
}

#[test]
fn a_memory_and_a_hierarchy_are_proved_against_their_synthesis() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.write(
        "rtl.v",
        "module stage #(parameter W = 1) (input clk, input [W-1:0] d, output reg [W-1:0] q);\n\
           always @(posedge clk) q <= d + 1;\n\
         endmodule\n\
         module top(input clk, write, input [1:0] to, from, input [2:0] d, output [2:0] y);\n\
           reg [2:0] words [0:3];\n\
           always @(posedge clk) if (write) words[to] <= d;\n\
           stage #(3) last(clk, words[from] ^ d, y);\n\
         endmodule\n",
    );
    for flags in ["", "-flatten"] {
        yosys(
            &folder,
            &format!("read_verilog rtl.v; synth {flags} -top top; write_verilog gates.v"),
        );
        folder.run("rtl.v gates.v", 0);
    }
}

#[test]
fn registers_that_synthesis_merges_or_drops_need_no_partner() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    let rtl = "module stage(input clk, load, input [3:0] d, output reg [3:0] q);\n\
          always @(posedge clk) if (load) q <= d;\n\
        endmodule\n\
        module top(input clk, load, input [1:0] a, b, output [3:0] y);\n\
          wire [3:0] p, q, r;\n\
          stage first(clk, load, {2'b00, a}, p), copy(clk, load, {b, a}, q), last(clk, 1'b1, p, r);\n\
          assign y = p + (q ^ r);\n\
        endmodule\n";
    folder.write("rtl.v", rtl);
    yosys(&folder, "read_verilog rtl.v; synth -flatten -top top; write_verilog gates.v");
    assert_contains(&folder.run("rtl.v gates.v --combinational", 0).err, "constants or copies");
    assert_contains(&folder.run("rtl.v gates.v", 0).out, "c related: always 0");

    folder.write("wrong.v", rtl.replace("q ^ r", "q | r"));
    folder.run("wrong.v gates.v --cex bug.cex", 1);
    folder.run("sim wrong.v gates.v bug.cex", 1);
    folder.write("extra.v", rtl.replace("2'b00", "a ^ b"));
    folder.run("extra.v gates.v", 1);
    assert_contains(&folder.run("extra.v gates.v --combinational", 2).err, "has no partner");
}

#[test]
fn without_yosys_the_error_says_what_to_install() {
    let folder = Folder::new();
    let printed = Printed::by(folder.command("examples/mac.v").env("PATH", folder.path("")), 2);
    assert_contains(&printed.err, "examples/mac.v:12: `+` here is not structural Verilog");
    assert_contains(&printed.err, "apt install yosys");
}
