//! Expressions of bit operators, turned into gates as they are read.
//!
//! Verilog widens the operands to the width of the whole assignment before it applies `~`, `&`,
//! `|`, `^` or `?:`. That width is not known yet, so each value carries the one wire that all its
//! higher bits would be.

use smallvec::{SmallVec, smallvec};

use super::Parser;
use super::lexer::Token;
use crate::Error;
use crate::netlist::{Primitive, Wire};

/// Least significant first.
pub(super) type Bits = SmallVec<[Wire; 4]>;

pub(super) struct Value {
    pub bits: Bits,
    pub fill: Wire,
    pub is_signed: bool,
}

#[derive(Clone, Copy)]
enum Operator {
    /// With whether the result is inverted.
    Bitwise(Primitive, bool),
    Logical(Primitive),
    Equality {
        is_negated: bool,
    },
    /// `===` or `!==`.
    Identity {
        is_negated: bool,
    },
}

impl Value {
    pub fn unsigned(bits: Bits) -> Value {
        Value { bits, fill: Wire::FALSE, is_signed: false }
    }

    fn bit(wire: Wire) -> Value {
        Value::unsigned(smallvec![wire])
    }
}

/// A binary operator and how tightly it binds.
fn binary_operator(token: Token<'_>) -> Option<(Operator, u8)> {
    let Token::Symbol(symbol) = token else { return None };
    Some(match symbol {
        "||" => (Operator::Logical(Primitive::Or), 1),
        "&&" => (Operator::Logical(Primitive::And), 2),
        "|" => (Operator::Bitwise(Primitive::Or, false), 3),
        "^" => (Operator::Bitwise(Primitive::Xor, false), 4),
        "~^" | "^~" => (Operator::Bitwise(Primitive::Xor, true), 4),
        "&" => (Operator::Bitwise(Primitive::And, false), 5),
        "==" | "!=" => (Operator::Equality { is_negated: symbol == "!=" }, 6),
        "===" | "!==" => (Operator::Identity { is_negated: symbol == "!==" }, 6),
        _ => return None,
    })
}

impl Parser<'_> {
    /// The next expression, cut or widened as an assignment does.
    pub(super) fn value_of_width(&mut self, width: usize) -> Result<Bits, Error> {
        let mut value = self.expression()?;
        self.widen(&mut value, width)?;
        value.bits.truncate(width);
        Ok(value.bits)
    }

    /// The next expression as a condition.
    pub(super) fn condition(&mut self) -> Result<Wire, Error> {
        let mut value = self.expression()?;
        Ok(self.module.reduce(Primitive::Or, &mut value.bits))
    }

    pub(super) fn expression(&mut self) -> Result<Value, Error> {
        self.nested(|parser| {
            let mut arms = Vec::new();
            let mut value = parser.binary(1)?;
            while parser.lexer.eat("?")? {
                arms.push((
                    parser.module.reduce(Primitive::Or, &mut value.bits),
                    parser.expression()?,
                ));
                parser.lexer.expect(":")?;
                value = parser.binary(1)?;
            }
            arms.into_iter().try_rfold(value, |otherwise, (select, then)| {
                parser.zip(then, otherwise, |parser, a, b| parser.module.mux(select, a, b))
            })
        })
    }

    fn binary(&mut self, loosest: u8) -> Result<Value, Error> {
        let mut left = self.unary()?;
        while let Some((operator, level)) =
            binary_operator(self.lexer.token).filter(|&(_, level)| level >= loosest)
        {
            self.lexer.advance()?;
            let right = self.binary(level + 1)?;
            left = self.apply(operator, left, right)?;
            self.buffer(&mut left);
        }
        Ok(left)
    }

    fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Result<Value, Error> {
        Ok(match operator {
            Operator::Bitwise(primitive, inverts) => self
                .zip(left, right, |parser, a, b| parser.module.apply(primitive, a, b) ^ inverts)?,
            Operator::Logical(primitive) => {
                let [a, b] =
                    [left, right].map(|mut side| self.module.reduce(Primitive::Or, &mut side.bits));
                Value::bit(self.module.apply(primitive, a, b))
            }
            Operator::Equality { is_negated } | Operator::Identity { is_negated } => {
                let mut differences = self.zip(left, right, |parser, a, b| match operator {
                    Operator::Identity { .. } => !parser.module.is_identical(a, b),
                    _ => parser.module.xor(a, b),
                })?;
                Value::bit(self.module.reduce(Primitive::Or, &mut differences.bits) ^ !is_negated)
            }
        })
    }

    fn unary(&mut self) -> Result<Value, Error> {
        let mut prefixes: SmallVec<[&str; 2]> = SmallVec::new();
        while let Token::Symbol(
            symbol @ ("~" | "!" | "&" | "|" | "^" | "~&" | "~|" | "~^" | "^~"),
        ) = self.lexer.token
        {
            prefixes.push(symbol);
            self.lexer.advance()?;
        }
        let mut value = self.operand()?;
        for prefix in prefixes.into_iter().rev() {
            self.spend(value.bits.len())?;
            if prefix == "~" {
                value.bits.iter_mut().chain([&mut value.fill]).for_each(|bit| *bit = !*bit);
                self.buffer(&mut value);
                continue;
            }
            let primitive = match prefix.trim_matches('~') {
                "&" => Primitive::And,
                "^" => Primitive::Xor,
                _ => Primitive::Or,
            };
            value = Value::bit(
                self.module.reduce(primitive, &mut value.bits) ^ prefix.contains(['~', '!']),
            );
            self.buffer(&mut value);
        }
        Ok(value)
    }

    /// Every operator but `?:` makes an x of a z.
    fn buffer(&mut self, value: &mut Value) {
        for bit in value.bits.iter_mut().chain([&mut value.fill]) {
            *bit = self.module.buffered(*bit);
        }
    }

    fn zip(
        &mut self,
        mut left: Value,
        mut right: Value,
        gate: impl Fn(&mut Self, Wire, Wire) -> Wire,
    ) -> Result<Value, Error> {
        let (width, is_signed) =
            (left.bits.len().max(right.bits.len()), left.is_signed && right.is_signed);
        self.spend(width)?;
        for side in [&mut left, &mut right] {
            side.is_signed = is_signed;
            self.widen(side, width)?;
        }
        let bits = left.bits.iter().zip(&right.bits).map(|(&a, &b)| gate(self, a, b)).collect();
        Ok(Value { bits, fill: gate(self, left.fill, right.fill), is_signed })
    }

    fn widen(&mut self, value: &mut Value, width: usize) -> Result<(), Error> {
        if value.bits.len() < width {
            // Whether the sign extends depends on operands that have not been read yet.
            if value.is_signed && value.bits.last() != Some(&value.fill) {
                return Err(self.lexer.beyond("extending a signed value"));
            }
            value.bits.resize(width, value.fill);
        }
        Ok(())
    }
}
