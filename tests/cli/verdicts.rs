//! The verdict as text, as JSON and as an exit code.

use serde_json::json;

use crate::folder::{Folder, Printed, assert_contains};

#[test]
fn the_examples_do_what_their_page_says() {
    let folder = Folder::new();
    let proved = folder.run("examples/multiplier-array.aig examples/multiplier-booth.aig", 0);
    assert_eq!(proved.out, "c 24 of 24 proved: y[23:0]\ns Equivalent.\n");
    assert_eq!(proved.err, "");
    folder.run("examples/multiplier-miter.aig", 0);
    let refuted = folder.run("examples/adder.v examples/adder-bug.v", 1);
    assert_contains(&refuted.out, "c look at carry[3] (examples/adder-bug.v:");
}

#[test]
fn standard_output_has_one_verdict_and_only_marked_lines() {
    let folder = Folder::new();
    for (line, code, verdict) in [
        ("and.blif and-spare-input.blif", 0, "s Equivalent."),
        ("and.blif nand.blif", 1, "s Not Equivalent."),
        ("zero.aag", 0, "s Equivalent."),
        ("needle.aag", 1, "s Not Equivalent."),
    ] {
        let out = folder.run(line, code).out;
        let unmarked =
            out.lines().filter(|line| !line.starts_with("c ") && !line.starts_with("v "));
        assert_eq!(unmarked.collect::<Vec<_>>(), [verdict]);
    }
}

#[test]
fn version_1_of_the_json_keeps_its_fields() {
    let folder = Folder::new();
    folder.write(
        "gold.v",
        "module m(input [1:0] a, input b, output x, y);\nassign x = b, y = a[0] | a[1];\nendmodule",
    );
    folder.write("revised.v", "module m(input [1:0] a, input b, output x, y);\nassign x = b;\nassign y = a[0] ^ a[1];\nendmodule");
    let report = folder.json("gold.v revised.v", 1);
    assert_eq!(report["version"], 1);
    assert_eq!(report["verdict"], "not_equivalent");
    assert_eq!(
        report["outputs"],
        json!([
            { "name": "x", "kind": "output", "status": "proved" },
            { "name": "y", "kind": "output", "status": "differs" },
        ])
    );
    let counterexample = &report["counterexample"];
    assert_eq!(
        counterexample["inputs"][0],
        json!({ "name": "a", "width": 2, "value": "0x3", "is_register": false })
    );
    assert_eq!(
        counterexample["differences"],
        json!([{ "name": "y", "kind": "output", "width": 1, "gold": "1", "revised": "0" }])
    );
    assert_eq!(counterexample["output"], "y");
    assert_eq!(counterexample["inputs_that_matter"], json!(["a[0]", "a[1]"]));
    assert_eq!(counterexample["assignment"].as_array().unwrap()[..2], [true, true]);
    assert_eq!(
        report["suspects"],
        json!([{ "name": "y", "file": "revised.v", "line": 3, "explains_failures": true }])
    );
    assert_eq!((&report["reason"], &report["warnings"]), (&json!(null), &json!([])));
    assert!(report["seconds"].is_number() && report["statistics"]["proved_by"].is_object());
}

#[test]
fn an_error_is_json_too() {
    let failure = Folder::new().json("and.blif undriven.blif", 2);
    assert_eq!(failure["version"], 1);
    assert_eq!(failure["error"]["kind"], "invalid");
    assert_eq!(failure["error"]["file"], "undriven.blif");
    assert_eq!(failure["error"]["line"], 4);
}

#[test]
fn warnings_go_to_standard_error() {
    let printed = Folder::new().run("and.blif and-spare-input.blif", 0);
    assert_contains(&printed.err, "warning: only and-spare-input.blif has these inputs");
    assert!(!printed.out.contains("scan_mode"));
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = Folder::new();
    for file in ["missing.aig", "examples"] {
        let printed = folder.run(&format!("and.blif {file}"), 2);
        assert_contains(&printed.err, &format!("error: {file}: cannot read it"));
        assert_eq!(printed.out, "");
    }
}

#[test]
fn one_file_may_come_from_standard_input() {
    let folder = Folder::new();
    for (line, code) in [("- and-offset.blif", 0), ("nand.blif -", 1), ("- -", 2)] {
        Printed::by(folder.command(line).write_stdin(folder.read("and.blif")), code);
    }
}

#[test]
fn the_readme_shows_what_its_recoded_example_prints() {
    let folder = Folder::new();
    let line = "examples/serial.v examples/serial-netlist.v --liberty examples/cells.lib";
    let shown = format!("$ fastlec {line}\n{}```", folder.run(line, 0).out);
    assert_contains(include_str!("../../README.md"), &shown);
}
