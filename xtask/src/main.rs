//! `cargo xtask`: the project's build and test commands.

mod packages;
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
        steps: Vec<test::Step>,
    },
    /// Build the npm package into web/dist and the page into www/dist
    Web {
        /// Keep the WebAssembly of the last build, and bundle only the TypeScript
        #[arg(long)]
        keep_wasm: bool,
    },
}

fn main() -> anyhow::Result<()> {
    let task = Task::parse();
    let shell = Shell::new()?;
    shell.change_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    match task {
        Task::Test { steps } => test::run(&shell, &steps),
        Task::Web { keep_wasm } => {
            if !keep_wasm {
                wasm::build(&shell)?;
            }
            web::bundle(&shell)
        }
    }
}
