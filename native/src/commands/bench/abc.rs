//! ABC as the peer, with the better of its two checks.
//!
//! ABC takes file names inside a script, so it only ever sees copies under names chosen here.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Context;

use super::child;
use super::instances::Instance;
use super::results::{Run, Verdict};

/// The longest that a conversion may take. It is not part of ABC's time.
const CONVERSION_LIMIT: Duration = Duration::from_secs(600);

pub struct Abc(PathBuf);

impl Abc {
    /// The one that is named, or else any on the `PATH`.
    pub fn find(named: Option<&Path>) -> anyhow::Result<Option<Abc>> {
        let Some(named) = named else {
            return Ok(["berkeley-abc", "abc"]
                .into_iter()
                .find_map(|name| which::which(name).ok())
                .map(Abc));
        };
        let found = which::which(named)
            .with_context(|| format!("{}: cannot run it as ABC", named.display()))?;
        // It is started in another folder.
        Ok(Some(Abc(std::path::absolute(found)?)))
    }

    pub fn check(&self, instance: &Instance, limit: Duration) -> anyhow::Result<Run> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        for (file, name) in instance.files.iter().zip(["first.aig", "second.aig"]) {
            if let Some(failed) = self.convert(file, folder.path(), name)? {
                return Ok(Run::new(Verdict::Error, &failed, CONVERSION_LIMIT));
            }
        }
        let [stronger, plain] = match instance.files.len() {
            1 => ["&r first.aig; &fraig -x; &cec -m", "&r first.aig; &cec -m"],
            // Left to itself, `&cec -x` gives up on a node after 1,000 conflicts and ends undecided.
            _ => ["&cec -x -C 100000000 first.aig second.aig", "&cec first.aig second.aig"],
        };
        let run = |script: &str, limit: Duration| {
            let ended = child::run(&mut self.command(folder.path(), script), limit)?;
            anyhow::Ok(Run::new(verdict_in(&ended.output), &ended, limit))
        };
        // The second only has to beat the first. An old ABC refuses the first.
        let first = run(stronger, limit)?;
        let second = run(plain, first.solved_in().map_or(limit, Duration::from_secs_f64))?;
        let is_better = second.solved_in().is_some() || first.verdict == Verdict::Error;
        Ok(if is_better { second } else { first })
    }

    fn command(&self, folder: &Path, script: &str) -> Command {
        let mut command = Command::new(&self.0);
        command.current_dir(folder).args(["-s", "-q", script]);
        command
    }

    /// Makes `name` in `folder` the binary AIGER of `file`, or returns the process that failed to.
    /// ABC converts what it can read, so that it works on the structure that its users would get.
    fn convert(
        &self,
        file: &Path,
        folder: &Path,
        name: &str,
    ) -> anyhow::Result<Option<child::Ended>> {
        let unreadable = || format!("{}: cannot read it", file.display());
        let mut magic = Vec::new();
        let opened = std::fs::File::open(file);
        opened.and_then(|file| file.take(4).read_to_end(&mut magic)).with_context(unreadable)?;
        let target = folder.join(name);
        if magic == b"aig " {
            std::fs::copy(file, target).with_context(unreadable)?;
            return Ok(None);
        }
        if let Some(extension @ ("blif" | "bench")) = file.extension().and_then(|e| e.to_str()) {
            let source = format!("{name}.{extension}");
            std::fs::copy(file, folder.join(&source)).with_context(unreadable)?;
            let script = format!("read {source}; strash; write_aiger {name}");
            child::run(&mut self.command(folder, &script), CONVERSION_LIMIT)?;
            if target.exists() {
                return Ok(None);
            }
        }
        let mut copy = super::fastlec()?;
        copy.args(["gen", "copy"]).arg(file).arg("--output").arg(target);
        Ok(Some(child::run(&mut copy, CONVERSION_LIMIT)?).filter(|ended| ended.code != Some(0)))
    }
}

/// ABC exits with 0 whatever it finds, and may report on several attempts. The last one counts.
fn verdict_in(output: &str) -> Verdict {
    let verdict = |line: &str| match line.to_lowercase() {
        line if line.contains("networks are not equivalent") => Some(Verdict::NotEquivalent),
        line if line.contains("networks are equivalent") => Some(Verdict::Equivalent),
        line if line.contains("networks are undecided") => Some(Verdict::Unknown),
        _ => None,
    };
    output.lines().rev().find_map(verdict).unwrap_or(Verdict::Error)
}
