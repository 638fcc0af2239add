//! Checking a miter or two designs.

use std::path::PathBuf;
use std::process::ExitCode;

use fastlec::Checker;
use fastlec_core::design::{MatchBy, Matching, Miter};
use fastlec_core::{Answer, Options, formats};

/// Checking a miter or two designs
#[derive(clap::Args)]
pub struct Args {
    /// A miter, or the gold and the revised design
    #[arg(required = true, num_args = 1..=2)]
    files: Vec<PathBuf>,
    /// How ports are paired
    #[arg(long = "match")]
    by: Option<MatchBy>,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let load = |path: &PathBuf| -> anyhow::Result<_> {
        Ok(formats::read(&path.to_string_lossy(), &std::fs::read(path)?, &Default::default())?)
    };
    let gold = load(&args.files[0])?;
    let miter = match args.files.get(1) {
        Some(revised) => Miter::new(
            gold,
            load(revised)?,
            &args.by.into_iter().fold(Matching::default(), Matching::by),
        )?,
        None => Miter::single(gold)?,
    };
    let proof = Checker::new(args.options).prove(miter.obligation())?;
    println!("c {:?}", proof.statistics);
    let (verdict, code) = if proof.answers.iter().any(|a| matches!(a, Answer::Refuted(_))) {
        ("Not Equivalent", 1)
    } else if proof.answers.iter().all(Answer::is_settled) {
        ("Equivalent", 0)
    } else {
        ("Unknown", 3)
    };
    println!("s {verdict}.");
    Ok(ExitCode::from(code))
}
