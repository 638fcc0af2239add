//! The table of marks. A teacher opens it in a spreadsheet, and students chose the names in it.

use std::path::Path;

use anyhow::ensure;

/// Of the table's layout. Each row carries it.
const VERSION: &str = "1";
const HEADER: [&str; 6] = ["version", "file", "result", "gates", "depth", "detail"];

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Pass,
    /// It differs from the reference, or breaks a limit.
    Fail,
    /// It is no circuit with the reference's ports.
    Error,
    /// The check reached no verdict.
    Unknown,
}

const MARKS: [(Mark, &str); 4] = [
    (Mark::Pass, "pass"),
    (Mark::Fail, "fail"),
    (Mark::Error, "error"),
    (Mark::Unknown, "unknown"),
];

pub struct Row {
    pub file: String,
    pub mark: Mark,
    pub gates: Option<usize>,
    pub depth: Option<usize>,
    pub details: Vec<String>,
}

/// The text on one line, in a form that no spreadsheet takes for a formula, a number or a date.
fn inert(text: &str) -> String {
    let line =
        Vec::from_iter(text.split(char::is_control).map(str::trim).filter(|part| !part.is_empty()))
            .join(" ");
    // Where the list separator is a semicolon, a spreadsheet starts a new cell after each.
    let pieces = line.split(';').map(|piece| {
        let start = piece.trim_start_matches(|first: char| first.is_whitespace() || first == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        let is_number = !start.is_empty()
            && (!start.contains(char::is_alphabetic) || start.parse::<f64>().is_ok());
        if is_formula || is_number { format!("'{piece}") } else { piece.to_owned() }
    });
    Vec::from_iter(pieces).join(";")
}

pub fn write(rows: &[Row]) -> anyhow::Result<String> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(HEADER)?;
    for row in rows {
        let mark = MARKS.iter().find(|(mark, _)| *mark == row.mark).map_or("", |(_, name)| name);
        let [gates, depth] = [row.gates, row.depth]
            .map(|count| count.map(|count| count.to_string()).unwrap_or_default());
        table.write_record([
            VERSION,
            &inert(&row.file),
            mark,
            &gates,
            &depth,
            &inert(&row.details.join(". ")),
        ])?;
    }
    Ok(String::from_utf8(table.into_inner()?)?)
}

pub fn summary(rows: &[Row]) -> String {
    let counts = MARKS.map(|(mark, name)| {
        format!("{} {name}", rows.iter().filter(|row| row.mark == mark).count())
    });
    counts.join(", ")
}

/// Only an earlier table may be overwritten. With `-o answers/*`, the shell names a student's file.
pub fn require_replaceable(path: &Path) -> anyhow::Result<()> {
    let (name, bytes) = fastlec::read_file(path)?;
    ensure!(
        bytes.is_empty() || bytes.starts_with(HEADER.join(",").as_bytes()),
        "{name}: this is no table of marks, so it is not overwritten\n  help: choose another name"
    );
    Ok(())
}
