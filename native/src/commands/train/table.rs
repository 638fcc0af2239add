//! The table of features and times: a CSV file that grows by whole lines, so that it survives
//! an interruption.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use fastlec_core::schedule::Features;

const VERSION: &str = "1";
/// The version, the circuit and the cap.
const LEADING: usize = 3;

/// An engine that is timed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Sat,
    Bdd,
    Es,
}

/// The engines that get a regressor.
pub const REGRESSED: [Column; 2] = [Column::Sat, Column::Bdd];

impl Column {
    pub const ALL: [Column; 3] = [Column::Sat, Column::Bdd, Column::Es];

    pub fn name(self) -> &'static str {
        ["sat", "bdd", "es"][self as usize]
    }
}

#[derive(Clone, Copy, Default)]
pub struct Timing {
    /// The engine's own estimate, if it would take the sub-miter.
    pub estimate: Option<f64>,
    /// Its CPU seconds, if it answered within the cap.
    pub seconds: Option<f64>,
}

pub struct Row {
    pub circuit: String,
    pub cap: f64,
    pub features: Features,
    pub timings: [Timing; Column::ALL.len()],
}

pub struct Table {
    path: PathBuf,
    file: File,
    rows: Vec<Row>,
}

/// To five significant digits, which is what the table and the model keep.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

impl Row {
    pub fn timing(&self, column: Column) -> Timing {
        self.timings[column as usize]
    }

    fn parse(record: &csv::StringRecord) -> anyhow::Result<Row> {
        ensure!(
            &record[0] == VERSION,
            "the row has version {}, and this FastLEC reads version {VERSION}",
            &record[0]
        );
        let number = |at: usize| match record[at].parse::<f64>() {
            Ok(value) if value.is_finite() && value >= 0.0 => Ok(value),
            _ => bail!("{} is `{}`, which is no number from 0 up", header()[at], &record[at]),
        };
        let seconds = |at: usize| -> anyhow::Result<Option<f64>> {
            let value = (!record[at].is_empty()).then(|| number(at)).transpose()?;
            ensure!(value != Some(0.0), "{} is 0, but a time must be above that", header()[at]);
            Ok(value)
        };
        let mut row = Row {
            circuit: record[1].to_owned(),
            cap: seconds(2)?.context("the cap is missing")?,
            features: Features([0.0; Features::COUNT]),
            timings: Default::default(),
        };
        for (at, feature) in (LEADING..).zip(&mut row.features.0) {
            *feature = number(at)?;
        }
        for (at, timing) in (LEADING + Features::COUNT..).step_by(2).zip(&mut row.timings) {
            *timing = Timing { estimate: seconds(at)?, seconds: seconds(at + 1)? };
        }
        Ok(row)
    }

    fn fields(&self) -> Vec<String> {
        let mut fields = vec![VERSION.to_owned(), self.circuit.clone(), self.cap.to_string()];
        fields.extend(self.features.0.map(|value| value.to_string()));
        let times = self.timings.iter().flat_map(|timing| [timing.estimate, timing.seconds]);
        fields.extend(times.map(|time| time.map_or(String::new(), |time| format!("{time:e}"))));
        fields
    }
}

fn header() -> Vec<String> {
    let leading = ["version", "circuit", "cap"].into_iter().chain(Features::NAMES);
    let times = Column::ALL
        .map(|column| ["estimate", "seconds"].map(|what| format!("{}_{what}", column.name())));
    leading.map(str::to_owned).chain(times.into_iter().flatten()).collect()
}

impl Table {
    /// Reads the table, or starts one.
    pub fn open(path: &Path) -> anyhow::Result<Table> {
        let cannot = |what: &str| format!("{}: cannot {what} it", path.display());
        let opened = File::options().read(true).append(true).create(true).open(path);
        let mut file = opened.with_context(|| cannot("open"))?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).with_context(|| cannot("read"))?;
        let mut table = Table { path: path.to_owned(), file, rows: Vec::new() };
        if bytes.is_empty() {
            table.append(&header())?;
            return Ok(table);
        }

        // A last line without its end was cut short, and is timed again.
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let mut reader = csv::Reader::from_reader(&bytes[..whole]);
        ensure!(
            reader.headers().is_ok_and(|found| *found == header()),
            "{}:1: these are not the columns of a version {VERSION} table of times\n  \
             help: train into another folder",
            path.display()
        );
        for (line, record) in (2..).zip(reader.records()) {
            let row = record.map_err(anyhow::Error::from).and_then(|record| Row::parse(&record));
            table.rows.push(row.with_context(|| format!("{}:{line}", path.display()))?);
        }
        if whole < bytes.len() {
            table.file.set_len(whole as u64).with_context(|| cannot("shorten"))?;
        }
        Ok(table)
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn circuits(&self) -> BTreeSet<&str> {
        self.rows.iter().map(|row| row.circuit.as_str()).collect()
    }

    pub fn push(&mut self, row: Row) -> anyhow::Result<()> {
        self.append(&row.fields())?;
        self.rows.push(row);
        Ok(())
    }

    fn append(&mut self, fields: &[String]) -> anyhow::Result<()> {
        let mut line = csv::Writer::from_writer(Vec::new());
        line.write_record(fields)?;
        let written = self.file.write_all(&line.into_inner()?);
        written.with_context(|| format!("{}: cannot write it", self.path.display()))
    }
}
