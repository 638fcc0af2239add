//! Checking a miter or two designs.

use std::process::ExitCode;

/// Checking a miter or two designs
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
