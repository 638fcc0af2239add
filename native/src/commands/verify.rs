//! Checking a certificate.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use super::check::inputs::Reading;
use super::check::output;

const REJECTED: u8 = 1;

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
    certificate.fill_buf().with_context(unreadable)?;
    let miter = args.reading.miter(&args.files, None)?;
    output::warn(miter.warnings());
    match fastlec::verify(&miter, certificate, u64::MAX) {
        Ok(()) => output::print("s Verified.\n").map(|()| ExitCode::SUCCESS),
        Err(rejection) => {
            let (line, cause) = (rejection.line, rejection.cause);
            output::print(format!("c {name}:{line}: {cause}\ns Rejected.\n"))?;
            Ok(REJECTED.into())
        }
    }
}
