//! Recording the operators that the gates were made of.

use std::cmp::Reverse;
use std::sync::Arc;

use fastlec_core::engine::{Operator, OperatorKind, Word};
use rustc_hash::FxHashMap;

use super::cell::{Cell, Kind, Shift, Sum, Term};
use super::lower::Lowering;
use super::nets::{index_of, is_visible};
use super::syntax::{Bit, Flow, Signal, Source, unescaped};
use crate::buses::digit;
use crate::netlist::Wire;

/// A concatenation of more parts is too long to be a name.
const MOST_PARTS: usize = 4;

pub(super) struct Hints<'a> {
    /// The wires that the source names, the ports first.
    wires: Vec<(&'a str, &'a Signal<'a>)>,
    /// For each bit, the first of them that has it, and its place there.
    places: FxHashMap<Bit, (usize, usize)>,
    no_file: Arc<str>,
}

impl<'a> Hints<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let all = source.ports.iter().chain(source.netnames.iter());
        let mut wires = Vec::from_iter(all.filter(|(name, _)| is_visible(name)));
        // An output that is a slice of a wider wire is no name for that wire's operator.
        wires.sort_by_key(|(_, wire)| {
            (wire.direction != Some(Flow::Input), Reverse(distinct_bits(&wire.bits)))
        });
        let mut places = FxHashMap::default();
        for (number, (_, wire)) in wires.iter().enumerate() {
            for (place, &bit) in wire.bits.iter().enumerate().filter(|(_, bit)| !bit.is_constant())
            {
                places.entry(bit).or_insert((number, place));
            }
        }
        Hints { wires, places, no_file: "".into() }
    }

    /// The wire whose lowest bits a result is.
    fn name_of_result(&self, bits: &[Bit]) -> Option<Arc<str>> {
        let &(number, place) = self.places.get(bits.first()?)?;
        let (name, wire) = self.wires[number];
        (place == 0 && wire.offset == 0 && wire.upto == 0).then(|| unescaped(name).into())
    }

    /// An operand without its extension, as a wire, a part of one or a concatenation.
    fn name_of_operand(&self, bits: &[Bit]) -> Option<Arc<str>> {
        let bits = &bits[..distinct_bits(bits)];
        if bits.iter().all(|bit| bit.is_constant()) {
            return None;
        }
        let follows = |a: &Bit, b: &Bit| match (self.places.get(a), self.places.get(b)) {
            (Some(&(wire, place)), Some(&next)) => next == (wire, place + 1),
            _ => a.is_constant() && b.is_constant(),
        };
        let parts = bits.chunk_by(follows).rev().map(|run| self.name_of_run(run));
        let parts = parts.take(MOST_PARTS + 1).collect::<Option<Vec<String>>>()?;
        match &parts[..] {
            [only] => Some(only.as_str().into()),
            _ => (parts.len() <= MOST_PARTS).then(|| format!("{{{}}}", parts.join(", ")).into()),
        }
    }

    fn name_of_run(&self, run: &[Bit]) -> Option<String> {
        let Some(&(number, first)) = self.places.get(&run[0]) else {
            let digits = run
                .iter()
                .rev()
                .map(|bit| Some(digit(bit.level()?)))
                .collect::<Option<String>>()?;
            let significant = digits.trim_start_matches('0');
            return Some(format!(
                "{}'b{}",
                run.len(),
                if significant.is_empty() { "0" } else { significant }
            ));
        };
        let (name, wire) = self.wires[number];
        let (name, index) = (unescaped(name), |place: usize| index_of(wire, first + place));
        Some(match run.len() {
            width if first == 0 && width >= distinct_bits(&wire.bits) => name.to_string(),
            1 => format!("{name}[{}]", index(0)),
            width => format!("{name}[{}:{}]", index(width - 1), index(0)),
        })
    }
}

/// The width of a word without the zeros and the repeated sign on top.
fn distinct_bits(bits: &[Bit]) -> usize {
    let extends = |top: usize| {
        bits[top] == Bit::ZERO || !bits[top].is_constant() && bits[top] == bits[top - 1]
    };
    (1..bits.len()).rfind(|&top| !extends(top)).map_or(bits.len().min(1), |top| top + 1)
}

impl Lowering<'_> {
    /// Records a cell that has been lowered, if it is an operator on words.
    pub fn record(&mut self, index: usize) {
        let (cell, plan) = (&self.graph.cells[index], self.plan);
        if let Some(sum) = &plan.sums[index] {
            // The sums that were merged into this one have gates too, but nothing reads those.
            match (&sum.merged, &cell.kind) {
                (Some(terms), _) => self.record_terms(cell, terms, sum.used),
                (None, Kind::Sum(Sum::Terms(terms))) => self.record_terms(cell, terms, sum.width),
                _ => {}
            }
        }
        let Some((kind, order)) = operator(cell) else { return };
        let is_signed = |at: usize| match cell.kind {
            Kind::Shift(Shift::Right) => false,
            _ => cell.is_signed.get(at) == Some(&true),
        };
        let operands =
            order.iter().map(|&at| self.hinted(&cell.inputs[at], is_signed(at))).collect();
        let is_test = matches!(cell.kind, Kind::Equal { .. } | Kind::Compare { .. });
        let result = self.hinted_result(
            if is_test { &cell.output[..1] } else { &cell.output },
            is_signed(0) && !is_test,
        );
        self.push_operator(kind, operands, result, cell.line);
    }

    fn record_terms(&mut self, cell: &Cell<'_>, terms: &[Term], width: usize) {
        let (added, subtracted): (Vec<&Term>, Vec<&Term>) =
            terms.iter().partition(|term| !term.is_negated);
        let mut operands = Vec::new();
        for term in added.iter().chain(&subtracted) {
            operands.push(self.hinted(&term.a, term.is_signed));
            operands.push(match term.b.is_empty() {
                true => self.hinted(&[Bit::ONE], false),
                false => self.hinted(&term.b, term.is_signed),
            });
        }
        let result = self.hinted_result(&cell.output[..width], cell.is_signed[0]);
        self.push_operator(
            OperatorKind::SumOfProducts { added: added.len() },
            operands,
            result,
            cell.line,
        );
    }

    fn hinted(&mut self, bits: &[Bit], is_signed: bool) -> Word<Wire> {
        Word { bits: self.word(bits), is_signed, name: self.hints.name_of_operand(bits) }
    }

    fn hinted_result(&mut self, bits: &[Bit], is_signed: bool) -> Word<Wire> {
        Word { bits: self.word(bits), is_signed, name: self.hints.name_of_result(bits) }
    }

    fn push_operator(
        &mut self,
        kind: OperatorKind,
        operands: Vec<Word<Wire>>,
        result: Word<Wire>,
        line: u32,
    ) {
        let file = self.hints.no_file.clone();
        self.gates.module.operators.push(Operator {
            kind,
            operands,
            result,
            dropped_bits: 0,
            file,
            line,
        });
    }
}

/// What a cell computes, and which of its inputs are the operands of that.
fn operator(cell: &Cell<'_>) -> Option<(OperatorKind, &'static [usize])> {
    let kind = match cell.kind {
        Kind::Sum(Sum::Negate) => return Some((OperatorKind::Negate, &[0])),
        Kind::Mux if cell.inputs[2].len() == 1 && cell.output.len() > 1 => {
            return Some((OperatorKind::Select, &[2, 1, 0]));
        }
        Kind::Compare { is_greater, or_equal } => {
            let kind = if or_equal { OperatorKind::LessOrEqual } else { OperatorKind::Less };
            return Some((kind, if is_greater { &[1, 0] } else { &[0, 1] }));
        }
        Kind::Sum(Sum::Add) => OperatorKind::Add,
        Kind::Sum(Sum::Subtract) => OperatorKind::Subtract,
        Kind::Sum(Sum::Multiply) => OperatorKind::Multiply,
        Kind::Divide { is_remainder: false, rounds_down: false } => OperatorKind::Divide,
        Kind::Divide { is_remainder: true, rounds_down: false } => OperatorKind::Remainder,
        Kind::Shift(Shift::Left) => OperatorKind::ShiftLeft,
        Kind::Shift(Shift::Right | Shift::Arithmetic) => OperatorKind::ShiftRight,
        // The items of a `case` are no operators of the source.
        Kind::Equal { .. } if cell.name.starts_with("$procmux$") => return None,
        Kind::Equal { inverts: false } => OperatorKind::Equal,
        Kind::Equal { inverts: true } => OperatorKind::NotEqual,
        _ => return None,
    };
    Some((kind, &[0, 1]))
}
