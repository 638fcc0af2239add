//! From circuits to a model: sample sub-miters, time the engines on them, tune, fit and report.

mod boosting;
mod card;
mod corpus;
mod formula;
mod labelling;
mod sampling;
mod table;
mod tuning;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};
use fastlec_core::schedule::Model;
use indicatif::{ProgressBar, ProgressStyle};

use super::bench::instances;
use super::check::inputs::Reading;
use super::check::output::{Target, print};
use boosting::{Dataset, FOLDS};
use card::Evaluation;
use table::{REGRESSED, Table};

/// Train the scheduler's run-time model on your own circuits
///
/// The folder gets times.csv (what was measured), model.json (for --model) and card.md (how well
/// it predicts). Run the same command again to resume, or name no circuits to fit the table anew.
#[derive(clap::Args)]
pub struct Args {
    /// Miters, or folders of them
    paths: Vec<PathBuf>,
    /// A file that lists one `GOLD REVISED` pair a line
    #[arg(long, value_name = "LIST")]
    pairs: Vec<PathBuf>,
    /// Also train on this many generated miters
    #[arg(long, value_name = "N", default_value_t = 0)]
    generated: u64,
    /// The folder for the table, the model and its card
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// The CPU seconds that an engine gets for one sub-miter
    #[arg(long, value_name = "SECONDS", default_value_t = 1.0)]
    cap: f64,
    /// The most sub-miters to take from one circuit
    #[arg(long, value_name = "N", default_value_t = 16)]
    per_circuit: usize,
    /// The sets of hyperparameters to try for each regressor
    #[arg(long, value_name = "N", default_value_t = 16)]
    trials: usize,
    /// Only add to the table, and fit no model
    #[arg(long)]
    no_fit: bool,
    /// Seed of the sampling, the folds and the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    ensure!(args.cap > 0.0 && args.cap.is_finite(), "--cap must be above 0, not {}", args.cap);
    let files = instances::collect(&args.paths, &args.pairs)?;
    let mut sources: Vec<_> = files.into_iter().map(corpus::Source::Files).collect();
    sources.extend((0..args.generated).map(corpus::Source::Generated));
    std::fs::create_dir_all(&args.output)
        .with_context(|| format!("{}: cannot make this folder", args.output.display()))?;
    let mut table = Table::open(&args.output.join("times.csv"))?;
    let model_file = Target::new(&args.output.join("model.json"), [])?;
    let card_file = Target::new(&args.output.join("card.md"), [])?;
    labelling::label(&sources, &args, &mut table)?;
    print(format!("{} sub-miters from {} circuits\n", table.rows().len(), table.circuits().len()))?;
    if !args.no_fit {
        let (model, card) = fit(&table, &args)?;
        model_file.write(model.to_json().as_bytes())?;
        card_file.write(card.as_bytes())?;
        print(format!("\n{card}"))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The model and its card.
fn fit(table: &Table, args: &Args) -> anyhow::Result<(Model, String)> {
    let circuits = table.circuits().len();
    ensure!(
        circuits >= FOLDS,
        "{FOLDS}-fold cross-validation needs sub-miters from {FOLDS} circuits, and there are \
         {circuits}\n  help: name more circuits with over {} inputs, or add --generated 100",
        sampling::TOO_FEW_INPUTS
    );
    let bar = progress("fitting", REGRESSED.len() * (args.trials + FOLDS + 1));
    let (mut regressors, mut evaluations) = (BTreeMap::new(), Vec::new());
    for engine in REGRESSED {
        bar.set_message(engine.name());
        let data = Dataset::new(table, engine, args.seed);
        let settings = tuning::tune(&data, args.trials, args.seed, &bar)?;
        let held_out = data.cross_validate(settings, &bar)?;
        regressors.insert(engine.name().to_owned(), data.fit(settings, |_| true)?);
        evaluations.push(Evaluation { engine, settings, held_out, means: data.held_out_means() });
        bar.inc(1);
    }
    bar.finish_and_clear();
    let model = Model::new(regressors, formula::fit(table.rows()));
    let card = card::describe(table, &model, &evaluations, args.trials);
    Ok((model, card))
}

fn progress(stage: &'static str, steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {bar:30} {pos}/{len} {eta} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps as u64).with_style(style).with_prefix(stage)
}
