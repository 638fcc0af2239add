//! Generating circuits.

use std::process::ExitCode;

/// Generating circuits
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
