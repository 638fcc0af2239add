//! The command line of the paper's own tool, so that scripts written for it work here.

mod export;
mod modes;
mod parameters;
pub mod virtual_sweep;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use clap::Parser;
use fastlec::{Checker, Model, Options, Stop};
use fastlec_core::Clock;

use super::check::inputs::{Limits, Reading};
use super::check::output::{exit_code, print};
use super::check::watch;
use modes::Mode;
use parameters::Parameters;

/// The flags that only this command line has, and of which it needs one.
const TELLTALES: [&str; 5] = ["-i", "--input", "-m", "--mode", "--modes"];

/// Check a miter with the flags of the FastLEC paper's tool
#[derive(Parser)]
#[command(name = "fastlec", args_override_self = true)]
struct Args {
    /// The miter
    #[arg(short, long, value_name = "FILE", required_unless_present = "modes")]
    input: Option<PathBuf>,
    /// The engines and the schedule; see --modes
    #[arg(short, long, default_value = "ES", value_parser = Mode::named)]
    mode: &'static Mode,
    /// Threads for a parallel mode
    #[arg(short, long, value_name = "N", default_value = "1")]
    cores: NonZeroUsize,
    /// Answer "unknown" after this many seconds
    #[arg(short, long, value_name = "SECONDS", default_value_t = 3600.0)]
    timeout: f64,
    /// 0 for the verdict alone, 1 for a summary, 2 for the steps too, on standard error
    #[arg(short, long, value_name = "LEVEL", default_value_t = 1)]
    verbose: u32,
    #[arg(short, long, num_args = 2, value_names = ["KEY", "VALUE"], allow_negative_numbers = true)]
    #[arg(help = format!("Set one of {}", parameters::KEYS))]
    param: Vec<String>,
    /// List the modes
    #[arg(long)]
    modes: bool,
}

/// The paper's tool has no subcommands and no bare arguments, so its line begins with a flag.
pub fn recognises(arguments: &[OsString]) -> bool {
    let words = || arguments.iter().skip(1).map(|word| word.to_string_lossy());
    let is_telltale = |word: &str| TELLTALES.contains(&word.split('=').next().unwrap_or(word));
    words().next().is_some_and(|first| first.starts_with('-'))
        && words().take_while(|word| word != "--").any(|word| is_telltale(&word))
}

pub fn run(arguments: Vec<OsString>) -> anyhow::Result<ExitCode> {
    let started = Instant::now();
    let args = Args::parse_from(arguments);
    let Some(input) = args.input.as_ref().filter(|_| !args.modes) else {
        print(String::from_iter(modes::names().map(|name| format!("c {name}\n"))))?;
        return Ok(ExitCode::SUCCESS);
    };
    let parameters = Parameters::parse(&args.param)?;
    let checker = args.checker(parameters.seed).started_at(started);
    let (_, threads) = checker.resources()?;
    let miter = Reading::default().miter(std::slice::from_ref(input), Limits::default())?;

    let clock: Clock = Arc::new(move || started.elapsed().as_secs_f64());
    let stop = Stop::default().until(&clock, args.timeout);
    let files = export::export(miter.obligation(), input, &parameters, &stop)?;
    if args.verbose > 0 {
        let Mode { name, engines, .. } = args.mode;
        print(format!("c mode {name}: engines {}, threads {threads}\n", engines.join(",")))?;
        if files > 0 {
            print(format!("c files written to {}: {files}\n", parameters.folder.display()))?;
        }
    }
    let report = watch(checker, &miter, args.verbose > 1)?;
    let text = report.to_string();
    let lines = text.split_inclusive('\n');
    print(String::from_iter(lines.filter(|line| args.verbose > 0 || !line.starts_with("c "))))?;
    Ok(exit_code(report.verdict).into())
}

impl Args {
    fn checker(&self, seed: u64) -> Checker<'static> {
        let mut options = Options::default();
        options.threads = Some(if self.mode.is_parallel { self.cores } else { NonZeroUsize::MIN });
        options.timeout = Some(self.timeout);
        options.engines = self.mode.engines.iter().map(|&name| name.to_owned()).collect();
        (options.schedule, options.no_sweep) = (self.mode.schedule, !self.mode.sweeps());
        options.seed = seed;
        let checker = Checker::new(options);
        match self.mode.is_analytic {
            true => checker.model(Model::new(BTreeMap::new(), Model::built_in().enumeration())),
            false => checker,
        }
    }
}
