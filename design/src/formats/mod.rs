//! Readers and writers of circuit files.

mod aiger;
mod bench;
mod blif;
pub(crate) mod json;
mod liberty;
pub mod limits;
pub(crate) mod logic;
mod recognise;
pub(crate) mod text;
mod verilog;
pub mod yosys;

pub use aiger::{write_aag, write_aig};
pub use liberty::Liberty;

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
    /// Modules and cells of which only the ports count.
    pub black_boxes: Vec<String>,
    /// The bytes that a design may take while it is flattened.
    pub memory: Option<u64>,
    /// Which release's graph to build.
    pub edition: Edition,
}

/// Reads a design in any format, compressed or not. `file` names it in messages, and its extension
/// counts only where the content leaves doubt.
pub fn read(file: &str, bytes: &[u8], options: &ReadOptions) -> Result<Design, Error> {
    let mut design = read_content(file, bytes, options).map_err(|error| error.in_file(file))?;
    (design.source, design.edition) = (file.to_owned(), options.edition);
    Ok(design)
}

fn read_content(file: &str, bytes: &[u8], options: &ReadOptions) -> Result<Design, Error> {
    let bytes = text::unpack(bytes)?;
    if bytes.starts_with(b"aig ") {
        return aiger::read(&bytes);
    }
    let text = text::decode(&bytes)?;
    match recognise::format(file, &text)? {
        Format::Aiger => aiger::read(text.as_bytes()),
        Format::Blif => blif::read(&text, options),
        Format::Json => json::read(&text, options),
        Format::Bench => bench::read(&text, options),
        Format::Verilog => verilog::read(&text, crate::netlist::Dialect::Verilog, options),
    }
}
