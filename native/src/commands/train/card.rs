//! The model card: what a model was trained on, and how it compares with simpler forecasts.

use std::collections::BTreeMap;

use fastlec_core::schedule::Model;

use super::boosting::{CAPPED_FACTOR, FOLDS, Settings, mean};
use super::formula;
use super::table::{Column, Row, Table};
use super::tuning::JUDGING_FOLDS;

/// One engine's forecasts for each row of the table, as base-10 logarithms of seconds.
pub struct Evaluation {
    pub engine: Column,
    pub settings: Settings,
    /// By the regressor, fitted without the row's fold.
    pub held_out: Vec<f64>,
    /// By the best constant for the other folds.
    pub means: Vec<f64>,
}

impl Evaluation {
    /// The model's, the constant's and the engine's own forecast for a row.
    fn forecasts(&self, index: usize, row: &Row) -> [f64; 3] {
        let estimate = row.timing(self.engine).estimate.unwrap_or(f64::INFINITY);
        [self.held_out[index], self.means[index], estimate.log10()]
    }
}

fn capped(row: &Row, engine: Column) -> f64 {
    row.timing(engine).seconds.unwrap_or(row.cap)
}

pub fn describe(table: &Table, model: &Model, evaluations: &[Evaluation], trials: usize) -> String {
    let sections = [
        "# Model card\n\n`fastlec train` wrote this page with `model.json`, from `times.csv`."
            .into(),
        data(table.rows()),
        errors(table.rows(), evaluations),
        hyperparameters(evaluations, trials),
        enumeration(table.rows(), model),
    ];
    sections.join("\n\n") + "\n"
}

fn data(rows: &[Row]) -> String {
    let mut by_source: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    for row in rows {
        by_source.entry(row.circuit.split('/').next().unwrap_or_default()).or_default().push(row);
    }
    let mut lines = vec![
        "## Data\n".to_owned(),
        "| source | circuits | sub-miters | cap (s) | SAT capped | BDD capped |".into(),
        "|---|--:|--:|--:|--:|--:|".into(),
    ];
    for (source, rows) in by_source.into_iter().chain([("all", rows.iter().collect())]) {
        let circuits = std::collections::BTreeSet::from_iter(rows.iter().map(|row| &row.circuit));
        let caps = || rows.iter().map(|row| row.cap);
        let (least, most) = (caps().fold(f64::INFINITY, f64::min), caps().fold(0.0, f64::max));
        let cap = if least < most { format!("{least} to {most}") } else { most.to_string() };
        let [sat, bdd] = [Column::Sat, Column::Bdd]
            .map(|engine| rows.iter().filter(|row| row.timing(engine).seconds.is_none()).count());
        let (circuits, rows) = (circuits.len(), rows.len());
        lines.push(format!("| {source} | {circuits} | {rows} | {cap} | {sat} | {bdd} |"));
    }
    lines.push(format!(
        "\nTimes are CPU seconds on one thread. A run that reached the cap or ran out of memory is \
         fitted as\n{CAPPED_FACTOR} times the cap, so a forecast above the cap says only how likely \
         the engine is to miss it."
    ));
    lines.join("\n")
}

fn errors(rows: &[Row], evaluations: &[Evaluation]) -> String {
    let mut lines = vec![
        format!(
            "## Error\n\n{FOLDS}-fold cross-validation, with all sub-miters of a circuit in one \
             fold. Times and forecasts are both\ncut at the cap. Lower is better.\n"
        ),
        "| | model | constant | analytic estimate |".into(),
        "|---|--:|--:|--:|".into(),
    ];
    let mut line = |title: String, measure: &dyn Fn(usize) -> f64| {
        let [model, constant, analytic] = [0, 1, 2].map(measure);
        lines.push(format!("| {title} | {model:.4} | {constant:.4} | {analytic:.4} |"));
    };
    for evaluation in evaluations {
        let squared_error = |predictor: usize, scale: fn(f64) -> f64| {
            mean(rows.iter().enumerate().map(|(index, row)| {
                let forecast = 10f64.powf(evaluation.forecasts(index, row)[predictor]).min(row.cap);
                (scale(forecast) - scale(capped(row, evaluation.engine))).powi(2)
            }))
        };
        let name = evaluation.engine.name().to_uppercase();
        line(format!("{name}: RMS error of log₁₀ seconds"), &|p| {
            squared_error(p, f64::log10).sqrt()
        });
        line(format!("{name}: mean squared error, s²"), &|p| squared_error(p, |seconds| seconds));
    }
    let regret = |predictor: usize| {
        mean(rows.iter().enumerate().map(|(index, row)| {
            let forecast = |one: &Evaluation| one.forecasts(index, row)[predictor];
            let chosen = evaluations.iter().min_by(|a, b| forecast(a).total_cmp(&forecast(b)));
            let times = evaluations.iter().map(|one| capped(row, one.engine));
            chosen.map_or(row.cap, |one| capped(row, one.engine)) - times.fold(row.cap, f64::min)
        }))
    };
    line("Mean seconds lost by choosing between them on the forecast".into(), &regret);
    lines.join("\n")
}

fn hyperparameters(evaluations: &[Evaluation], trials: usize) -> String {
    let mut lines = vec![
        format!(
            "## Hyperparameters\n\nThe best of {trials} trials, each judged on {JUDGING_FOLDS} of \
             the same folds, which flatters the errors above a little.\n"
        ),
        "| | learning rate | depth | subsample | lambda | trees |".into(),
        "|---|--:|--:|--:|--:|--:|".into(),
    ];
    for Evaluation { engine, settings, .. } in evaluations {
        let Settings { learning_rate, depth, subsample, lambda, trees } = settings;
        let name = engine.name().to_uppercase();
        lines.push(format!(
            "| {name} | {learning_rate:.3} | {depth} | {subsample:.2} | {lambda:.1} | {trees} |"
        ));
    }
    lines.join("\n")
}

fn enumeration(rows: &[Row], model: &Model) -> String {
    let fitted = model.enumeration();
    let timed = || rows.iter().filter(|row| row.timing(Column::Es).seconds.is_some());
    if timed().next().is_none() {
        return "## Exact simulation\n\nNo run fitted in the cap, so α and β are the paper's."
            .into();
    }
    let error = |forecast: &dyn Fn(&Row) -> f64| {
        mean(timed().map(|row| (forecast(row) / capped(row, Column::Es)).log10().powi(2))).sqrt()
    };
    format!(
        "## Exact simulation\n\nThe formula α · gates · 2^max(inputs − β, 0) fits the {} runs within \
         the cap best with α = {:e} and\nβ = {}. Its RMS error of log₁₀ seconds is {:.2}, and that \
         of the engine's own estimate is {:.2}.",
        timed().count(),
        fitted.alpha,
        fitted.beta,
        error(&|row| formula::seconds(fitted, row)),
        error(&|row| row.timing(Column::Es).estimate.unwrap_or(row.cap)),
    )
}
