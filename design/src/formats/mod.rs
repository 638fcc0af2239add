//! Readers and writers of circuit files.

mod aiger;
mod bench;
pub(crate) mod blif;
pub(crate) mod json;
mod liberty;
pub mod limits;
pub(crate) mod logic;
pub(crate) mod recognise;
pub(crate) mod text;
pub(crate) mod verilog;

use std::path::PathBuf;

pub use aiger::{write_aag, write_aig};
pub use liberty::Liberty;

use crate::source::{Nowhere, Project, Surroundings};
use crate::{Design, Edition, Error};
use recognise::Format;

/// How to read a file. Start from `ReadOptions::default()` and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The cells that netlists may use.
    pub liberty: Liberty,
    /// The module to check, in a file that has several.
    pub top: Option<String>,
    /// Where to look for included files.
    pub include_folders: Vec<PathBuf>,
    /// Macros, each with its text.
    pub defines: Vec<(String, String)>,
    /// Values for parameters of the top module.
    pub parameters: Vec<(String, String)>,
    /// Modules and cells of which only the ports count.
    pub black_boxes: Vec<String>,
    /// The bytes that a design may take while it is flattened.
    pub memory: Option<u64>,
    /// Which release's graph to build.
    pub edition: Edition,
}

/// Reads a design in any format that needs no other file and no Yosys. `file` names it in
/// messages, and its extension counts only where the content leaves doubt.
pub fn read(file: &str, bytes: &[u8], options: &ReadOptions) -> Result<Design, Error> {
    read_files(&[(file, bytes)], &Nowhere, options)
}

/// Reads a design from one file in any format, compressed or not, or from several Verilog files
/// and file lists. The first names the design in messages.
pub fn read_files(
    files: &[(&str, &[u8])],
    world: &dyn Surroundings,
    options: &ReadOptions,
) -> Result<Design, Error> {
    let &(name, _) = files.first().ok_or_else(|| Error::invalid("there is no file to read"))?;
    let mut design = read_content(files, world, options).map_err(|error| error.in_file(name))?;
    (design.source, design.edition) = (name.to_owned(), options.edition);
    Ok(design)
}

/// Reads two designs with `read`, which takes the side and a top module in place of the usual one.
/// If only one design has an unambiguous top, its name picks the other's.
pub fn read_pair<E>(
    read: impl Fn(usize, Option<&str>) -> Result<Design, Error>,
    about: impl Fn(usize, Error) -> E,
) -> Result<[Design; 2], E> {
    let with_top_of = |side: usize, other: &Design, error: Error| match other.module() {
        Some(top) if error.is_ambiguous_top() => read(side, Some(top)).map_err(|second| {
            about(
                side,
                if second.message().starts_with("there is no module") { error } else { second },
            )
        }),
        _ => Err(about(side, error)),
    };
    let gold = match read(0, None) {
        Err(error) if !error.is_ambiguous_top() => return Err(about(0, error)),
        gold => gold,
    };
    match (gold, read(1, None)) {
        (Ok(gold), Ok(revised)) => Ok([gold, revised]),
        (Ok(gold), Err(error)) => with_top_of(1, &gold, error).map(|revised| [gold, revised]),
        (Err(error), Ok(revised)) => with_top_of(0, &revised, error).map(|gold| [gold, revised]),
        (Err(error), Err(other)) if other.is_ambiguous_top() => Err(about(0, error)),
        (Err(_), Err(other)) => Err(about(1, other)),
    }
}

fn read_content(
    files: &[(&str, &[u8])],
    world: &dyn Surroundings,
    options: &ReadOptions,
) -> Result<Design, Error> {
    if let &[(file, bytes)] = files
        && !Project::is_list(file)
    {
        let bytes = text::unpack(bytes)?;
        if bytes.starts_with(b"aig ") {
            return aiger::read(&bytes);
        }
        let text = text::decode(&bytes)?;
        return match recognise::format(file, &text)? {
            Format::Aiger => aiger::read(text.as_bytes()),
            Format::Blif => blif::read(&text, options),
            Format::Json => json::read(&text, options),
            Format::Bench => bench::read(&text, options),
            Format::Verilog => Project::of_file(file, text).read(file, world, options),
        };
    }
    let mut project = Project::default();
    for &(file, bytes) in files {
        let text = text::read(file, bytes)?;
        if Project::is_list(file) {
            project.add_list(file, &text, world)?;
        } else {
            project.sources.push((file.to_owned(), text.into()));
        }
    }
    project.read(files[0].0, world, options)
}
