//! `--config`: standing in for kepler-formal in OpenROAD-flow-scripts.
//!
//! That flow starts the checker with Tcl's `exec`, which fails on any exit code but 0 and on any
//! output to standard error. It then fails if the log says "Found difference", and passes otherwise,
//! even without a log. So standard error goes to the log, and the exit codes stay as they are: only
//! a proof passes.

mod config;

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use clap::{Args as _, FromArgMatches};
use fastlec::{Report, Verdict};

use super::Args;
use super::output::{self, Target};

/// The flow writes both the file and the command line, so further flags have to come this way.
const FLAGS_VARIABLE: &str = "FASTLEC_FLAGS";

/// The arguments of the check that the command line, the variable and the file ask for together.
/// From here on, nothing reaches standard error.
pub fn configure() -> anyhow::Result<Args> {
    let mut args = with_flags_of_variable()?;
    let file = args.config.clone().context("--config names no file")?;
    let (name, bytes) = fastlec::read_file(&file)?;
    let config = config::parse(&name, &bytes).map_err(anyhow::Error::msg)?;
    args.reading.liberty.extend(config.libraries);
    let log = config.log.as_deref().map(|path| {
        let inputs =
            args.reading.paths(&config.designs).chain([&*file]).chain(args.model.as_deref());
        open_log(path, inputs)
    });
    args.has_log = log.is_some();
    divert_standard_error(log.transpose()?)?;
    for key in &config.ignored {
        output::warn(&[format!("{name}: the key {key:?} has no effect on FastLEC")]);
    }
    let [gold, revised]: [PathBuf; 2] = config.designs;
    (args.gold, args.revised) = (Some(gold), Some(revised));
    Ok(args)
}

/// Adds a report to the log, with the words that the flow looks for.
pub fn log_report(report: &Report) {
    output::tell(report.to_string().trim_end());
    output::tell(match report.verdict {
        Verdict::Equivalent => "No difference was found.",
        Verdict::NotEquivalent => "Found difference.",
        Verdict::Unknown => "The check did not finish, so it has failed.",
    });
}

fn with_flags_of_variable() -> anyhow::Result<Args> {
    let text = std::env::var_os(FLAGS_VARIABLE).unwrap_or_default();
    let flags = text.to_str().and_then(shlex::split);
    let flags =
        flags.with_context(|| format!("{FLAGS_VARIABLE} has an open quote, or is not UTF-8"))?;
    let words = flags.into_iter().map(OsString::from).chain(std::env::args_os().skip(1));
    let command = clap::Command::new("fastlec").no_binary_name(true).args_override_self(true);
    let matches = Args::augment_args(command).try_get_matches_from(words);
    matches.and_then(|matches| Args::from_arg_matches(&matches)).map_err(|error| {
        let message = error.to_string();
        let cause = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        anyhow!("{FLAGS_VARIABLE}: {cause}")
    })
}

/// It is emptied at once, so that an earlier run's verdict cannot be taken for this one's.
fn open_log<'a>(path: &Path, inputs: impl Iterator<Item = &'a Path>) -> anyhow::Result<File> {
    Target::new(path, inputs)?;
    File::create(path).with_context(|| format!("{}: cannot write it", path.display()))
}

/// Points standard error at the log, or without one at standard output. That also catches what a
/// GPU driver prints.
#[cfg(unix)]
#[expect(unsafe_code)]
fn divert_standard_error(log: Option<File>) -> anyhow::Result<()> {
    use std::os::fd::AsRawFd;
    let target = log.as_ref().map_or(libc::STDOUT_FILENO, File::as_raw_fd);
    // SAFETY: both descriptors stay open, and standard error is owned by no value of this program.
    if unsafe { libc::dup2(target, libc::STDERR_FILENO) } < 0 {
        return Err(std::io::Error::last_os_error()).context("cannot redirect standard error");
    }
    Ok(())
}

#[cfg(not(unix))]
fn divert_standard_error(_: Option<File>) -> anyhow::Result<()> {
    anyhow::bail!("--config needs a Unix system, as the flow does")
}
