//! Adders, comparators, dividers and powers over plain bits, in the shapes of Yosys's `techmap`.
//!
//! The carries come from the prefix tree of Brent and Kung, "A Regular Layout for Parallel Adders"
//! (1982). Division restores, one bit of the quotient at a time.

use super::cell::resized;
use super::gates::Gates;
use crate::Error;
use crate::netlist::{Primitive, Wire};
use fastlec_core::carry_save::{Builder, Tree};

pub(super) struct Addition {
    pub sum: Vec<Wire>,
    pub propagates: Vec<Wire>,
    /// Out of each bit.
    pub carries: Vec<Wire>,
}

fn inverted(word: &[Wire]) -> Vec<Wire> {
    word.iter().map(|&bit| !bit).collect()
}

impl Builder for Gates {
    type Bit = Wire;
    const ZERO: Wire = Wire::FALSE;

    fn and(&mut self, a: Wire, b: Wire) -> Wire {
        Gates::and(self, a, b)
    }

    fn full_adder(&mut self, [a, b, c]: [Wire; 3]) -> (Wire, Wire) {
        Gates::full_adder(self, a, b, c)
    }
}

impl Gates {
    /// The sum and the carry.
    pub fn full_adder(&mut self, a: Wire, b: Wire, c: Wire) -> (Wire, Wire) {
        let (half, both) = (self.xor(a, b), self.and(a, b));
        let passed = self.and(c, half);
        (self.xor(half, c), self.or(both, passed))
    }

    pub fn carries(&mut self, propagates: &[Wire], generates: &[Wire], carry: Wire) -> Vec<Wire> {
        let (mut through, mut carries) = (propagates.to_vec(), generates.to_vec());
        let Some(&first) = through.first() else { return carries };
        let passed = self.and(first, carry);
        carries[0] = self.or(carries[0], passed);
        let width = carries.len();
        let spans = (0..width.ilog2()).map(|level| 1usize << level);
        let up = spans.clone().map(|span| (span, 2 * span - 1, true));
        let down = spans.rev().map(|span| (span, 3 * span - 1, false));
        for (span, first, is_joined_again) in up.chain(down) {
            for at in (first..width).step_by(2 * span) {
                let passed = self.and(through[at], carries[at - span]);
                carries[at] = self.or(carries[at], passed);
                if is_joined_again && at > first {
                    through[at] = self.and(through[at], through[at - span]);
                }
            }
        }
        carries
    }

    pub fn add(&mut self, a: &[Wire], b: &[Wire], carry: Wire) -> Addition {
        let halves = a.iter().zip(b).map(|(&a, &b)| (self.xor(a, b), self.and(a, b)));
        let (propagates, generates): (Vec<Wire>, Vec<Wire>) = halves.unzip();
        let carries = self.carries(&propagates, &generates, carry);
        let incoming = [carry].into_iter().chain(carries.iter().copied());
        let sum =
            propagates.iter().zip(incoming).map(|(&own, carry)| self.xor(own, carry)).collect();
        Addition { sum, propagates, carries }
    }

    fn negated_if(&mut self, condition: Wire, word: &[Wire]) -> Vec<Wire> {
        if condition == Wire::FALSE {
            return word.to_vec();
        }
        let negative = self.add(&vec![Wire::FALSE; word.len()], &inverted(word), Wire::TRUE).sum;
        self.mux_words(condition, &negative, word)
    }

    /// Compares by subtracting `b` from `a`.
    pub fn compare(
        &mut self,
        [a, b]: [&[Wire]; 2],
        is_signed: bool,
        is_greater: bool,
        or_equal: bool,
    ) -> Wire {
        let width = a.len().max(b.len()).max(1);
        let [a, b] = [a, b].map(|word| resized(word, width, is_signed, Wire::FALSE));
        let Addition { sum, propagates, carries } = self.add(&a, &inverted(&b), Wire::TRUE);
        let mut holds = !carries[width - 1];
        if is_signed {
            let into_sign = width.checked_sub(2).map_or(Wire::TRUE, |below| carries[below]);
            let overflows = self.xor(carries[width - 1], into_sign);
            holds = self.xor(overflows, sum[width - 1]);
        }
        if is_greater || or_equal {
            let equal = self.reduce(Primitive::And, &propagates);
            if is_greater {
                holds = !self.or(holds, equal);
            }
            if or_equal {
                holds = self.or(holds, equal);
            }
        }
        holds
    }

    /// The quotient or the remainder of two words that are equally wide.
    pub fn divide(
        &mut self,
        [a, b]: [&[Wire]; 2],
        is_signed: bool,
        is_remainder: bool,
        rounds_down: bool,
    ) -> Result<Vec<Wire>, Error> {
        let width = a.len();
        self.reserve("this division", &[width, width, 16])?;
        let [a_sign, b_sign] =
            [a, b].map(|word| if is_signed { word[width - 1] } else { Wire::FALSE });
        let (mut rest, divisor) = (self.negated_if(a_sign, a), self.negated_if(b_sign, b));
        let mut quotient = vec![Wire::FALSE; width];
        for place in (0..width).rev() {
            let shifted = [vec![Wire::FALSE; place], divisor.clone()].concat();
            quotient[place] = self.compare([&rest, &shifted], false, true, true);
            let less = self.add(&rest, &inverted(&shifted[..width]), Wire::TRUE).sum;
            rest = self.mux_words(quotient[place], &less, &rest);
        }
        let signs_differ = self.xor(a_sign, b_sign);
        let truncated = match is_remainder {
            true => self.negated_if(a_sign, &rest),
            false => self.negated_if(signs_differ, &quotient),
        };
        if !rounds_down {
            return Ok(truncated);
        }
        let is_inexact = self.any(&rest);
        let was_rounded_up = self.and(signs_differ, is_inexact);
        let lower = if is_remainder {
            self.add(b, &truncated, Wire::FALSE).sum
        } else {
            inverted(&quotient)
        };
        Ok(self.mux_words(was_rounded_up, &lower, &truncated))
    }

    fn product(&mut self, a: &[Wire], b: &[Wire]) -> Result<Vec<Wire>, Error> {
        self.reserve("this power", &[a.len(), b.len(), 4])?;
        let mut columns = Tree::new(a.len());
        columns.add_rows(self, a, b, false);
        Ok(self.add_up(columns))
    }

    pub fn add_up(&mut self, tree: Tree<Gates>) -> Vec<Wire> {
        match tree.reduce(self) {
            (words, carry) if words.len() == 2 => self.add(&words[0], &words[1], carry).sum,
            (words, _) => words.concat(),
        }
    }

    /// `base ** exponent` as wide as `base`, and whether it is x (IEEE 1364, table 5-6).
    pub fn power(
        &mut self,
        base: &[Wire],
        exponent: &[Wire],
        is_signed: [bool; 2],
    ) -> Result<(Vec<Wire>, Wire), Error> {
        let width = base.len();
        let one = resized(&[Wire::TRUE], width, false, Wire::FALSE);
        let is_negative = exponent.last().copied().filter(|_| is_signed[1]).unwrap_or(Wire::FALSE);
        // After as many squarings as it has bits, a number is 0 or 1 and stays so.
        let (low, high) = exponent.split_at(exponent.len().min(width));
        let mut digits = [low, &[self.any(high)]].concat();
        while digits.pop_if(|digit| *digit == Wire::FALSE).is_some() {}
        let (mut power, mut square) = (one.clone(), base.to_vec());
        for (place, &digit) in digits.iter().enumerate() {
            if place > 0 {
                square = self.product(&square, &square)?;
            }
            if digit != Wire::FALSE {
                let more =
                    if power == one { square.clone() } else { self.product(&power, &square)? };
                power = self.mux_words(digit, &more, &power);
            }
        }
        // A negative exponent leaves only the powers of 1 and -1, which the above has right.
        let is_one = !self.differ(base, &one);
        let is_minus_one =
            if is_signed[0] { self.reduce(Primitive::And, base) } else { Wire::FALSE };
        let (is_unit, is_zero) = (self.or(is_one, is_minus_one), !self.any(base));
        let vanishes = self.and(is_negative, !is_unit);
        let power = power.into_iter().map(|bit| self.and(bit, !vanishes)).collect();
        Ok((power, self.and(is_negative, is_zero)))
    }
}
