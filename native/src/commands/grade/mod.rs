//! Marking a class's answers to an exercise.

mod table;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use fastlec::{
    Checker, Counterexample, Error, ErrorKind, Loader, Matching, Miter, Options, Verdict,
};
use fastlec_design::exercise::{Exercise, require_one_file};
use fastlec_design::formats::read_pair;

use super::check::output::{self, Target};
use table::{Mark, Row};

/// Mark answers to an exercise as the page does, into a CSV table
#[derive(clap::Args)]
pub struct Args {
    /// The exercise's TOML file
    exercise: PathBuf,

    /// The answers, each one file. A folder stands for all the files under it
    #[arg(required = true)]
    files: Vec<PathBuf>,

    /// Write the table here, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Mark an answer "unknown" after this many seconds
    #[arg(short, long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

/// What messages call the reference, here as in the page.
const REFERENCE: &str = "reference";

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (name, bytes) = fastlec::read_file(&args.exercise)?;
    let marker = Marker { exercise: Exercise::read(&name, &bytes)?, timeout: args.timeout };
    // A fault of the teacher's must not be marked as every student's.
    let reference = marker.exercise.reference.as_bytes();
    marker
        .miter(REFERENCE, reference)
        .with_context(|| format!("{name}: its reference cannot be used"))?;

    if let Some(path) = args.output.as_deref().filter(|path| path.is_file()) {
        table::require_replaceable(path)?;
    }
    let own_files = [Some(&args.exercise), args.output.as_ref()];
    let own_files: Vec<_> =
        own_files.into_iter().flatten().flat_map(|path| path.canonicalize()).collect();
    let mut answers = Vec::new();
    for path in &args.files {
        gather(path, &own_files, &mut answers)?;
    }
    ensure!(!answers.is_empty(), "there is no answer to mark: the folders hold no files");
    let taken = answers.iter().chain([&args.exercise]).map(PathBuf::as_path);
    let target = args.output.as_deref().map(|path| Target::new(path, taken)).transpose()?;

    let rows: Vec<Row> = answers.iter().map(|path| marker.row(path)).collect();
    let text = table::write(&rows)?;
    match target {
        Some(target) => target.write(text.as_bytes())?,
        None => output::print(text)?,
    }
    output::tell(&table::summary(&rows));
    Ok(ExitCode::SUCCESS)
}

/// Adds a file, or the files under a folder in the order of their names, but for hidden ones and
/// this run's own.
fn gather(path: &Path, own_files: &[PathBuf], answers: &mut Vec<PathBuf>) -> anyhow::Result<()> {
    let unreadable = || format!("{}: cannot read it", path.display());
    if !path.metadata().with_context(unreadable)?.is_dir() {
        answers.push(path.to_owned());
        return Ok(());
    }
    let entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.with_context(unreadable)?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        let (path, kind) = (entry.path(), entry.file_type().with_context(unreadable)?);
        if kind.is_dir() {
            gather(&path, own_files, answers)?;
        } else if !kind.is_file() {
            // A link in an unpacked archive could lead to the reference, or to a neighbour's answer.
            output::warn(&[format!("{} is no plain file, and is not marked", path.display())]);
        } else if !path.canonicalize().is_ok_and(|path| own_files.contains(&path)) {
            answers.push(path);
        }
    }
    Ok(())
}

struct Marker {
    exercise: Exercise,
    timeout: u32,
}

impl Marker {
    fn miter(&self, name: &str, bytes: &[u8]) -> Result<Miter, Error> {
        let files = [(REFERENCE, self.exercise.reference.as_bytes()), (name, bytes)];
        let deadline = Instant::now() + Duration::from_secs(self.timeout.into());
        let read = |side: usize, top: Option<&str>| {
            let (name, bytes) = files[side];
            require_one_file(name, bytes)?;
            top.into_iter()
                .fold(Loader::default(), Loader::top)
                .until(Some(deadline))
                .parse(name, bytes)
        };
        let [reference, answer] = read_pair(read, |_, error| error)?;
        Miter::new(reference, answer, &Matching::default())
    }

    fn row(&self, path: &Path) -> Row {
        let mut row = Row {
            file: path.display().to_string(),
            mark: Mark::Error,
            gates: None,
            depth: None,
            details: Vec::new(),
        };
        if let Err(error) = self.mark(path, &mut row) {
            use ErrorKind::{Internal, NeedsYosys, OutOfMemory, TimedOut};
            // These say nothing about the student's work.
            if matches!(error.kind(), Internal | NeedsYosys | OutOfMemory | TimedOut) {
                row.mark = Mark::Unknown;
            }
            row.details.push(error.to_string());
        }
        row
    }

    fn mark(&self, path: &Path, row: &mut Row) -> Result<(), Error> {
        let (name, bytes) = fastlec::read_file(path)?;
        let miter = self.miter(&name, &bytes)?;
        let mut options = Options::default();
        options.timeout = Some(self.timeout.into());
        let report = Checker::new(options).check(&miter)?;
        let inspection = self.exercise.limits.inspect(&name, &bytes, miter.modules()[1]);
        row.mark = match (report.verdict, inspection.breaches.is_empty()) {
            (Verdict::Equivalent, true) => Mark::Pass,
            (Verdict::Unknown, true) => Mark::Unknown,
            _ => Mark::Fail,
        };
        (row.gates, row.depth) = (inspection.gates, inspection.depth);
        row.details.extend(report.counterexample.as_ref().map(failure).or(report.reason));
        row.details.extend(inspection.breaches.into_iter().map(|breach| match breach.line {
            Some(line) => format!("line {line}: {}", breach.text),
            None => breach.text,
        }));
        Ok(())
    }
}

fn failure(found: &Counterexample) -> String {
    let inputs = found.inputs.iter().map(|input| format!("{}={}", input.name, input.value));
    let differences = found.differences.iter().map(|difference| {
        let given = difference.revised.as_deref().unwrap_or_default();
        format!("{} is {given} but should be {}", difference.name, difference.gold)
    });
    let cycle = found.trace.as_ref().map(|trace| format!("in cycle {}, ", trace.cycles.len()));
    let [inputs, differences] =
        [Vec::from_iter(inputs).join(" "), Vec::from_iter(differences).join(", ")];
    format!("{}on {inputs}: {differences}", cycle.unwrap_or_default())
}
