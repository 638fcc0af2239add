//! Memories, flip-flops and latches.

use super::write_json;
use crate::flows::{has_tools, yosys};
use crate::folder::Folder;

const MEMORY: &str =
    "module m(input clk, e, f, input [2:0] a, b, r, input [1:0] c, d, output [1:0] y);
    reg [1:0] words [2:6];
    initial words[3] = 2;
    always @(posedge clk) begin if (e) words[a] <= c; if (f) words[b][0] <= d[0]; end
    assign y = words[r];
    endmodule";

/// The same with a register for each word. `writes` are the statements for word `N`.
fn spelled_out(writes: &str) -> String {
    let word = |at: u32| {
        let (initial, writes) =
            (if at == 3 { "= 2" } else { "" }, writes.replace('N', &at.to_string()));
        format!("reg [1:0] \\words[{at}] {initial}; always @(posedge clk) begin {writes} end\n")
    };
    let read: String = (2..7).map(|at| format!("r == {at} ? \\words[{at}] : ")).collect();
    let header = MEMORY.lines().next().unwrap();
    format!("{header}\n{}assign y = {read}2'bx;\nendmodule", (2..7).map(word).collect::<String>())
}

#[test]
fn a_memory_is_its_words_and_the_later_write_wins() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    let (first, second) =
        ("if (e && a == N) \\words[N] <= c;", "if (f && b == N) \\words[N] [0] <= d[0];");
    folder.write("memory.v", MEMORY);
    folder.write("words.v", spelled_out(&format!("{first} {second}")));
    folder.write("swapped.v", spelled_out(&format!("{second} {first}")));
    write_json(&folder, "words", "opt_clean");
    write_json(&folder, "swapped", "opt_clean");
    for passes in ["stat", "opt_clean; memory_collect"] {
        write_json(&folder, "memory", passes);
        folder.run("memory.json words.json", 0);
        folder.run("words.json memory.json", 0);
        folder.run("memory.json swapped.json", 1);
    }
}

#[test]
fn optimised_cells_mean_what_their_gates_do() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.write(
        "m.v",
        "module m(input clk, r, s, e, input [1:0] a, b, input [3:0] d, output reg [3:0] p, q, t, u, v, l, w);
         reg [3:0] words [0:3];
         always @(posedge clk) if (e) words[a] <= d;
         always @(posedge clk) w <= e && a == b ? d : words[b];
         always @(negedge clk or negedge r) if (!r) p <= 5; else if (e) p <= p * d - a;
         always @(posedge clk) if (s) q <= 9; else if (!e) q <= d < q ? d : q + a + b;
         always @(posedge clk) if (e) t <= s ? 3 : d;
         always @(posedge clk or posedge s) if (s) u <= d; else u <= u >> a;
         always @(posedge clk) case (a) 0: v <= d; 1: v <= ~d; 3: v <= v + 1; endcase
         always @* if (e) l = d;
         endmodule",
    );
    write_json(&folder, "m", "opt; wreduce; alumacc; opt; memory -nomap; opt_clean");
    yosys(
        &folder,
        "read_verilog m.v; proc; memory -nordff; techmap; opt_clean; write_json gates.json",
    );
    folder.run("m.json gates.json", 0);
    folder.run("gates.json m.json", 0);
}

#[test]
fn the_first_asynchronous_control_has_priority() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    let with = |name, events: &str, branches: &str| {
        let ports = "input clk, r, s, d, output reg q";
        let block = format!("always @(posedge clk or {events}) {branches} else q <= d;");
        folder.write(name, format!("module m({ports}); wire t = s & !r; {block} endmodule"));
    };
    with("reset.v", "posedge r or posedge s", "if (r) q <= 0; else if (s) q <= 1;");
    with("set.v", "posedge r or posedge s", "if (s) q <= 1; else if (r) q <= 0;");
    with("gated.v", "posedge r or posedge t", "if (t) q <= 1; else if (r) q <= 0;");
    folder.run("reset.v set.v", 1);
    folder.run("reset.v gated.v", 0);
}
