//! Columns of signals whose weighted sum is a number, and the adder cells that keep that sum.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::recipe::Recipe;
use super::samples::{Samples, Values, combine, majority};
use crate::xag::Lit;

/// An adder on signals of one column.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub column: usize,
    /// One to three places in that column, ascending.
    pub places: SmallVec<[usize; 3]>,
    /// Whether it adds a constant 1 too. With one operand x it must, and gives ¬x and the carry x,
    /// which is how a sign is extended.
    pub adds_one: bool,
}

#[derive(Clone)]
pub(super) struct Columns {
    pub recipe: Recipe,
    /// The signals of each weight, the oldest first. None is a constant.
    pub signals: Vec<Vec<Lit>>,
    /// The bits of the constant that is added to them.
    pub constant: Vec<bool>,
    /// The same signals and some of the constant, in the rows in which they came. A cell ends them.
    rows: Vec<Vec<Lit>>,
    /// The carry of each half adder, by its sum.
    carries: FxHashMap<Lit, Lit>,
    /// The carries of two half adders in a row. They are never both set, so their sum is their OR.
    /// With them comes the sum that lies between the two.
    halves: FxHashMap<[Lit; 2], Lit>,
}

impl Columns {
    /// Zero.
    pub fn new(recipe: Recipe, width: usize) -> Columns {
        let (signals, constant) = (vec![Vec::new(); width], vec![false; width]);
        Columns {
            recipe,
            signals,
            constant,
            rows: Vec::new(),
            carries: FxHashMap::default(),
            halves: FxHashMap::default(),
        }
    }

    pub fn width(&self) -> usize {
        self.signals.len()
    }

    pub fn height(&self, column: usize) -> usize {
        self.signals[column].len() + usize::from(self.constant[column])
    }

    /// The value of a column that is no higher than 1.
    pub fn only_bit(&self, column: usize) -> Lit {
        self.signals[column].first().copied().unwrap_or(Lit::FALSE ^ self.constant[column])
    }

    pub fn values(&self, lit: Lit) -> Values {
        self.recipe.values(lit)
    }

    /// Adds or subtracts a signal. As −x is ¬x − 1, no column needs a sign.
    pub fn add(&mut self, column: usize, lit: Lit, is_subtracted: bool) {
        if is_subtracted {
            self.add_constant(column, true);
        }
        if let Some(row) = self.rows.last_mut().filter(|_| column < self.signals.len()) {
            debug_assert!(row.len() <= column, "a row has one signal in a column");
            row.resize(column, Lit::FALSE);
            row.push(lit ^ is_subtracted);
        }
        match (lit ^ is_subtracted, self.signals.get_mut(column)) {
            (Lit::FALSE, _) | (_, None) => {}
            (Lit::TRUE, _) => self.add_constant(column, false),
            (lit, Some(signals)) => signals.push(lit),
        }
    }

    /// Begins a row. What is added to it has to ascend.
    pub fn begin_row(&mut self) {
        self.rows.push(Vec::new());
    }

    pub fn num_rows(&self) -> usize {
        self.rows.len()
    }

    /// Takes all signals out as rows of full width. A 1 of the constant goes with a row that ends
    /// just below it, as it is what extends that row's sign.
    pub fn take_rows(&mut self) -> Vec<Vec<Lit>> {
        let mut rows = std::mem::take(&mut self.rows);
        self.signals.iter_mut().for_each(Vec::clear);
        for (column, _) in
            rows.iter().flat_map(|row| row.iter().enumerate()).filter(|(_, lit)| **lit == Lit::TRUE)
        {
            self.add_constant(column, true);
        }
        for row in rows.iter_mut().rev() {
            if !row.is_empty() && self.constant.get_mut(row.len()).is_some_and(std::mem::take) {
                row.push(Lit::TRUE);
            }
            row.resize(self.signals.len(), Lit::FALSE);
        }
        rows
    }

    fn add_constant(&mut self, column: usize, is_subtracted: bool) {
        for bit in self.constant.iter_mut().skip(column) {
            *bit ^= true;
            if *bit != is_subtracted {
                break;
            }
        }
    }

    /// The three literals that a cell adds.
    pub fn operands(&self, cell: &Cell) -> [Lit; 3] {
        let mut operands = [Lit::FALSE, Lit::FALSE, Lit::FALSE ^ cell.adds_one];
        for (operand, &place) in operands.iter_mut().zip(&cell.places) {
            *operand = self.signals[cell.column][place];
        }
        operands
    }

    /// Builds cells that have no operand in common, and returns the sum and the carry of each.
    pub fn build(&mut self, cells: &[Cell], samples: &Samples) -> Vec<[Lit; 2]> {
        self.rows.clear();
        let operands = Vec::from_iter(cells.iter().map(|cell| self.operands(cell)));
        let mut taken = Vec::from_iter(
            cells.iter().flat_map(|cell| cell.places.iter().map(|&place| (cell.column, place))),
        );
        taken.sort_unstable();
        taken.into_iter().rev().for_each(|(column, place)| _ = self.signals[column].remove(place));
        let mut outputs = Vec::new();
        for (cell, operands) in cells.iter().zip(operands) {
            if cell.adds_one {
                self.add_constant(cell.column, true);
            }
            let [sum, carry] = match (self.split(operands, samples), operands) {
                (Some([a, b, c]), _) => {
                    let [half, first] = self.half_adder(a, b);
                    self.add(cell.column + 1, first, false);
                    self.half_adder(half, c)
                }
                (_, [a, b, Lit::FALSE]) => self.half_adder(a, b),
                _ => self.recipe.adder(operands),
            };
            self.add(cell.column, sum, false);
            self.add(cell.column + 1, carry, false);
            outputs.push([sum, carry]);
        }
        outputs
    }

    /// The order in which two half adders take the operands, if the netlist has their carries and
    /// not the majority. The sum alone does not tell those from a full adder.
    fn split(&self, [a, b, c]: [Lit; 3], samples: &Samples) -> Option<[Lit; 3]> {
        let has = |order: [Lit; 3], gate: fn(u64, u64, u64) -> u64| {
            samples.has(&combine(&order.map(|lit| self.values(lit)), gate))
        };
        if c == Lit::FALSE
            || a.node() == b.node()
            || c.node() == a.node()
            || c.node() == b.node()
            || has([a, b, c], majority)
        {
            return None;
        }
        // Beside a constant 1, one of the two carries is a signal that is there anyway.
        let is_there = |&order: &[Lit; 3]| {
            (order[..2].contains(&Lit::TRUE) || has(order, |a, b, _| a & b))
                && (order[2] == Lit::TRUE || has(order, |a, b, c| (a ^ b) & c))
        };
        [[b, c, a], [c, a, b], [a, b, c]].into_iter().find(is_there)
    }

    fn half_adder(&mut self, a: Lit, b: Lit) -> [Lit; 2] {
        if let Some(&between) = self.halves.get(&[a.min(b), a.max(b)]) {
            return [self.recipe.join_halves([a, b], between), Lit::FALSE];
        }
        let [sum, carry] = self.recipe.adder([a, b, Lit::FALSE]);
        if a.node() != b.node() && !a.is_constant() && !b.is_constant() {
            self.halves.extend(
                [a, b].iter().filter_map(|own| Some(([*self.carries.get(own)?, carry], *own))),
            );
            self.carries.insert(sum, carry);
        }
        [sum, carry]
    }

    /// The carry of the half adder that has this sum.
    pub fn carry_beside(&self, sum: Lit) -> Option<Lit> {
        self.carries.get(&sum).copied()
    }

    pub fn are_halves(&self, a: Lit, b: Lit) -> bool {
        self.halves.contains_key(&[a.min(b), a.max(b)])
    }

    /// The part of the signals that the netlist has.
    pub fn found_share(&self, samples: &Samples) -> f64 {
        let signals = Vec::from_iter(self.signals.iter().flatten());
        let found = signals.iter().filter(|&&&lit| samples.has(&self.values(lit))).count();
        found as f64 / signals.len().max(1) as f64
    }
}
