//! Where results go: the standard streams, and the exit code.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anyhow::Context;
pub use fastlec::{Draft, Target};
use fastlec::{Report, Verdict};

/// The exit code for bad input or usage, which is clap's too.
const BAD_INPUT: u8 = 2;
pub const UNKNOWN: u8 = 3;

/// Writes to standard output. A full disk is an error; a reader that has left, like `head`, is not.
pub fn print(text: impl Display) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    print(serde_json::to_string(value)? + "\n")
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}

/// Writes a line to standard error. With that closed, there is nobody left to tell.
pub fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Prints an error, and returns its exit code.
pub fn complain(error: anyhow::Error) -> u8 {
    tell(&format!("error: {error:#}"));
    BAD_INPUT
}

/// Prints a report as text or JSON, and returns the exit code of its verdict.
pub fn print_report(report: &Report, as_json: bool) -> anyhow::Result<u8> {
    if as_json { print_json(report) } else { print(report) }?;
    Ok(exit_code(report.verdict))
}

pub fn exit_code(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Equivalent => 0,
        Verdict::NotEquivalent => 1,
        Verdict::Unknown => UNKNOWN,
    }
}
