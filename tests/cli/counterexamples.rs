//! `--cex` and `fastlec sim`.

use crate::folder::{Folder, assert_contains};

#[test]
fn a_bug_on_one_input_in_2_to_the_32_is_found_and_replayed() {
    let folder = Folder::new();
    folder.run("gen multiplier 16 --bug rare -o gold.aig revised.aig", 0);
    let found = folder.run("gold.aig revised.aig --cex bug.cex", 1).out;
    let replayed = folder.run("sim gold.aig revised.aig bug.cex", 1).out;
    let values = |text: &str| -> Vec<String> {
        text.lines().filter(|line| line.starts_with("v ")).map(str::to_owned).collect()
    };
    assert_eq!(values(&found).len(), 2);
    assert_eq!(values(&found), values(&replayed));
    folder.run("sim gold.aig gold.aig bug.cex", 0);

    folder.write("bug.txt", found);
    folder.run("sim gold.aig revised.aig --cex bug.txt", 1);
}

#[test]
fn sim_computes_values_given_by_name() {
    let folder = Folder::new();
    folder.write("input.txt", "a = 1000\nb = 0x7b\n");
    let line = "sim examples/multiplier-array.aig examples/multiplier-booth.aig input.txt";
    let product = format!("{:#08x}", 1000 * 0x7b);
    assert_contains(&folder.run(line, 0).out, &format!("c y: gold {product}, revised {product}"));
    assert_eq!(folder.json(line, 0)["agreements"][0]["gold"], product);
}

#[test]
fn sim_refuses_an_input_that_does_not_fit() {
    let folder = Folder::new();
    for (input, cause) in [
        ("1\nb0\n\n101\n.\n", "input.txt:4: 3 values for 2 inputs"),
        ("1\nb0\n\n10\n", "cut short"),
        ("1\nb0\n\n10\n11\n.\n", "several steps"),
        ("a = 1\n", "no value is given for `b`"),
        ("a = 2\nb = 0\n", "input.txt:1: `2` is no number that fits"),
        ("a = 1\nbb = 0\n", "did you mean `b`?"),
        ("", "empty"),
    ] {
        folder.write("input.txt", input);
        assert_contains(&folder.run("sim and.blif nand.blif input.txt", 2).err, cause);
    }
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = Folder::new();
    let module = |y| format!("module m(input [1:0] a, output y); assign y = {y}; endmodule");
    folder.write("gold.v", module("a[1] & ~a[0]"));
    folder.write("revised.v", module("1'b0"));
    folder.run("gold.v revised.v --cex bug.aiw --cex bug.vcd --cex bug.v", 1);
    assert_eq!(folder.read("bug.aiw"), "1\nb0\n\n01\n.\n");
    assert_eq!(
        folder.read("bug.vcd"),
        "$version FastLEC $end\n$timescale 1ns $end\n\
         $scope module inputs $end\n$var wire 2 a a $end\n$upscope $end\n\
         $scope module gold $end\n$var wire 1 b y $end\n$upscope $end\n\
         $scope module revised $end\n$var wire 1 c y $end\n$upscope $end\n\
         $enddefinitions $end\n#0\n$dumpvars\nb10 a\n1b\n0c\n$end\n#1\n"
    );
    assert_contains(&folder.read("bug.v"), "inputs[1:0] = 2'b10;");
}

#[test]
fn a_witness_holds_the_state_of_the_registers() {
    let folder = Folder::new();
    let latch = |row| format!(".inputs a\n.outputs q\n.latch d q 0\n.names a q d\n{row}.end\n");
    folder.write("gold.blif", latch("01 1\n"));
    folder.write("revised.blif", latch(""));
    let printed = folder.run("gold.blif revised.blif --combinational --cex bug.cex", 1);
    assert_contains(&printed.out, "c next q: gold 1, revised 0");
    assert_eq!(folder.read("bug.cex"), "1\nb1\n1\n0\n.\n");
    folder.run("sim gold.blif revised.blif bug.cex", 1);
}
