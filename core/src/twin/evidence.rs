//! Looking for the adder cells that a netlist bears witness to.
//!
//! The best witness is a carry: synthesis regroups XORs freely, but hardly ever invents a majority.
//! Where it has dissolved a cell's carry, the cell still shows in the one that reads its outputs. So
//! the operands that are tried include the outputs of cells that have not been built yet.

use smallvec::SmallVec;

use super::columns::{Cell, Columns};
use super::samples::{Samples, Values, combine, is_constant, majority};

/// A set of places has to fit a word.
const MOST_PLACES: usize = 64;
/// A look at all patterns takes as long as this many looks at the first word.
const TRIES_PER_CONFIRMATION: usize = 200;

/// What is looked for in a column, the surest and cheapest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clue {
    /// The carry of a full adder, of whose operands this many are yet to be built.
    Carry(usize),
    /// An XOR of a carry that is yet to be built, and of one or two signals.
    SumOfCarry,
    /// An AND or an OR of a signal and a full adder's output that is yet to be built.
    Gate,
}

/// A signal of a column, or one that a cell would bring into it.
#[derive(Clone, Copy)]
struct Operand {
    first_word: u64,
    /// The places that it takes from its own column, and from the one below.
    own: u64,
    below: u64,
    adds_one: bool,
}

impl Operand {
    fn clashes(&self, other: &Operand) -> bool {
        let takes_same_one = self.adds_one && other.adds_one && (self.own == 0) == (other.own == 0);
        self.own & other.own | self.below & other.below != 0 || takes_same_one
    }

    fn is_of_full_adder(&self) -> bool {
        (self.own | self.below).count_ones() == 3
    }

    fn cell(&self, column: usize) -> Option<Cell> {
        let (column, set) =
            if self.below == 0 { (column, self.own) } else { (column - 1, self.below) };
        let places: SmallVec<_> = (0..MOST_PLACES).filter(|place| set >> place & 1 == 1).collect();
        (places.len() > 1 || self.adds_one).then_some(Cell {
            column,
            places,
            adds_one: self.adds_one,
        })
    }
}

/// Whether a majority of these is no simpler gate, which the netlist could have for any reason.
fn are_unrelated([a, b, c]: &[Values; 3]) -> bool {
    [[a, b, c], [b, c, a], [c, a, b]].into_iter().all(|[x, y, z]| {
        let occurs =
            |case: fn(u64, u64, u64) -> u64| (0..x.len()).any(|at| case(x[at], y[at], z[at]) != 0);
        occurs(|x, y, z| (x ^ y) & z)
            && occurs(|x, y, z| (x ^ y) & !z)
            && occurs(|x, y, z| (x ^ z) & (y ^ z))
    })
}

/// The cells that a clue has shown.
pub(super) struct Finding {
    pub cells: Vec<Cell>,
    /// If a further full adder reads an output of each of them, its other operands' places.
    pub reader: Option<SmallVec<[usize; 3]>>,
}

pub(super) struct Inquiry<'a> {
    pub columns: &'a Columns,
    pub samples: &'a Samples<'a>,
    pub column: usize,
    /// Whether cells of the column below may be built.
    pub looks_below: bool,
    /// The sets of operands that have been tried.
    pub tries: std::cell::Cell<usize>,
    pub most_tries: usize,
}

impl Inquiry<'_> {
    /// The first finding, unless there are more than `most_tries` sets of operands to try.
    pub fn find(&self, clue: Clue) -> Option<Finding> {
        let signals = self.first_words(self.column).into_iter().enumerate();
        let signal = |(at, first_word): (usize, u64)| Operand {
            first_word,
            own: 1 << at,
            below: 0,
            adds_one: false,
        };
        let built = Vec::from_iter(signals.map(signal));
        let below = if self.looks_below { self.columns.height(self.column - 1) } else { 0 };
        let listing = if clue == Clue::Carry(0) { 0 } else { built.len().pow(3) + below.pow(3) };
        if listing > self.most_tries {
            return None;
        }
        self.tries.set(listing);
        let mut unbuilt = if clue == Clue::Carry(0) { Vec::new() } else { self.unbuilt() };
        let is_affordable = |sets: [&[Operand]; 3]| {
            sets.iter().map(|set| set.len() as f64).product::<f64>() <= self.most_tries as f64
        };
        let nothing = [Operand { first_word: 0, own: 0, below: 0, adds_one: false }];
        match clue {
            Clue::Carry(count) => {
                let sets =
                    std::array::from_fn(|at| if at < count { &unbuilt[..] } else { &built[..] });
                let operands = self.scan(
                    Some(sets).filter(|&sets| count == 0 || is_affordable(sets))?,
                    majority,
                    true,
                )?;
                let reader =
                    operands[count..].iter().map(|own| own.own.trailing_zeros() as usize).collect();
                Some(Finding {
                    cells: operands.iter().filter_map(|own| own.cell(self.column)).collect(),
                    reader: Some(reader),
                })
            }
            Clue::SumOfCarry => {
                unbuilt.retain(|own| own.below != 0);
                let sets = [[&unbuilt[..], &built, &nothing], [&unbuilt, &built, &built]];
                let found = sets
                    .into_iter()
                    .filter(|&sets| is_affordable(sets))
                    .find_map(|sets| self.scan(sets, |a, b, c| a ^ b ^ c, false))?;
                Some(Finding {
                    cells: found[0].cell(self.column).into_iter().collect(),
                    reader: None,
                })
            }
            Clue::Gate => {
                unbuilt.retain(Operand::is_of_full_adder);
                let sets =
                    Some([&unbuilt[..], &built, &nothing]).filter(|&sets| is_affordable(sets))?;
                let found = self
                    .scan(sets, |a, b, _| a & b, false)
                    .or_else(|| self.scan(sets, |a, b, _| a | b, false))?;
                Some(Finding {
                    cells: found[0].cell(self.column).into_iter().collect(),
                    reader: None,
                })
            }
        }
    }

    fn first_words(&self, column: usize) -> Vec<u64> {
        self.columns.signals[column]
            .iter()
            .take(MOST_PLACES)
            .map(|&lit| self.columns.recipe.first_word(lit))
            .collect()
    }

    /// The sums of all cells in this column and the carries of those below, full adders first.
    fn unbuilt(&self) -> Vec<Operand> {
        let mut operands = Vec::new();
        for is_carry in [true, false].into_iter().filter(|&is_carry| self.looks_below || !is_carry)
        {
            let words = self.first_words(self.column - usize::from(is_carry));
            let has_one = self.columns.constant[self.column - usize::from(is_carry)];
            let mut push = |places: u64, [a, b, c]: [u64; 3], adds_one: bool| {
                if adds_one && !has_one {
                    return;
                }
                operands.push(match is_carry {
                    true => {
                        Operand { first_word: majority(a, b, c), own: 0, below: places, adds_one }
                    }
                    false => Operand { first_word: a ^ b ^ c, own: places, below: 0, adds_one },
                });
            };
            for (i, &a) in words.iter().enumerate() {
                push(1 << i, [a, 0, !0], true);
                for (j, &b) in words[..i].iter().enumerate() {
                    push(1 << i | 1 << j, [a, b, 0], false);
                    push(1 << i | 1 << j, [a, b, !0], true);
                    words[..j]
                        .iter()
                        .enumerate()
                        .for_each(|(k, &c)| push(1 << i | 1 << j | 1 << k, [a, b, c], false));
                }
            }
        }
        operands.sort_by_key(|own| (!own.is_of_full_adder(), own.adds_one));
        operands
    }

    /// One operand from each set, such that the netlist has this gate of them.
    fn scan(
        &self,
        sets: [&[Operand]; 3],
        gate: impl Fn(u64, u64, u64) -> u64,
        is_carry: bool,
    ) -> Option<[Operand; 3]> {
        // The gates are symmetric, so of two operands from one set only one order is tried.
        let before = |level: usize, at: usize| {
            if std::ptr::eq(sets[level - 1], sets[level]) {
                &sets[level][..at]
            } else {
                sets[level]
            }
        };
        for (i, a) in sets[0].iter().enumerate() {
            for (j, b) in before(1, i).iter().enumerate().filter(|(_, b)| !a.clashes(b)) {
                self.tries.set(self.tries.get() + before(2, j).len());
                if self.tries.get() > self.most_tries {
                    return None;
                }
                for c in before(2, j) {
                    if self.samples.may_have(gate(a.first_word, b.first_word, c.first_word))
                        && !c.clashes(a)
                        && !c.clashes(b)
                        && self.confirms([a, b, c], &gate, is_carry)
                    {
                        return Some([*a, *b, *c]);
                    }
                }
            }
        }
        None
    }

    fn confirms(
        &self,
        operands: [&Operand; 3],
        gate: impl Fn(u64, u64, u64) -> u64,
        is_carry: bool,
    ) -> bool {
        self.tries.set(self.tries.get() + TRIES_PER_CONFIRMATION);
        let values = operands.map(|own| self.values(own));
        let result = combine(&values, gate);
        let is_sound = || match operands[0].cell(self.column) {
            _ if is_carry => are_unrelated(&values),
            Some(cell) => {
                (cell.places.len() < 3 || are_unrelated(&self.inputs(&cell)))
                    && !is_constant(&values[0])
                    && !values.contains(&result)
            }
            None => false,
        };
        self.samples.has(&result) && is_sound()
    }

    fn inputs(&self, cell: &Cell) -> [Values; 3] {
        self.columns.operands(cell).map(|lit| self.columns.values(lit))
    }

    fn values(&self, operand: &Operand) -> Values {
        match operand.cell(self.column) {
            Some(cell) if operand.below != 0 => combine(&self.inputs(&cell), majority),
            Some(cell) => combine(&self.inputs(&cell), |a, b, c| a ^ b ^ c),
            None if operand.own == 0 => Values::default(),
            None => self
                .columns
                .values(self.columns.signals[self.column][operand.own.trailing_zeros() as usize]),
        }
    }
}
