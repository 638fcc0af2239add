//! Planning the arithmetic as synthesis does, so that the gates are like those of its netlists.
//!
//! Verilog makes operands as wide as their context. Yosys's `wreduce` takes the extensions off
//! again, and its `alumacc` then merges each sum or product that has one reader into the sum that
//! reads it. A multiplier whose rows are added in another order shares no signal with the
//! netlist's, so the same choices are made here.

use super::cell::{Cell, Kind, Shift, Sum, Term, resized};
use super::graph::Graph;
use super::shifts::Source;
use super::syntax::{Bit, number};
use crate::netlist::Primitive;

/// The terms of one merged sum. The bound keeps the merging of a long chain linear.
const MOST_TERMS: usize = 4096;

pub(super) struct Plan {
    /// For each bit, a constant or an earlier bit that it equals wherever it is not x; or itself.
    simplest: Vec<Bit>,
    /// For each cell that is a sum.
    pub sums: Vec<Option<Planned>>,
}

pub(super) struct Planned {
    /// The cell's own terms.
    pub terms: Vec<Term>,
    /// The low zeros of a product. Its terms are without them, and it is not merged into a sum.
    pub shift: usize,
    /// The result's bits from here on only extend it.
    pub width: usize,
    pub extends_sign: bool,
    /// How many of the result's bits some cell or port reads.
    pub used: usize,
    /// The terms for those bits, if other sums were merged into this one.
    pub merged: Option<Vec<Term>>,
    is_absorbed: bool,
}

impl Plan {
    pub fn new(graph: &Graph<'_>, seen: &[Bit]) -> Plan {
        let sums = graph.cells.iter().map(|_| None).collect();
        let mut plan = Plan { simplest: Bit::all(graph.num_bits()).collect(), sums };
        for &index in &graph.logic {
            let cell = &graph.cells[index];
            plan.sums[index] = plan.narrowed(cell);
            for (&bit, simpler) in cell.output.iter().zip(plan.simplified(cell, index)) {
                if graph.driver(bit).is_some() {
                    plan.simplest[bit.index()] = simpler;
                }
            }
        }
        let readers = plan.count_readers(graph, seen);
        graph.logic.iter().rev().for_each(|&index| plan.merge(graph, index, &readers));
        plan
    }

    pub fn simplest(&self, bit: Bit) -> Bit {
        self.simplest[bit.index()]
    }

    pub fn word(&self, bits: &[Bit]) -> Vec<Bit> {
        bits.iter().map(|&bit| self.simplest(bit)).collect()
    }

    /// A cell's two operands without their extensions, and whether they are signed then.
    pub fn operands(&self, cell: &Cell<'_>) -> ([Vec<Bit>; 2], bool) {
        let mut words =
            [0, 1].map(|at| cell.inputs.get(at).map_or(Vec::new(), |own| self.word(own)));
        let (mut is_signed, width) = (cell.is_signed[0], cell.output.len());
        if let Kind::Sum(Sum::Add | Sum::Subtract | Sum::Negate) = cell.kind {
            words.iter_mut().for_each(|word| word.truncate(width));
        }
        // Operands that need no extension may be taken with either sign.
        if matches!(cell.kind, Kind::Sum(_)) && words.iter().all(|word| word.len() == width) {
            let cost = |is_signed| {
                let [a, b] = words.each_ref().map(|word| significant(word, is_signed));
                if let Kind::Sum(Sum::Multiply) = cell.kind { a * b } else { a.max(b) }
            };
            is_signed ^= cost(!is_signed) < cost(is_signed);
        }
        words.iter_mut().for_each(|word| word.truncate(significant(word, is_signed)));
        if is_signed && words.iter().all(|word| word.last().is_none_or(|&top| top == Bit::ZERO)) {
            is_signed = false;
            words.iter_mut().for_each(|word| word.truncate(significant(word, false)));
        }
        (words, is_signed)
    }

    fn narrowed(&self, cell: &Cell<'_>) -> Option<Planned> {
        let Kind::Sum(sum) = &cell.kind else { return None };
        let ([mut a, mut b], is_signed) = self.operands(cell);
        let (longer, both) = (a.len().max(b.len()), a.len() + b.len());
        let alone = |a, is_negated| Term { a, b: Vec::new(), is_signed, is_negated };
        let mut shift = 0;
        let (terms, width) = match sum {
            Sum::Add => (vec![alone(a, false), alone(b, false)], longer + 1),
            Sum::Subtract => (vec![alone(a, false), alone(b, true)], longer + 1),
            Sum::Negate => (vec![alone(a, true)], usize::MAX),
            Sum::Multiply if a.is_empty() || b.is_empty() => (Vec::new(), 1),
            Sum::Multiply => {
                let zeros =
                    [&a, &b].map(|word| word.iter().position(|&bit| bit != Bit::ZERO).unwrap_or(0));
                if zeros[0] + zeros[1] < cell.output.len() {
                    (a, b, shift) =
                        (a.split_off(zeros[0]), b.split_off(zeros[1]), zeros[0] + zeros[1]);
                }
                if a.len() < b.len() {
                    std::mem::swap(&mut a, &mut b);
                }
                (vec![Term { a, b, is_signed, is_negated: false }], both)
            }
            Sum::Terms(terms) => {
                let simplified =
                    |own: &Term| Term { a: self.word(&own.a), b: self.word(&own.b), ..*own };
                (terms.iter().map(simplified).collect(), usize::MAX)
            }
        };
        let (width, extends_sign) =
            (width.min(cell.output.len()), is_signed || matches!(sum, Sum::Subtract));
        Some(Planned {
            terms,
            shift,
            width,
            extends_sign,
            used: 0,
            merged: None,
            is_absorbed: false,
        })
    }

    /// What the bits of a cell's output equal. It may stop early.
    fn simplified(&self, cell: &Cell<'_>, index: usize) -> Vec<Bit> {
        let (own, width) = (&cell.output, cell.output.len());
        let operand =
            |at: usize| resized(&self.word(&cell.inputs[at]), width, cell.is_signed[at], Bit::ZERO);
        if let Some(sum) = &self.sums[index] {
            let bits = [&vec![Bit::ZERO; sum.shift], &own[sum.shift..sum.width]].concat();
            return resized(&bits, width, sum.extends_sign, Bit::ZERO);
        }
        match cell.kind {
            Kind::Wire | Kind::Variable => operand(0),
            Kind::Reduce { .. }
            | Kind::Logical(_)
            | Kind::Equal { .. }
            | Kind::Identical { .. }
            | Kind::Compare { .. } => resized(&own[..1], width, false, Bit::ZERO),
            Kind::Bitwise { gate, inverts: false } => {
                let bit = |((a, b), &own)| match (gate, a, b) {
                    (Primitive::And, Bit::ZERO, _) | (Primitive::And, _, Bit::ZERO) => Bit::ZERO,
                    (_, Bit::ZERO, Bit::ZERO) => Bit::ZERO,
                    _ => own,
                };
                operand(0).into_iter().zip(operand(1)).zip(own).map(bit).collect()
            }
            Kind::Shift(shift @ (Shift::Left | Shift::Right | Shift::Arithmetic)) => {
                let Some(amount) = number(&self.word(&cell.inputs[1])) else { return Vec::new() };
                let (source, amount) =
                    (Source::of(cell, shift), amount.min(u32::MAX.into()) as i64);
                let first = if shift == Shift::Left { -amount } else { amount };
                (first..).take(width).map(|place| self.simplest(source.at(place))).collect()
            }
            Kind::Mux => {
                let chosen = match cell.inputs[2][..] {
                    [select] => self.simplest(select).level(),
                    _ => None,
                };
                let bit = |place: usize| {
                    let mut branches = cell.branches(place).map(|bit| self.simplest(bit));
                    let first = branches.nth(chosen.map_or(0, usize::from));
                    first
                        .filter(|&first| chosen.is_some() || branches.all(|other| other == first))
                        .unwrap_or(own[place])
                };
                (0..width).map(bit).collect()
            }
            _ => Vec::new(),
        }
    }

    /// How often each bit is read, up to 2. This also finds how much of each sum is used.
    fn count_readers(&mut self, graph: &Graph<'_>, seen: &[Bit]) -> Vec<u8> {
        let mut readers = vec![0u8; graph.num_bits()];
        let simplest = &self.simplest;
        let read = |readers: &mut [u8], bits: &[Bit]| {
            for bit in bits.iter().map(|bit| simplest[bit.index()]) {
                readers[bit.index()] = 2.min(readers[bit.index()] + 1);
            }
        };
        read(&mut readers, seen);
        for &index in graph.storage.iter().chain(graph.logic.iter().rev()) {
            let cell = &graph.cells[index];
            let used = cell
                .output
                .iter()
                .rposition(|bit| readers[bit.index()] > 0)
                .map_or(0, |top| top + 1);
            match (&mut self.sums[index], &cell.kind) {
                _ if used == 0 && !cell.is_storage() => {}
                (Some(sum), _) => {
                    sum.used = used.min(sum.width);
                    for term in &sum.terms {
                        let needed = if term.b.is_empty() { sum.used } else { usize::MAX };
                        read(&mut readers, &term.a[..needed.min(term.a.len())]);
                        read(&mut readers, &term.b);
                    }
                }
                (_, Kind::Mux) => {
                    cell.branch_words().for_each(|word| read(&mut readers, &word[..used]));
                    read(&mut readers, &cell.inputs[2]);
                }
                (_, Kind::Not | Kind::Bitwise { .. }) => {
                    cell.inputs
                        .iter()
                        .for_each(|word| read(&mut readers, &word[..used.min(word.len())]));
                }
                _ => cell.inputs.iter().for_each(|word| read(&mut readers, word)),
            }
        }
        readers
    }

    /// Replaces the terms of a sum that are sums themselves by their terms.
    fn merge(&mut self, graph: &Graph<'_>, index: usize, readers: &[u8]) {
        let Some(mut outer) = self.sums[index].take_if(|sum| !sum.is_absorbed) else { return };
        let (mut terms, mut at, mut has_merged) = (outer.terms.clone(), 0, false);
        while let Some(term) = terms.get(at) {
            let bits = &term.a[..term.a.len().min(outer.used)];
            let source =
                bits.first().and_then(|&bit| graph.driver_index(bit)).filter(|_| term.b.is_empty());
            let inner = source.and_then(|source| {
                let inner = self.sums[source].as_mut()?;
                let own = inner.merged.as_ref().unwrap_or(&inner.terms);
                let is_whole = graph.cells[source].output[..inner.used] == *bits
                    && bits
                        .iter()
                        .all(|&bit| readers[bit.index()] == 1 && graph.driver(bit).is_some());
                let is_exact = || bits.len() == outer.used || fits(own, bits.len(), term.is_signed);
                let is_small = !own.is_empty() && terms.len() + own.len() <= MOST_TERMS;
                (!inner.is_absorbed && inner.shift == 0 && is_whole && is_small && is_exact())
                    .then_some(inner)
            });
            let Some(inner) = inner else {
                at += 1;
                continue;
            };
            let mut own = inner.merged.take().unwrap_or_else(|| inner.terms.clone());
            own.iter_mut().for_each(|each| each.is_negated ^= term.is_negated);
            terms.splice(at..=at, own);
            (inner.is_absorbed, has_merged) = (true, true);
        }
        outer.merged = has_merged.then_some(terms);
        self.sums[index] = Some(outer);
    }
}

/// The width of a word without its extension.
fn significant(word: &[Bit], is_signed: bool) -> usize {
    let extends = |top: usize| word[top] == if is_signed { word[top - 1] } else { Bit::ZERO };
    (1..word.len()).rfind(|&top| !extends(top)).map_or(word.len().min(1), |top| top + 1)
}

/// Whether the sum of the terms always lies in the range of a word.
fn fits(terms: &[Term], width: usize, is_signed: bool) -> bool {
    // The negative of the least number is one more than the greatest.
    let has_room = terms.iter().any(|term| !term.is_negated || !term.b.is_empty());
    let is_alike = |term: &Term| term.is_signed == is_signed && (is_signed || !term.is_negated);
    let size = |term: &Term| term.a.len() + term.b.len();
    if !has_room || !terms.iter().all(|term| is_alike(term) && size(term) <= width) {
        return false;
    }
    // Wide words are counted in larger units, rounded up.
    let unit = width.saturating_sub(96);
    let span =
        |size: usize| (1u128 << size.saturating_sub(unit)) - u128::from(!is_signed && unit == 0);
    terms.iter().map(|term| span(size(term))).sum::<u128>() <= span(width)
}
