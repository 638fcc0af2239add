//! Whole flows with Yosys, ABC and Icarus Verilog.

use assert_cmd::Command;

use crate::folder::{Folder, Printed, assert_contains, skip};

const LIBERTY: &str = "--liberty examples/cells.lib";

fn abc() -> &'static str {
    if which::which("berkeley-abc").is_ok() { "berkeley-abc" } else { "abc" }
}

/// Whether the tools are there. In CI they must be.
pub fn has_tools() -> bool {
    let mut tools = ["yosys", "iverilog", abc()].into_iter();
    let Some(missing) = tools.find(|tool| which::which(tool).is_err()) else { return true };
    skip(missing);
    false
}

#[track_caller]
fn tool(folder: &Folder, program: &str, arguments: &[&str]) -> String {
    Printed::by(Command::new(program).current_dir(folder.path("")).args(arguments), 0).out
}

#[track_caller]
pub fn yosys(folder: &Folder, script: &str) {
    tool(folder, "yosys", &["-q", "-p", script]);
}

/// What Icarus Verilog prints when it runs these files.
#[track_caller]
pub fn simulate(folder: &Folder, files: &str) -> String {
    let arguments =
        Vec::from_iter(["-g2012", "-o", "compiled"].into_iter().chain(files.split(' ')));
    tool(folder, "iverilog", &arguments);
    tool(folder, "vvp", &["compiled"])
}

/// A folder with `netlist.v`, the example's RTL in library cells, and the cells' models.
fn synthesised() -> Folder {
    let folder = Folder::new();
    yosys(
        &folder,
        "read_verilog examples/mac.v; synth -top mac; dfflibmap -liberty examples/cells.lib; \
         abc -liberty examples/cells.lib; opt_clean; write_verilog -noattr netlist.v; \
         design -reset; read_liberty examples/cells.lib; write_verilog -noattr cells.v",
    );
    folder
}

/// The netlist with its `nth` NAND made a NOR, the net that this drives, and the cell's line.
fn with_changed_cell(netlist: &str, nth: usize) -> (String, String, usize) {
    let (at, _) = netlist.match_indices("NAND2 ").nth(nth).unwrap();
    let (before, after) = (&netlist[..at], &netlist[at + "NAND2".len()..]);
    let net = after.split_once(".Y(").unwrap().1.split_once(')').unwrap().0;
    (format!("{before}NOR2{after}"), net.to_owned(), before.lines().count())
}

#[test]
fn a_synthesised_netlist_is_proved_and_a_changed_cell_is_named() {
    if !has_tools() {
        return;
    }
    let folder = synthesised();
    folder.run(&format!("examples/mac.v netlist.v {LIBERTY}"), 0);
    folder.run(&format!("examples/mac.v examples/mac-netlist.v {LIBERTY}"), 0);
    let netlist = folder.read("netlist.v");
    for nth in (0..netlist.matches("NAND2 ").count()).step_by(4) {
        let (changed, net, line) = with_changed_cell(&netlist, nth);
        folder.write("changed.v", changed);
        let report = folder.json(&format!("examples/mac.v changed.v {LIBERTY} -c 1"), 1);
        let suspects = report["suspects"].as_array().unwrap();
        let is_the_cell =
            |suspect: &serde_json::Value| suspect["name"] == net && suspect["line"] == line;
        assert!(suspects.iter().any(is_the_cell), "{net} is not among {suspects:?}");
    }
}

#[test]
fn the_testbench_shows_a_wrong_next_state_in_icarus() {
    if !has_tools() {
        return;
    }
    let folder = synthesised();
    folder.write("changed.v", with_changed_cell(&folder.read("netlist.v"), 3).0);
    folder.run(&format!("examples/mac.v changed.v {LIBERTY} --cex bench.v"), 1);
    assert_contains(&simulate(&folder, "bench.v changed.v cells.v"), "MISMATCH on register total[");
    assert_eq!(simulate(&folder, "bench.v netlist.v cells.v"), "No difference on this input.\n");

    folder.run(&format!("changed.v examples/mac.v {LIBERTY} --cex bench.v"), 1);
    assert_contains(&simulate(&folder, "bench.v examples/mac.v"), "MISMATCH on register total[");
}

#[test]
fn the_testbench_shows_a_wrong_output_in_icarus() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.run("examples/adder.v examples/adder-bug.v --cex bench.v", 1);
    assert_contains(&simulate(&folder, "bench.v examples/adder-bug.v"), "MISMATCH on sum[3]");
    assert_eq!(simulate(&folder, "bench.v examples/adder.v"), "No difference on this input.\n");

    folder.run("and.blif nand.blif --cex bench.sv", 1);
    assert_contains(&simulate(&folder, "bench.sv"), "MISMATCH on y");
}

/// Proves each of the files that Yosys and ABC write for `rtl` against each other one.
fn all_writers_agree(rtl: &str) {
    let folder = Folder::new();
    folder.write("rtl.v", rtl);
    yosys(
        &folder,
        "read_verilog rtl.v; synth -flatten; write_verilog yosys.v; write_verilog -noexpr cells.v; \
         write_blif -icells -attr -param -cname cells.blif; dffunmap; write_blif yosys.blif; \
         aigmap; opt_clean; write_aiger -symbols yosys.aig; write_aiger -ascii -symbols yosys.aag",
    );
    let script = "read yosys.blif; strash; dc2; write_aiger -s abc.aig; write_verilog abc.v; \
                  write_bench abc.bench; if -K 4; write_blif abc.blif";
    tool(&folder, abc(), &["-q", script]);
    let files = "yosys.v cells.v cells.blif yosys.blif yosys.aig yosys.aag abc.aig abc.v abc.bench abc.blif";
    let files: Vec<&str> = files.split(' ').collect();
    folder.run("rtl.v abc.blif", 0);
    for (index, gold) in files.iter().enumerate() {
        for revised in &files[..index] {
            folder.run(&format!("{gold} {revised} -c 1"), 0);
        }
    }
}

#[test]
fn yosys_and_abc_agree_on_logic() {
    if has_tools() {
        all_writers_agree(
            "module m(input [3:0] a, b, input [0:0] s, output [7:0] y, output one, same);\n\
             assign y = s ? a * b : a + b, one = 1, same = a[0];\nendmodule",
        );
    }
}

#[test]
fn yosys_and_abc_agree_on_registers() {
    if has_tools() {
        all_writers_agree(
            "module m(input clk, clear, load, input [2:0] a, b, output [5:0] y);\n\
             reg [5:0] total = 6'd5; assign y = total ^ a;\n\
             always @(posedge clk) if (clear) total <= 0; else if (load) total <= total + a * b;\n\
             endmodule",
        );
    }
}
