//! Telling the format of a text by its first statement, and failing that by its extension.

use super::text::excerpt;
use crate::Error;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Format {
    Aiger,
    Blif,
    Bench,
    Verilog,
    Json,
}

pub(crate) fn format(file: &str, text: &str) -> Result<Format, Error> {
    let lines = text.split('\n').map(str::trim_ascii).zip(1..);
    let mut statements = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let Some((statement, line)) = statements.next() else {
        return Err(Error::invalid("the file is empty").with_help("check the step that writes it"));
    };
    let is_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let (word, rest) =
        statement.split_at(statement.find(|c| !is_word(c)).unwrap_or(statement.len()));
    let starts_library = |text: &str| {
        text.trim_ascii_start()
            .strip_prefix("library")
            .is_some_and(|rest| rest.trim_ascii_start().starts_with('('))
    };
    let rest = rest.trim_ascii_start();
    match word.to_ascii_lowercase().as_str() {
        "aag" if !rest.starts_with('=') => Ok(Format::Aiger),
        "aig" if !rest.starts_with('=') => {
            Err(Error::at(line, "this binary AIGER file was saved as text")
                .with_help("write or copy it again, without an editor or a change of encoding"))
        }
        "" if rest.starts_with('{') => Ok(Format::Json),
        "" if rest.starts_with('.') => Ok(Format::Blif),
        "input" | "output" if rest.starts_with('(') => Ok(Format::Bench),
        _ if starts_library(after_comments(text)) => {
            Err(Error::invalid("this is a cell library, not a design")
                .with_help("give it with --liberty"))
        }
        "" if ["//", "/*", "(*", "`"].iter().any(|start| rest.starts_with(start)) => {
            Ok(Format::Verilog)
        }
        "module" | "macromodule" | "package" | "interface" | "typedef" | "import" | "primitive"
        | "parameter" | "localparam" | "function" | "timeunit" => Ok(Format::Verilog),
        _ if statement.contains('=') && statement.ends_with(')') => Ok(Format::Bench),
        _ => by_extension(file).ok_or_else(|| {
            Error::at(line, format!("`{}` starts no format that is known", excerpt(statement)))
                .with_help("the formats are AIGER, BLIF, BENCH, Verilog and Yosys's JSON")
        }),
    }
}

fn after_comments(mut text: &str) -> &str {
    while let Some((_, rest)) =
        text.trim_ascii_start().strip_prefix("/*").and_then(|rest| rest.split_once("*/"))
    {
        text = rest;
    }
    text
}

fn by_extension(file: &str) -> Option<Format> {
    let file = file.to_ascii_lowercase();
    match file.trim_end_matches(".gz").rsplit_once('.')?.1 {
        "aag" | "aig" => Some(Format::Aiger),
        "blif" | "eblif" => Some(Format::Blif),
        "bench" => Some(Format::Bench),
        "v" | "sv" | "vg" => Some(Format::Verilog),
        _ => None,
    }
}
