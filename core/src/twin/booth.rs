//! Booth's partial products, for which each digit of the multiplier picks a multiple of the other factor.

use super::columns::Columns;
use super::products::Number;
use super::recipe::Recipe;
use super::samples::Samples;
use crate::xag::Lit;

/// The ways in which Booth multipliers differ.
#[derive(Clone, Copy, Debug)]
pub(super) struct Booth {
    /// The bits of a digit: 2 for radix 4, and 3 for radix 8.
    step: usize,
    /// Whether the digit of all ones is −0, a row of ones plus 1, and not a row of zeros.
    has_negative_zero: bool,
    /// Whether the sign of a signed row stands once more above the bits that it needs.
    repeats_sign: bool,
    /// Whether the first row's sign takes the places of one more digit, in which it absorbs constants.
    spreads_first_sign: bool,
    /// Whether both factors are first extended to one even width.
    is_square: bool,
}

impl Booth {
    /// Those that differ for such factors.
    pub fn all(are_signed: bool, are_square: bool) -> impl Iterator<Item = Booth> {
        let variants = (0..32).map(|number| {
            let [has_negative_zero, spreads_first_sign, repeats_sign, is_square] =
                [8, 4, 2, 1].map(|bit| number & bit == 0);
            Booth {
                step: 2 + number / 16,
                has_negative_zero,
                repeats_sign,
                spreads_first_sign,
                is_square,
            }
        });
        variants
            .filter(move |own| (own.repeats_sign || are_signed) && (own.is_square || !are_square))
    }

    pub fn needs_triple(self) -> bool {
        self.step == 3
    }

    pub fn add_rows(
        self,
        [x, y]: [&Number; 2],
        even_width: usize,
        is_subtracted: bool,
        columns: &mut Columns,
    ) {
        let [x_width, y_width] =
            [x, y].map(|own| if self.is_square { even_width } else { own.bits.len() });
        let shifted = |by: usize| Number {
            bits: [&vec![Lit::FALSE; by][..], &x.bits].concat(),
            is_signed: x.is_signed,
        };
        let mut multiples = vec![shifted(0), shifted(1)];
        if self.needs_triple() {
            multiples.extend([triple(x, &mut columns.recipe), shifted(2)]);
        }
        columns.begin_row();
        for shift in (0..y_width + usize::from(!y.is_signed)).step_by(self.step) {
            let low = shift.checked_sub(1).map_or(Lit::FALSE, |at| y.bit(at));
            let bits =
                Vec::from_iter([low].into_iter().chain((0..self.step).map(|at| y.bit(shift + at))));
            let digit = Digit::new(&mut columns.recipe, &bits, self.has_negative_zero);
            let spread = if shift == 0 && self.spreads_first_sign { self.step } else { 0 };
            let width =
                x_width + self.step - 1 + usize::from(!x.is_signed || self.repeats_sign) + spread;
            let places = 0..width.min(columns.width().saturating_sub(shift));
            let bits = places.map(|at| digit.times(&mut columns.recipe, &multiples, at)).collect();
            Number { bits, is_signed: true }.add_to(columns, shift, is_subtracted, false);
            // The 1 that makes a two's complement has room below the next row.
            columns.begin_row();
            columns.add(shift, digit.is_negative, is_subtracted);
        }
    }
}

/// Three times a number, from a ripple adder.
fn triple(x: &Number, recipe: &mut Recipe) -> Number {
    let (mut below, mut carry) = (Lit::FALSE, Lit::FALSE);
    let bit = |at: usize| {
        let sum;
        [sum, carry] = recipe.adder([x.bit(at), std::mem::replace(&mut below, x.bit(at)), carry]);
        sum
    };
    Number { bits: (0..x.bits.len() + 2).map(bit).collect(), is_signed: x.is_signed }
}

/// Whether the netlist has most bits of three times this number, as radix 8 needs.
pub(super) fn has_triple(x: &Number, mut recipe: Recipe, samples: &Samples) -> bool {
    let bits = triple(x, &mut recipe).bits;
    2 * bits.iter().filter(|&&bit| samples.has(&recipe.values(bit))).count() > bits.len()
}

/// A Booth digit, from −2 to 2 or from −4 to 4.
struct Digit {
    /// Whether its magnitude is 1, 2 and so on.
    magnitudes: Vec<Lit>,
    is_negative: Lit,
}

impl Digit {
    /// `bits` ascend, and begin with the top bit of the digit below.
    fn new(recipe: &mut Recipe, bits: &[Lit], has_negative_zero: bool) -> Digit {
        let (high, lower) = (bits[bits.len() - 1], &bits[..bits.len() - 1]);
        let (is_odd, differ) = (recipe.xor(bits[0], bits[1]), recipe.xor(bits[1], high));
        let is_full = if has_negative_zero {
            Lit::FALSE
        } else {
            lower.iter().fold(Lit::TRUE, |all, &bit| recipe.and(all, bit))
        };
        let is_even_up = recipe.and(differ, !is_odd);
        let magnitudes = if let [_, low, middle, _] = *bits {
            let (is_large, is_mixed) = (recipe.xor(middle, high), recipe.xor(low, middle));
            let parts = [
                (is_odd, !is_large),
                (!is_odd, is_mixed),
                (is_odd, is_large),
                (is_even_up, is_large),
            ];
            parts.map(|(a, b)| recipe.and(a, b)).to_vec()
        } else {
            vec![is_odd, is_even_up]
        };
        Digit { magnitudes, is_negative: recipe.and(high, !is_full) }
    }

    /// A bit of the digit's multiple, in ones' complement.
    fn times(&self, recipe: &mut Recipe, multiples: &[Number], at: usize) -> Lit {
        let picks = self.magnitudes.iter().zip(multiples);
        let picked =
            Vec::from_iter(picks.map(|(&is_chosen, own)| recipe.and(is_chosen, own.bit(at))));
        let none = picked.into_iter().fold(Lit::TRUE, |none, bit| recipe.and(none, !bit));
        recipe.xor(!none, self.is_negative)
    }
}
