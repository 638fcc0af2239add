//! Explaining a run: what the scheduler saw, expected and chose, and what splitting would gain.

pub mod account;
mod beeswarm;
mod canvas;
mod circuit;
pub mod record;
pub mod splits;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use fastlec::{Checker, Miter, Options};
use fastlec_core::schedule::Scheduler;
use serde_json::{Value, json};

use super::check::inputs::{Limits, Reading};
use super::check::output::{Target, exit_code, print, print_json, warn};
use super::check::{print_failure, read_model};
use record::{Recording, record};
use splits::Study;

const JSON_VERSION: u32 = 1;

/// Run a check, and show each hard obligation's features, forecasts, threads and winner
#[derive(clap::Args)]
pub struct Args {
    /// A miter, or the gold and the revised design
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
    /// Schedule with this model from `fastlec train`
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Print one JSON object in place of the text
    #[arg(long)]
    json: bool,
    /// Draw the SHAP values, or with --splits the circuit, into this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Instead, measure what splitting on some variables gains for SAT
    #[arg(long)]
    splits: bool,
    #[command(flatten)]
    settings: splits::Settings,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let outcome = explain(&args);
    if let (true, Err(error)) = (args.json, &outcome) {
        print_failure(error)?;
    }
    outcome
}

fn explain(args: &Args) -> anyhow::Result<ExitCode> {
    args.settings.check()?;
    let taken = || args.reading.paths(&args.files).chain(args.model.as_deref());
    let plot = args.plot.as_deref().map(|path| Target::new(path, taken())).transpose()?;
    let checker = Checker::new(args.options.clone());
    checker.resources()?;
    let model = args.model.as_deref().map(read_model).transpose()?;
    let scheduler =
        model.into_iter().fold(Scheduler::new(args.options.schedule), Scheduler::with_model);
    let miter = args.reading.miter(&args.files, Limits::default())?;
    warn(miter.warnings());
    let check = || record(checker, &scheduler, &miter, args.settings.obligation);

    let mut text = Vec::new();
    let (json, code) = if args.splits {
        let study = study(args, &miter, check)?;
        plot.iter().try_for_each(|plot| plot.write(study.draw()?.as_bytes()))?;
        study.write_text(&mut text)?;
        (json!({ "splits": study }), ExitCode::SUCCESS)
    } else {
        let recording = check()?;
        warn(&recording.report.warnings[miter.warnings().len()..]);
        let engines = Vec::from_iter(scheduler.model().regressors().keys());
        let draw = || beeswarm::draw(&recording.records, &engines);
        plot.iter().try_for_each(|plot| plot.write(draw()?.as_bytes()))?;
        account::write_text(&mut text, &recording)?;
        (
            account::to_json(&recording, scheduler.model()),
            exit_code(recording.report.verdict).into(),
        )
    };
    if args.json { print_json(&versioned(json)) } else { print(String::from_utf8_lossy(&text)) }?;
    Ok(code)
}

fn study(
    args: &Args,
    miter: &Miter,
    check: impl FnOnce() -> anyhow::Result<Recording>,
) -> anyhow::Result<Study> {
    let Some(id) = args.settings.obligation else {
        return Study::of(miter.obligation(), &args.settings, args.options.seed);
    };
    let obligation = check()?.records.into_iter().find_map(|record| record.obligation);
    let obligation = obligation.with_context(|| {
        format!(
            "this run scheduled no obligation {id}\n  help: the same command without --splits \
             lists them; with -c 1 their numbers repeat"
        )
    })?;
    Study::of(&obligation, &args.settings, args.options.seed)
}

fn versioned(mut object: Value) -> Value {
    object["version"] = JSON_VERSION.into();
    object
}
