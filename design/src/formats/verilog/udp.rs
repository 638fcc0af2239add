//! User-defined primitives (IEEE 1364, clause 8), in which cell models keep their tables.

use super::Parser;
use super::lexer::Token;
use crate::formats::logic::Synthesiser;
use crate::formats::text::excerpt;
use crate::netlist::{Direction, Module, Moves, Next, Primitive, Row, Wire};
use crate::{Error, Reset};

/// The standard's limit for a combinational primitive.
const MAX_INPUTS: usize = 10;

/// Whether 0, 1 and x are allowed.
type Levels = [bool; 3];

#[derive(Clone, Copy)]
enum Entry {
    Level(Levels),
    Edge(Moves),
}

struct Line {
    inputs: Vec<Entry>,
    state: Option<Levels>,
    next: Next,
}

fn levels(symbol: char) -> Option<Levels> {
    Some(match symbol {
        '0' => [true, false, false],
        '1' => [false, true, false],
        'x' => [false, false, true],
        'b' => [true, true, false],
        '?' => [true; 3],
        _ => return None,
    })
}

fn edge(from: char, to: char) -> Option<Entry> {
    let (from, to) = (levels(from)?, levels(to)?);
    let allows = |a: bool, b: bool| a != b && from[usize::from(a)] && to[usize::from(b)];
    Some(Entry::Edge(Moves::such_that(allows)))
}

/// A row without its spaces, like `0(01):?:0`.
fn parse_line(text: &str) -> Option<Line> {
    let (inputs, state, next) = match text.split(':').collect::<Vec<_>>()[..] {
        [inputs, next] => (inputs, None, next),
        [inputs, state, next] => (inputs, Some(levels(state.parse().ok()?)?), next),
        _ => return None,
    };
    let (mut symbols, mut inputs) = (inputs.chars(), Vec::new());
    while let Some(symbol) = symbols.next() {
        inputs.push(match symbol {
            '(' => {
                edge(symbols.next()?, symbols.next()?).filter(|_| symbols.next() == Some(')'))?
            }
            'r' | 'p' => edge('0', '1')?,
            'f' | 'n' => edge('1', '0')?,
            '*' => edge('?', '?')?,
            _ => Entry::Level(levels(symbol)?),
        });
    }
    let next = match next {
        "0" | "1" => Next::Value(next == "1"),
        "x" => Next::Unknown,
        "-" if state.is_some() => Next::Hold,
        _ => return None,
    };
    Some(Line { inputs, state, next })
}

impl Line {
    fn has_edge(&self) -> bool {
        self.inputs.iter().any(|entry| matches!(entry, Entry::Edge(_)))
    }

    /// Whether the row takes input `at` at this level: 0, 1, or 2 for x.
    fn allows(&self, at: usize, level: usize) -> bool {
        matches!(self.inputs[at], Entry::Level(levels) if levels[level])
    }

    fn to_row(&self) -> Row {
        let moves = |entry: &Entry| match *entry {
            Entry::Level(levels) => Moves::such_that(|_, after| levels[usize::from(after)]),
            Entry::Edge(moves) => moves,
        };
        let [low, high, _] = self.state.unwrap_or([true; 3]);
        Row {
            inputs: self.inputs.iter().map(moves).collect(),
            states: [low, high],
            next: self.next,
        }
    }
}

impl Parser<'_> {
    /// Reads from `table` to `endtable`, once the primitive's ports are known, and drives its output.
    pub(super) fn table(&mut self) -> Result<(), Error> {
        let (start, ports) = (self.line, &self.module.ports);
        let is_port = |at: usize| {
            ports[at].width == 1 && (ports[at].direction == Direction::Output) == (at == 0)
        };
        if !(2..=1 + MAX_INPUTS).contains(&ports.len()) || !(0..ports.len()).all(is_port) {
            let message = format!("a primitive has one output and then 1 to {MAX_INPUTS} inputs");
            return Err(Error::at(start, message));
        }
        let (output, inputs) = (ports[0].first, ports[1..].iter().map(|port| port.first.wire()));
        let inputs: Vec<Wire> = inputs.collect();
        let mut lines = self.table_lines(inputs.len())?;
        let module = &mut self.module;
        let value = if lines.iter().all(|line| line.state.is_none()) {
            combinational(module, &lines, &inputs)
        } else {
            // A row of levels overrides one with an edge.
            lines.sort_by_key(Line::has_edge);
            let rows: Vec<Row> = lines.iter().map(Line::to_row).collect();
            let reset =
                module.initial_values.pop().map_or(Reset::Unstated, |(_, bit)| Reset::Value(bit));
            module.state_table(&rows, &inputs, reset).unwrap_or_else(|fault| {
                module.fault = Some(fault);
                Wire::FALSE
            })
        };
        module.drive(output, value, start)
    }

    fn table_lines(&mut self, inputs: usize) -> Result<Vec<Line>, Error> {
        self.lexer.in_table = true;
        self.lexer.advance()?;
        let (mut lines, mut text) = (Vec::<Line>::new(), String::new());
        while !self.lexer.is("endtable") {
            match self.lexer.token {
                Token::Symbol(";") => {
                    let fits = |line: &Line| {
                        let is_sequential = lines.first().unwrap_or(line).state.is_some();
                        line.inputs.len() == inputs
                            && line.state.is_some() == is_sequential
                            && (is_sequential || !line.has_edge())
                    };
                    let line = parse_line(&text).filter(fits).ok_or_else(|| {
                        let message = format!("`{}` is no row for {inputs} inputs", excerpt(&text));
                        Error::at(self.lexer.line, message)
                    })?;
                    self.spend(1 << inputs)?;
                    lines.push(line);
                    text.clear();
                }
                Token::Symbol(symbol) => text += &symbol.to_ascii_lowercase(),
                _ => return Err(self.lexer.expected("`endtable`")),
            }
            self.lexer.advance()?;
        }
        self.lexer.in_table = false;
        self.lexer.advance().map(|()| lines)
    }
}

/// The table's output. It is x unless a row gives 0 or 1, and rows may speak of x inputs too.
fn combinational(module: &mut Module, lines: &[Line], inputs: &[Wire]) -> Wire {
    let bits: Vec<Wire> = inputs.iter().map(|&input| module.bit_of(input)).collect();
    let unknown: Vec<Wire> = inputs.iter().map(|&input| module.is_unknown(input)).collect();
    let gives = |minterm: usize| {
        let applies = |line: &&Line| (0..inputs.len()).all(|at| line.allows(at, minterm >> at & 1));
        lines.iter().find(applies).map_or(Next::Unknown, |line| line.next)
    };
    // Inputs of 0 and 1 get gates of their own, so that they stay plain in a design without x.
    let [bit, gap] = [Next::Value(true), Next::Unknown].map(|wanted| {
        let table: Vec<bool> =
            (0..1 << inputs.len()).map(|minterm| gives(minterm) == wanted).collect();
        module.stamp(&Synthesiser::default().lut(&table), &bits)
    });
    let [zeros, ones] = [false, true].map(|value| {
        let mut rows = Vec::new();
        for line in lines.iter().filter(|line| line.next == Next::Value(value)) {
            let term = |at: usize| {
                let [low, high, x] = [0, 1, 2].map(|level| Wire::FALSE ^ line.allows(at, level));
                let if_known = module.mux(bits[at], high, low);
                module.mux(unknown[at], x, if_known)
            };
            let mut terms: Vec<Wire> = (0..inputs.len()).map(term).collect();
            rows.push(module.reduce(Primitive::And, &mut terms));
        }
        module.reduce(Primitive::Or, &mut rows)
    });
    let (any_x, no_row) =
        (module.reduce(Primitive::Or, &mut unknown.clone()), module.and(!zeros, !ones));
    let (bit, gap) = (module.mux(any_x, ones, bit), module.mux(any_x, no_row, gap));
    module.composed(bit, gap, Wire::FALSE)
}
