//! The limits on files and on memory.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use crate::folder::{Folder, assert_contains};

/// Modules that each hold `copies` of the next.
fn hierarchy(depth: usize, copies: usize) -> String {
    let level = |at: usize| {
        let instance = |copy| format!("m{} u{copy}(a, w[{copy}]);", at + 1);
        let instances = String::from_iter((0..copies).map(instance));
        format!(
            "module m{at}(input a, output y); wire [1:0] w; {instances} assign y = w[0]; endmodule\n"
        )
    };
    String::from_iter((0..depth).map(level))
        + &format!("module m{depth}(input a, output y); assign y = a; endmodule\n")
}

#[test]
fn a_file_beyond_a_limit_is_refused_in_little_time_and_memory() {
    let folder = Folder::new();
    let module = |body: String| format!("module m(input a, output y); {body} endmodule");
    std::fs::File::create(folder.path("long.aig")).unwrap().set_len((1 << 30) + 1).unwrap();
    let mut packer = GzEncoder::new(Vec::new(), Compression::best());
    packer.write_all(&vec![b' '; 65 << 20]).unwrap();
    folder.write("packed.v.gz", packer.finish().unwrap());
    folder.write("deep.v", hierarchy(1001, 1));
    folder.write("doubling.v", hierarchy(60, 2));
    folder.write("wide.v", module("wire [1048576:0] w;".into()));
    folder.write("many.v", module((0..999).map(|at| format!("wire [1048575:0] w{at};")).collect()));
    folder
        .write("nested.v", module(format!("assign y = {}a{};", "(".repeat(300), ")".repeat(300))));
    folder.write(
        "lut.bench",
        format!("INPUT(a)\nOUTPUT(y)\ny = LUT 0x1 ({})\n", ["a"; 17].join(", ")),
    );
    for file in [
        "long.aig",
        "packed.v.gz",
        "deep.v",
        "doubling.v",
        "wide.v",
        "many.v",
        "nested.v",
        "lut.bench",
    ] {
        let printed =
            folder.run_after("ulimit -v 800000; ulimit -t 10", &format!("{file} --json"), 2);
        assert_contains(&printed.out, r#""kind":"too_large""#);
        assert_contains(&printed.err, file);
    }
}

#[test]
fn diagrams_that_outgrow_the_memory_end_the_check() {
    let folder = Folder::new();
    folder.run("gen multiplier 16 -o gold.aig revised.aig", 0);
    let report =
        folder.json("gold.aig revised.aig --no-sweep --engines bdd -c 1 --memory 16M -t 60", 3);
    assert_eq!(report["reason"], "the memory ran out");
}

#[test]
fn a_process_that_outgrows_the_memory_answers_unknown() {
    let folder = Folder::new();
    let mut child = folder.spawn("- --memory 16M -t 60");
    let mut never_closed = child.stdin.take().unwrap();
    // The child may leave before it has read all of this.
    let _ = never_closed.write_all(&vec![b' '; 32 << 20]);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!(output.stdout, b"c the memory ran out\ns Unknown.\n");
}

/// These diagrams outgrow the first manager, and go on in OxiDD. A program that uses the library may
/// leave OxiDD its own size of stack, for which there is no room here.
#[test]
fn diagrams_are_built_within_a_small_address_space() {
    let folder = Folder::new();
    folder.run("gen multiplier 10 -o miter.aig", 0);
    for stack in ["unset OXIDD_STACK_SIZE", "export OXIDD_STACK_SIZE=1073741824"] {
        let setup = format!("ulimit -v 1000000; {stack}");
        let printed = folder.run_after(&setup, "miter.aig --no-sweep --engines bdd -c 2", 0);
        assert_eq!(printed.err, "");
    }
}
