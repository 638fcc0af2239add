//! `--config`, as OpenROAD-flow-scripts uses it.

use assert_cmd::Command;

use crate::folder::{Folder, Printed, assert_contains, skip};

const CONFIG: &str = include_str!("fixtures/flow.yml");
const GOLD: &str = "module top(input a, b, output y); NAND2 g(.A(a), .B(b), .Y(y)); endmodule";
/// A cell that nothing defines, like this one, is left out with a warning.
const REPAIRED: &str = "module top(input a, b, output y); wire n, m; TAP t();
    NAND2 g(.A(b), .B(a), .Y(n)); INV i(.A(n), .Y(m)); INV j(.A(m), .Y(y)); endmodule";

fn config_for(gold: &str, revised: &str) -> String {
    CONFIG.replace("examples/serial.v", gold).replace("examples/serial-netlist.v", revised)
}

fn netlists() -> Folder {
    let folder = Folder::new();
    folder.write("gold.v", GOLD);
    folder.write("repaired.v", REPAIRED);
    folder.write("faulty.v", REPAIRED.replace("NAND2", "NOR2"));
    folder.write("flow.yml", config_for("gold.v", "repaired.v"));
    folder
}

/// Whether Tcl's `exec` takes the run for a success, and the log.
fn under_tcl(folder: &Folder, revised: &str, flags: &str) -> (bool, String) {
    folder.write("flow.yml", config_for("gold.v", revised));
    folder.write("run.tcl", "puts [catch {exec [lindex $argv 0] --config flow.yml}]");
    let mut tcl = Command::new("tclsh");
    tcl.args(["run.tcl", env!("CARGO_BIN_EXE_fastlec")]).current_dir(folder.path(""));
    (Printed::by(tcl.env("FASTLEC_FLAGS", flags), 0).out == "0\n", folder.read("check.log"))
}

#[test]
fn under_tcl_only_a_proof_passes_and_a_warning_does_no_harm() {
    if which::which("tclsh").is_err() {
        return skip("tclsh");
    }
    let folder = netlists();
    let (has_passed, log) = under_tcl(&folder, "faulty.v", "");
    assert!(!has_passed && log.contains("Found difference") && log.contains("\nv a = "), "{log}");
    let (has_passed, log) = under_tcl(&folder, "repaired.v", "--verbose");
    assert!(has_passed && log.contains("warning: ") && !log.contains("Found difference"), "{log}");
    let (has_passed, log) = under_tcl(&folder, "missing.v", "");
    assert!(!has_passed && log.contains("error: missing.v"), "{log}");

    folder.run("gen multiplier 24 -o gold.aig hard.aig", 0);
    std::fs::copy(folder.path("gold.aig"), folder.path("gold.v")).unwrap();
    let (has_passed, log) = under_tcl(&folder, "hard.aig", "--engines sat --timeout '0.5'");
    assert!(!has_passed && log.contains("the time ran out\ns Unknown."), "{log}");
}

#[test]
fn without_a_log_the_warnings_go_to_standard_output() {
    let folder = netlists();
    folder.write("bare.yml", folder.read("flow.yml").replace("log_file", "solver"));
    let printed = folder.run("--config bare.yml", 0);
    assert_contains(&printed.out, "warning: bare.yml: the key \"solver\" has no effect");
    assert!(printed.out.ends_with("s Equivalent.\n") && printed.err.is_empty(), "{}", printed.err);
}

#[test]
fn a_file_is_read_as_editors_save_it() {
    let folder = netlists();
    let plain = folder.read("flow.yml");
    let marked = format!("\u{feff}{}", plain.replace('\n', "\r\n"));
    let wide = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
    let inline = "{input_paths: [gold.v, 'repaired.v'], liberty_files: [examples/cells.lib]}";
    for bytes in [marked.as_bytes(), &wide, inline.as_bytes()] {
        folder.write("saved.yml", bytes);
        folder.run("--config saved.yml", 0);
    }
    folder.write("bare.yml", "input_paths: [and.blif, nand.blif]\nliberty_files:\nlog_file: log\n");
    folder.run("--config bare.yml", 1);
}

#[test]
fn a_bad_file_or_variable_is_refused_by_name() {
    let folder = netlists();
    let plain = folder.read("flow.yml");
    for (from, to, message) in [
        ("  - repaired.v\n", "", "bad.yml: `input_paths` must list two designs, not 1"),
        ("  - repaired.v", "  - [a.v, b.v]", "bad.yml:4: "),
        ("input_paths", "inputs", "input_paths"),
        ("format: verilog", "format: naja_if", "bad.yml: `format` is \"naja_if\""),
        ("format: verilog", "log_file: other.log", "bad.yml:7: "),
        ("check.log", "gold.v", "gold.v: this run already uses that file"),
        ("check.log", "bad.yml", "bad.yml: this run already uses that file"),
        ("check.log", "nowhere/check.log", "nowhere/check.log: cannot write it"),
    ] {
        folder.write("bad.yml", plain.replace(from, to));
        assert_contains(&folder.run("--config bad.yml", 2).err, message);
    }
    assert_eq!(folder.read("gold.v"), GOLD);
    for flags in ["--timeout", "'open", "third.v"] {
        let mut command = folder.command("--config flow.yml");
        let printed = Printed::by(command.env("FASTLEC_FLAGS", flags), 2);
        assert_contains(&printed.err, "error: FASTLEC_FLAGS");
    }
}
