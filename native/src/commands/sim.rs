//! Replaying a counterexample.

use std::process::ExitCode;

/// Replaying a counterexample
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
