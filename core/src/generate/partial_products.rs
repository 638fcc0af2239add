//! The rows whose sum is a product.
//!
//! A bit `s` of negative weight is never sign-extended: `-s = ¬s - 1`, and the constants gather in
//! one row (Baugh and Wooley).

use super::Adder;
use super::names::named_enum;
use crate::xag::{Lit, Xag};

named_enum! {
    /// How partial products are formed.
    Encoding {
        /// One AND for each pair of operand bits
        Plain = "plain",
        /// Booth digits from -2 to 2
        Booth4 = "booth4",
        /// Booth digits from -4 to 4
        Booth8 = "booth8",
    }
}

/// Words of one width, to be added modulo two to that width.
pub(super) struct Rows {
    rows: Vec<Vec<Lit>>,
    constant: Vec<bool>,
}

impl Rows {
    pub(super) fn new(width: usize) -> Rows {
        Rows { rows: Vec::new(), constant: vec![false; width] }
    }

    /// Adds a row of `(column, bit, whether its weight is negative)`, one bit to a column.
    fn push(&mut self, bits: impl IntoIterator<Item = (usize, Lit, bool)>) {
        let mut row = vec![Lit::FALSE; self.constant.len()];
        for (column, bit, negative) in bits {
            if column < row.len() {
                row[column] = bit ^ negative;
                if negative {
                    self.subtract_one_at(column);
                }
            }
        }
        if row.iter().any(|&bit| bit != Lit::FALSE) {
            self.rows.push(row);
        }
    }

    fn subtract_one_at(&mut self, column: usize) {
        for bit in &mut self.constant[column..] {
            *bit = !*bit;
            if !*bit {
                break;
            }
        }
    }

    pub(super) fn push_word(&mut self, word: &[Lit], shift: usize, signed: bool) {
        let is_sign = |i: usize| signed && i + 1 == word.len();
        self.push(word.iter().enumerate().map(|(i, &bit)| (shift + i, bit, is_sign(i))));
    }

    pub(super) fn push_plain(&mut self, xag: &mut Xag, a: &[Lit], b: &[Lit], signed: bool) {
        for (j, &y) in b.iter().enumerate() {
            self.push(a.iter().enumerate().map(|(i, &x)| {
                (i + j, xag.and(x, y), signed && (i + 1 == a.len()) != (j + 1 == b.len()))
            }));
        }
    }

    /// The folded rows of `a²`: each product of two different bits stands once, a column higher.
    pub(super) fn push_square(&mut self, xag: &mut Xag, a: &[Lit], signed: bool) {
        for (j, &y) in a.iter().enumerate() {
            let above = a.iter().enumerate().skip(j + 1);
            let above = above.map(|(i, &x)| (i + j + 1, xag.and(x, y), signed && i + 1 == a.len()));
            self.push(above.chain([(2 * j, y, false)]));
        }
    }

    /// The rows of `a × b`, with `b` recoded `step` bits at a time.
    pub(super) fn push_booth(
        &mut self,
        xag: &mut Xag,
        [a, b]: [&[Lit]; 2],
        signed: bool,
        step: usize,
        adder: Adder,
    ) {
        let width = a.len() + step - usize::from(signed);
        let multiples = multiples(xag, &extended(a, width, signed), 1 << (step - 1), adder);
        let digits = (b.len() + usize::from(!signed)).div_ceil(step);
        let b = [&[Lit::FALSE], &extended(b, digits * step, signed)[..]].concat();
        let mut negations = Vec::new();
        for shift in (0..digits * step).step_by(step) {
            let (window, negative) = (&b[shift..shift + step], b[shift + step]);
            let selects = magnitude_selects(xag, window, negative);
            let row: Vec<Lit> = (0..width)
                .map(|i| {
                    let terms = selects.iter().zip(&multiples);
                    let bit = terms.fold(Lit::FALSE, |any, (&select, multiple)| {
                        let term = xag.and(select, multiple[i]);
                        xag.or(any, term)
                    });
                    xag.xor(bit, negative)
                })
                .collect();
            self.push_word(&row, shift, true);
            negations.push((shift, negative, false));
        }
        self.push(negations);
    }

    pub(super) fn finish(mut self) -> Vec<Vec<Lit>> {
        if self.constant.contains(&true) {
            self.rows.push(self.constant.iter().map(|&bit| Lit::FALSE ^ bit).collect());
        }
        self.rows
    }
}

/// `word` with its sign or zeros repeated up to `width` bits.
pub(super) fn extended(word: &[Lit], width: usize, signed: bool) -> Vec<Lit> {
    let fill = word.last().copied().filter(|_| signed).unwrap_or(Lit::FALSE);
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

/// `a`, `2a` and so on up to `largest × a`, for a `largest` of two or four.
fn multiples(xag: &mut Xag, a: &[Lit], largest: usize, adder: Adder) -> Vec<Vec<Lit>> {
    let doubled = |word: &[Lit]| [&[Lit::FALSE], &word[..word.len() - 1]].concat();
    let twice = doubled(a);
    if largest == 2 {
        return vec![a.to_vec(), twice];
    }
    let (thrice, four_times) = (adder.add(xag, a, &twice, Lit::FALSE), doubled(&twice));
    vec![a.to_vec(), twice, thrice, four_times]
}

/// For each magnitude from one up, whether a Booth digit has it.
fn magnitude_selects(xag: &mut Xag, window: &[Lit], negative: Lit) -> Vec<Lit> {
    // With the sign folded in, the magnitude is the window's value halved and rounded up.
    let folded: Vec<Lit> = window.iter().map(|&bit| xag.xor(bit, negative)).collect();
    let odd = xag.xor(window[0], window[1]);
    let (both, neither) = (xag.and(folded[0], folded[1]), xag.and(!folded[0], !folded[1]));
    let Some(&high) = folded.get(2) else {
        return vec![odd, both];
    };
    let two = xag.mux(high, neither, both);
    vec![xag.and(odd, !high), two, xag.and(odd, high), xag.and(both, high)]
}
