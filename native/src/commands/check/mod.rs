//! Checking a miter or two designs.

#[cfg(feature = "cluster")]
mod cluster;
mod event_log;
pub mod inputs;
mod kepler;
mod narration;
pub mod output;
mod progress;
mod python;
mod watchdog;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::Context;
use fastlec::{
    CexFormat, Checker, Checkpoint, Error, ErrorKind, Miter, Model, Options, Report, Tuning,
    Workers,
};
use fastlec_core::profile::Profiler;

use event_log::EventLog;
use inputs::{Limits, Reading};
use output::Target;
use progress::Progress;
use watchdog::Watchdog;

/// The arguments of a check.
#[derive(clap::Args)]
pub struct Args {
    /// A miter, whose outputs must all be 0, or the gold design. `-` is standard input
    #[arg(required_unless_present = "config", value_name = "MITER|GOLD")]
    gold: Option<PathBuf>,

    /// The design to compare with the gold one
    revised: Option<PathBuf>,

    /// Without these, clap would call a third file a misplaced subcommand.
    #[arg(hide = true)]
    surplus: Vec<PathBuf>,

    /// Stand in for kepler-formal: take the designs, libraries and log from this YAML file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["gold", "cluster", "json"])]
    config: Option<PathBuf>,

    /// Whether standard error has become the log that the file of `--config` names.
    #[arg(skip)]
    has_log: bool,

    /// What to tell the Python module on standard output
    #[arg(long, hide = true, requires = "json")]
    for_python: Option<python::Wanted>,

    #[command(flatten)]
    options: Options,

    /// Keep within this much memory, as in 512M or 8G [default: most of what the system allows]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    memory: Option<u64>,

    /// Save what is proved in FILE as the run goes, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    /// Share the work among the ranks of the MPI job that mpirun or srun has started
    #[arg(long)]
    cluster: bool,

    /// Schedule with this model from `fastlec train`
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,

    /// Set a tuning number, as in sweep.first_effort=0.1; `fastlec parameters` lists them
    #[arg(long, value_name = "TABLE.NAME=VALUE", hide = true)]
    tune: Vec<String>,

    /// Print one JSON object in place of the text
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// Add the time, the calls and the results of each phase and engine
    #[arg(long, help_heading = "Output")]
    stats: bool,

    /// Save a counterexample: a waveform (.vcd), a testbench (.v, .sv) or else an AIGER witness
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    cex: Vec<PathBuf>,

    /// Save a certificate of "equivalent", which `fastlec verify` checks
    #[arg(long, value_name = "FILE", help_heading = "Output", conflicts_with = "checkpoint")]
    proof: Option<PathBuf>,

    /// Save the pairs of registers as a file for --map
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    write_map: Option<PathBuf>,

    /// Tell the steps of the run on standard error, in place of the progress bar
    #[arg(short, long, help_heading = "Output")]
    verbose: bool,

    /// Save the steps of the run, one JSON object a line
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    events: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

fn parse_bytes(text: &str) -> Result<u64, &'static str> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a size, as in 512M or 8G")
}

impl Args {
    fn tuning(&self) -> Result<Tuning, Error> {
        let mut tuning = Tuning::default();
        for setting in &self.tune {
            tuning.set(setting).map_err(|cause| {
                Error::new(ErrorKind::Usage, cause).with_help("`fastlec parameters` names them all")
            })?;
        }
        Ok(tuning)
    }

    /// A checker with the options, the memory and the tuning that were asked for.
    fn checker(&self) -> Result<Checker<'static>, Error> {
        let checker = Checker::new(self.options.clone()).tuned(self.tuning()?);
        Ok(self.memory.into_iter().fold(checker, Checker::memory))
    }

    /// Prints a report in the form that was asked for, and returns the exit code of its verdict.
    fn print_report(&self, report: &Report) -> anyhow::Result<u8> {
        if self.for_python.is_some() {
            return python::print_report(report);
        }
        if self.has_log {
            kepler::log_report(report);
        }
        output::print_report(report, self.json)
    }
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    #[cfg(feature = "cluster")]
    if args.cluster {
        return fastlec::cluster::run(args.checker()?, &args).map(ExitCode::from);
    }
    let args = if args.config.is_some() { kepler::configure()? } else { args };
    Ok(conclude(&args, None).into())
}

/// Runs the check, prints its verdict or its error, and returns the exit code.
fn conclude(args: &Args, workers: Option<Workers>) -> u8 {
    match check(args, workers) {
        Ok((report, saved)) => {
            saved.and(args.print_report(&report)).unwrap_or_else(output::complain)
        }
        Err(error) => fail(args, error),
    }
}

/// Prints an error that leaves no verdict, and returns the exit code.
fn fail(args: &Args, error: anyhow::Error) -> u8 {
    let printed = match () {
        _ if args.json => print_failure(&error),
        // A flow shows only what is printed, and standard error goes to the log.
        _ if args.has_log => output::print(format_args!("error: {error:#}\n")),
        _ => Ok(()),
    };
    output::complain(printed.err().unwrap_or(error))
}

/// The report, and whether its files were saved. A full disk does not lose the verdict.
fn check(args: &Args, workers: Option<Workers>) -> anyhow::Result<(Report, anyhow::Result<()>)> {
    let started = *crate::STARTED;
    let profiler = match args.stats {
        true => Profiler::new(Arc::new(move || started.elapsed().as_secs_f64())),
        false => Profiler::default(),
    };
    let _phase = profiler.enter("start");
    if let Some(third) = args.surplus.first() {
        let message =
            format!("a check takes one file or two, but `{}` is a third", third.display());
        let help = "give a library with --liberty; name several Verilog files in a .f list";
        return Err(Error::new(ErrorKind::Usage, message).with_help(help).into());
    }
    if args.cluster && !cfg!(feature = "cluster") {
        let error = Error::new(ErrorKind::Usage, "this program was built without MPI");
        return Err(error.with_help("build it with `--features cluster`").into());
    }
    let files: Vec<PathBuf> = args.gold.iter().chain(&args.revised).cloned().collect();
    let mut taken: Vec<&Path> = args.reading.paths(&files).collect();
    taken.extend(args.model.iter().chain(&args.config).map(PathBuf::as_path));
    let mut targets = Vec::new();
    for path in args.cex.iter().chain(&args.events).chain(&args.checkpoint) {
        targets.push(Target::new(path, taken.iter().copied())?);
        taken.push(path);
    }
    let map =
        args.write_map.as_ref().map(|path| Target::new(path, taken.iter().copied())).transpose()?;
    taken.extend(args.write_map.as_deref());
    let proof = args.proof.as_ref().map(|path| Target::new(path, taken)).transpose()?;
    let stop = args.reading.stop.clone();
    let checker = args.checker()?.started_at(started).stop_on(stop.clone());
    let mut checker =
        workers.into_iter().fold(checker, Checker::workers).profiled_by(profiler.clone());
    // A bad option is reported before any design is read.
    checker.resources()?;
    if args.for_python == Some(python::Wanted::Events) {
        checker = checker.on_event(python::print_event);
    }
    if let Some(path) = &args.model {
        checker = checker.model(read_model(path)?);
    }

    let limit = args.options.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let log = args.events.as_ref().map(|_| EventLog::open(&targets[args.cex.len()])).transpose()?;
    let checkpoint_file = args.checkpoint.as_deref().zip(targets.last());
    let checkpoint = OnceLock::new();
    let save = || {
        let saved = checkpoint.get().map_or(Ok(()), Checkpoint::save);
        saved.map_err(Into::into).and(log.as_ref().map_or(Ok(()), EventLog::finish))
    };
    let late = |reason: &str| {
        let mut report = Report::unknown(reason.to_owned(), started.elapsed().as_secs_f64());
        report.profile = profiler.profile();
        report
    };
    let give_up = |cause: &str| {
        let printed = args.print_report(&late(cause));
        printed.and(save()).map_or_else(output::complain, |()| output::UNKNOWN)
    };
    let watchdog = Watchdog::new(started, limit, checker.memory_limit(), stop)?;
    let outcome = watchdog.guard(give_up, || -> Result<_, Error> {
        let deadline = limit.and_then(|limit| started.checked_add(limit));
        let has_threads = args.options.threads.is_none_or(|threads| threads.get() > 1);
        let limits = Limits { deadline, memory: args.memory, has_threads };
        let mut miter = args.reading.profiled_miter(&files, limits, &profiler)?;
        let first_miter = || args.reading.first_miter(&files, limits);
        let checker =
            log.iter().fold(checker, |checker, log| checker.on_event(|event| log.note(event)));
        let mut certificate = None;
        let report = match checkpoint_file {
            Some((path, target)) => {
                let opened = Checkpoint::open_any_version(
                    path,
                    target.clone(),
                    &mut miter,
                    first_miter,
                    output::warn,
                )?;
                watch(checker.checkpoint(checkpoint.get_or_init(|| opened)), &miter, args.verbose)
            }
            None if proof.is_some() => watch_with(checker, &miter, args.verbose, |checker| {
                let (report, written) = checker.certify(&miter)?;
                certificate = written;
                Ok(report)
            }),
            None => watch(checker, &miter, args.verbose),
        }?;
        Ok((miter, report, certificate))
    });
    let (miter, mut report, certificate) = match (outcome, watchdog.cause()) {
        (Ok(checked), _) => checked,
        (Err(error), _) if error.kind() == ErrorKind::Internal => return Err(error.into()),
        (Err(_), Some(cause)) => return Ok((late(cause), save())),
        (Err(error), None)
            if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::OutOfMemory) =>
        {
            return Ok((late(&error.to_string()), save()));
        }
        (Err(error), None) => return Err(error.into()),
    };
    if let Some((reason, cause)) = report.reason.as_mut().zip(watchdog.cause()) {
        cause.clone_into(reason);
    }

    let saving = profiler.enter("save");
    let mut saved = save();
    if let Some(counterexample) = &report.counterexample {
        for (path, target) in args.cex.iter().zip(&targets) {
            let text = miter
                .write_counterexample(counterexample, CexFormat::of_file(&path.to_string_lossy()));
            saved = saved.and(target.write(text.as_bytes()));
        }
    }
    if let Some(target) = map {
        saved = saved.and(target.write(miter.write_map(&report).as_bytes()));
    }
    if let Some((certificate, target)) = certificate.as_ref().zip(proof) {
        saved = saved.and(target.open().and_then(|mut draft| {
            let written = certificate.write(draft.writer());
            draft.finish(written)
        }));
    }
    drop(saving);
    report.profile = profiler.profile();
    // The process is about to end, which frees them faster.
    std::mem::forget((miter, certificate));
    Ok((report, saved))
}

/// Runs a check, with its warnings and its steps or a progress bar on standard error.
pub fn watch(checker: Checker<'_>, miter: &Miter, is_verbose: bool) -> Result<Report, Error> {
    watch_with(checker, miter, is_verbose, |checker| checker.check(miter))
}

fn watch_with(
    checker: Checker<'_>,
    miter: &Miter,
    is_verbose: bool,
    check: impl FnOnce(Checker<'_>) -> Result<Report, Error>,
) -> Result<Report, Error> {
    output::warn(miter.warnings());
    let report = if is_verbose {
        check(checker.on_event(|event| narration::tell(miter, event)))
    } else if std::io::stderr().is_terminal() {
        let progress = Progress::new();
        progress.during(|| check(checker.on_event(|event| progress.note(event))))
    } else {
        check(checker)
    }?;
    if is_verbose {
        narration::tell_words(&report);
    }
    output::warn(&report.warnings[miter.warnings().len()..]);
    Ok(report)
}

pub fn read_model(path: &Path) -> anyhow::Result<Model> {
    let (name, bytes) = fastlec::read_file(path)?;
    let text = String::from_utf8_lossy(&bytes);
    Model::from_json(text.trim_start_matches('\u{feff}')).context(name)
}

/// With `--json`, standard output is one object whatever happens.
pub fn print_failure(error: &anyhow::Error) -> anyhow::Result<()> {
    let other = || Error::new(ErrorKind::Io, format!("{error:#}"));
    let error = error.downcast_ref::<Error>().cloned().unwrap_or_else(other);
    output::print_json(&serde_json::json!({ "version": Report::VERSION, "error": error }))
}
