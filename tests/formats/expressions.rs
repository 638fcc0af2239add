//! Random expressions, read as Icarus Verilog simulates them.

use std::fmt::Write;

use fastrand::Rng;

use crate::flows::{has_tools, simulate};
use crate::folder::Folder;
use crate::reading::{read, table};

const LEAVES: [&str; 9] = ["a", "b", "c", "a[1]", "a[2:1]", "b[0]", "3'd5", "1'b1", "2"];
const UNARY: [&str; 8] = ["~", "!", "&", "|", "^", "~&", "~|", "~^"];
const BINARY: [&str; 8] = ["&", "|", "^", "~^", "&&", "||", "==", "!="];

/// It has few brackets, so that precedence and the rules of width both count.
fn expression(rng: &mut Rng, depth: u32, leaves: &[&str]) -> String {
    // An unsized number, the last leaf, may not stand in a concatenation.
    let sized = &LEAVES[..LEAVES.len() - 1];
    let kind = if depth == 0 { 0 } else { rng.u8(..8) };
    let (unary, binary) = (rng.choice(UNARY).unwrap(), rng.choice(BINARY).unwrap());
    let leaf = leaves[rng.usize(..leaves.len())];
    let mut part = |leaves| expression(rng, depth - 1, leaves);
    match kind {
        0 => leaf.to_owned(),
        1 | 2 => format!("{unary}({})", part(leaves)),
        3 => format!("{} ? {} : {}", part(leaves), part(leaves), part(leaves)),
        4 => format!("{{{}, {{2{{{}}}}}}}", part(sized), part(sized)),
        _ => format!("{} {binary} {}", part(leaves), part(leaves)),
    }
}

#[test]
fn widths_and_precedence_agree_with_icarus() {
    if !has_tools() {
        return;
    }
    let mut rng = Rng::with_seed(1);
    let expressions = Vec::from_iter((0..400).map(|_| expression(&mut rng, 3, &LEAVES)));
    let mut bench =
        "module t; reg [2:0] a; reg [0:1] b; reg c; reg [5:0] y; integer v;\n".to_owned();
    bench += "initial begin\n";
    for text in &expressions {
        let step = format!("{{c, b, a}} = v; y = {text}; $display(\"%0d\", y);");
        writeln!(bench, "for (v = 0; v < 64; v = v + 1) begin {step} end").unwrap();
    }
    let folder = Folder::new();
    folder.write("t.v", bench + "end endmodule\n");
    let values: Vec<u64> =
        simulate(&folder, "t.v").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values.len(), 64 * expressions.len());
    for (text, expected) in expressions.iter().zip(values.chunks(64)) {
        let ports = "input [2:0] a, input [0:1] b, input c, output [5:0] y";
        let design = read(format!("module m({ports}); assign y = {text}; endmodule"));
        assert_eq!(table(&design), expected, "{text}");
    }
}
