//! Explaining a run.

use std::process::ExitCode;

/// Explaining a run
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
