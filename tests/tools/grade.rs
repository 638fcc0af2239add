use std::path::Path;

use fastlec_design::exercise::Exercise;

use crate::{Folder, assert_contains};

/// An exercise of version 1 with every field. Later releases must go on reading it.
const EXERCISE: &str = r#"version = 1
title = "Not both"
task = "Make `y` 0 only when `a` and `b` are 1."
hidden = true
reference = '''
module m(input a, b, output y); nand g(y, a, b); endmodule
'''
starter = "module m(input a, b, output y); endmodule"

[limits]
kinds = ["and", "or", "not"]
gates = 3
depth = 2
fanin = 2
"#;

fn module(body: &str) -> String {
    format!("module m(input a, b, output y);\n{body}\nendmodule\n")
}

/// The row of one answer, from its result on.
fn mark(exercise: &str, answer: &str) -> String {
    let folder = Folder::new();
    folder.write("task.toml", exercise);
    folder.write("answer", answer);
    folder.write("neighbour.v", &module("assign y = ~a | ~b;"));
    folder.run("grade task.toml answer -o marks.csv").success();
    folder.read("marks.csv").split_once("\n1,answer,").unwrap().1.trim_end().to_owned()
}

fn with_limits(limits: &str) -> String {
    format!("{}[limits]\n{limits}", EXERCISE.split_once("[limits]").unwrap().0)
}

#[test]
fn a_folder_becomes_the_table_of_version_1() {
    let folder = Folder::new();
    folder.write("class/task.toml", EXERCISE);
    folder.write("class/1/right.v", &module("assign y = ~a | ~b;"));
    folder.write("class/2/wrong.v", &module("assign y = ~a;"));
    folder.write("class/3/nand.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n");
    folder.write("class/4/empty.v", "");
    folder.write("class/.hidden", "");
    // The second run finds the first one's table among the answers.
    for _ in 0..2 {
        let said = folder.output("grade class/task.toml class -o class/marks.csv", 0);
        assert_eq!(said, "1 pass, 2 fail, 1 error, 0 unknown\n");
        assert_eq!(
            folder.read("class/marks.csv"),
            "version,file,result,gates,depth,detail\n\
             1,class/1/right.v,pass,3,2,\n\
             1,class/2/wrong.v,fail,1,1,on a=1 b=0: y is 0 but should be 1\n\
             1,class/3/nand.bench,fail,1,1,\"line 4: `nand` is not allowed here, only `and`, `or`, `not`\"\n\
             1,class/4/empty.v,error,,,class/4/empty.v: the file is empty help: check the step that writes it\n"
        );
    }
}

#[test]
fn each_limit_holds_however_the_gates_are_written() {
    let inner = "module two(input [1:0] x, output [1:0] n); assign n = ~x; endmodule\n";
    let nested = inner.to_owned() + &module("wire [1:0] n; two t({a, b}, n); assign y = |n;");
    let looped = module(
        "wire [4:0] n; assign n[0] = a & b; assign y = n[3]; genvar i;\n\
         for (i = 0; i < 4; i = i + 1) begin : row not g(n[i + 1], n[i]); end",
    );
    let blif = ".model m\n.inputs a b\n.outputs y\n.names a b y\n0- 1\n-0 1\n.end\n";
    let cases = [
        ("kinds = ['nand']", module("assign y = ~(a & b);"), "pass,1,1,"),
        ("kinds = ['and', 'not']", module("assign y = ~(a & b);"), "pass,2,2,"),
        ("kinds = ['and', 'not']", module("nand (y, a, b);"), "line 2: `nand` is not allowed"),
        ("kinds = ['nand']", blif.to_owned(), "pass,1,1,"),
        ("kinds = ['not']", module("assign y = a ? ~b : 1'b1;"), "`mux` is not allowed"),
        ("gates = 3", nested.clone(), "pass,3,2,"),
        ("gates = 2", nested.clone(), "fail,3,2,\"it has 3 gates, and the limit is 2"),
        ("depth = 1", nested, "fail,3,2,\"its longest path has 2 gates"),
        ("gates = 4", looped, "fail,5,5,"),
        ("fanin = 2", module("assign y = ~(a & b & a);"), "this `nand` has 3 inputs"),
        ("gates = 9", module("assign y = {a, b} != 2'b11;"), "`unequal` is no gate"),
        ("", module("assign y = {a, b} != 2'b11;"), "pass,,,"),
        (
            "gates = 9",
            module("wire n; bufif1 (n, a, b); nand (y, a, b);"),
            "cannot be drawn or counted",
        ),
        ("", module("wire n; bufif1 (n, a, b); nand (y, a, b);"), "pass,,,"),
    ];
    for (limits, answer, expected) in cases {
        assert_contains(&mark(&with_limits(limits), &answer), expected);
    }
}

#[test]
fn the_module_that_is_proved_is_the_one_that_is_counted() {
    let decoy = "module decoy(input a, b, output y); assign y = a; endmodule\n";
    let answer = decoy.to_owned() + &module("assign y = ~a | ~b;");
    assert_contains(&mark(&with_limits("gates = 1"), &answer), "fail,3,2,");
}

#[test]
fn an_answer_cannot_read_another_file() {
    let memory = module("reg r [0:0]; initial $readmemh(\"neighbour.v\", r); nand (y, a, b);");
    for answer in ["`include \"neighbour.v\"\n", &memory] {
        let row = mark(&with_limits(""), answer);
        assert!(row.starts_with("error,") && row.contains("is one file"), "{row}");
    }
}

#[test]
fn an_answer_that_unfolds_without_end_is_refused() {
    let limits: fastlec_design::exercise::Limits = serde_json::from_str(r#"{"gates": 1}"#).unwrap();
    let bodies = [
        "genvar i; for (i = 0; i < 1; i = i) ;".to_owned(),
        "integer i; always @* for (i = 0; i < 2; i = i + 1) i = 0;".to_owned(),
        "m again(a, b, y);".to_owned(),
        "wire [2000000000:0] wide;".to_owned(),
        "assign y = {1000000{{1000000{a}}}};".to_owned(),
        format!("assign y = {}a;", "~".repeat(100_000)),
        format!("assign y = a{};", " + a".repeat(100_000)),
    ];
    for body in bodies {
        let inspection = limits.inspect("m.v", module(&body).as_bytes(), Some("m"));
        assert_contains(&inspection.breaches[0].text, "cannot be drawn or counted");
    }
}

#[test]
fn a_students_text_stays_text() {
    let folder = Folder::new();
    folder.write("task.toml", EXERCISE);
    let names = ["=1+1", "@SUM(1)", "+1", "007", "a;=1+1", "b,\"c\"\n=1"];
    names.iter().for_each(|name| folder.write(name, &module("assign y = a;")));
    let output = folder.command("grade task.toml").args(names).assert().success();
    let mut table = csv::Reader::from_reader(&output.get_output().stdout[..]);
    let files: Vec<String> = table.records().map(|row| row.unwrap()[1].to_owned()).collect();
    assert_eq!(files, ["'=1+1", "'@SUM(1)", "'+1", "'007", "a;'=1+1", "b,\"c\" =1"]);
}

#[test]
fn the_teachers_mistakes_are_errors_and_cost_no_file() {
    let folder = Folder::new();
    folder.write("a.v", &module("assign y = a;"));
    let faults = [
        ("version = 1", "version = 2\nnew = 1", "task.toml: this exercise is of version 2"),
        ("gates = 3", "gate = 3", "task.toml:12: unknown field `gate`"),
        ("\"or\"", "\"ore\"", "task.toml:11: unknown variant `ore`"),
        ("nand g(y, a, b)", "nand g(y, a, c)", "task.toml: its reference cannot be used"),
    ];
    for (right, wrong, message) in faults {
        folder.write("task.toml", &EXERCISE.replace(right, wrong));
        assert_contains(&folder.output("grade task.toml a.v", 2), message);
    }
    folder.write("task.toml", EXERCISE);
    assert_contains(&folder.output("grade task.toml absent.v", 2), "absent.v: cannot read it");
    assert_contains(&folder.output("grade task.toml . -o a.v", 2), "a.v: this is no table");
    assert_eq!(folder.read("a.v"), module("assign y = a;"));
}

#[test]
fn each_shipped_exercise_can_be_passed_but_not_by_its_starter() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let paths: Vec<_> =
        root.join("exercises").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 12);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let exercise = Exercise::read("exercise", text.as_bytes()).unwrap();
        let marked = |answer: &str| mark(&text, answer);
        assert!(marked(&exercise.starter).starts_with("fail,"), "{path:?}");
        // A reference that is shown must not itself be an answer.
        assert_eq!(marked(&exercise.reference).starts_with("pass,"), exercise.hidden, "{path:?}");
        if !exercise.hidden {
            let answer = root
                .join("tests/tools/answers")
                .join(path.with_extension("v").file_name().unwrap());
            let row = marked(&std::fs::read_to_string(answer).unwrap());
            assert!(row.starts_with("pass,"), "{path:?}: {row}");
        }
    }
}
