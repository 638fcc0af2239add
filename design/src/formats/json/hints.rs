//! Recording the operators that the gates were made of.

use std::sync::Arc;

use fastlec_core::engine::{Operator, OperatorKind, Word};
use rustc_hash::FxHashMap;

use super::cell::{Cell, Kind, Shift, Sum, Term};
use super::lower::Lowering;
use super::nets::is_visible;
use super::syntax::{Bit, Source, unescaped};
use crate::netlist::Wire;

pub(super) struct Hints<'a> {
    /// The named wires, by their bits.
    names: FxHashMap<&'a [Bit], Arc<str>>,
    no_file: Arc<str>,
}

impl<'a> Hints<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let mut names = FxHashMap::default();
        for (name, wire) in source.ports.iter().chain(source.netnames.iter()) {
            if is_visible(name) && !wire.bits.iter().all(|bit| bit.is_constant()) {
                names.entry(&wire.bits[..]).or_insert_with(|| unescaped(name).into());
            }
        }
        Hints { names, no_file: "".into() }
    }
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
        let result = self.hinted(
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
        let result = self.hinted(&cell.output[..width], cell.is_signed[0]);
        self.push_operator(
            OperatorKind::SumOfProducts { added: added.len() },
            operands,
            result,
            cell.line,
        );
    }

    fn hinted(&mut self, bits: &[Bit], is_signed: bool) -> Word<Wire> {
        Word { bits: self.word(bits), is_signed, name: self.hints.names.get(bits).cloned() }
    }

    fn push_operator(
        &mut self,
        kind: OperatorKind,
        operands: Vec<Word<Wire>>,
        result: Word<Wire>,
        line: u32,
    ) {
        let file = self.hints.no_file.clone();
        self.gates.module.operators.push(Operator { kind, operands, result, file, line });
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
