//! The man page.

use std::process::ExitCode;

use anyhow::Context;
use clap::CommandFactory;

use super::check::output;

const EXIT_STATUS: &str = "\
.SH \"EXIT STATUS\"
.TP\n0\nEquivalent.
.TP\n1\nNot equivalent.
.TP\n2\nBad input or usage.
.TP\n3\nUnknown: the time ran out, or the chosen engines gave up.
";

/// Print the man page, as in `fastlec man | man -l -`
#[derive(clap::Args)]
pub struct Args {
    /// Print the page of this command instead
    command: Option<String>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut root = crate::CommandLine::command().disable_help_subcommand(true);
    root.build();
    let (command, appendix) = match &args.command {
        Some(name) => (
            root.find_subcommand(name).with_context(|| format!("there is no command `{name}`"))?,
            "",
        ),
        None => (&root, EXIT_STATUS),
    };
    let mut page = Vec::new();
    clap_mangen::Man::new(command.clone()).render(&mut page)?;
    output::print(String::from_utf8(page)? + appendix)?;
    Ok(ExitCode::SUCCESS)
}
