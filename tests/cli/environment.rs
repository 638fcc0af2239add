//! The variable with which CaDiCaL would write a trace, and end the process at its second solver.

use assert_cmd::Command;

use crate::folder::{Folder, Printed, assert_contains};

const VARIABLE: &str = "CADICAL_LIDRUP_TRACE";

#[test]
fn the_command_ignores_it() {
    let folder = Folder::new();
    folder.run("gen multiplier 5 -o miter.aig", 0);
    Printed::by(folder.command("miter.aig --no-sweep --engines sat").env(VARIABLE, "trace"), 0);
    assert!(!folder.path("trace").exists());
}

/// It runs itself again with the variable set, which the other tests must not see.
#[test]
fn the_library_refuses_to_start() {
    if std::env::var_os(VARIABLE).is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.arg("environment::the_library_refuses_to_start").env(VARIABLE, "trace");
        return assert_contains(&Printed::by(&mut again, 0).out, "1 passed");
    }
    let design = fastlec::Loader::default().parse("zero.aag", b"aag 0 0 0 1 0\n0\n").unwrap();
    let outcome = fastlec::Checker::default().check(&fastlec::Miter::single(design).unwrap());
    assert_contains(outcome.unwrap_err().message(), VARIABLE);
}
