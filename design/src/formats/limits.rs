//! The sizes beyond which a file is refused. docs/formats.md lists them.

use crate::{Error, ErrorKind};

/// The bytes of one file, after decompression.
pub const FILE_BYTES: usize = 1 << 30;
/// How many times larger than a gzip file its content may be, beyond [`FREE_GZIP_BYTES`].
pub(crate) const GZIP_RATIO: usize = 200;
pub(crate) const FREE_GZIP_BYTES: usize = 64 << 20;
/// The nets and instances of a design once it is flat.
pub(crate) const FLAT_NETS: u64 = 1 << 26;
/// What a net of the flat design costs until the design is built, with its share of instances.
pub(crate) const BYTES_PER_FLAT_NET: u64 = 128;
pub(crate) const CELL_BUS_WIDTH: u32 = 1 << 12;
pub(crate) const HIERARCHY_DEPTH: usize = 1000;
pub(crate) const BUS_WIDTH: usize = 1 << 20;
/// The bits that a Verilog file may declare and compute, besides [`BITS_PER_BYTE`] for its size.
pub(crate) const FREE_BITS: usize = 1 << 23;
pub(crate) const BITS_PER_BYTE: usize = 4;
/// Brackets or statements inside one another. The parsers recurse no deeper than this.
pub(crate) const NESTING: usize = 256;
pub(crate) const LUT_INPUTS: usize = 16;

/// The refusal of `what`, which is above `limit`.
pub(crate) fn exceeded(what: impl std::fmt::Display, limit: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::TooLarge, format!("{what} is above the limit of {limit}"))
}
