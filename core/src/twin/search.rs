//! Adding up the columns from the lowest, with the netlist's cells wherever it bears witness to them.
//!
//! The final adder needs no search of its own. Once the tree is built, a column has two signals and
//! the carry from below, and its last cell is that of a ripple adder.

use smallvec::SmallVec;

use super::columns::{Cell, Columns};
use super::evidence::{Clue, Finding, Inquiry};
use super::guess::{MOST_SIGNALS, likeliest_cell};
use super::regular::add_up_in_order;
use super::samples::Samples;
use crate::stop::Stop;
use crate::xag::Lit;

/// Each clue, and how many columns above the lowest open one it is looked for.
const CLUES: [(Clue, usize); 6] = [
    (Clue::Carry(0), usize::MAX),
    (Clue::Carry(1), usize::MAX),
    (Clue::SumOfCarry, 2),
    (Clue::Carry(2), 2),
    (Clue::Carry(3), 1),
    (Clue::Gate, 1),
];

/// No clue may take more than one part in this many of the tries that are left.
const SHARES: usize = 32;

/// Leaves one signal in each column, and returns those. `tries` is how many sets of operands may be
/// tried for each signal.
pub(super) fn add_up(
    columns: &mut Columns,
    samples: &Samples,
    tries: usize,
    stop: &Stop,
) -> Vec<Lit> {
    let width = columns.width();
    let tries_left = tries.saturating_mul(columns.signals.iter().map(Vec::len).sum());
    let mut search =
        Search { columns, samples, tries_left, is_searched: vec![[false; CLUES.len()]; width] };
    for lowest in 0..width {
        while search.columns.height(lowest) > 1 && search.tries_left > 0 && !stop.is_requested() {
            if !search.follow_clue(lowest) {
                search.guess(lowest);
            }
        }
    }
    add_up_in_order(columns)
}

struct Search<'a> {
    columns: &'a mut Columns,
    samples: &'a Samples<'a>,
    tries_left: usize,
    /// For each column, the clues that it has been searched for since it last changed.
    is_searched: Vec<[bool; CLUES.len()]>,
}

impl Search<'_> {
    /// Builds the cells of the best clue, and says whether there was one.
    fn follow_clue(&mut self, lowest: usize) -> bool {
        for (number, &(clue, reach)) in CLUES.iter().enumerate() {
            for column in (lowest..self.columns.width()).take(reach.saturating_add(1)) {
                if std::mem::replace(&mut self.is_searched[column][number], true) {
                    continue;
                }
                // Two signals are likely the final adder's. Its look-ahead gates would pass for cells.
                let looks_below = column > lowest && self.columns.height(column - 1) > 2;
                let inquiry = Inquiry {
                    columns: self.columns,
                    samples: self.samples,
                    column,
                    looks_below,
                    tries: 0.into(),
                    most_tries: self.tries_left / SHARES,
                };
                let finding = inquiry.find(clue);
                self.tries_left = self.tries_left.saturating_sub(inquiry.tries.get());
                if let Some(finding) = finding {
                    self.build(column, finding);
                    return true;
                }
            }
        }
        false
    }

    fn build(&mut self, column: usize, Finding { cells, reader }: Finding) {
        let signals = &self.columns.signals[column];
        let mut operands = Vec::from_iter(reader.iter().flatten().map(|&place| signals[place]));
        let outputs = self.columns.build(&cells, self.samples);
        operands
            .extend(cells.iter().zip(outputs).map(|(cell, outputs)| outputs[column - cell.column]));
        cells.iter().for_each(|cell| self.note_change(cell.column));
        let mut places = SmallVec::<[usize; 3]>::new();
        for operand in operands {
            let mut signals = self.columns.signals[column].iter().enumerate();
            places.extend(signals.position(|(at, &own)| own == operand && !places.contains(&at)));
        }
        if places.len() == 3 {
            places.sort_unstable();
            self.columns.build(&[Cell { column, places, adds_one: false }], self.samples);
            self.note_change(column);
        }
    }

    fn guess(&mut self, column: usize) {
        self.tries_left = self
            .tries_left
            .saturating_sub(8 * self.columns.height(column).min(MOST_SIGNALS).pow(3));
        let cell = likeliest_cell(self.columns, self.samples, column);
        self.columns.build(&[cell], self.samples);
        self.note_change(column);
    }

    /// A cell changes its own column and the next, and each column looks at the one below it.
    fn note_change(&mut self, column: usize) {
        self.is_searched
            .iter_mut()
            .skip(column)
            .take(3)
            .for_each(|clues| *clues = Default::default());
    }
}
