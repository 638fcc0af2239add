//! The BENCH format of the ISCAS and ITC benchmarks, with ABC's look-up tables.

use super::ReadOptions;
use super::limits::{self, exceeded};
use super::logic::Synthesiser;
use super::text::excerpt;
use crate::netlist::{self, Controls, Dialect, Direction, NamedNets, Primitive, Wire};
use crate::{Design, Error, Reset};

struct Reader<'a> {
    scope: NamedNets<'a>,
    synthesiser: Synthesiser,
    operands: Vec<Wire>,
    kind: String,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Design, Error> {
    let mut reader = Reader {
        scope: NamedNets::new("top", 1, options.edition),
        synthesiser: Synthesiser::default(),
        operands: Vec::new(),
        kind: String::new(),
    };
    let mut lines = text.split('\n').zip(1..);
    let mut statement_start = 0;
    while let Some((first, line)) = lines.next() {
        // A long list of operands may go on over several lines.
        let (mut last, mut end) = (first, statement_start + first.len());
        while code(last).ends_with([',', '(']) {
            let Some((next, _)) = lines.next() else { break };
            (last, end) = (next, end + 1 + next.len());
        }
        let statement = &text[statement_start..end - last.len() + uncommented(last).len()];
        statement_start = end + 1;
        let statement = statement.trim_ascii().trim_end_matches(';').trim_ascii_end();
        if !statement.is_empty() {
            reader.statement(statement, line)?;
        }
    }
    let mut design = netlist::into_design(vec![reader.scope.module], Dialect::Blif, options)?;
    design.interface = None;
    Ok(design)
}

fn uncommented(line: &str) -> &str {
    &line[..line.bytes().position(|byte| byte == b'#').unwrap_or(line.len())]
}

fn code(line: &str) -> &str {
    uncommented(line).trim_ascii()
}

/// Splits `head(a, b)`, or a bare `head`, into the head and the list.
fn call(text: &str) -> Option<(&str, &str)> {
    match text.split_once('(') {
        Some((head, rest)) => Some((head.trim_ascii(), rest.strip_suffix(')')?.trim_ascii())),
        None => Some((text.trim_ascii(), "")),
    }
}

fn names(list: &str) -> impl Iterator<Item = &str> {
    let words = list.split('\n').flat_map(|line| code(line).split_terminator(','));
    words.map(str::trim_ascii)
}

fn is_name(word: &str) -> bool {
    !word.is_empty() && !word.bytes().any(|byte| byte.is_ascii_whitespace() || byte == b'=')
}

impl<'a> Reader<'a> {
    fn statement(&mut self, statement: &'a str, line: u32) -> Result<(), Error> {
        let malformed = || {
            Error::at(
                line,
                format!("cannot read `{}`", excerpt(statement.lines().next().unwrap_or(""))),
            )
            .with_help("a line is INPUT(a), OUTPUT(y) or a gate like y = NAND(a, b)")
        };
        let (target, right) = match statement.split_once('=') {
            Some((target, right)) => (Some(target.trim_ascii()), right),
            None => (None, statement),
        };
        let (head, list) = call(right).ok_or_else(malformed)?;
        if !names(list).chain(target).all(is_name) {
            return Err(malformed());
        }
        self.kind.replace_range(.., head);
        self.kind.make_ascii_lowercase();
        let Some(target) = target else {
            let direction = match self.kind.as_str() {
                "input" if !list.is_empty() => Direction::Input,
                "output" if !list.is_empty() => Direction::Output,
                _ => return Err(malformed()),
            };
            return names(list).try_for_each(|name| self.scope.port(direction, name, line));
        };
        self.operands.clear();
        self.operands.extend(names(list).map(|name| self.scope.net(name, line).wire()));
        let net = self.scope.net(target, line);
        let value = self.gate(head).map_err(|error| error.on_line(line))?;
        self.scope.module.drive(net, value, line)
    }

    fn gate(&mut self, spelled: &str) -> Result<Wire, Error> {
        let (module, kind) = (&mut self.scope.module, self.kind.as_str());
        if let Some(table) = kind.strip_prefix("lut") {
            let bits = lut_bits(table.trim_ascii(), self.operands.len())?;
            return Ok(module.stamp(&self.synthesiser.lut(&bits), &self.operands));
        }
        Ok(match (kind, Primitive::named(kind), &mut self.operands[..]) {
            (_, Some((primitive, inverts)), operands @ [_, ..]) => {
                module.reduce(primitive, operands) ^ inverts
            }
            ("nxor", _, operands @ [_, ..]) => !module.reduce(Primitive::Xor, operands),
            ("buf" | "buff", _, [a]) => *a,
            ("not" | "inv", _, [a]) => !*a,
            ("mux", _, [select, low, high]) => module.mux(*select, *high, *low),
            ("gnd", _, []) => Wire::FALSE,
            ("vdd" | "vcc", _, []) => Wire::TRUE,
            ("dff", _, [data]) => module.register(*data, &Controls::default()),
            ("dff0" | "dff1", _, [data]) => {
                let reset = Reset::Value(kind == "dff1");
                module.register(*data, &Controls { reset, ..Controls::default() })
            }
            // What ABC writes for a plain register: no set, reset or enable.
            ("dffrse", _, [data, rest @ ..]) if rest.len() == 4 => {
                let (data, names) = (*data, rest.iter().map(|wire| module.label(wire.net())));
                if !names.into_iter().all(|label| module.names.get(label.name) == "gnd") {
                    return Err(Error::invalid(
                        "DFFRSE is supported only with its controls at gnd",
                    ));
                }
                module.register(data, &Controls::default())
            }
            (_, Some(_), _) | ("buf" | "buff" | "not" | "inv" | "mux" | "dff", ..) => {
                let count = self.operands.len();
                return Err(Error::invalid(format!("gate `{spelled}` cannot take {count} inputs")));
            }
            _ => {
                return Err(Error::invalid(format!("gate `{}` is not defined", excerpt(spelled)))
                    .with_help(
                        "the gates are AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, MUX, DFF and LUT",
                    ));
            }
        })
    }
}

/// The values of a table written like `0x8`, with the first input as the lowest bit of the index.
fn lut_bits(table: &str, inputs: usize) -> Result<Vec<bool>, Error> {
    if inputs > limits::LUT_INPUTS {
        return Err(exceeded(format_args!("a LUT of {inputs} inputs"), limits::LUT_INPUTS));
    }
    let fault = || Error::invalid(format!("`{}` is no table of {inputs} inputs", excerpt(table)));
    let digits = table.strip_prefix("0x").filter(|digits| !digits.is_empty()).ok_or_else(fault)?;
    let mut bits = Vec::new();
    for digit in digits.chars().rev() {
        let digit = digit.to_digit(16).ok_or_else(fault)?;
        bits.extend((0..4).map(|bit| digit >> bit & 1 == 1));
    }
    // A table of under two inputs may be repeated to fill its digit.
    let size = 1 << inputs;
    if (size..bits.len()).any(|index| bits[index] && (index >= 4 || !bits[index % size])) {
        return Err(fault());
    }
    bits.resize(size, false);
    Ok(bits)
}
