//! `cargo xtask release`: installing FastLEC in the two ways that need no checkout. It publishes
//! nothing.

use std::path::Path;

use anyhow::{Context, ensure};
use xshell::{Shell, cmd};

const EXAMPLE: [&str; 2] = ["multiplier-array.aig", "multiplier-booth.aig"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn rehearse(shell: &Shell) -> anyhow::Result<()> {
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
