//! The `fastlec` command.

mod commands;
mod environment;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::Instant;

use clap::Parser;

#[cfg(feature = "tools")]
use commands::{bench, explain, grade, train};
use commands::{check, completions, generate, man, paper, serve, sim, verify};

/// When the program began. Timeouts and profiles count from here.
static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Prove that two circuits compute the same function, or find an input on which they differ
#[derive(Parser)]
#[command(name = "fastlec", version, args_conflicts_with_subcommands = true)]
#[command(subcommand_negates_reqs = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    check: check::Args,
}

#[derive(clap::Subcommand)]
enum Command {
    Sim(sim::Args),
    Verify(verify::Args),
    Gen(generate::Args),
    #[cfg(feature = "tools")]
    Bench(bench::Args),
    #[cfg(feature = "tools")]
    Train(train::Args),
    #[cfg(feature = "tools")]
    Explain(explain::Args),
    #[cfg(feature = "tools")]
    Grade(grade::Args),
    Serve(serve::Args),
    Completions(completions::Args),
    Man(man::Args),
    /// List the tuning numbers that --tune sets, each with its default, unit and reason
    #[command(hide = true)]
    Parameters,
}

fn main() -> ExitCode {
    LazyLock::force(&STARTED);
    quieten_mesa();
    environment::prepare();
    run(std::env::args_os().collect()).unwrap_or_else(|error| check::output::complain(error).into())
}

/// Outside a desktop session, Mesa's layer for choosing a display's GPU prints errors of its own.
#[expect(unsafe_code)]
fn quieten_mesa() {
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

fn run(arguments: Vec<OsString>) -> anyhow::Result<ExitCode> {
    if paper::recognises(&arguments) {
        return paper::run(arguments);
    }
    let line = CommandLine::parse_from(arguments);
    match line.command {
        None => check::run(line.check),
        Some(Command::Sim(args)) => sim::run(args),
        Some(Command::Verify(args)) => verify::run(args),
        Some(Command::Gen(args)) => generate::run(args),
        #[cfg(feature = "tools")]
        Some(Command::Bench(args)) => bench::run(args),
        #[cfg(feature = "tools")]
        Some(Command::Train(args)) => train::run(args),
        #[cfg(feature = "tools")]
        Some(Command::Explain(args)) => explain::run(args),
        #[cfg(feature = "tools")]
        Some(Command::Grade(args)) => grade::run(args),
        Some(Command::Serve(args)) => serve::run(args),
        Some(Command::Completions(args)) => completions::run(args),
        Some(Command::Man(args)) => man::run(args),
        Some(Command::Parameters) => {
            check::output::print(fastlec::Tuning::default()).map(|()| ExitCode::SUCCESS)
        }
    }
}
