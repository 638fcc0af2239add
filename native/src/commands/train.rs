//! Training the scheduler.

use std::process::ExitCode;

/// Training the scheduler
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
