//! The steps of `cargo xtask test`.

use std::time::Instant;

use anyhow::Context;
use clap::ValueEnum;
use xshell::{Cmd, Shell, cmd};

use crate::packages::{self, Package};
use crate::{platforms, python, wasm, web};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Suite {
    /// rustfmt
    Format,
    /// Clippy on all targets, with warnings denied; it builds the Rust tests on the way
    Clippy,
    /// The Rust tests
    Rust,
    /// ruff and mypy, and the wheel's tests in a new virtual environment
    Python,
    /// The simulation tests on 64-bit Arm, under qemu-user
    Arm,
    /// The WebAssembly build of the core and the engines
    Wasm,
    /// Prettier, ESLint and tsc, against the bindings that `wasm` made
    Typescript,
    /// The npm package in Node, and the page in headless Chromium
    Browser,
}

/// `xtask` has a profile of its own, in which its dependencies are built already.
const PRODUCT: [&str; 4] = ["--workspace", "--exclude", "xtask", "--features=fastlec/cluster"];

const ABC: Package = Package::providing("berkeley-abc", &["berkeley-abc", "abc"]);

/// Cargo, with Clippy as the compiler of this workspace's crates. `cargo clippy` could share
/// nothing with the tests, and would go through every dependency a second time.
fn linting_cargo(shell: &Shell) -> anyhow::Result<Cmd<'_>> {
    with_clippy(cmd!(shell, "cargo"))
}

/// The same for any command that runs Cargo.
pub fn with_clippy(command: Cmd<'_>) -> anyhow::Result<Cmd<'_>> {
    let clippy = which::which("clippy-driver")
        .context("Clippy is missing\n  help: run `rustup component add clippy`")?;
    Ok(command.env("RUSTC_WORKSPACE_WRAPPER", clippy).env("CLIPPY_ARGS", "-Dwarnings"))
}

impl Suite {
    fn packages(self, shell: &Shell) -> Vec<Package<'static>> {
        match self {
            Suite::Format | Suite::Clippy | Suite::Wasm => vec![],
            Suite::Rust => {
                let mut needed = vec![
                    web::NODE,
                    ABC,
                    Package::providing("yosys", &["yosys"]),
                    Package::providing("iverilog", &["iverilog"]),
                    Package::providing("tcl", &["tclsh"]),
                ];
                // Elsewhere the system brings its own graphics driver.
                if which::which("dpkg-query").is_ok() {
                    needed.extend(["mesa-vulkan-drivers", "libvulkan1"].map(Package::debian));
                    // For the cluster tests, which give each rank a network namespace.
                    needed.push(Package::debian("iproute2"));
                }
                needed
            }
            Suite::Python => python::packages(shell),
            Suite::Arm => platforms::arm_packages(),
            Suite::Typescript => vec![web::NODE, web::NPM],
            Suite::Browser if std::env::var_os("CHROMIUM").is_some() => vec![],
            Suite::Browser => {
                let browsers = &["chromium", "chromium-browser", "google-chrome"];
                vec![Package::providing("chromium", browsers)]
            }
        }
    }

    fn run(self, shell: &Shell) -> anyhow::Result<()> {
        let cargo = || linting_cargo(shell);
        match self {
            Suite::Format => {
                cmd!(shell, "cargo fmt --all --check").run()?;
                cmd!(shell, "rustfmt --edition 2024 --check fuzz/parsers.rs").run()?;
            }
            Suite::Clippy => {
                cargo()?.arg("build").args(PRODUCT).arg("--all-targets").run()?;
                // As a test, so that the running program is not replaced.
                let xtask = "test --no-run --package xtask --bin xtask --profile xtask";
                cargo()?.args(xtask.split(' ')).run()?;
                cmd!(shell, "cargo clippy --manifest-path fuzz/Cargo.toml -- -Dwarnings").run()?;
            }
            Suite::Rust => cargo()?.arg("test").args(PRODUCT).arg("--no-fail-fast").run()?,
            Suite::Python => {
                python::lint(shell)?;
                // With the profile and the features of the tests, the wheel needs no build of its
                // own. It is not to be shipped, so it need not carry the MPI library.
                let like_the_tests = "--profile dev --features cluster --auditwheel skip";
                let maturin = with_clippy(python::maturin(shell))?.args(like_the_tests.split(' '));
                python::test_wheel(shell, maturin)?;
            }
            Suite::Arm => platforms::test_arm(shell)?,
            Suite::Wasm => wasm::build(shell)?,
            Suite::Typescript => web::script(shell, "lint")?,
            Suite::Browser => {
                // The tests start `fastlec serve`. With the same targets as above, none is rebuilt.
                if std::env::var_os("FASTLEC").is_none() {
                    cargo()?.arg("build").args(PRODUCT).arg("--all-targets").run()?;
                }
                web::bundle(shell)?;
                web::script(shell, "test")?;
            }
        }
        Ok(())
    }

    fn run_timed(self, shell: &Shell) -> anyhow::Result<()> {
        let start = Instant::now();
        self.run(shell).with_context(|| format!("the step {self:?} failed"))?;
        eprintln!("== {self:?} passed in {:.0} s", start.elapsed().as_secs_f64());
        Ok(())
    }
}

fn install_tools(shell: &Shell, steps: &[Suite]) -> anyhow::Result<()> {
    let needed: Vec<Package> = steps.iter().flat_map(|step| step.packages(shell)).collect();
    packages::require(shell, &needed)?;
    if steps.contains(&Suite::Python) {
        python::install(shell)?;
    }
    if steps.contains(&Suite::Wasm) || steps.contains(&Suite::Arm) {
        wasm::Toolchain::find(shell)?;
    }
    if steps.contains(&Suite::Typescript) || steps.contains(&Suite::Browser) {
        web::install(shell)?;
    }
    Ok(())
}

/// What the build with all features needs.
fn build_tools() -> Vec<Package<'static>> {
    let mut needed =
        vec![Package::providing("g++", &["c++"]), Package::providing("openmpi-bin", &["mpirun"])];
    if which::which("dpkg-query").is_ok() {
        needed.extend(["libopenmpi-dev", "libclang-dev"].map(Package::debian));
    }
    needed
}

/// Runs the property test of `tests/soak` on many more miters.
pub fn soak(shell: &Shell, miters: u64, first: u64) -> anyhow::Result<()> {
    packages::require(shell, &[ABC])?;
    let test = cmd!(shell, "cargo test --release --package fastlec --test soak -- --nocapture");
    Ok(test.env("FASTLEC_SOAK", format!("{first}..{}", first + miters)).run()?)
}

/// Runs the chosen steps, or all of them.
pub fn run(shell: &Shell, chosen: &[Suite]) -> anyhow::Result<()> {
    let steps = if chosen.is_empty() { Suite::value_variants() } else { chosen };
    packages::require(shell, &build_tools())?;
    // Installing mostly waits for the network, so the steps that need no more tools run beside it.
    // Where it can only name what is missing, it should do so at once.
    let is_ready = |step: &&Suite| matches!(step, Suite::Format | Suite::Clippy);
    let ready =
        if packages::can_install(shell) { steps.iter().take_while(is_ready).count() } else { 0 };
    let (early, late) = steps.split_at(ready);
    let other_shell = shell.clone();
    std::thread::scope(|scope| {
        let installing = scope.spawn(move || install_tools(&other_shell, steps));
        early.iter().try_for_each(|step| step.run_timed(shell))?;
        installing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    late.iter().try_for_each(|step| step.run_timed(shell))
}
