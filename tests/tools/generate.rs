use crate::{Folder, assert_contains};

#[test]
fn each_kind_is_equivalent_until_a_bug_is_planted() {
    let folder = Folder::new();
    let kinds = ["adder 9", "multiplier 5", "truncated 6", "squarer 6", "mac 3", "logic 600"];
    for kind in kinds {
        for files in ["miter.aig", "gold.aag revised.aig"] {
            for (bug, code) in [("", 0), ("--bug", 1), ("--bug rare", 1)] {
                folder.run(&format!("gen {kind} {bug} -o {files}")).success();
                folder.run(files).code(code);
            }
        }
    }
}

#[test]
fn signed_and_unsigned_products_differ() {
    let folder = Folder::new();
    folder.run("gen multiplier 4 -o u.aig u2.aig").success();
    folder.run("gen multiplier 4 --signed --revised booth8-compressor -o s.aig s2.aig").success();
    folder.run("s.aig s2.aig").code(0);
    folder.run("u.aig s.aig").code(1);
}

#[test]
fn a_copy_is_altered_as_asked() {
    let folder = Folder::new();
    folder.run("gen multiplier 4 -o gold.aag revised.aag").success();
    folder.run("gen copy revised.aag --shuffle --restructure -o mixed.aag").success();
    folder.run("gold.aag mixed.aag").code(0);
    folder.run("gold.aag mixed.aag --match order").code(1);
    folder.run("gen copy revised.aag --bug -o wrong.aig").success();
    folder.run("gold.aag wrong.aig").code(1);
    for name in ["gold", "revised"] {
        folder.run(&format!("gen copy {name}.aag --shuffle --strip -o bare-{name}.aag")).success();
    }
    assert!(!folder.read("bare-gold.aag").contains("a[0]"));
    folder.run("bare-gold.aag bare-revised.aag").code(0);
}

#[test]
fn a_seed_repeats_and_another_does_not() {
    let text = |seed: u32| Folder::new().output(&format!("gen logic 300 --seed {seed}"), 0);
    assert_eq!(text(1), text(1));
    assert_ne!(text(1), text(2));
}

#[test]
fn bad_requests_say_what_is_wrong_and_write_nothing() {
    let folder = Folder::new();
    folder.write("kept.blif", "precious");
    folder.write("latch.aag", "aag 1 0 1 1 0\n2 3\n2\n");
    for (line, message) in [
        ("gen multiplier 4 --gold booth5", "`booth5` is not one of plain, booth4"),
        ("gen multiplier 0", "0 is not in 1.."),
        ("gen multiplier 100000", "at most 4096 bits"),
        ("gen adder 4 -o kept.blif", "kept.blif: only AIGER is written"),
        ("gen adder 4 -o a.aig a.aig", "one name for both"),
        ("gen copy absent.aig", "absent.aig"),
        ("gen copy latch.aag --bug", "without registers"),
    ] {
        assert_contains(&folder.output(line, 2), message);
    }
    assert_eq!(folder.read("kept.blif"), "precious");
}
