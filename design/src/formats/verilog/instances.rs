//! Instances of modules and cells, with their parameters.

use super::expression::Bits;
use super::lexer::Token;
use super::{Parser, number};
use crate::Error;
use crate::netlist::{Constant, Parameter};

impl<'a> Parser<'a> {
    /// Reads `name (...), name [3:0] (...);`. `pins` gets the name and the array's range, and reads
    /// what is between the brackets.
    pub(super) fn each_instance(
        &mut self,
        mut pins: impl FnMut(&mut Self, &'a str, Option<(i32, i32)>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            let name = if self.lexer.is("(") { "" } else { self.lexer.name()? };
            let range = self.range()?;
            self.lexer.expect("(")?;
            pins(self, name, range)?;
            self.lexer.expect(")")?;
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";");
            }
            self.start_statement();
        }
    }

    pub(super) fn instances(&mut self) -> Result<(), Error> {
        let cell = self.lexer.name()?;
        if self.lexer.opens_strength() {
            return Err(Error::at(
                self.line,
                format!("a drive strength on `{cell}` is not supported"),
            )
            .with_help("put it on a `buf` behind the primitive"));
        }
        let parameters = self.parameters()?;
        self.each_instance(|parser, name, range| {
            let is_by_name = parser.lexer.is(".");
            let mut has_more = !parser.lexer.is(")");
            while has_more {
                parser.connection(is_by_name)?;
                has_more = parser.lexer.eat(",")?;
            }
            parser.module.instantiate(cell, name, &parameters, parser.line);
            if let Some((left, right)) = range {
                let count = (left.abs_diff(right) as usize).saturating_add(1);
                parser.spend(count)?;
                parser.spend_text(count * name.len())?;
                let index = |place: i32| if left < right { right - place } else { right + place };
                parser.module.repeat_last_instance((0..count as i32).map(index));
            }
            Ok(())
        })
    }

    fn connection(&mut self, is_by_name: bool) -> Result<(), Error> {
        let mut pin = "";
        if is_by_name {
            self.lexer.expect(".")?;
            pin = self.lexer.name()?;
            self.lexer.expect("(")?;
        }
        let is_open = self.lexer.is(")") || self.lexer.is(",");
        let bits = if is_open { Bits::new() } else { self.expression()?.bits };
        self.module.connect(pin, &bits);
        if is_by_name { self.lexer.expect(")") } else { Ok(()) }
    }

    /// `#(.INIT(4'h8), ...)`, `#(8)` or `#1`, if that comes next.
    fn parameters(&mut self) -> Result<Vec<Parameter>, Error> {
        let mut parameters = Vec::new();
        if !self.lexer.eat("#")? {
            return Ok(parameters);
        }
        let is_list = self.lexer.eat("(")?;
        while !(is_list && self.lexer.eat(")")?) {
            let is_named = self.lexer.eat(".")?;
            let name = if is_named { self.lexer.name()? } else { "" };
            if is_named {
                self.lexer.expect("(")?;
            }
            parameters.push(Parameter { name: name.to_owned(), value: self.constant()? });
            if is_named {
                self.lexer.expect(")")?;
            }
            if !is_list {
                break;
            }
            if !self.lexer.is(")") && !self.lexer.eat(":")? {
                self.lexer.expect(",")?;
            }
        }
        Ok(parameters)
    }

    fn constant(&mut self) -> Result<Constant, Error> {
        let value = match self.lexer.token {
            Token::Text(text) => Constant::Text(text.to_owned()),
            Token::Number(text) if text.contains('.') => Constant::Text(text.to_owned()),
            Token::Number(text) => Constant::of_bits(self.number(text)?.plain_bits()),
            _ => return Err(self.lexer.unexpected()),
        };
        self.lexer.advance().map(|()| value)
    }

    /// `defparam u.INIT = 4'h8;`, which is applied once the module's instances are known.
    pub(super) fn defparam(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        loop {
            let instance = self.lexer.name()?;
            self.lexer.expect(".")?;
            let name = self.lexer.name()?.to_owned();
            self.lexer.expect("=")?;
            let parameter = Parameter { name, value: self.constant()? };
            self.defparams.push((instance, parameter, self.line));
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";");
            }
        }
    }

    pub(super) fn apply_defparams(&mut self) -> Result<(), Error> {
        if self.defparams.is_empty() {
            return Ok(());
        }
        let module = &mut self.module;
        let names =
            module.instances.iter().map(|instance| module.names.get(instance.name).to_owned());
        let positions: rustc_hash::FxHashMap<String, usize> = names.zip(0..).collect();
        for (instance, parameter, line) in self.defparams.drain(..) {
            let missing = || Error::at(line, format!("there is no instance `{instance}`"));
            module.set_parameter(*positions.get(instance).ok_or_else(missing)?, parameter);
        }
        Ok(())
    }

    /// A literal, counted against the file's allowance.
    pub(super) fn number(&mut self, text: &str) -> Result<number::Literal, Error> {
        let literal = number::parse(text).map_err(|error| error.on_line(self.lexer.line))?;
        self.spend(literal.bits.len()).map(|()| literal)
    }
}
