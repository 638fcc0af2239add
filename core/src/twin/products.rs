//! The partial products with which synthesis may have begun a multiplier.

use super::booth::{self, Booth};
use super::columns::Columns;
use super::samples::Samples;
use crate::xag::Lit;

#[derive(Clone)]
pub(super) struct Number {
    pub bits: Vec<Lit>,
    pub is_signed: bool,
}

impl Number {
    /// The number without its extension, which synthesis drops too. Only `width` bits of it count.
    pub fn trimmed(mut bits: Vec<Lit>, mut is_signed: bool, width: usize) -> Number {
        bits.truncate(width);
        is_signed |= bits.len() == width && matches!(bits[..], [.., next, top] if next == top);
        while is_signed && matches!(bits[..], [.., next, top] if next == top) {
            bits.pop();
        }
        while !is_signed && matches!(bits[..], [_, .., Lit::FALSE]) {
            bits.pop();
        }
        Number { bits, is_signed }
    }

    pub fn bit(&self, at: usize) -> Lit {
        let extension = self.bits.last().filter(|_| self.is_signed);
        self.bits.get(at).or(extension).copied().unwrap_or(Lit::FALSE)
    }

    fn map(&self, map: impl FnMut(Lit) -> Lit) -> Number {
        Number { bits: self.bits.iter().copied().map(map).collect(), is_signed: self.is_signed }
    }

    /// Adds it, shifted left. A sign is either repeated up to the top, or subtracted once.
    pub fn add_to(
        &self,
        columns: &mut Columns,
        shift: usize,
        is_subtracted: bool,
        extends_sign: bool,
    ) {
        let width =
            if extends_sign { columns.width().saturating_sub(shift) } else { self.bits.len() };
        for at in 0..width {
            let is_negative = self.is_signed && !extends_sign && at + 1 == width;
            columns.add(shift + at, self.bit(at), is_subtracted != is_negative);
        }
    }
}

/// A product that is added or subtracted.
pub(super) struct Term {
    pub factors: [Number; 2],
    pub is_subtracted: bool,
}

impl Term {
    /// The first factor, if the second is 1.
    pub fn addend(&self) -> Option<&Number> {
        let [first, second] = &self.factors;
        (second.bits == [Lit::TRUE] && !second.is_signed).then_some(first)
    }

    pub fn width(&self) -> usize {
        self.factors.iter().map(|factor| factor.bits.len()).sum()
    }

    /// The same without the low zeros of its factors, which synthesis drops, and how many those are.
    pub fn without_low_zeros(&self) -> (Term, usize) {
        let mut factors = self.factors.clone();
        let drop_zeros = |own: &mut Number| {
            own.bits
                .drain(..own.bits.iter().position(|&bit| bit != Lit::FALSE).unwrap_or(0))
                .count()
        };
        let zeros = factors.iter_mut().map(drop_zeros).sum();
        (Term { factors, is_subtracted: self.is_subtracted }, zeros)
    }

    fn even_width(&self) -> usize {
        self.factors[0].bits.len().max(self.factors[1].bits.len()).next_multiple_of(2)
    }

    pub fn is_signed(&self) -> bool {
        self.factors.iter().any(|factor| factor.is_signed)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Encoding {
    /// Which factor picks the rows.
    multiplier: usize,
    rows: Rows,
}

#[derive(Clone, Copy, Debug)]
enum Rows {
    /// An AND for every two bits, with signs as in Baugh and Wooley's multiplier.
    Plain,
    /// The same with each row's sign repeated up to the top.
    Extended,
    /// Booth's radix 4 or 8.
    Booth(Booth),
}

impl Encoding {
    pub const PLAIN: Encoding = Encoding { multiplier: 1, rows: Rows::Plain };

    /// Those that the netlist may have. `columns` tell the values of the term's bits.
    pub fn all(term: &Term, columns: &Columns, samples: &Samples) -> Vec<Encoding> {
        let mut encodings = vec![Encoding::PLAIN];
        let extended = [1, 0].map(|multiplier| Encoding { multiplier, rows: Rows::Extended });
        encodings.extend(extended.into_iter().filter(|_| term.is_signed()));
        let is_square = term.factors.iter().all(|factor| factor.bits.len() == term.even_width());
        let has_triple =
            [1, 0].map(|at| booth::has_triple(&term.factors[at], columns.recipe.clone(), samples));
        for booth in Booth::all(term.is_signed(), is_square) {
            let multipliers =
                [1, 0].into_iter().filter(|&at| !booth.needs_triple() || has_triple[at]);
            encodings.extend(
                multipliers.map(|multiplier| Encoding { multiplier, rows: Rows::Booth(booth) }),
            );
        }
        encodings
    }

    pub fn add_rows(self, term: &Term, is_subtracted: bool, columns: &mut Columns) {
        let factors = [&term.factors[1 - self.multiplier], &term.factors[self.multiplier]];
        match self.rows {
            Rows::Plain => add_plain_rows(factors, false, is_subtracted, columns),
            Rows::Extended => add_plain_rows(factors, true, is_subtracted, columns),
            Rows::Booth(booth) => {
                booth.add_rows(factors, term.even_width(), is_subtracted, columns)
            }
        }
    }
}

fn add_plain_rows(
    [x, y]: [&Number; 2],
    extends_sign: bool,
    is_subtracted: bool,
    columns: &mut Columns,
) {
    for (shift, &bit) in y.bits.iter().enumerate() {
        columns.begin_row();
        let is_negative = y.is_signed && shift + 1 == y.bits.len();
        if is_negative && extends_sign {
            // −x is ¬x + 1.
            let complement =
                Number { bits: (0..=x.bits.len()).map(|at| !x.bit(at)).collect(), is_signed: true };
            let row = complement.map(|own| columns.recipe.and(own, bit));
            row.add_to(columns, shift, is_subtracted, true);
            columns.begin_row();
            columns.add(shift, bit, is_subtracted);
        } else {
            let row = x.map(|own| columns.recipe.and(own, bit));
            row.add_to(columns, shift, is_subtracted != is_negative, extends_sign);
        }
    }
}
