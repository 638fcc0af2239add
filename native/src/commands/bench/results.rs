//! The result of each run, as a line of text and as CSV.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;

use super::child::Ended;

const FASTLEC: &str = "fastlec";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Equivalent,
    NotEquivalent,
    Unknown,
    Error,
}

impl Verdict {
    fn name(self) -> &'static str {
        match self {
            Verdict::Equivalent => "equivalent",
            Verdict::NotEquivalent => "not_equivalent",
            Verdict::Unknown => "unknown",
            Verdict::Error => "error",
        }
    }
}

/// One tool on one instance.
pub struct Run {
    pub verdict: Verdict,
    pub seconds: f64,
    peak_megabytes: Option<f64>,
    /// What a failed run said.
    complaint: Option<String>,
}

impl Run {
    /// Whatever a process says after the limit counts as unknown.
    pub fn new(verdict: Verdict, ended: &Ended, limit: Duration) -> Run {
        let verdict = if ended.elapsed >= limit { Verdict::Unknown } else { verdict };
        let mut lines = ended.output.lines().filter(|line| !line.trim().is_empty());
        let said = lines.clone().find(|line| line.starts_with("error")).or(lines.next_back());
        Run {
            verdict,
            seconds: ended.elapsed.as_secs_f64(),
            peak_megabytes: ended.peak_bytes.map(|bytes| bytes as f64 / 1e6),
            complaint: (verdict == Verdict::Error)
                .then(|| said.unwrap_or("it ended without a word").to_owned()),
        }
    }

    /// Its time, if it gave an answer.
    pub fn solved_in(&self) -> Option<f64> {
        matches!(self.verdict, Verdict::Equivalent | Verdict::NotEquivalent).then_some(self.seconds)
    }
}

/// All tools on one instance.
pub struct Row {
    pub name: String,
    pub fastlec: Run,
    /// Each with its name in the table. All rows have the same.
    pub peers: Vec<(&'static str, Run)>,
}

impl Row {
    pub fn runs(&self) -> impl Iterator<Item = (&'static str, &Run)> {
        [(FASTLEC, &self.fastlec)]
            .into_iter()
            .chain(self.peers.iter().map(|(name, run)| (*name, run)))
    }

    pub fn disagrees(&self) -> bool {
        self.peers.iter().any(|(_, peer)| {
            peer.solved_in().and(self.fastlec.solved_in()).is_some()
                && peer.verdict != self.fastlec.verdict
        })
    }

    pub fn line(&self, width: usize) -> String {
        let mut line = format!("{:width$}", self.name);
        for (_, run) in self.runs() {
            let memory = run.peak_megabytes.map_or("-".to_owned(), |peak| format!("{peak:.0}"));
            line += &format!("  {:14} {:8.3} {memory:>6}", run.verdict.name(), run.seconds);
        }
        if self.disagrees() {
            line += "  DISAGREEMENT";
        }
        for (tool, run) in self.runs() {
            line.extend(run.complaint.iter().map(|complaint| format!("\n  {tool}: {complaint}")));
        }
        line
    }
}

pub fn heading(width: usize, peers: impl Iterator<Item = &'static str>) -> String {
    let tools = [FASTLEC].into_iter().chain(peers);
    let columns = tools.map(|tool| format!("  {tool:14} {:>8} {:>6}", "seconds", "MB"));
    format!("{:width$}{}", "", columns.collect::<String>())
}

/// The CSV file. Each row is written at once, so an interrupted benchmark keeps what it has.
pub struct Table {
    path: PathBuf,
    writer: csv::Writer<File>,
}

#[derive(serde::Serialize)]
struct Record<'a> {
    version: u32,
    instance: &'a str,
    tool: &'a str,
    verdict: &'a str,
    seconds: String,
    peak_mb: Option<String>,
    limit: f64,
}

impl Table {
    pub fn create(path: &Path) -> anyhow::Result<Table> {
        let writer = csv::Writer::from_path(path)
            .with_context(|| format!("{}: cannot write it", path.display()))?;
        Ok(Table { path: path.to_owned(), writer })
    }

    pub fn append(&mut self, row: &Row, limit: f64) -> anyhow::Result<()> {
        for (tool, run) in row.runs() {
            self.writer.serialize(Record {
                version: 1,
                instance: &row.name,
                tool,
                verdict: run.verdict.name(),
                seconds: format!("{:.4}", run.seconds),
                peak_mb: run.peak_megabytes.map(|peak| format!("{peak:.1}")),
                limit,
            })?;
        }
        self.writer.flush().with_context(|| format!("{}: cannot write it", self.path.display()))
    }
}
