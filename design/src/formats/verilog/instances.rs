//! Instances of gates, modules and cells.

use smallvec::{SmallVec, smallvec};

use super::Parser;
use super::expression::Bits;
use crate::Error;
use crate::netlist::{Dialect, Primitive};

const SWITCHES: [&str; 9] =
    ["bufif0", "bufif1", "notif0", "notif1", "nmos", "pmos", "cmos", "pullup", "pulldown"];

impl<'a> Parser<'a> {
    /// Reads `name (...), name [3:0] (...);`. `pins` gets the name and the number of instances, and
    /// reads what is between the brackets.
    fn each_instance(
        &mut self,
        mut pins: impl FnMut(&mut Self, &'a str, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            let name = if self.lexer.is("(") { "" } else { self.lexer.name()? };
            let count = self
                .range()?
                .map_or(1, |(left, right)| (left.abs_diff(right) as usize).saturating_add(1));
            self.lexer.expect("(")?;
            pins(self, name, count)?;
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
        self.each_instance(|parser, _, count| {
            let mut terminals: SmallVec<[Bits; 3]> = smallvec![parser.expression()?.bits];
            while parser.lexer.eat(",")? {
                terminals.push(parser.expression()?.bits);
            }
            let is_lone = |bits: &Bits| {
                bits.len() == 1 || count == 1 && bits[1..].iter().all(|bit| bit.is_constant())
            };
            if let Some(bits) = terminals.iter().find(|bits| bits.len() != count && !is_lone(bits))
            {
                let message = format!("a gate's terminal has {} bits, not {count}", bits.len());
                return Err(Error::at(parser.line, message));
            }
            terminals.iter().try_for_each(|_| parser.spend(count - 1))?;
            (0..count).try_for_each(|index| {
                let own = terminals.iter().map(|bits| bits[index.min(bits.len() - 1)]);
                parser.gate(primitive, inverts, own.collect())
            })
        })
    }

    fn gate(
        &mut self,
        primitive: Option<Primitive>,
        inverts: bool,
        mut terminals: Bits,
    ) -> Result<(), Error> {
        if terminals.len() < 2 {
            return Err(Error::at(self.line, "a gate needs an output and an input"));
        }
        let first_input = if primitive.is_some() { 1 } else { terminals.len() - 1 };
        let (outputs, inputs) = terminals.split_at_mut(first_input);
        let value = self.module.reduce(primitive.unwrap_or(Primitive::And), inputs) ^ inverts;
        for &mut output in outputs {
            if !self.module.is_named_net(output) {
                return Err(Error::at(
                    self.line,
                    "a gate's output, which comes first, must be a net",
                ));
            }
            self.module.drive(output.net(), value, self.line)?;
        }
        Ok(())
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
        self.each_instance(|parser, name, count| {
            if count > 1 {
                return Err(parser.lexer.beyond(&format!("an array of `{cell}`")));
            }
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
