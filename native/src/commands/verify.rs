//! Checking a certificate.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use super::check::inputs::{Limits, Reading};
use super::check::output;

const REJECTED: u8 = 1;
const VERSION_1: &str = "fastlec certificate 1";

/// Check a certificate against the designs; exit with 0 if it proves them equivalent, else with 1
#[derive(clap::Args)]
pub struct Args {
    /// A miter, or the gold and the revised design
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The certificate that a check saved with its own --proof
    #[arg(long, value_name = "FILE")]
    proof: PathBuf,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let name = args.proof.display();
    let unreadable = || format!("{name}: cannot read it");
    let mut certificate = BufReader::new(File::open(&args.proof).with_context(unreadable)?);
    let start = String::from_utf8_lossy(certificate.fill_buf().with_context(unreadable)?);
    let first_line = start.lines().next().unwrap_or_default();
    let is_version_1 = first_line.trim_start_matches('\u{feff}').trim_end() == VERSION_1;
    let reject = |cause: String| {
        output::print(format!("c {name}:{cause}\ns Rejected.\n")).map(|()| REJECTED.into())
    };
    let mut miter = args.reading.miter(&args.files, Limits::default())?;
    output::warn(miter.warnings());
    if is_version_1 && !miter.is_same_in_every_edition() {
        let first = args.reading.first_miter(&args.files, Limits::default())?;
        let left_out = miter.left_out_of(&first);
        if !left_out.is_empty() {
            return reject(format!(
                " it is of version 1, which left out {}; run the check again",
                left_out.join(", and ")
            ));
        }
        miter = first;
    }
    match fastlec::verify_assuming(&miter, certificate, u64::MAX) {
        Ok(assumptions) => {
            let assumed = assumptions.iter().map(|each| format!("c assumed: {each}\n"));
            output::print(String::from_iter(assumed) + "s Verified.\n").map(|()| ExitCode::SUCCESS)
        }
        Err(rejection) => reject(format!("{}: {}", rejection.line, rejection.cause)),
    }
}
