//! The account of a run, as text and as JSON.

use std::io::{self, Write};

use fastlec_core::schedule::shap::Attribution;
use fastlec_core::schedule::{Features, Model, Run};
use serde_json::{Map, Value, json};

use super::record::{Record, Recording};

/// The features that the text names for each forecast.
const NAMED_CAUSES: usize = 4;

/// A figure of three significant digits.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded.abs() >= 1e6 { format!("{rounded:e}") } else { rounded.to_string() }
}

pub fn write_text(out: &mut impl Write, recording: &Recording) -> io::Result<()> {
    for record in &recording.records {
        write_record(out, record)?;
    }
    let Recording { report, records, seconds, forecasting } = recording;
    writeln!(out, "verdict: {}, after {} s", report.verdict, figure(*seconds))?;
    if records.is_empty() {
        return writeln!(
            out,
            "no obligation was hard enough for the scheduler; to see it at work, try \
             --engines sat,bdd,es or --no-sweep"
        );
    }
    writeln!(
        out,
        "obligations scheduled: {}; features and forecasts for all of them: {} s, {} % of the run",
        records.len(),
        figure(*forecasting),
        figure(100.0 * forecasting / seconds)
    )
}

fn write_record(out: &mut impl Write, record: &Record) -> io::Result<()> {
    let Record { id, pairs, features, plan, settled, seconds, .. } = record;
    let [inputs, gates, ..] = features.0;
    let noun = if *pairs == 1 { "pair" } else { "pairs" };
    writeln!(out, "obligation {id}: {pairs} {noun}, {inputs} inputs, {gates} gates")?;
    let named: Vec<String> = (Features::NAMES.iter().zip(features.0))
        .map(|(name, value)| match value.fract() == 0.0 {
            true => format!("{name} {value}"),
            false => format!("{name} {}", figure(value)),
        })
        .collect();
    for (line, chunk) in named.chunks(4).enumerate() {
        writeln!(out, "  {:10}{}", if line == 0 { "features" } else { "" }, chunk.join(", "))?;
    }
    let forecasts =
        plan.shares.iter().map(|share| format!("{} {} s", share.engine, figure(share.seconds)));
    writeln!(out, "  forecast  {}", forecasts.collect::<Vec<_>>().join(", "))?;
    for (engine, attribution) in &record.attributions {
        writeln!(out, "  {:10}{}", format!("why {engine}"), causes(attribution))?;
    }
    for (number, turn) in (1..).zip(&plan.turns) {
        let runs: Vec<String> = turn.iter().map(describe).collect();
        writeln!(out, "  {:10}{}", format!("turn {number}"), runs.join(" beside "))?;
    }
    let winner = record.winner.as_deref().unwrap_or("none");
    writeln!(out, "  winner    {winner}: {settled} of {pairs} settled in {} s\n", figure(*seconds))
}

fn describe(run: &Run) -> String {
    let noun = if run.threads == 1 { "thread" } else { "threads" };
    let limit = run.effort.map_or(String::new(), |effort| format!(" for {} s", figure(effort)));
    format!("{} on {} {noun}{limit}", run.engine, run.threads)
}

/// The SHAP values as a sum, the largest by name.
fn causes(Attribution { expected, contributions }: &Attribution) -> String {
    let mut terms: Vec<(&str, f64)> = Features::NAMES.into_iter().zip(*contributions).collect();
    terms.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let rest: f64 = terms.drain(NAMED_CAUSES..).map(|(_, value)| value).sum();
    terms.push(("others", rest));
    let total = expected + contributions.iter().sum::<f64>();
    let terms: String = terms.iter().map(|(name, value)| format!(" {value:+.2} {name}")).collect();
    format!("log10 s {total:.2} = {expected:.2}{terms}")
}

pub fn to_json(recording: &Recording, model: &Model) -> Value {
    let by_name = |values: [f64; Features::COUNT]| -> Map<String, Value> {
        Features::NAMES.iter().map(|&name| name.to_owned()).zip(values.map(Value::from)).collect()
    };
    let obligation = |record: &Record| {
        let shap = record.attributions.iter().map(|(engine, attribution)| {
            let parts = json!({
                "prediction": model.regressors()[engine].predict(&record.features),
                "expected": attribution.expected,
                "values": by_name(attribution.contributions),
            });
            (engine.clone(), parts)
        });
        let [inputs, gates, ..] = record.features.0;
        json!({
            "id": record.id,
            "pairs": record.pairs,
            "features": by_name(record.features.0),
            "plan": record.plan,
            "shap": Map::from_iter(shap),
            "es_formula_seconds": model.enumeration().seconds(gates, inputs),
            "winner": record.winner,
            "settled": record.settled,
            "seconds": record.seconds,
        })
    };
    json!({
        "verdict": recording.report.verdict,
        "seconds": recording.seconds,
        "forecasting_seconds": recording.forecasting,
        "obligations": Vec::from_iter(recording.records.iter().map(obligation)),
    })
}
