//! The partial products with which synthesis may have begun a multiplier.

use super::columns::Columns;
use super::recipe::Recipe;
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

    fn bit(&self, at: usize) -> Lit {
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
    /// Booth's radix 4.
    Booth(Booth),
}

/// The ways in which Booth multipliers differ.
#[derive(Clone, Copy, Debug)]
struct Booth {
    /// Whether the digit of three ones is −0, a row of ones plus 1, and not a row of zeros.
    has_negative_zero: bool,
    /// Whether the sign of a signed row stands once more above the bits that it needs.
    repeats_sign: bool,
    /// Whether the first row's sign takes two more places, in which it absorbs two constants.
    spreads_first_sign: bool,
    /// Whether both factors are first extended to one even width.
    is_square: bool,
}

impl Encoding {
    pub const PLAIN: Encoding = Encoding { multiplier: 1, rows: Rows::Plain };

    pub fn all(term: &Term) -> impl Iterator<Item = Encoding> {
        let mut kinds = vec![Rows::Plain];
        kinds.extend(term.is_signed().then_some(Rows::Extended));
        let is_square = term.factors.iter().all(|factor| factor.bits.len() == term.even_width());
        let variants = (0..16).map(|number| {
            let [has_negative_zero, spreads_first_sign, repeats_sign, is_square] =
                [8, 4, 2, 1].map(|bit| number & bit == 0);
            Booth { has_negative_zero, repeats_sign, spreads_first_sign, is_square }
        });
        let is_distinct =
            |own: &Booth| (own.repeats_sign || term.is_signed()) && (own.is_square || !is_square);
        kinds.extend(variants.filter(is_distinct).map(Rows::Booth));
        let both_ways = kinds
            .into_iter()
            .flat_map(|rows| [1, 0].map(|multiplier| Encoding { multiplier, rows }));
        both_ways.filter(|own| own.multiplier == 1 || !matches!(own.rows, Rows::Plain))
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

impl Booth {
    fn add_rows(
        self,
        [x, y]: [&Number; 2],
        even_width: usize,
        is_subtracted: bool,
        columns: &mut Columns,
    ) {
        let [x_width, y_width] =
            [x, y].map(|own| if self.is_square { even_width } else { own.bits.len() });
        columns.begin_row();
        for shift in (0..y_width + usize::from(!y.is_signed)).step_by(2) {
            let low = shift.checked_sub(1).map_or(Lit::FALSE, |at| y.bit(at));
            let digit = Digit::new(
                &mut columns.recipe,
                [low, y.bit(shift), y.bit(shift + 1)],
                self.has_negative_zero,
            );
            let spread = if shift == 0 && self.spreads_first_sign { 2 } else { 0 };
            let width = x_width + 1 + usize::from(!x.is_signed || self.repeats_sign) + spread;
            let places = 0..width.min(columns.width().saturating_sub(shift));
            let bits = places.map(|at| digit.times(&mut columns.recipe, x, at)).collect();
            Number { bits, is_signed: true }.add_to(columns, shift, is_subtracted, false);
            // The 1 that makes a two's complement has room below the next row.
            columns.begin_row();
            columns.add(shift, digit.is_negative, is_subtracted);
        }
    }
}

/// A Booth digit, from −2 to 2.
struct Digit {
    is_one: Lit,
    is_two: Lit,
    is_negative: Lit,
}

impl Digit {
    fn new(recipe: &mut Recipe, [low, middle, high]: [Lit; 3], has_negative_zero: bool) -> Digit {
        let (is_one, differ) = (recipe.xor(low, middle), recipe.xor(middle, high));
        let is_full = if has_negative_zero { Lit::FALSE } else { recipe.and(low, middle) };
        Digit {
            is_one,
            is_two: recipe.and(differ, !is_one),
            is_negative: recipe.and(high, !is_full),
        }
    }

    /// A bit of the digit times `x`, in ones' complement.
    fn times(&self, recipe: &mut Recipe, x: &Number, at: usize) -> Lit {
        let once = recipe.and(self.is_one, x.bit(at));
        let twice =
            at.checked_sub(1).map_or(Lit::FALSE, |below| recipe.and(self.is_two, x.bit(below)));
        let magnitude = !recipe.and(!once, !twice);
        recipe.xor(magnitude, self.is_negative)
    }
}
