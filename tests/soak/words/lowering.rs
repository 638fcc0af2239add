//! Expressions as gates. Each word is as wide as its range needs, unless a fault is planted in it.

use fastlec::{Lit, Xag};
use fastlec_core::generate::Multiplier;

use super::expression::{Expression, Operator};

/// The mistakes that ranges invite.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// The word lacks its top bit.
    Narrow,
    /// A signed word is extended with zeros, or an unsigned one with its top bit.
    MissedSign,
    /// The word holds every value but its greatest, as the absolute value of −2ⁿ does in n + 1 bits.
    Overflow,
}

#[derive(Clone)]
pub struct Number {
    bits: Vec<Lit>,
    is_signed: bool,
    range: [i128; 2],
}

impl Number {
    pub fn input(bits: &[Lit], is_signed: bool) -> Number {
        let least = if is_signed { -1 << (bits.len() - 1) } else { 0 };
        Number { bits: bits.to_vec(), is_signed, range: [least, least + (1 << bits.len()) - 1] }
    }

    pub fn signed_width(&self) -> usize {
        self.bits.len() + usize::from(!self.is_signed)
    }

    pub fn extended(&self, width: usize) -> Vec<Lit> {
        let fill = if self.is_signed { self.bits[self.bits.len() - 1] } else { Lit::FALSE };
        (0..width).map(|at| self.bits.get(at).copied().unwrap_or(fill)).collect()
    }
}

fn width_of([least, greatest]: [i128; 2]) -> usize {
    let magnitude = greatest.max(-least - 1).max(0);
    (128 - magnitude.leading_zeros() as usize + usize::from(least < 0)).max(1)
}

pub struct Lowering<'a> {
    pub xag: &'a mut Xag,
    pub inputs: &'a [Number],
    pub architecture: Multiplier,
    /// A fault, and how many words that could take it are passed over first.
    pub fault: Option<(Fault, usize)>,
}

impl Lowering<'_> {
    pub fn lower(&mut self, expression: &Expression) -> Number {
        let (operator, operands) = match expression {
            Expression::Input(at) => return self.inputs[*at].clone(),
            Expression::Constant(value) => {
                let range = [i128::from(*value); 2];
                let bits = (0..width_of(range)).map(|at| Lit::FALSE ^ (value >> at & 1 == 1));
                return Number { bits: bits.collect(), is_signed: *value < 0, range };
            }
            Expression::Apply(operator, operands) => (*operator, operands),
        };
        let operands = Vec::from_iter(operands.iter().map(|operand| self.lower(operand)));
        let range = range_of(operator, &Vec::from_iter(operands.iter().map(|own| own.range)));
        let bits = self.bits_of(operator, &operands, width_of(range));
        self.with_fault(Number { bits, is_signed: range[0] < 0, range })
    }

    fn with_fault(&mut self, mut number: Number) -> Number {
        let Some((fault, waiting)) = &mut self.fault else { return number };
        let [least, greatest] = number.range;
        let fits = match fault {
            Fault::Overflow => width_of([least, greatest - 1]) < number.bits.len(),
            Fault::Narrow | Fault::MissedSign => number.bits.len() > 1,
        };
        if fits && *waiting > 0 {
            *waiting -= 1;
        } else if fits {
            match fault {
                Fault::MissedSign => number.is_signed ^= true,
                Fault::Narrow | Fault::Overflow => _ = number.bits.pop(),
            }
            self.fault = None;
        }
        number
    }

    fn bits_of(&mut self, operator: Operator, operands: &[Number], width: usize) -> Vec<Lit> {
        let (a, b) = (&operands[0], &operands[operands.len() - 1]);
        let zero = vec![Lit::FALSE; width];
        match operator {
            Operator::Add => self.add(&a.extended(width), &b.extended(width), Lit::FALSE),
            Operator::Subtract => self.add(&a.extended(width), &b.extended(width), Lit::TRUE),
            Operator::Negate => self.add(&zero, &a.extended(width), Lit::TRUE),
            Operator::Absolute => {
                let sign = a.extended(a.signed_width())[a.signed_width() - 1];
                self.add(&zero, &a.extended(width), sign)
            }
            Operator::Multiply => {
                let is_signed = a.is_signed || b.is_signed;
                let [a, b] = [a, b].map(|own| match is_signed {
                    true => own.extended(own.signed_width()),
                    false => own.bits.clone(),
                });
                self.architecture.multiply(self.xag, &a, &b, is_signed, width)
            }
            Operator::Less => {
                let width = a.signed_width().max(b.signed_width()) + 1;
                vec![self.add(&a.extended(width), &b.extended(width), Lit::TRUE)[width - 1]]
            }
            Operator::Select => {
                self.select(a.bits[0], &operands[1].extended(width), &b.extended(width))
            }
            Operator::Shift => (0..2).fold(a.extended(width), |bits, stage| {
                let shifted = [&vec![Lit::FALSE; 1 << stage], &bits[..]].concat();
                self.select(b.extended(2)[stage], &shifted, &bits)
            }),
            Operator::High(bits) => a.extended(bits + width).split_off(bits),
            Operator::Low(_) => a.extended(width),
        }
    }

    /// `a + b`, or `a − b` where `subtracts` is set.
    fn add(&mut self, a: &[Lit], b: &[Lit], subtracts: Lit) -> Vec<Lit> {
        let b = Vec::from_iter(b.iter().map(|&bit| self.xag.xor(bit, subtracts)));
        self.architecture.adder.add(self.xag, a, &b, subtracts)[..a.len()].to_vec()
    }

    fn select(&mut self, select: Lit, set: &[Lit], clear: &[Lit]) -> Vec<Lit> {
        set.iter().zip(clear).map(|(&set, &clear)| self.xag.mux(select, set, clear)).collect()
    }
}

fn range_of(operator: Operator, ranges: &[[i128; 2]]) -> [i128; 2] {
    let ([a, b], [c, d]) = (ranges[0], ranges[ranges.len() - 1]);
    let hull = |ends: &[i128]| [*ends.iter().min().unwrap(), *ends.iter().max().unwrap()];
    match operator {
        Operator::Add => [a + c, b + d],
        Operator::Subtract => [a - d, b - c],
        Operator::Multiply => hull(&[a * c, a * d, b * c, b * d]),
        Operator::Negate => [-b, -a],
        Operator::Absolute => hull(&[0, a.abs(), b.abs()]),
        Operator::Less => [0, 1],
        Operator::Select => hull(&[ranges[1][0], ranges[1][1], c, d]),
        Operator::Shift => hull(&[a, b, 8 * a, 8 * b]),
        Operator::High(bits) => [a >> bits, b >> bits],
        Operator::Low(bits) => [0, (1 << bits) - 1],
    }
}
