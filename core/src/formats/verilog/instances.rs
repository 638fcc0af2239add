//! Instances of gates, modules and cells.

use super::Parser;
use super::expression::Bits;
use crate::design::Error;
use crate::formats::netlist::{Dialect, Primitive};

const SWITCHES: [&str; 9] =
    ["bufif0", "bufif1", "notif0", "notif1", "nmos", "pmos", "cmos", "pullup", "pulldown"];

impl<'a> Parser<'a> {
    /// Reads `name (...), name (...);`, where `pins` reads what is between the brackets.
    fn each_instance(
        &mut self,
        mut pins: impl FnMut(&mut Self, &'a str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            let name = if self.lexer.is("(") { "" } else { self.lexer.name()? };
            self.lexer.expect("(")?;
            pins(self, name)?;
            self.lexer.expect(")")?;
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";");
            }
            self.start_statement();
        }
    }

    /// Built-in gates. Without a primitive it is `buf` or `not`, which may have many outputs.
    pub(super) fn gates(
        &mut self,
        primitive: Option<Primitive>,
        inverts: bool,
    ) -> Result<(), Error> {
        self.lexer.advance()?;
        self.skip_delay()?;
        self.each_instance(|parser, _| {
            let mut terminals = Bits::new();
            loop {
                let bits = parser.expression()?.bits;
                if !bits[1..].iter().all(|bit| bit.is_constant()) {
                    return Err(parser.lexer.beyond("a vector at a gate's terminal"));
                }
                terminals.push(bits[0]);
                if !parser.lexer.eat(",")? {
                    break;
                }
            }
            if terminals.len() < 2 {
                return Err(Error::at(parser.line, "a gate needs an output and an input"));
            }
            let first_input = if primitive.is_some() { 1 } else { terminals.len() - 1 };
            let (outputs, inputs) = terminals.split_at_mut(first_input);
            let value = parser.module.reduce(primitive.unwrap_or(Primitive::And), inputs) ^ inverts;
            for &mut output in outputs {
                if !parser.module.is_named_net(output) {
                    return Err(Error::at(
                        parser.line,
                        "a gate's output, which comes first, must be a net",
                    ));
                }
                parser.module.drive(output.net(), value, parser.line)?;
            }
            Ok(())
        })
    }

    pub(super) fn instances(&mut self) -> Result<(), Error> {
        let cell = self.lexer.name()?;
        if SWITCHES.contains(&cell) {
            let message = format!("`{cell}` deals in z, and only 0 and 1 can be checked");
            return Err(Error::at(self.line, message));
        }
        // After Yosys, only cells that nothing defines still have parameters.
        if self.lexer.is("#") && self.dialect != Dialect::Elaborated {
            return Err(self.lexer.beyond(&format!("a parameter for `{cell}`")));
        }
        self.skip_delay()?;
        self.each_instance(|parser, name| {
            let is_by_name = parser.lexer.is(".");
            let mut has_more = !parser.lexer.is(")");
            while has_more {
                parser.connection(is_by_name)?;
                has_more = parser.lexer.eat(",")?;
            }
            parser.module.instantiate(cell, name, parser.line);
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
}
