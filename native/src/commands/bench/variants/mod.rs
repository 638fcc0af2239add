//! `fastlec bench --variants`: the paper's two experiments, each as ratios within one run.

mod schedules;
mod splitting;

use std::process::ExitCode;
use std::time::Instant;

use fastlec::{Checker, MatchBy, Miter, Options, Report, Verdict};

use super::instances::Instance;
use crate::commands::check::inputs::{Limits, Reading};
use crate::commands::check::output::print;

/// What is compared.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Variants {
    /// The three schedules, and the best single engine in hindsight
    Schedules,
    /// SAT on one thread, on several with structural splitting, and with random splitting
    Splitting,
}

/// A comparison that is fed one miter at a time.
trait Experiment {
    /// The titles of the columns.
    fn heading(&self) -> &'static [&'static str];
    /// Runs each variant, and returns the cells of the miter's row.
    fn measure(&mut self, miter: &Miter) -> anyhow::Result<Vec<String>>;
    fn summary(&self) -> String;
}

/// `limit` is the seconds that each run gets.
pub fn run(
    variants: Variants,
    instances: &[Instance],
    options: &Options,
    by_order: bool,
    limit: f64,
) -> anyhow::Result<ExitCode> {
    let mut experiment: Box<dyn Experiment> = match variants {
        Variants::Schedules => Box::new(schedules::Schedules::new(options, limit)?),
        Variants::Splitting => Box::new(splitting::Splitting::new(options, limit)),
    };
    let reading = Reading { match_by: by_order.then_some(MatchBy::Order), ..Reading::default() };
    let width = instances.iter().map(|instance| instance.name.chars().count()).max().unwrap_or(0);
    let line = |name: &str, cells: &[String]| {
        let cells = String::from_iter(cells.iter().map(|cell| format!(" {cell:>11}")));
        print(format!("{name:width$}{cells}\n"))
    };
    line("", &Vec::from_iter(experiment.heading().iter().map(|&title| title.to_owned())))?;
    for instance in instances {
        line(
            &instance.name,
            &experiment.measure(&reading.miter(&instance.files, Limits::default())?)?,
        )?;
    }
    print(format!("\n{}", experiment.summary()))?;
    Ok(ExitCode::SUCCESS)
}

/// The wall seconds of a check, if it reaches a verdict.
fn time(checker: Checker<'_>, miter: &Miter) -> anyhow::Result<Option<f64>> {
    let start = Instant::now();
    Ok(solved_in(&checker.check(miter)?, start.elapsed().as_secs_f64()))
}

fn solved_in(report: &Report, seconds: f64) -> Option<f64> {
    (report.verdict != Verdict::Unknown).then_some(seconds)
}

fn cell(seconds: Option<f64>) -> String {
    seconds.map_or("-".to_owned(), |seconds| format!("{seconds:.2}"))
}
