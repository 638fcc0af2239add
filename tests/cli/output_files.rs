//! No run loses a file.

use std::io::Write;

use crate::folder::{Folder, assert_contains};

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    let before = folder.read("nand.blif");
    for flags in [
        "--cex nand.blif",
        "--events ./examples/../nand.blif",
        "--cex x --events x",
        "--checkpoint nand.blif",
    ] {
        let printed = folder.run(&format!("and.blif nand.blif {flags}"), 2);
        assert_contains(&printed.err, "this run already uses that file");
    }
    assert_eq!(folder.read("nand.blif"), before);
    for command in ["gen copy zero.aag -o", "bench zero.aag --csv", "bench zero.aag --plot"] {
        let printed = folder.run(&format!("{command} zero.aag"), 2);
        assert_contains(&printed.err, "this run already uses that file");
    }
}

#[test]
fn a_file_is_touched_only_when_there_is_a_counterexample() {
    let folder = Folder::new();
    folder.write("out/old.cex", "kept");
    folder.run("and.blif and.blif --cex out/old.cex --cex out/new.cex", 0);
    folder.run("and.blif loop.blif --cex out/old.cex", 2);
    assert_eq!(folder.read("out/old.cex"), "kept");
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn a_place_that_cannot_be_written_fails_before_the_check() {
    let folder = Folder::new();
    for place in ["missing/bug.cex", "examples"] {
        let printed = folder.run(&format!("and.blif nand.blif --cex {place}"), 2);
        assert_contains(&printed.err, &format!("{place}: cannot write it"));
        assert_eq!(printed.out, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_but_keeps_the_verdict() {
    let printed = Folder::new().run("and.blif nand.blif --cex /dev/full", 2);
    assert_contains(&printed.err, "/dev/full: cannot write it");
    assert_contains(&printed.out, "s Not Equivalent.");
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("out/old.aag", "kept");
    for line in ["and.blif nand.blif --cex", "and.blif and.blif --events", "gen adder 4 -o"] {
        let printed =
            folder.run_after("trap '' XFSZ; ulimit -f 0", &format!("{line} out/old.aag"), 2);
        assert_contains(&printed.err, "out/old.aag: cannot write it");
        assert_eq!(folder.read("out/old.aag"), "kept");
        assert_eq!(folder.path("out").read_dir().unwrap().count(), 1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_an_error() {
    let printed = Folder::new().run_after("exec >/dev/full", "and.blif and.blif", 2);
    assert_contains(&printed.err, "cannot write to standard output");
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    let folder = Folder::new();
    let mut child = folder.spawn("and.blif - --verbose");
    drop((child.stdout.take(), child.stderr.take()));
    child.stdin.take().unwrap().write_all(folder.read("nand.blif").as_bytes()).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
