//! A circuit as its author wrote it: a NAND is a NAND, a module is a box, and `+` is an adder.
//!
//! The readers behind a verdict turn everything into AND and XOR gates as they go, so they keep
//! nothing that a schematic could show or an exercise could count. These readers keep all of that,
//! for the small circuits that people type. No verdict rests on them. They refuse what they do not
//! understand, since a gate that was passed over would escape an exercise's limits.

mod bench;
mod blif;
mod builder;
mod folding;
mod verilog;

use serde::{Deserialize, Serialize};

use crate::formats::recognise::{self, Format};
use crate::formats::text;
use crate::{Error, ErrorKind};
use builder::Builder;

/// One bit of a wire. The first three are the constants 0, 1 and x.
pub(crate) type Net = u32;
/// Least significant first.
pub(crate) type Bits = Vec<Net>;

const ZERO: Net = 0;
const ONE: Net = 1;
const UNKNOWN: Net = 2;

/// Nobody types more than this, and larger netlists are no use as a schematic.
const MOST_BYTES: usize = 1 << 20;

/// A design with its hierarchy unfolded. Each instance has nets of its own.
#[derive(Debug, Serialize)]
pub struct Written {
    pub(crate) top: Block,
    pub(crate) nets: usize,
    /// The outputs of the registers that power up at 1.
    ones: Bits,
}

/// One instance of a module.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Block {
    module: String,
    /// Empty in BLIF and BENCH, where a design has one file.
    file: String,
    pub inputs: Vec<Wire>,
    pub outputs: Vec<Wire>,
    /// All that has a name, the ports too.
    wires: Vec<Wire>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Wire {
    name: String,
    /// The left and the right index of a vector.
    range: Option<[i32; 2]>,
    pub bits: Bits,
}

/// A gate, a row of like gates over a bus, an operator, a register or an instance.
#[derive(Debug, Serialize)]
pub(crate) struct Cell {
    pub kind: Kind,
    name: String,
    pub line: u32,
    pub inputs: Vec<Bits>,
    pub outputs: Vec<Bits>,
    /// An operator reads its operands as two's complement.
    is_signed: bool,
    /// A NAND, NOR or XNOR that was spelled with `~`, and so may also be taken for two gates.
    pub is_spelled_apart: bool,
    /// A register loads as its clock falls.
    is_falling: bool,
    /// A table's rows, like `1-0 1`.
    rows: Vec<String>,
    /// An instance's content. Its ports are in the order of the cell's pins.
    pub inside: Option<Block>,
}

/// What a cell does.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
    Not,
    Buf,
    /// Its inputs are the select, the choice for 0 and the choice for 1.
    Mux,
    /// Its inputs are the data and the clock, and perhaps a reset with the value that it forces.
    Register,
    Table,
    Module,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    ShiftLeft,
    ShiftRight,
}

/// Each plain gate, with the gate that has the opposite output.
const OPPOSITES: [(Kind, Kind); 4] = [
    (Kind::And, Kind::Nand),
    (Kind::Or, Kind::Nor),
    (Kind::Xor, Kind::Xnor),
    (Kind::Buf, Kind::Not),
];

impl Kind {
    /// The gate that Verilog and BENCH call `name`.
    fn of_gate(name: &str) -> Option<Kind> {
        OPPOSITES
            .iter()
            .flat_map(|&(plain, inverted)| [plain, inverted])
            .find(|kind| kind.name() == name)
    }

    /// Its name in an exercise.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    /// Whether each bit of its output is one gate.
    pub fn is_gate(self) -> bool {
        self == Kind::Mux
            || OPPOSITES.iter().any(|&(plain, inverted)| self == plain || self == inverted)
    }

    /// The gate before its inverter, if it has one.
    pub fn uninverted(self) -> Kind {
        OPPOSITES.iter().find(|pair| pair.1 == self).map_or(self, |pair| pair.0)
    }

    fn inverted(self) -> Kind {
        OPPOSITES.iter().find(|pair| pair.0 == self).map_or(self.uninverted(), |pair| pair.1)
    }
}

/// The error for something that is valid, but that these readers do not know.
fn unsupported(line: u32, what: &str) -> Error {
    Error::at(line, format!("{what} cannot be drawn or counted as gates"))
}

impl Written {
    /// Reads one BLIF or BENCH file, or some Verilog files. Without `top`, it is the first module
    /// that no other uses.
    pub fn read(files: &[(&str, &[u8])], top: Option<&str>) -> Result<Written, Error> {
        let mut texts = Vec::new();
        for &(file, bytes) in files {
            if bytes.len() > MOST_BYTES || bytes.starts_with(b"aig ") {
                let cause = "a binary or very large file cannot be drawn or counted as gates";
                return Err(Error::new(ErrorKind::TooLarge, cause).in_file(file));
            }
            texts.push((file, text::read(file, bytes)?));
        }
        let (file, text) =
            texts.first().ok_or_else(|| Error::invalid("there is no file to read"))?;
        let mut builder = Builder::new();
        let read = recognise::format(file, text).and_then(|format| match format {
            Format::Verilog => verilog::read(&texts, top, &mut builder),
            Format::Bench => bench::read(text, &mut builder),
            Format::Blif => blif::read(text, top, &mut builder),
            Format::Aiger | Format::Json => Err(unsupported(0, "AIGER or JSON")),
        });
        read.map(|()| builder.finish()).map_err(|error| error.in_file(file))
    }
}
