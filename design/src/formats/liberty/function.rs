//! Liberty's Boolean functions. From tight to loose: `'` and `!`, `^`, AND (`&`, `*` or a space),
//! OR (`|`, `+`).

use super::pins::Scope;
use crate::Error;
use crate::formats::limits;
use crate::formats::text::excerpt;
use crate::netlist::{Primitive, Wire};

const LEVELS: [Primitive; 3] = [Primitive::Or, Primitive::And, Primitive::Xor];

struct Parser<'a, 's> {
    rest: &'a str,
    scope: &'s mut Scope,
    lane: usize,
    /// If given, every name stands for this constant.
    level: Option<Wire>,
}

/// Builds the function that an attribute has, if it is there, for one lane of a bus or a bank.
pub(super) fn of(
    attribute: &str,
    text: Option<&str>,
    lane: usize,
    scope: &mut Scope,
) -> Result<Option<Wire>, Error> {
    let Some(text) = text else { return Ok(None) };
    let mut parser = Parser { rest: text, scope, lane, level: None };
    match parser.level(0, 0).filter(|_| parser.peek().is_none()) {
        None => Err(Error::invalid(format!("its {attribute} \"{}\" is malformed", excerpt(text)))),
        wire => Ok(wire),
    }
}

/// Whether a function is 1 while all its inputs are 0, and 0 while they are all 1.
pub(super) fn inverts(text: &str, scope: &mut Scope) -> bool {
    [Wire::FALSE, Wire::TRUE].into_iter().all(|level| {
        Parser { rest: text, scope, lane: 0, level: Some(level) }.level(0, 0) == Some(!level)
    })
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || "_[].$".contains(character)
}

impl Parser<'_, '_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\\', '"']);
        self.rest.chars().next()
    }

    fn eat(&mut self, symbols: &str) -> bool {
        let found = self.peek().is_some_and(|next| symbols.contains(next));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn level(&mut self, level: usize, depth: usize) -> Option<Wire> {
        let Some(&primitive) = LEVELS.get(level) else { return self.factor(depth) };
        let mut operands = vec![self.level(level + 1, depth)?];
        while match primitive {
            Primitive::Or => self.eat("|+"),
            Primitive::Xor => self.eat("^"),
            Primitive::And => {
                self.eat("&*")
                    || self.peek().is_some_and(|next| is_name_part(next) || "(!".contains(next))
            }
        } {
            operands.push(self.level(level + 1, depth)?);
        }
        Some(match (primitive, &mut operands[..]) {
            (Primitive::Or, &mut [a, b]) => self.scope.module.or_of_branches(a, b),
            (_, operands) => self.scope.module.reduce(primitive, operands),
        })
    }

    fn factor(&mut self, depth: usize) -> Option<Wire> {
        let mut inverts = false;
        while self.eat("!") {
            inverts = !inverts;
        }
        let value = if depth < limits::NESTING && self.eat("(") {
            self.level(0, depth + 1).filter(|_| self.eat(")"))?
        } else {
            let name;
            (name, self.rest) =
                self.rest.split_at(self.rest.find(|c| !is_name_part(c)).unwrap_or(self.rest.len()));
            match name {
                "" => return None,
                "0" | "1" => Wire::FALSE ^ (name == "1"),
                _ => self.level.or_else(|| self.scope.wire(name, self.lane))?,
            }
        };
        while self.eat("'") {
            inverts = !inverts;
        }
        Some(value ^ inverts)
    }
}
