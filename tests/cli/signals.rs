//! Ctrl-C and SIGTERM.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};

use crate::folder::{Folder, assert_contains};

/// What the child prints once it has got `signal`.
fn interrupt(child: Child, signal: &str) -> String {
    let script = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_signal_ends_the_check_with_what_is_proved() {
    let folder = Folder::new();
    folder.run("gen multiplier 16 -o gold.aig revised.aig", 0);
    for signal in ["INT", "TERM"] {
        let line = format!("gold.aig revised.aig --engines sat -v -t 60 --checkpoint {signal}");
        let mut child = folder.spawn(&line);
        let mut steps = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(steps.any(|step| step.unwrap().contains("round 2")));
        let printed = interrupt(child, signal);
        assert_contains(&printed, " of 32 proved");
        assert!(printed.ends_with("c the check was interrupted\ns Unknown.\n"), "{printed}");
        assert!(folder.read(signal).lines().count() > 3);
    }
}

#[test]
fn a_signal_holds_even_while_a_file_is_awaited() {
    let folder = Folder::new();
    let mut child = folder.spawn("- -t 60");
    let mut never_closed = child.stdin.take().unwrap();
    // This is more than a pipe holds, so the child has begun to read.
    never_closed.write_all(&vec![b' '; 1 << 21]).unwrap();
    assert_eq!(interrupt(child, "TERM"), "c the check was interrupted\ns Unknown.\n");
}
