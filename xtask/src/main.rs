//! `cargo xtask`: the project's build and test commands.

mod fuzz;
mod packages;
mod platforms;
mod python;
mod release;
mod test;
mod wasm;
mod web;

use std::path::Path;

use clap::Parser;
use xshell::Shell;

/// Build and test FastLEC
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Install what the tests need, then run the linters and all tests
    Test {
        /// Run only these steps
        steps: Vec<test::Suite>,
    },
    /// Build the npm package into web/dist and the page into www/dist
    Web {
        /// Keep the WebAssembly of the last build, and bundle only the TypeScript
        #[arg(long)]
        keep_wasm: bool,
    },
    /// Check many random miters against brute force and ABC
    Soak {
        /// How many
        #[arg(default_value_t = 100_000)]
        miters: u64,
        /// The seed of the first
        #[arg(long, default_value_t = 0)]
        first: u64,
    },
    /// Fuzz parsers with cargo-fuzz, or else all of them in turn
    Fuzz {
        /// Only these
        parsers: Vec<fuzz::Parser>,
        /// The time for each
        #[arg(long, default_value_t = 600)]
        seconds: u32,
    },
    /// Install the crates, the wheel and the npm package as a user would, and try each
    Release {
        /// Only these
        parts: Vec<release::Part>,
    },
}

fn main() -> anyhow::Result<()> {
    let task = Task::parse();
    let shell = Shell::new()?;
    shell.change_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    match task {
        Task::Test { steps } => test::run(&shell, &steps),
        Task::Soak { miters, first } => test::soak(&shell, miters, first),
        Task::Fuzz { parsers, seconds } => fuzz::run(&shell, &parsers, seconds),
        Task::Release { parts } => release::rehearse(&shell, &parts),
        Task::Web { keep_wasm } => {
            if !keep_wasm {
                wasm::build(&shell)?;
            }
            web::bundle(&shell)
        }
    }
}
