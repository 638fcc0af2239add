//! What the Python module reads from the program that it starts: a JSON object a line, of which
//! the last is the report. Both come in one wheel, so nothing else may rely on this.

use fastlec::{Event, Report};

use super::output;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Wanted {
    Report,
    /// Each event as it happens, and then the report.
    Events,
}

/// The JSON report, with the text report as one more field.
#[derive(serde::Serialize)]
struct BothForms<'a> {
    #[serde(flatten)]
    report: &'a Report,
    text: String,
}

pub fn print_event(event: &Event) {
    // If standard output has failed, printing the report will say so.
    let _ = output::print_json(event);
}

pub fn print_report(report: &Report) -> anyhow::Result<u8> {
    output::print_json(&BothForms { report, text: report.to_string() })?;
    Ok(output::exit_code(report.verdict))
}
