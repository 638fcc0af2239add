//! `cargo xtask fuzz`: coverage-guided fuzzing, seeded with the project's own small files.

use anyhow::Context;
use clap::ValueEnum;
use xshell::{Shell, cmd};

const SEED_FOLDERS: [&str; 5] =
    ["examples", "tests/cli/fixtures", "tests/formats/cases", "tests/scheduler", "www/examples"];

#[derive(Clone, Copy, ValueEnum)]
pub enum Parser {
    Aiger,
    Blif,
    Bench,
    Verilog,
    Liberty,
    /// Name maps, and counterexamples
    Map,
    Model,
    Checkpoint,
    Certificate,
    /// The YAML file of `--config`
    Config,
}

impl Parser {
    /// Its name in `fuzz/parsers.rs`, and then the extensions of its seeds.
    fn words(self) -> &'static [&'static str] {
        match self {
            Parser::Aiger => &["aag", "aag", "aig"],
            Parser::Blif => &["blif", "blif"],
            Parser::Bench => &["bench", "bench"],
            Parser::Verilog => &["v", "v"],
            Parser::Liberty => &["liberty", "lib"],
            Parser::Map => &["map", "map"],
            Parser::Model => &["model", "model"],
            Parser::Checkpoint => &["checkpoint", "checkpoint"],
            Parser::Certificate => &["certificate", "certificate"],
            Parser::Config => &["config", "yml"],
        }
    }
}

pub fn run(shell: &Shell, chosen: &[Parser], seconds: u32) -> anyhow::Result<()> {
    which::which("cargo-fuzz")
        .context("cargo-fuzz is missing\n  help: run `cargo install --locked cargo-fuzz`")?;
    let limit = format!("-max_total_time={seconds}");
    for parser in if chosen.is_empty() { Parser::value_variants() } else { chosen } {
        let (name, extensions) = (parser.words()[0], &parser.words()[1..]);
        let corpus = shell.create_dir(format!("fuzz/corpus/{name}"))?;
        for folder in SEED_FOLDERS {
            for file in shell.read_dir(folder)? {
                if file.extension().is_some_and(|own| extensions.iter().any(|&one| own == one)) {
                    shell.copy_file(file, &corpus)?;
                }
            }
        }
        // The parsers are safe Rust, so a sanitiser would only need a nightly compiler.
        cmd!(
            shell,
            "cargo fuzz run --sanitizer none parsers {corpus} -- {limit} -rss_limit_mb=4000"
        )
        .env("PARSER", name)
        .run()?;
    }
    Ok(())
}
