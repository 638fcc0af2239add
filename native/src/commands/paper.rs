//! The command line of the paper's own tool.

use std::ffi::OsString;
use std::process::ExitCode;

pub fn recognises(_arguments: &[OsString]) -> bool {
    false
}

pub fn run(_arguments: Vec<OsString>) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
