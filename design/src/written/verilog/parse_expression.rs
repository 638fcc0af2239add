//! From tokens to expressions.

use super::parse::Parser;
use super::syntax::{Expression, Form, Range};
use crate::Error;
use crate::formats::verilog::lexer::Token;
use crate::formats::verilog::number::{self, Digit};
use crate::written::folding::constant;
use crate::written::{Net, UNKNOWN, ZERO};

/// The binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^", "~^", "^~"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const PREFIXES: [&str; 11] = ["~", "!", "-", "+", "&", "|", "^", "~&", "~|", "~^", "^~"];

impl<'a> Parser<'a> {
    pub(super) fn node(&self, form: Form<'a>, operands: Vec<Expression<'a>>) -> Expression<'a> {
        Expression { form, operands, line: self.lexer.line }
    }

    pub(super) fn integer(&self, value: i64) -> Expression<'a> {
        self.node(
            Form::Number { bits: constant(value, 32), fill: ZERO, is_signed: true },
            Vec::new(),
        )
    }

    pub(super) fn expression(&mut self) -> Result<Expression<'a>, Error> {
        let depth = self.descend()?;
        let mut value = self.binary(0)?;
        let line = self.lexer.line;
        if self.lexer.eat("?")? {
            let then = self.expression()?;
            self.lexer.expect(":")?;
            value = Expression {
                form: Form::Conditional,
                operands: vec![value, then, self.expression()?],
                line,
            };
        }
        self.depth = depth;
        Ok(value)
    }

    pub(super) fn expressions(&mut self) -> Result<Vec<Expression<'a>>, Error> {
        let mut list = vec![self.expression()?];
        while self.lexer.eat(",")? {
            list.push(self.expression()?);
        }
        Ok(list)
    }

    pub(super) fn bracketed(&mut self) -> Result<Expression<'a>, Error> {
        self.lexer.expect("(")?;
        let inside = self.expression()?;
        self.lexer.expect(")").map(|()| inside)
    }

    pub(super) fn range(&mut self) -> Result<Range<'a>, Error> {
        if !self.lexer.eat("[")? {
            return Ok(None);
        }
        let left = self.expression()?;
        self.lexer.expect(":")?;
        let right = self.expression()?;
        self.lexer.expect("]").map(|()| Some([left, right]))
    }

    fn binary(&mut self, loosest: usize) -> Result<Expression<'a>, Error> {
        let (depth, mut left, mut chained) = (self.depth, self.unary()?, "");
        while let Token::Symbol(mut symbol) = self.lexer.token
            && let Some(level) = LEVELS.iter().position(|own| own.contains(&symbol))
            && level >= loosest
        {
            let line = self.lexer.line;
            self.lexer.advance()?;
            // The lexer takes `>>>` and `<<<` for two tokens each.
            if matches!(symbol, "<<" | ">>") && self.lexer.eat(&symbol[1..])? && symbol == ">>" {
                symbol = ">>>";
            }
            if symbol == "-" && self.lexer.is(":") {
                return Err(self.lexer.beyond("`-:`"));
            }
            let right = self.binary(level + 1)?;
            if symbol == chained && matches!(symbol, "&" | "|" | "^" | "&&" | "||") {
                left.operands.push(right);
            } else {
                self.descend()?;
                left = Expression { form: Form::Binary(symbol), operands: vec![left, right], line };
            }
            chained = symbol;
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expression<'a>, Error> {
        match self.lexer.token {
            Token::Symbol(symbol) if PREFIXES.contains(&symbol) => {
                let (line, depth) = (self.lexer.line, self.descend()?);
                self.lexer.advance()?;
                let operands = vec![self.unary()?];
                self.depth = depth;
                Ok(Expression { form: Form::Unary(symbol), operands, line })
            }
            _ => self.operand(),
        }
    }

    pub(super) fn operand(&mut self) -> Result<Expression<'a>, Error> {
        match self.lexer.token {
            Token::Number(text) => self.number(text),
            Token::Symbol("(") => self.bracketed(),
            Token::Symbol("{") => {
                let depth = self.descend()?;
                self.lexer.advance()?;
                let (mut form, mut parts) = (Form::Concatenation, self.expressions()?);
                if parts.len() == 1 && self.lexer.is("{") {
                    form = Form::Replication;
                    parts.push(self.operand()?);
                }
                self.depth = depth;
                self.lexer.expect("}").map(|()| self.node(form, parts))
            }
            Token::Word(name @ ("$signed" | "$unsigned" | "$clog2")) => {
                self.lexer.advance()?;
                self.bracketed().map(|inside| self.node(Form::Call(name), vec![inside]))
            }
            _ => self.selection(),
        }
    }

    fn number(&mut self, text: &str) -> Result<Expression<'a>, Error> {
        let literal = number::parse(text).map_err(|error| error.on_line(self.lexer.line))?;
        if literal.bits.len() > 1024 || literal.bits.contains(&Digit::Z) {
            return Err(self.lexer.unexpected());
        }
        let net = |digit: Digit| digit.bit().map_or(UNKNOWN, Net::from);
        let (fill, is_signed) = (net(literal.fill), literal.is_signed);
        let form =
            Form::Number { bits: literal.bits.into_iter().map(net).collect(), fill, is_signed };
        let value = self.node(form, Vec::new());
        self.lexer.advance().map(|()| value)
    }

    fn selection(&mut self) -> Result<Expression<'a>, Error> {
        let (line, depth) = (self.lexer.line, self.depth);
        let mut value =
            Expression { form: Form::Name(self.lexer.name()?), operands: Vec::new(), line };
        while self.lexer.eat("[")? {
            self.descend()?;
            let (mut operands, mut separator) = (vec![value, self.expression()?], "");
            if let Token::Symbol(symbol @ (":" | "+:")) = self.lexer.token {
                self.lexer.advance()?;
                operands.push(self.expression()?);
                separator = symbol;
            }
            self.lexer.expect("]")?;
            value = Expression { form: Form::Select(separator), operands, line };
        }
        self.depth = depth;
        Ok(value)
    }
}
