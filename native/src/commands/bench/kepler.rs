//! kepler-formal as the peer for pairs of Verilog netlists, through its Python package.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, ensure};

use super::child;
use super::instances::Instance;
use super::results::{Run, Verdict};

const DRIVER: &str = include_str!("kepler.py");

pub struct Kepler {
    python: PathBuf,
    libraries: Vec<PathBuf>,
}

impl Kepler {
    /// It fails before any run if an instance is of a kind that kepler-formal does not read.
    pub fn new(
        python: &Path,
        libraries: &[PathBuf],
        instances: &[Instance],
    ) -> anyhow::Result<Kepler> {
        for Instance { name, files } in instances {
            let is_verilog = |file: &PathBuf| file.extension().is_some_and(|own| own == "v");
            ensure!(
                files.len() == 2 && files.iter().all(is_verilog),
                "{name}: kepler-formal compares only two Verilog netlists\n  help: list such pairs alone"
            );
        }
        let found = which::which(python)
            .with_context(|| format!("{}: cannot run it as Python", python.display()))?;
        // It is started in another folder.
        let libraries = libraries.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
        Ok(Kepler { python: std::path::absolute(found)?, libraries })
    }

    pub fn check(&self, instance: &Instance, limit: Duration) -> anyhow::Result<Run> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let mut command = Command::new(&self.python);
        command.current_dir(folder.path()).args(["-c", DRIVER]);
        let ended =
            child::run(command.args(&instance.files).arg("log").args(&self.libraries), limit)?;
        let mut lines = ended.output.lines();
        let verdict = match lines.find_map(|line| line.strip_prefix("kepler-formal status: ")) {
            Some("equivalent") => Verdict::Equivalent,
            Some("different") => Verdict::NotEquivalent,
            Some("partially_proved" | "inconclusive") => Verdict::Unknown,
            _ => Verdict::Error,
        };
        Ok(Run::new(verdict, &ended, limit))
    }
}
