//! Replaying a counterexample.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;
use fastlec::{Simulation, Verdict};

use super::check::inputs::{Limits, Reading};
use super::check::{output, print_failure};

/// Run a miter or two designs on one input; exit with 1 if it shows a difference, else with 0
#[derive(clap::Args)]
#[command(
    override_usage = "fastlec sim [OPTIONS] <MITER> <CEX>\n       fastlec sim [OPTIONS] <GOLD> <REVISED> <CEX>"
)]
pub struct Args {
    /// The designs, then the input: an AIGER witness, or lines like `a = 0x00ff`
    #[arg(required = true, num_args = 1..=3, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The input, if it is not the last of the files
    #[arg(long, value_name = "FILE")]
    cex: Option<PathBuf>,

    /// Print one JSON object in place of the text
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let simulation = match simulate(&args) {
        Err(error) if args.json => return print_failure(&error).and(Err(error)),
        result => result?,
    };
    if args.json { output::print_json(&simulation) } else { output::print(&simulation) }?;
    Ok(match simulation.differences.is_empty() {
        true => ExitCode::SUCCESS,
        false => output::exit_code(Verdict::NotEquivalent).into(),
    })
}

fn simulate(args: &Args) -> anyhow::Result<Simulation> {
    let files: Vec<PathBuf> = args.files.iter().chain(&args.cex).cloned().collect();
    let Some((input, designs @ ([_] | [_, _]))) = files.split_last() else {
        bail!("sim takes a miter or two designs, and then the counterexample");
    };
    let miter = args.reading.miter(designs, Limits::default())?;
    output::warn(miter.warnings());
    let (name, bytes) = fastlec::read_file(input)?;
    Ok(miter.replay_file(&name, &bytes)?)
}
