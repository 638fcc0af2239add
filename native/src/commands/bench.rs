//! Running a benchmark.

use std::process::ExitCode;

/// Running a benchmark
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
