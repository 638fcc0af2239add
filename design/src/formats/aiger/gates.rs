//! The AND gates: packed and in order, or as text in any order and with gaps in the numbering.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::header::Header;
use super::scanner::Scanner;
use crate::{Design, Error, Label, Signal, Signals, Wiring};
use fastlec_core::xag::{Lit, Xag};

/// A literal as the file numbers it, and the line where it stands.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub literal: u64,
    pub line: u32,
}

pub(super) struct Graph<'a> {
    header: &'a Header,
    xag: Xag,
    /// The value of the constant, each input, each latch and each gate, in the file's order.
    values: Vec<Lit>,
    /// The same in the wiring.
    wires: Vec<Lit>,
    /// For ASCII, each variable's position in `values`. In binary the two are the same.
    positions: FxHashMap<u64, u32>,
    signals: Signals,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

impl<'a> Graph<'a> {
    pub fn new(header: &'a Header) -> Self {
        let xag = Xag::new(header.inputs + header.latches);
        let values: Vec<Lit> = std::iter::once(Lit::FALSE).chain(xag.inputs()).collect();
        let positions = FxHashMap::from_iter([(0, 0)]);
        let signals = Signals { wiring: Wiring::new(xag.num_inputs()), ..Signals::default() };
        Graph { header, xag, wires: values.clone(), values, positions, signals }
    }

    /// Takes the next ASCII input, latch or gate.
    pub fn define(&mut self, Use { literal, line }: Use) -> Result<(), Error> {
        let position = self.positions.len() as u32;
        let fault = if literal < 2 || literal % 2 == 1 {
            "cannot be defined: it is odd or a constant"
        } else if literal / 2 > self.header.max_variable {
            "is beyond the header's largest variable"
        } else if self.positions.insert(literal / 2, position).is_some() {
            "is defined twice"
        } else {
            return Ok(());
        };
        Err(Error::at(line, format!("literal {literal} {fault}")))
    }

    pub fn read_gates(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Error> {
        // The header's count has been checked against the size of the file.
        self.xag.reserve(self.header.gates);
        self.signals.list.reserve(self.header.gates);
        let first_gate = self.values.len();
        self.values.resize(first_gate + self.header.gates, Lit::FALSE);
        self.wires.resize(self.values.len(), Lit::FALSE);
        let gates = first_gate..self.values.len();
        if self.header.is_binary {
            self.read_packed(scanner, gates)
        } else {
            self.read_text(scanner, gates)
        }
    }

    fn read_packed(&mut self, scanner: &mut Scanner<'_>, gates: Range<usize>) -> Result<(), Error> {
        for gate in gates {
            scanner.start_gate();
            let own = 2 * gate as u64;
            let (first, second) = (scanner.packed()?, scanner.packed()?);
            if first == 0 || first + second > own {
                return Err(scanner
                    .error(format!("gate {own} reads a literal that does not come before it"))
                    .with_help("the file is damaged; a transfer in text mode does this"));
            }
            let fanins =
                [own - first, own - first - second].map(|literal| (literal as usize / 2, literal));
            self.build(gate, Use { literal: own, line: 0 }, fanins);
        }
        Ok(())
    }

    fn read_text(&mut self, scanner: &mut Scanner<'_>, gates: Range<usize>) -> Result<(), Error> {
        let mut rows = Vec::new();
        for _ in 0..self.header.gates {
            let row = scanner.row("a gate of three literals", 3..=3)?;
            self.define(row[0])?;
            rows.push([row[0], row[1], row[2]]);
        }
        let first_gate = gates.start;
        let mut visits = vec![Visit::Done; first_gate];
        visits.resize(gates.end, Visit::New);
        let mut stack: Vec<usize> = gates.rev().collect();
        while let Some(&gate) = stack.last() {
            if visits[gate] == Visit::Done {
                stack.pop();
                continue;
            }
            visits[gate] = Visit::Open;
            let [own, a, b] = rows[gate - first_gate];
            let fanins = [self.position(a)?, self.position(b)?];
            match fanins.into_iter().find(|&fanin| visits[fanin] != Visit::Done) {
                Some(fanin) if visits[fanin] == Visit::Open => {
                    let message = format!("gate {} is part of a combinational loop", own.literal);
                    return Err(Error::at(own.line, message));
                }
                Some(fanin) => stack.push(fanin),
                None => {
                    self.build(gate, own, [(fanins[0], a.literal), (fanins[1], b.literal)]);
                    visits[gate] = Visit::Done;
                }
            }
        }
        Ok(())
    }

    /// Makes the gate at a position from the position and the literal of each fan-in.
    fn build(&mut self, gate: usize, Use { literal, line }: Use, fanins: [(usize, u64); 2]) {
        let among = |all: &[Lit]| fanins.map(|(fanin, literal)| all[fanin] ^ (literal % 2 == 1));
        let [a, b] = among(&self.values);
        let (value, wire) =
            (self.xag.and(a, b), self.signals.wiring.add(among(&self.wires), false));
        (self.values[gate], self.wires[gate]) = (value, wire);
        if let Ok(index) = i32::try_from(literal) {
            let label = Label { index, ..Label::default() };
            self.signals.list.push(Signal {
                label,
                scope: 0,
                line,
                value,
                unknown: Lit::FALSE,
                wire,
            });
        }
    }

    fn position(&self, Use { literal, line }: Use) -> Result<usize, Error> {
        let variable = literal / 2;
        let position = if self.header.is_binary {
            (variable <= self.header.max_variable).then_some(variable as usize)
        } else {
            self.positions.get(&variable).map(|&position| position as usize)
        };
        position.ok_or_else(|| {
            Error::at(line, format!("literal {literal} is used but nothing defines it"))
        })
    }

    /// A literal's value, and the same in the wiring.
    pub fn resolve(&self, used: Use) -> Result<(Lit, Lit), Error> {
        let (position, is_complemented) = (self.position(used)?, used.literal % 2 == 1);
        Ok((self.values[position] ^ is_complemented, self.wires[position] ^ is_complemented))
    }

    pub fn resolve_all(&self, uses: &[Use]) -> Result<(Vec<Lit>, Vec<Lit>), Error> {
        uses.iter().map(|&used| self.resolve(used)).collect()
    }

    pub fn into_design(self) -> Design {
        Design { signals: self.signals, ..Design::unnamed(self.xag, &[]) }
    }
}
