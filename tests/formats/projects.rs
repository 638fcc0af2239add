//! Verilog as projects keep it: file lists, includes, macros, libraries and parameters.

use crate::flows::has_tools;
use crate::folder::{Folder, Printed, assert_contains};
use crate::reading::{assert_computes, assert_refused};

const NOT: &str = "module top(input [3:0] a, output [3:0] y); assign y = ~a; endmodule\n";

#[test]
fn macros_and_conditions_expand() {
    let module = |body: &str| format!("module m(input [1:0] a, output y);\n{body}\nendmodule\n");
    type Function = fn(u64) -> u64;
    let cases: [(_, Function); 6] = [
        ("`define BIT(n) a[n]\nassign y = `BIT(1);", |v| v >> 1),
        (
            "`define OP(x, k = ^) (x[0] k \\\n x[1]) // a comment\nassign y = `OP(a) & `OP(a, |);",
            |v| v ^ v >> 1,
        ),
        ("`define NET(s) w_``s\nwire w_k = a[0]; assign y = ~`NET(k);", |v| !v),
        (
            "`ifdef A\n`nothing\n`elsif SYNTHESIS\nassign y = a[0];\n`else\nassign y = 0;\n`endif",
            |v| v,
        ),
        ("`define A\n`undef A\n`ifndef A assign y = 1; `else assign y = 0; `endif", |_| 1),
        ("`define F(x) (x)\n`define G(x) `F(~x)\nassign y = `G({a[0], a[1]});", |v| !(v >> 1)),
    ];
    for (body, function) in cases {
        assert_computes(&module(body), function);
    }
    let doubling =
        String::from_iter((0..40).map(|at| format!("`define M{at} `M{0} `M{0}\n", at + 1)));
    for (body, message) in [
        ("assign y = `NONE;", "file:2: the macro `NONE` is not defined"),
        ("`define A `A\nassign y = `A;", "file:3: the macro `A` uses itself"),
        ("`define F(x) x\nassign y = `F(1, 2);", "file:3: the macro `F` has too many arguments"),
        ("`ifdef A", "file:2: this `ifdef has no `endif"),
        ("`endif", "file:2: this `endif has no `ifdef"),
        ("`include \"none.vh\"", "file:2: the included file `none.vh` is not found"),
        ("`define A\n/* two\nlines */ assign y = a[2];", "file:4: `a[2]`"),
        (&(doubling + "`define M40\n`M0"), "is above the limit"),
        ("assign y = a[0]", "file:2: expected `;`, found `endmodule`"),
        ("wire t\nassign y = t;", "file:2: expected `;`, found `assign`"),
        ("assign y = (a[0];", "file:2: expected `)`, found `;`"),
    ] {
        assert_refused(module(body), message);
    }
}

#[test]
fn a_file_list_names_sources_libraries_and_settings() {
    let folder = Folder::new();
    folder.write("not.v", NOT);
    folder.write("p/inc/width.vh", "`define LAST 3\n");
    folder.write(
        "p/my rtl/top.v",
        "`include \"width.vh\"\nmodule top(input [`LAST:0] a, output [`LAST:0] y);\n\
         `ifdef GOOD\nhalf u(a[1:0], y[1:0]), v(a[3:2], y[3:2]);\n`else\nassign y = a;\n`endif\nendmodule\n",
    );
    folder.write(
        "p/cells/half.v",
        "module half(input [1:0] a, output [1:0] y); flip u[1:0](a, y); endmodule",
    );
    folder.write(
        "p/models.v",
        "module flip(input a, output y); not (y, a); endmodule\nmodule spare; real r; endmodule",
    );
    folder.write("p/more.f", "-y cells +libext+.v\n-v ${MODELS}.v /* two\nlines */\n");
    folder.write(
        "p/top.f",
        "// the design\n+incdir+inc\n+define+GOOD+N=2 # why\n-f more.f\n\"my rtl/top.v\"\n",
    );
    let run = |line: &str, code| Printed::by(folder.command(line).env("MODELS", "models"), code);
    run("not.v p/top.f", 0);
    assert_contains(
        &folder.run("not.v p/top.f", 2).err,
        "p/more.f:2: the environment variable `MODELS` is not set",
    );

    folder.write("p/bare.f", "-f more.f \"my rtl/top.v\"");
    assert_contains(
        &run("not.v p/bare.f", 2).err,
        "p/my rtl/top.v:1: the included file `width.vh`",
    );
    assert_contains(&run("not.v p/bare.f -I p/inc", 1).out, "(p/my rtl/top.v:6)");
    run("not.v p/bare.f -I p/inc -D GOOD", 0);
    for (list, message) in [
        ("-f bad.f", "includes itself"),
        ("\nmissing.v", "bad.f:2: the file `missing.v` is not found"),
        ("--frobnicate", "bad.f:1: the option `--frobnicate` is not known"),
        ("// nothing", "names no source file"),
    ] {
        folder.write("bad.f", list);
        assert_contains(&folder.run("not.v bad.f", 2).err, message);
    }
}

#[test]
fn an_include_above_the_source_is_the_users_file_and_errors_name_its_line() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.write("not.v", NOT);
    folder.write(
        "p/rtl/top.v",
        "module top(input [3:0] a, output [3:0] y);\n`include \"../body.vh\"\nendmodule\n",
    );
    folder.write("p/body.vh", "assign y = 15 - a;\n");
    folder.write("temporary/body.vh", "assign y = a + 1;\n");
    Printed::by(folder.command("not.v p/rtl/top.v").env("TMPDIR", folder.path("temporary")), 0);
    folder.write("p/body.vh", "\n\nassign y = 15 - * a;\n");
    assert_contains(
        &folder.run("not.v p/rtl/top.v", 2).err,
        "body.vh:3: Yosys stops: syntax error",
    );
}

#[test]
fn parameters_are_set_from_outside_and_stay_data() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    folder.write("not.v", NOT);
    folder.write("rtl/table.hex", String::from_iter((0..16).map(|at| format!("{:x}\n", 15 - at))));
    folder.write(
        "rtl/top.v",
        "module top #(parameter W = 2, FILE = \"\") (input [W-1:0] a, output [W-1:0] y);\n\
         reg [W-1:0] rom [0:15]; initial if (FILE != \"\") $readmemh(FILE, rom); assign y = rom[a];\nendmodule",
    );
    folder.run("not.v rtl/top.v -G W=4 -G FILE=table.hex -I rtl", 0);
    assert_contains(&folder.run("not.v rtl/top.v -G WIDTH=4", 2).err, "-G names `WIDTH`");
    assert_contains(
        &folder.run("not.v rtl/top.v -G W=4 -G FILE=a\");x(\"", 2).err,
        "no number or plain string",
    );
}

#[test]
fn an_inferred_latch_is_pointed_at() {
    if has_tools() {
        let folder = Folder::new();
        folder.write("gold.v", "module m(input e, d, output y); assign y = e & d; endmodule");
        folder.write(
            "revised.v",
            "module m(input e, d, output reg y);\nalways @*\nif (e) y = d;\nendmodule",
        );
        let printed = folder.run("gold.v revised.v", 1);
        assert_contains(&printed.err, "revised.v:3: this `if` without `else` makes a latch of `y`");
    }
}

#[test]
fn rtl_instantiates_black_boxes() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    let top = |operand: &str| {
        format!(
            "module top(input [3:0] a, output [3:0] y); ip #(.N(4)) u({operand}, y); endmodule\n\
             module ip #(parameter N = 1) (input [N-1:0] i, output [N-1:0] o); assign o = i & 3; endmodule\n"
        )
    };
    for (name, operand) in [("gold.v", "a + 4'd8"), ("same.v", "a - 4'd8"), ("masked.v", "a")] {
        folder.write(name, top(operand));
    }
    folder.run("gold.v masked.v", 0);
    assert_contains(&folder.run("gold.v same.v --black-box ip", 0).out, "black boxes");
    assert_contains(&folder.run("gold.v masked.v --black-box ip", 1).out, "differ: u.i[3]");
}

#[test]
fn yosys_is_chosen_by_name_and_kept_within_the_memory() {
    if !has_tools() {
        return;
    }
    let folder = Folder::new();
    assert_contains(
        &folder.run("examples/mac.v --yosys no-such-yosys", 2).err,
        "no program `no-such-yosys`",
    );
    folder.write(
        "large.v",
        "module m(input [31:0] a, output reg [31:0] y); integer i;\n\
         always @* begin y = a; for (i = 0; i < 200000; i = i + 1) y = y * a + i; end endmodule",
    );
    assert_contains(&folder.run("large.v --memory 100M -t 120", 3).out, "the memory ran out");
}
