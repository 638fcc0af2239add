//! Liberty's Boolean functions. From tight to loose: `'` and `!`, `^`, AND (`&`, `*` or a space),
//! OR (`|`, `+`).

use crate::formats::limits;
use crate::netlist::{NamedNets, Primitive, Wire};

const LEVELS: [Primitive; 3] = [Primitive::Or, Primitive::And, Primitive::Xor];

struct Parser<'a, 's> {
    rest: &'a str,
    scope: &'s mut NamedNets<'a>,
}

/// Builds a function over the nets of `scope`, unless it is malformed.
pub(super) fn build<'a>(text: &'a str, scope: &mut NamedNets<'a>) -> Option<Wire> {
    let mut parser = Parser { rest: text, scope };
    parser.level(0, 0).filter(|_| parser.peek().is_none())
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
        Some(self.scope.module.reduce(primitive, &mut operands))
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
                _ => self.scope.net(name, 0).wire(),
            }
        };
        while self.eat("'") {
            inverts = !inverts;
        }
        Some(value ^ inverts)
    }
}
