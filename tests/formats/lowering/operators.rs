//! Every operator at random widths and signs, on operands with x.

use std::fmt::Write;

use fastrand::Rng;

use super::write_json;
use crate::flows::{has_tools, simulate};
use crate::folder::Folder;
use crate::reading::read;

const UNARY: [&str; 9] = ["~", "-", "!", "&", "|", "^", "~&", "~|", "~^"];
const BINARY: [&str; 23] = [
    "+", "-", "*", "/", "%", "&", "|", "^", "~^", "&&", "||", "==", "!=", "===", "!==", "<", "<=",
    ">", ">=", "<<", ">>", "<<<", ">>>",
];
const WORDS: usize = 4;
const WIDEST: usize = 10;
const INPUT_BITS: usize = WORDS * WIDEST;

/// A slice of a word, which may be signed or have a constant in it.
fn operand(rng: &mut Rng) -> String {
    let slice = format!("w{}[{}:0]", rng.usize(..WORDS), rng.usize(..WIDEST));
    let word = match rng.u8(..8) {
        0 => format!("{{2'b0, {slice}}}"),
        1 => format!("{{{slice}, 2'd{}}}", rng.u8(..4)),
        _ => slice,
    };
    if rng.u8(..3) > 0 { format!("$signed({word})") } else { word }
}

/// Sums of sums and products, which are merged where that keeps their value.
fn sum(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return if rng.u8(..8) == 0 { format!("5'sd{}", rng.u8(..16)) } else { operand(rng) };
    }
    let (deep, other) = (sum(rng, depth - 1), rng.u32(..depth));
    let other = sum(rng, other);
    match rng.u8(..8) {
        0 => format!("(-{deep})"),
        1 => format!("$signed({deep} + {other})"),
        2 => format!("{{{deep} + {other}}}"),
        3 | 4 => format!("({other} - {deep})"),
        5 => format!("({deep} + {} * {})", operand(rng), operand(rng)),
        _ => format!("({deep} + {other})"),
    }
}

fn expressions(rng: &mut Rng) -> Vec<String> {
    let mut all = Vec::new();
    for _ in 0..4 {
        all.extend(UNARY.map(|operator| format!("{operator} {}", operand(rng))));
        all.extend(BINARY.map(|operator| format!("{} {operator} {}", operand(rng), operand(rng))));
        all.push(format!("{} ? {} : {}", operand(rng), operand(rng), operand(rng)));
        // Icarus takes an unsigned base of all ones for -1 under a negative exponent.
        all.push(format!("{{1'b0, {}}} ** {}", operand(rng), operand(rng)));
        all.push(format!("$signed({}) ** {}", operand(rng), operand(rng)));
        all.push(format!("w0[{}]", operand(rng)));
        all.push(format!("w1[$signed(w2[4:0]) +: {}]", rng.usize(1..6)));
        all.push(format!("table_[w{}[{}:0]]", rng.usize(..WORDS), rng.usize(..5)));
        all.extend([1, 2, 2, 3, 3, 3, 4, 4].map(|depth| sum(rng, depth)));
    }
    all
}

/// A module whose outputs say where each result is 1 and where it is x, and each result's width.
fn module(rng: &mut Rng, expressions: &[String]) -> (String, Vec<usize>) {
    let widths: Vec<usize> = expressions.iter().map(|_| rng.usize(1..2 * WIDEST)).collect();
    let top = 2 * widths.iter().sum::<usize>() - 1;
    let mut text = format!(
        "module m(input [{0}:0] bits, unknown, output [{top}:0] y);\n\
         wire [{1}:0] w0, w1, w2, w3;\n\
         assign {{w0, w1, w2, w3}} = bits ^ unknown & {INPUT_BITS}'bx;\n\
         reg [6:0] table_ [3:12];\n",
        INPUT_BITS - 1,
        WIDEST - 1,
    );
    (3..12).for_each(|at| writeln!(text, "initial table_[{at}] = {};", rng.u8(..128)).unwrap());
    let mut outputs = 0..;
    for (index, (expression, width)) in expressions.iter().zip(&widths).enumerate() {
        writeln!(text, "wire [{}:0] r{index} = {expression};", width - 1).unwrap();
        for (bit, value) in (0..*width).flat_map(|bit| [(bit, '1'), (bit, 'x')]) {
            let at = outputs.next().unwrap();
            writeln!(text, "assign y[{at}] = r{index}[{bit}] === 1'b{value};").unwrap();
        }
    }
    (text + "endmodule\n", widths)
}

/// The plain bits and the unknown ones. Sparse and dense words reach 0, 1 and -1.
fn pattern(rng: &mut Rng) -> [u64; 2] {
    let [a, b, c] = [(); 3].map(|()| rng.u64(..));
    let bits = [a, a & b & c, a | b | c][rng.usize(..3)];
    let unknown = if rng.u8(..3) == 0 { 1 << rng.usize(..INPUT_BITS) } else { 0 };
    [bits & ((1 << INPUT_BITS) - 1), unknown]
}

#[test]
fn every_operator_computes_what_icarus_does() {
    if !has_tools() {
        return;
    }
    for seed in 0..8 {
        let (folder, rng) = (Folder::new(), &mut Rng::with_seed(seed));
        let expressions = expressions(rng);
        let (text, widths) = module(rng, &expressions);
        folder.write("m.v", text);
        let patterns: Vec<[u64; 2]> = (0..64).map(|_| pattern(rng)).collect();
        let mut bench =
            format!("module bench; reg [{}:0] b, u; m m(b, u, ); initial begin\n", INPUT_BITS - 1);
        for [bits, unknown] in &patterns {
            writeln!(bench, "b = 64'd{bits}; u = 64'd{unknown}; #1 $display(\"%b\", m.y);")
                .unwrap();
        }
        folder.write("bench.v", bench + "end endmodule\n");
        let printed = simulate(&folder, "bench.v m.v");
        assert_eq!(printed.lines().count(), patterns.len());

        // The second form has `$alu`, `$macc` and `$mem_v2` cells.
        write_json(
            &folder,
            "m",
            if seed < 6 {
                "stat"
            } else {
                "opt_clean; memory_collect; alumacc t:$add t:$sub t:$mul"
            },
        );
        let design = read(folder.read("m.json"));
        let input = |at: usize| {
            let lanes = patterns.iter().zip(0..);
            lanes.map(|(own, lane)| (own[at / INPUT_BITS] >> (at % INPUT_BITS) & 1) << lane).sum()
        };
        let words = design.xag().simulate(&Vec::from_iter((0..2 * INPUT_BITS).map(input)));
        for (lane, line) in printed.lines().enumerate() {
            let mut expected = line.bytes().rev().map(|digit| u64::from(digit - b'0'));
            let mut found = design.outputs().map(|output| output.word(&words) >> lane & 1);
            for (expression, width) in expressions.iter().zip(&widths) {
                assert_eq!(
                    Vec::from_iter(found.by_ref().take(2 * width)),
                    Vec::from_iter(expected.by_ref().take(2 * width)),
                    "seed {seed}: {width} bits of {expression} on {:x?}",
                    patterns[lane]
                );
            }
        }
    }
}
