//! The leaves of expressions, and the left sides of assignments.

use smallvec::{SmallVec, smallvec};

use super::Parser;
use super::expression::{Bits, Value};
use super::lexer::Token;
use super::number::Digit;
use crate::Error;
use crate::netlist::{Net, Wire};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Result<Value, Error> {
        match self.lexer.token {
            Token::Number(text) => self.literal(text),
            Token::Symbol("(") => {
                self.lexer.advance()?;
                let value = self.expression()?;
                self.lexer.expect(")")?;
                Ok(value)
            }
            Token::Symbol("{") => self.concatenation().map(Value::unsigned),
            _ => {
                let (nets, is_signed) = self.selection()?;
                nets.iter().for_each(|&net| self.module.used_at(net, self.line));
                Ok(Value {
                    is_signed,
                    ..Value::unsigned(nets.iter().map(|net| net.wire()).collect())
                })
            }
        }
    }

    fn literal(&mut self, text: &str) -> Result<Value, Error> {
        if let "1'b0" | "1'b1" | "1'h0" | "1'h1" = text {
            self.lexer.advance()?;
            return Ok(Value::unsigned(smallvec![Wire::FALSE ^ text.ends_with('1')]));
        }
        let literal = self.number(text)?;
        self.lexer.advance()?;
        let mut wire = |digit| match digit {
            Digit::Bit(bit) => Wire::FALSE ^ bit,
            Digit::X => self.module.undefined(),
            Digit::Z => self.module.floating(),
        };
        let bits = literal.bits.into_iter().map(&mut wire).collect();
        Ok(Value { bits, fill: wire(literal.fill), is_signed: literal.is_signed })
    }

    fn concatenation(&mut self) -> Result<Bits, Error> {
        self.lexer.advance()?;
        let first = self.expression()?.bits;
        let mut bits = Bits::new();
        if self.lexer.is("{") {
            let digit = |count: usize, bit: &Wire| {
                bit.is_constant()
                    .then(|| count.saturating_mul(2).saturating_add(bit.is_complemented().into()))
            };
            let count = first.iter().try_rfold(0, digit).ok_or_else(|| self.lexer.unexpected())?;
            let unit = self.nested(Self::concatenation)?;
            self.spend(count.saturating_mul(unit.len()))?;
            bits.extend(unit.iter().copied().cycle().take(count * unit.len()));
        } else {
            bits.extend(first.into_iter().rev());
            while self.lexer.eat(",")? {
                bits.extend(self.expression()?.bits.into_iter().rev());
            }
            self.spend(bits.len())?;
            bits.reverse();
        }
        if bits.is_empty() {
            return Err(self.lexer.beyond("a replication of nothing"));
        }
        self.lexer.expect("}")?;
        Ok(bits)
    }

    /// A name, a bit or a slice, least significant first, and whether it is signed.
    fn selection(&mut self) -> Result<(SmallVec<[Net; 4]>, bool), Error> {
        let name = self.lexer.name()?;
        let declared = self.declare(name, None)?;
        if !self.lexer.eat("[")? {
            self.spend(declared.width())?;
            return Ok((declared.nets().collect(), declared.is_signed));
        }
        let high = self.integer()?;
        let low = if self.lexer.eat(":")? { self.integer()? } else { high };
        self.lexer.expect("]")?;
        let Some((left, right)) = declared.range else {
            return Err(Error::at(
                self.line,
                format!("`{name}` is indexed but not declared as a vector"),
            ));
        };
        let is_inside = |index| (left.min(right)..=left.max(right)).contains(&index);
        let (from, to) = (low.abs_diff(right) as usize, high.abs_diff(right) as usize);
        if !is_inside(high) || !is_inside(low) || from > to {
            let slice = if high == low { high.to_string() } else { format!("{high}:{low}") };
            return Err(Error::at(
                self.line,
                format!("`{name}[{slice}]` does not lie within [{left}:{right}]"),
            ));
        }
        self.spend(to - from + 1)?;
        Ok(((from..=to).map(|bit| declared.first.plus(bit)).collect(), false))
    }

    /// The nets that an assignment drives, least significant first.
    pub(super) fn targets(&mut self) -> Result<SmallVec<[Net; 4]>, Error> {
        if !self.lexer.eat("{")? {
            return Ok(self.selection()?.0);
        }
        let mut nets = SmallVec::new();
        loop {
            nets.extend(self.nested(Self::targets)?.into_iter().rev());
            if !self.lexer.eat(",")? {
                nets.reverse();
                return self.lexer.expect("}").map(|()| nets);
            }
        }
    }
}
