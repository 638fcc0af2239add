//! `fastlec bench`: timing FastLEC, and its peers beside it, on a set of instances.

mod abc;
mod cactus;
mod child;
mod es_rates;
pub mod instances;
mod kepler;
mod results;
mod summary;
mod variants;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use fastlec_core::Options;
use serde_json::Value;

use super::check::output::Target;
use abc::Abc;
use instances::Instance;
use kepler::Kepler;
use results::{Row, Run, Table, Verdict};
use variants::Variants;

/// Time a set of checks, each in a process of its own, beside ABC if that is installed
#[derive(clap::Args)]
#[command(mut_arg("timeout", |arg| arg.help("Time limit of each run [default: 60]")))]
pub struct Args {
    /// Miters, or folders of miters
    #[arg(value_name = "PATH", required_unless_present_any = ["pairs", "es"])]
    paths: Vec<PathBuf>,

    /// A list with `GOLD REVISED` or `MITER` on each line, relative to the list's folder
    #[arg(long, value_name = "FILE")]
    pairs: Vec<PathBuf>,

    /// Write every run to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Draw a cactus plot into this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// The ABC to run [default: berkeley-abc or abc on the PATH]
    #[arg(long, value_name = "PROGRAM", conflicts_with_all = ["no_abc", "es", "variants"])]
    abc: Option<PathBuf>,

    /// Leave ABC out
    #[arg(long)]
    no_abc: bool,

    /// Also run kepler-formal on pairs of Verilog netlists, with a Python that has its package
    #[arg(long, value_name = "PYTHON", conflicts_with_all = ["es", "variants"])]
    kepler: Option<PathBuf>,

    /// A cell library, for FastLEC and kepler-formal
    #[arg(long, value_name = "FILE", conflicts_with_all = ["es", "variants"])]
    liberty: Vec<PathBuf>,

    /// Instead, print the patterns a second of each simulation back end, on a miter or a pair
    #[arg(long, conflicts_with_all = ["pairs", "csv", "plot", "no_abc", "more"])]
    es: bool,

    /// Instead, compare FastLEC's own variants
    #[arg(long, value_name = "WHICH", conflicts_with_all = ["es", "csv", "plot", "more"])]
    variants: Option<Variants>,

    #[command(flatten)]
    options: Options,

    /// How the ports of a pair are matched; ABC always goes by order
    #[arg(long = "match", value_name = "HOW", value_parser = ["name", "order"])]
    matching: Option<String>,

    /// Further flags for each check, after `--`
    #[arg(last = true, value_name = "FLAGS")]
    more: Vec<OsString>,
}

const DEFAULT_LIMIT: f64 = 60.0;

/// How long FastLEC may take to say "unknown" before it is killed.
const GRACE: Duration = Duration::from_secs(2);

pub fn run(mut args: Args) -> anyhow::Result<ExitCode> {
    if args.es {
        return es_rates::run(&args.paths, &args.options);
    }
    let seconds = *args.options.timeout.get_or_insert(DEFAULT_LIMIT);
    ensure!(seconds > 0.0 && seconds < 1e9, "--timeout must be a positive number of seconds");
    let limit = Duration::from_secs_f64(seconds);
    let instances = instances::collect(&args.paths, &args.pairs)?;
    if let Some(which) = args.variants {
        let by_order = args.matching.as_deref() == Some("order");
        return variants::run(which, &instances, &args.options, by_order, seconds);
    }
    let abc = if args.no_abc { None } else { Abc::find(args.abc.as_deref())? };
    let kepler = args.kepler.as_ref().map(|python| Kepler::new(python, &args.liberty, &instances));
    let (kepler, flags) = (kepler.transpose()?, args.check_flags()?);
    let inputs = instances
        .iter()
        .flat_map(|instance| &instance.files)
        .chain(&args.pairs)
        .chain(&args.liberty);
    let mut taken: Vec<&Path> = inputs.map(PathBuf::as_path).collect();
    for path in args.plot.iter().chain(&args.csv) {
        Target::new(path, taken.iter().copied())?;
        taken.push(path);
    }
    let plot = args.plot.as_deref().map(cactus::Plot::create).transpose()?;
    let mut table = args.csv.as_deref().map(Table::create).transpose()?;

    let mut out = std::io::stdout();
    let width = instances.iter().map(|instance| instance.name.chars().count()).max().unwrap_or(0);
    let peers = || {
        [abc.as_ref().map(|_| "abc"), kepler.as_ref().map(|_| "kepler-formal")]
            .into_iter()
            .flatten()
    };
    writeln!(out, "{}", results::heading(width, peers()))?;
    let mut rows = Vec::new();
    for instance in instances {
        let fastlec = check(&instance, &flags, limit)?;
        let abc = abc.as_ref().map(|abc| abc.check(&instance, limit)).transpose()?;
        let kepler = kepler.as_ref().map(|kepler| kepler.check(&instance, limit)).transpose()?;
        let peers = peers().zip(abc.into_iter().chain(kepler)).collect();
        let row = Row { name: instance.name, fastlec, peers };
        writeln!(out, "{}", row.line(width))?;
        table.iter_mut().try_for_each(|table| table.append(&row, seconds))?;
        rows.push(row);
    }
    write!(out, "\n{}", summary::describe(&rows, seconds))?;
    plot.into_iter().try_for_each(|plot| plot.draw(&rows, seconds))?;
    let is_faulty = |row: &Row| row.disagrees() || row.fastlec.verdict == Verdict::Error;
    Ok(ExitCode::from(u8::from(rows.iter().any(is_faulty))))
}

impl Args {
    /// The flags that give a child these options. They are read off the serialised form, so that
    /// a new option is passed on with no change here.
    fn check_flags(&self) -> anyhow::Result<Vec<OsString>> {
        let defaults = serde_json::to_value(Options::default())?;
        let Value::Object(options) = serde_json::to_value(&self.options)? else {
            bail!("the options are not a record");
        };
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let mut flags = Vec::new();
        for (key, value) in options.iter().filter(|(key, value)| defaults[key] != **value) {
            let words = key.chars().flat_map(|c| [c.is_uppercase().then_some('-'), Some(c)]);
            let flag = words.flatten().collect::<String>().to_lowercase();
            flags.push(match value {
                Value::Bool(_) => format!("--{flag}"),
                Value::Array(items) => {
                    format!("--{flag}={}", items.iter().map(text).collect::<Vec<_>>().join(","))
                }
                single => format!("--{flag}={}", text(single)),
            });
        }
        flags.extend(self.matching.iter().map(|how| format!("--match={how}")));
        let libraries = self.liberty.iter().flat_map(|path| ["--liberty".into(), path.into()]);
        Ok(flags
            .into_iter()
            .map(OsString::from)
            .chain(libraries)
            .chain(self.more.iter().cloned())
            .collect())
    }
}

fn fastlec() -> anyhow::Result<Command> {
    Ok(Command::new(std::env::current_exe().context("cannot find the running program")?))
}

fn check(instance: &Instance, flags: &[OsString], limit: Duration) -> anyhow::Result<Run> {
    let ended = child::run(fastlec()?.args(&instance.files).args(flags), limit + GRACE)?;
    let verdict = match ended.code {
        Some(0) => Verdict::Equivalent,
        Some(1) => Verdict::NotEquivalent,
        Some(3) => Verdict::Unknown,
        _ => Verdict::Error,
    };
    Ok(Run::new(verdict, &ended, limit))
}
