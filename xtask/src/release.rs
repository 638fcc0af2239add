//! `cargo xtask release`: installing FastLEC in each way that needs no checkout. It publishes
//! nothing.

use std::path::Path;

use anyhow::{Context, ensure};
use xshell::{Shell, cmd};

use crate::{packages, platforms, python, wasm, web};

const EXAMPLE: [&str; 2] = ["multiplier-array.aig", "multiplier-booth.aig"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What a release consists of.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Part {
    /// `cargo install`, from the last commit and from the packaged crates
    Crates,
    /// The wheel, with all its tests
    Wheel,
    /// The npm package
    Npm,
    /// The type checks for Windows and macOS
    Platforms,
}

/// Rehearses the chosen parts, or all of them.
pub fn rehearse(shell: &Shell, chosen: &[Part]) -> anyhow::Result<()> {
    let parts = if chosen.is_empty() { clap::ValueEnum::value_variants() } else { chosen };
    parts.iter().try_for_each(|part| match part {
        Part::Crates => crates(shell),
        Part::Wheel => wheel(shell),
        Part::Npm => npm_package(shell),
        Part::Platforms => platforms::type_check(shell),
    })
}

fn wheel(shell: &Shell) -> anyhow::Result<()> {
    packages::require(shell, &python::packages(shell))?;
    python::install(shell)?;
    python::test_wheel(shell, python::maturin(shell).arg("--release"))?;
    eprintln!("== the wheel passes its tests");
    Ok(())
}

fn npm_package(shell: &Shell) -> anyhow::Result<()> {
    const SCRIPT: &str = r#"
        import { readFileSync } from "node:fs";
        import { check } from "fastlec";
        const [gold, revised] = process.argv.slice(2).map((path) => readFileSync(path));
        console.log((await check(gold, revised)).verdict);"#;
    wasm::build(shell)?;
    web::bundle(shell)?;
    let source = shell.current_dir();
    let (package, examples) =
        (source.join("web"), EXAMPLE.map(|it| source.join("examples").join(it)));
    // Where the system's Node is too old, `web::install` has put a newer one here.
    let node = Some(source.join("www/node_modules/.bin/node")).filter(|own| own.exists());
    let node = node.unwrap_or("node".into());
    let scratch = shell.create_temp_dir()?;
    let _outside = shell.push_dir(scratch.path());
    shell.write_file("package.json", "{}")?;
    shell.write_file("main.mjs", SCRIPT)?;
    let archive = cmd!(shell, "npm pack --silent {package}").read()?;
    ensure!(archive == format!("fastlec-{VERSION}.tgz"), "{archive} is not of version {VERSION}");
    cmd!(shell, "npm install --offline --no-audit ./{archive}").run()?;
    let verdict = cmd!(shell, "{node} main.mjs {examples...}").read()?;
    ensure!(verdict == "equivalent", "the npm package answered {verdict}");
    eprintln!("== the npm package proves the example");
    Ok(())
}

fn crates(shell: &Shell) -> anyhow::Result<()> {
    let source = shell.current_dir().canonicalize()?;
    let scratch = shell.create_temp_dir()?;
    let scratch = scratch.path();
    for name in EXAMPLE {
        shell.copy_file(source.join("examples").join(name), scratch)?;
    }
    let packaging = "package --workspace --exclude xtask --exclude fastlec-web --exclude fastlec-oracle --no-verify";
    cmd!(shell, "cargo").args(packaging.split(' ')).arg("--target-dir").arg(scratch).run()?;

    let _outside = shell.push_dir(scratch);
    // Both installations reuse the dependencies of a release build.
    let _shared = shell.push_env("CARGO_TARGET_DIR", source.join("target"));
    let url = format!("file://{}", source.display());
    cmd!(shell, "cargo install --locked --root from-git --git {url} fastlec").run()?;
    prove_example(shell, &scratch.join("from-git"))?;

    // The unpacked crates stand in for the registry's.
    let mut patches = String::from("[patch.crates-io]\n");
    for archive in shell.read_dir("package")? {
        let file = archive.file_name().context("a file has a name")?.to_string_lossy();
        if let Some(name) = file.strip_suffix(&format!("-{VERSION}.crate")) {
            cmd!(shell, "tar -xzf {archive}").run()?;
            if name != "fastlec" {
                patches += &format!("{name} = {{ path = \"{name}-{VERSION}\" }}\n");
            }
        }
    }
    shell.write_file(".cargo/config.toml", patches)?;
    // This one also shows that the program builds without the feature `tools`.
    let lean = "install --locked --no-default-features --root from-crates --path";
    cmd!(shell, "cargo").args(lean.split(' ')).arg(format!("fastlec-{VERSION}")).run()?;
    prove_example(shell, &scratch.join("from-crates"))
}

fn prove_example(shell: &Shell, root: &Path) -> anyhow::Result<()> {
    let program = root.join("bin/fastlec");
    let printed = cmd!(shell, "{program} {EXAMPLE...}").read()?;
    ensure!(printed.ends_with("s Equivalent."), "{} printed:\n{printed}", program.display());
    eprintln!("== {} proves the example", program.display());
    Ok(())
}
