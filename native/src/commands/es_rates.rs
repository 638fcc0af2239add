//! Measuring the simulation back ends.

use std::process::ExitCode;

pub fn run(
    _files: &[std::path::PathBuf],
    _options: &fastlec_core::Options,
) -> anyhow::Result<ExitCode> {
    anyhow::bail!("not built yet")
}
