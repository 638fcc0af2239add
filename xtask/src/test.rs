//! The steps of `cargo xtask test`.

use std::time::Instant;

use anyhow::Context;
use clap::ValueEnum;
use xshell::{Shell, cmd};

use crate::packages::{self, Package};
use crate::{wasm, web};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Step {
    /// rustfmt
    Format,
    /// Clippy on all targets, with warnings denied
    Clippy,
    /// The Rust tests
    Rust,
    /// The WebAssembly build of the core and the engines
    Wasm,
    /// ESLint and tsc, against the bindings that `wasm` made
    Typescript,
    /// The npm package in Node, and the page in headless Chromium
    Browser,
}

impl Step {
    fn packages(self) -> Vec<Package<'static>> {
        let compiler = Package::providing("g++", &["c++"]);
        match self {
            Step::Format | Step::Wasm => vec![],
            Step::Clippy => vec![compiler],
            Step::Rust => {
                let mut needed = vec![
                    compiler,
                    web::NODE,
                    Package::providing("berkeley-abc", &["berkeley-abc", "abc"]),
                    Package::providing("yosys", &["yosys"]),
                    Package::providing("iverilog", &["iverilog"]),
                ];
                // Elsewhere the system brings its own graphics driver.
                if which::which("dpkg-query").is_ok() {
                    needed.extend(["mesa-vulkan-drivers", "libvulkan1"].map(Package::debian));
                }
                needed
            }
            Step::Typescript => vec![web::NODE, web::NPM],
            Step::Browser if std::env::var_os("CHROMIUM").is_some() => vec![compiler],
            Step::Browser => {
                let browsers = &["chromium", "chromium-browser", "google-chrome"];
                vec![compiler, Package::providing("chromium", browsers)]
            }
        }
    }

    fn run(self, shell: &Shell) -> anyhow::Result<()> {
        match self {
            Step::Format => cmd!(shell, "cargo fmt --all --check").run()?,
            Step::Clippy => {
                cmd!(shell, "cargo clippy --workspace --all-targets -- --deny warnings").run()?;
            }
            Step::Rust => {
                let untested = ["--exclude", "xtask", "--exclude", "fastlec-web"];
                cmd!(shell, "cargo test --workspace {untested...} --no-fail-fast").run()?;
            }
            Step::Wasm => wasm::build(shell)?,
            Step::Typescript => web::script(shell, "lint")?,
            Step::Browser => {
                // The tests start `fastlec serve`, which the Rust tests have built already.
                if !shell.path_exists("target/debug/fastlec") {
                    cmd!(shell, "cargo build").run()?;
                }
                web::bundle(shell)?;
                web::script(shell, "test")?;
            }
        }
        Ok(())
    }
}

/// Runs the chosen steps, or all of them.
pub fn run(shell: &Shell, chosen: &[Step]) -> anyhow::Result<()> {
    let steps = if chosen.is_empty() { Step::value_variants() } else { chosen };
    let needed: Vec<Package> = steps.iter().flat_map(|step| step.packages()).collect();
    packages::require(shell, &needed)?;
    for step in steps {
        let start = Instant::now();
        step.run(shell).with_context(|| format!("the step {step:?} failed"))?;
        eprintln!("== {step:?} passed in {:.0} s", start.elapsed().as_secs_f64());
    }
    Ok(())
}
