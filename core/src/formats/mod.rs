//! Readers and writers of circuit files.

mod aiger;

pub use aiger::{write_aag, write_aig};

use crate::design::{Design, Error};

/// How to read a file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {}

/// Reads a design in any format. `file` names it in messages.
pub fn read(file: &str, bytes: &[u8], _options: &ReadOptions) -> Result<Design, Error> {
    let mut design = aiger::read(bytes).map_err(|error| error.in_file(file))?;
    design.source = file.to_owned();
    Ok(design)
}
