//! From the cells of the file to [`Cell`]s. Every width that the lowering relies on is checked here.

use super::cell::{Cell, Control, Kind, Register, Shift, Sum, Term, resized};
use super::memory_ports::Memories;
use super::syntax::{Bit, RawCell, Source, number};
use crate::Error;
use crate::formats::{limits, text::excerpt};
use crate::netlist::Primitive::{And, Or, Xor};

#[derive(Default)]
pub(super) struct Decoded<'a> {
    pub cells: Vec<Cell<'a>>,
    /// The cells that a module, a library or a table of primitives defines.
    pub instances: Vec<Reader<'a>>,
    pub has_assertions: bool,
}

/// A cell of the file.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub name: &'a str,
    pub raw: &'a RawCell<'a>,
    pub line: u32,
}

pub(super) fn cells<'a>(
    source: &'a Source<'a>,
    line_of: &dyn Fn(&str) -> u32,
) -> Result<Decoded<'a>, Error> {
    let (mut decoded, mut memories) = (Decoded::default(), Memories::declared(source, line_of));
    for (name, raw) in source.cells.iter() {
        let cell = Reader { name, raw, line: raw.attributes.line(line_of) };
        match &*raw.kind {
            "$assert" | "$assume" | "$check" | "$live" | "$fair" => decoded.has_assertions = true,
            "$cover" | "$print" | "$scopeinfo" | "$input_port" => {}
            "$specify2" | "$specify3" | "$specrule" => {}
            _ if memories.take(cell)? => {}
            _ => match cell.decode()? {
                Some(own) => decoded.cells.extend((!own.output.is_empty()).then_some(own)),
                None => decoded.instances.push(cell),
            },
        }
    }
    decoded.cells.extend(memories.into_cells());
    Ok(decoded)
}

impl<'a> Reader<'a> {
    pub fn damaged(&self, what: impl std::fmt::Display) -> Error {
        let (name, kind) = (excerpt(self.name), excerpt(&self.raw.kind));
        Error::at(self.line, format!("cell `{name}` of type `{kind}` {what}"))
    }

    /// A port, whose width a parameter may state too.
    pub fn port(&self, name: &str) -> Result<Vec<Bit>, Error> {
        let bits = self.raw.connections.get(name);
        let bits = bits.ok_or_else(|| self.damaged(format_args!("has no port `{name}`")))?;
        if bits.len() > limits::FREE_BITS {
            let what = format_args!("the width of port `{name}` of `{}`", excerpt(self.name));
            return Err(limits::exceeded(what, limits::FREE_BITS).on_line(self.line));
        }
        let mut parameters = self.raw.parameters.iter();
        match parameters.find(|(own, _)| own.strip_suffix("_WIDTH") == Some(name)) {
            Some((stated, _)) => self.fitted(name, bits.clone(), self.count(stated)?),
            None => Ok(bits.clone()),
        }
    }

    pub fn sized(&self, name: &str, width: usize) -> Result<Vec<Bit>, Error> {
        self.fitted(name, self.port(name)?, width)
    }

    fn fitted(&self, name: &str, bits: Vec<Bit>, width: usize) -> Result<Vec<Bit>, Error> {
        if bits.len() != width {
            return Err(
                self.damaged(format_args!("has {} bits on `{name}`, not {width}", bits.len()))
            );
        }
        Ok(bits)
    }

    pub fn constant(&self, name: &str) -> Result<Vec<Bit>, Error> {
        let bits = self.raw.parameters.get(name).and_then(|value| value.bits());
        bits.ok_or_else(|| self.damaged(format_args!("needs a number as parameter `{name}`")))
    }

    /// A parameter that is a word, whose zeros at the top may be left out.
    pub fn word(&self, name: &str, width: usize) -> Result<Vec<Bit>, Error> {
        if width > limits::FLAT_NETS as usize {
            return Err(self.damaged(format_args!("has a parameter `{name}` of {width} bits")));
        }
        Ok(resized(&self.constant(name)?, width, false, Bit::ZERO))
    }

    pub fn count(&self, name: &str) -> Result<usize, Error> {
        let count = number(&self.constant(name)?).and_then(|count| u32::try_from(count).ok());
        let count = count.ok_or_else(|| self.damaged(format_args!("has no valid `{name}`")))?;
        Ok(count as usize)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.raw.parameters.get(name).is_some_and(|value| value.is_set())
    }

    fn polarity(&self, port: &str) -> Result<bool, Error> {
        Ok(self.constant(&format!("{port}_POLARITY"))?.contains(&Bit::ONE))
    }

    pub fn control(&self, port: &str) -> Result<Control, Error> {
        Ok(Control { bit: self.sized(port, 1)?[0], is_high: self.polarity(port)? })
    }

    /// Nothing, if it is no word-level cell.
    fn decode(&self) -> Result<Option<Cell<'a>>, Error> {
        let Some(kind) = self.raw.kind.strip_prefix('$') else { return Ok(None) };
        if let Some((kind, operands)) = operator(kind) {
            let inputs = ["A", "B"][..operands].iter().map(|port| self.port(port));
            let mut cell = self.cell(kind, inputs.collect::<Result<_, _>>()?, self.port("Y")?);
            let [a, b] = [self.flag("A_SIGNED"), self.flag("B_SIGNED")];
            cell.is_signed = match cell.kind {
                Kind::Shift(Shift::Either) | Kind::Power => [a, b],
                Kind::Shift(Shift::Select) => [false, b],
                Kind::Shift(_) => [a, false],
                _ => [a && (b || operands == 1); 2],
            };
            if let Kind::Wire = cell.kind {
                cell.inputs[0] = resized(&cell.inputs[0], cell.output.len(), a, Bit::ZERO);
            }
            return Ok(Some(cell));
        }
        match kind {
            "ff" | "dff" | "dffe" | "adff" | "adffe" | "aldff" | "aldffe" | "sdff" | "sdffe"
            | "sdffce" | "dffsr" | "dffsre" | "sr" | "dlatch" | "adlatch" | "dlatchsr" => {
                self.register(kind).map(Some)
            }
            _ => self.structure(kind),
        }
    }

    fn cell(&self, kind: Kind, inputs: Vec<Vec<Bit>>, output: Vec<Bit>) -> Cell<'a> {
        Cell::new(self.name, self.line, kind, inputs, output)
    }

    /// The cells whose ports have widths that depend on each other.
    fn structure(&self, kind: &str) -> Result<Option<Cell<'a>>, Error> {
        let words = |names: &[&str]| -> Result<Vec<Vec<Bit>>, Error> {
            names.iter().map(|name| self.sized(name, self.count("WIDTH")?)).collect()
        };
        let word = |name| self.sized(name, self.count("WIDTH")?);
        let table = |width: usize, index: &[Bit]| {
            let entries = 1usize.checked_shl(index.len() as u32).unwrap_or(usize::MAX);
            entries.saturating_mul(width)
        };
        let (kind, inputs, output) = match kind {
            "mux" => (Kind::Mux, vec![word("A")?, word("B")?, self.sized("S", 1)?], word("Y")?),
            "pmux" => {
                let (default, selects) = (word("A")?, self.port("S")?);
                let others = self.sized("B", default.len().saturating_mul(selects.len()))?;
                (Kind::Mux, vec![default, others, selects], word("Y")?)
            }
            "bwmux" => (Kind::BitwiseMux, words(&["A", "B", "S"])?, word("Y")?),
            "bweqx" => (Kind::BitwiseIdentical, words(&["A", "B"])?, word("Y")?),
            "bmux" => {
                let (index, output) = (self.port("S")?, word("Y")?);
                (Kind::Lookup, vec![self.sized("A", table(output.len(), &index))?, index], output)
            }
            "demux" => {
                let (index, data) = (self.port("S")?, word("A")?);
                let output = self.sized("Y", table(data.len(), &index))?;
                (Kind::Demux, vec![data, index], output)
            }
            "lut" => {
                let index = word("A")?;
                if index.len() > limits::LUT_INPUTS {
                    return Err(limits::exceeded(
                        "the number of inputs of a LUT",
                        limits::LUT_INPUTS,
                    ));
                }
                (
                    Kind::Lookup,
                    vec![self.word("LUT", table(1, &index))?, index],
                    self.sized("Y", 1)?,
                )
            }
            "sop" => {
                let variables = word("A")?;
                let size = self.count("DEPTH")?.saturating_mul(2 * variables.len().max(1));
                let inputs = vec![variables, self.word("TABLE", size)?];
                (Kind::SumOfProducts, inputs, self.sized("Y", 1)?)
            }
            "tribuf" => (Kind::TriState, vec![word("A")?, self.sized("EN", 1)?], word("Y")?),
            "concat" => {
                let joined = [self.port("A")?, self.port("B")?].concat();
                let output = self.sized("Y", joined.len())?;
                (Kind::Wire, vec![joined], output)
            }
            "slice" => {
                let (whole, output) = (self.port("A")?, self.port("Y")?);
                let part =
                    whole.get(self.count("OFFSET")?..).and_then(|own| own.get(..output.len()));
                let part = part.ok_or_else(|| self.damaged("reaches beyond its operand"))?;
                (Kind::Wire, vec![part.to_vec()], output)
            }
            "fa" => (Kind::FullAdder, words(&["A", "B", "C"])?, words(&["Y", "X"])?.concat()),
            "lcu" => {
                (Kind::Lookahead, vec![word("P")?, word("G")?, self.sized("CI", 1)?], word("CO")?)
            }
            "alu" => {
                let sum = self.port("Y")?;
                let (width, is_signed) =
                    (sum.len(), self.flag("A_SIGNED") && self.flag("B_SIGNED"));
                let operand =
                    |name| self.port(name).map(|own| resized(&own, width, is_signed, Bit::ZERO));
                let inputs =
                    vec![operand("A")?, operand("B")?, self.sized("CI", 1)?, self.sized("BI", 1)?];
                (
                    Kind::Alu,
                    inputs,
                    [sum, self.sized("X", width)?, self.sized("CO", width)?].concat(),
                )
            }
            "macc" | "macc_v2" => {
                let terms = if kind == "macc" { self.first_terms()? } else { self.terms()? };
                let inputs =
                    terms.iter().flat_map(|term| [term.a.clone(), term.b.clone()]).collect();
                (Kind::Sum(Sum::Terms(terms)), inputs, self.port("Y")?)
            }
            "anyconst" | "anyseq" | "allconst" | "allseq" | "initstate" => {
                (Kind::Formal, Vec::new(), self.port("Y")?)
            }
            _ => return Ok(None),
        };
        Ok(Some(self.cell(kind, inputs, output)))
    }

    /// Takes `count` bits off the front of a row.
    fn take<'b>(&self, row: &mut &'b [Bit], count: u64) -> Result<&'b [Bit], Error> {
        let taken = usize::try_from(count).ok().and_then(|count| row.split_off(..count));
        taken.ok_or_else(|| self.damaged("has terms that do not fit its ports"))
    }

    fn take_number(&self, row: &mut &[Bit], digits: u64) -> Result<u64, Error> {
        number(self.take(row, digits)?).ok_or_else(|| self.damaged("has an x in a parameter"))
    }

    /// The terms of a `$macc`, which one parameter describes in turn.
    fn first_terms(&self) -> Result<Vec<Term>, Error> {
        let (config, operands) = (self.constant("CONFIG")?, self.port("A")?);
        let (config, operands, mut terms) = (&mut &config[..], &mut &operands[..], Vec::new());
        let digits = self.take_number(config, 4)?;
        while !operands.is_empty() {
            let (is_signed, is_negated) =
                (self.take_number(config, 1)?, self.take_number(config, 1)?);
            let a = self.take(operands, self.take_number(config, digits)?)?.to_vec();
            let b = self.take(operands, self.take_number(config, digits)?)?.to_vec();
            terms.push(Term { a, b, is_signed: is_signed == 1, is_negated: is_negated == 1 });
        }
        let single =
            |bit| Term { a: vec![bit], b: Vec::new(), is_signed: false, is_negated: false };
        terms.extend(self.port("B")?.into_iter().map(single));
        Ok(terms)
    }

    fn terms(&self) -> Result<Vec<Term>, Error> {
        let operands = |port: &str, count: &str| -> Result<Vec<Vec<Bit>>, Error> {
            let (row, widths) = (self.port(port)?, self.constant(&format!("{port}_WIDTHS"))?);
            let (row, widths) = (&mut &row[..], &mut &widths[..]);
            let operand = |_| Ok(self.take(row, self.take_number(widths, 16)?)?.to_vec());
            (0..self.count(count)?).map(operand).collect()
        };
        let (products, addends) = (operands("A", "NPRODUCTS")?, operands("C", "NADDENDS")?);
        let alone = vec![Vec::new(); addends.len()];
        let mut terms = Vec::new();
        for (firsts, seconds, signs, negations) in [
            (products, operands("B", "NPRODUCTS")?, "A_SIGNED", "PRODUCT_NEGATED"),
            (addends, alone, "C_SIGNED", "ADDEND_NEGATED"),
        ] {
            let flags = self
                .word(signs, firsts.len())?
                .into_iter()
                .zip(self.word(negations, firsts.len())?);
            for ((a, b), (signed, negated)) in firsts.into_iter().zip(seconds).zip(flags) {
                terms.push(Term {
                    a,
                    b,
                    is_signed: signed == Bit::ONE,
                    is_negated: negated == Bit::ONE,
                });
            }
        }
        Ok(terms)
    }

    fn register(&self, kind: &str) -> Result<Cell<'a>, Error> {
        let width = self.count("WIDTH")?;
        let output = self.sized("Q", width)?;
        let mut register = Register { is_latch: kind.contains("latch"), ..Register::default() };
        if kind == "sr" {
            (register.data, register.is_latch) = (vec![Bit::ZERO; width], true);
            register.clock = Some(Control { bit: Bit::ZERO, is_high: true });
        } else {
            register.data = self.sized("D", width)?;
            let clock = if register.is_latch { "EN" } else { "CLK" };
            register.clock = (kind != "ff").then(|| self.control(clock)).transpose()?;
        }
        register.enable = kind.ends_with('e').then(|| self.control("EN")).transpose()?;
        if kind.starts_with("sdff") {
            register.synchronous = Some((self.control("SRST")?, self.word("SRST_VALUE", width)?));
            register.reset_needs_enable = kind == "sdffce";
        }
        if kind.starts_with('a') {
            let (control, value) = match kind.starts_with("al") {
                true => (self.control("ALOAD")?, self.sized("AD", width)?),
                false => (self.control("ARST")?, self.word("ARST_VALUE", width)?),
            };
            register.asynchronous.push(value.into_iter().map(|bit| (control, bit)).collect());
        }
        if kind.contains("sr") {
            for (port, value) in [("CLR", Bit::ZERO), ("SET", Bit::ONE)] {
                let (bits, is_high) = (self.sized(port, width)?.into_iter(), self.polarity(port)?);
                register
                    .asynchronous
                    .push(bits.map(|bit| (Control { bit, is_high }, value)).collect());
            }
        }
        Ok(Cell::register(self.name, self.line, register, output))
    }
}

/// The cells whose operands and result may have any widths, with the number of operands.
fn operator(kind: &str) -> Option<(Kind, usize)> {
    Some(match kind {
        "pos" | "buf" => (Kind::Wire, 1),
        "not" => (Kind::Not, 1),
        "neg" => (Kind::Sum(Sum::Negate), 1),
        "reduce_and" => (Kind::Reduce { gate: And, inverts: false }, 1),
        "reduce_or" | "reduce_bool" => (Kind::Reduce { gate: Or, inverts: false }, 1),
        "logic_not" => (Kind::Reduce { gate: Or, inverts: true }, 1),
        "reduce_xor" | "reduce_xnor" => {
            (Kind::Reduce { gate: Xor, inverts: kind != "reduce_xor" }, 1)
        }
        "and" => (Kind::Bitwise { gate: And, inverts: false }, 2),
        "or" => (Kind::Bitwise { gate: Or, inverts: false }, 2),
        "xor" | "xnor" => (Kind::Bitwise { gate: Xor, inverts: kind == "xnor" }, 2),
        "logic_and" => (Kind::Logical(And), 2),
        "logic_or" => (Kind::Logical(Or), 2),
        "eq" | "ne" => (Kind::Equal { inverts: kind == "ne" }, 2),
        "eqx" | "nex" => (Kind::Identical { inverts: kind == "nex" }, 2),
        "lt" | "le" | "gt" | "ge" => {
            (Kind::Compare { is_greater: kind.starts_with('g'), or_equal: kind.ends_with('e') }, 2)
        }
        "shl" | "sshl" => (Kind::Shift(Shift::Left), 2),
        "shr" => (Kind::Shift(Shift::Right), 2),
        "sshr" => (Kind::Shift(Shift::Arithmetic), 2),
        "shift" => (Kind::Shift(Shift::Either), 2),
        "shiftx" => (Kind::Shift(Shift::Select), 2),
        "add" => (Kind::Sum(Sum::Add), 2),
        "sub" => (Kind::Sum(Sum::Subtract), 2),
        "mul" => (Kind::Sum(Sum::Multiply), 2),
        "div" | "mod" | "divfloor" | "modfloor" => (
            Kind::Divide {
                is_remainder: kind.starts_with('m'),
                rounds_down: kind.ends_with("floor"),
            },
            2,
        ),
        "pow" => (Kind::Power, 2),
        _ => return None,
    })
}
