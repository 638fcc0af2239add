//! Ports, nets and vectors.

use super::lexer::Token;
use super::{Parser, number};
use crate::netlist::{Direction, Net, Wire};
use crate::{Error, Label};

/// A name's nets, which were made one after another from the least significant.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub first: Net,
    /// The left and the right index, as written.
    pub range: Option<(i32, i32)>,
    pub is_signed: bool,
    direction: Option<(Direction, u32)>,
}

/// What stands before the names of a declaration.
#[derive(Clone, Copy, Default)]
struct Type<'a> {
    direction: Option<Direction>,
    keyword: &'a str,
    is_signed: bool,
    range: Option<(i32, i32)>,
}

impl Declared {
    pub fn width(&self) -> usize {
        self.range.map_or(1, |(left, right)| (left.abs_diff(right) as usize).saturating_add(1))
    }

    pub fn nets(self) -> impl Iterator<Item = Net> {
        (0..self.width()).map(move |bit| self.first.plus(bit))
    }
}

impl<'a> Parser<'a> {
    /// The names of the ports, which the header may declare too.
    pub(super) fn header(&mut self) -> Result<Vec<&'a str>, Error> {
        let mut names = Vec::new();
        if self.lexer.eat("(")? && !self.lexer.eat(")")? {
            let mut declared_as = Type::default();
            loop {
                if ["input", "output", "inout"].iter().any(|word| self.lexer.is(word)) {
                    declared_as = self.declared_type()?;
                }
                let name = match declared_as.direction {
                    Some(_) => {
                        self.start_statement();
                        self.declarator(declared_as, None)?.0
                    }
                    None => self.lexer.name()?,
                };
                names.push(name);
                if !self.lexer.eat(",")? {
                    break;
                }
            }
            self.lexer.expect(")")?;
        }
        self.lexer.expect(";")?;
        Ok(names)
    }

    pub(super) fn add_ports(&mut self, names: &[&'a str], line: u32) -> Result<(), Error> {
        for name in names {
            let port =
                self.declared.get_mut(name).and_then(|net| Some((net.direction.take()?, *net)));
            let Some(((direction, line), declared)) = port else {
                return Err(Error::at(
                    line,
                    format!(
                        "port `{name}` is listed twice, or is declared neither input nor output"
                    ),
                ));
            };
            self.module.add_port(direction, declared.first, declared.width(), line)?;
        }
        let unlisted =
            self.declared.iter().filter_map(|(name, net)| Some((net.direction?.1, name)));
        match unlisted.min() {
            Some((line, name)) => {
                Err(Error::at(line, format!("`{name}` is not in the module's list of ports")))
            }
            None => Ok(()),
        }
    }

    /// Reads a declaration, and returns whether it drives a net.
    pub(super) fn declaration(&mut self) -> Result<bool, Error> {
        let initial = self.lexer.attribute("init").and_then(|text| number::parse(text).ok());
        let declared_as = self.declared_type()?;
        let mut drives = false;
        loop {
            drives |= self.declarator(declared_as, initial.as_ref())?.1;
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";").map(|()| drives);
            }
        }
    }

    fn declared_type(&mut self) -> Result<Type<'a>, Error> {
        let mut declared_as = Type::default();
        while let Token::Word(word) = self.lexer.token {
            match word {
                // An inout that the module drives then fails as a driven input.
                "input" | "inout" => declared_as.direction = Some(Direction::Input),
                "output" => declared_as.direction = Some(Direction::Output),
                "signed" => declared_as.is_signed = true,
                "wire" | "tri" | "uwire" | "reg" | "logic" | "supply0" | "supply1" => {
                    declared_as.keyword = word
                }
                _ if self.behavioural.contains(word) => return Err(self.lexer.unexpected()),
                _ => break,
            }
            self.lexer.advance()?;
        }
        declared_as.range = self.range()?;
        self.skip_delay()?;
        Ok(declared_as)
    }

    /// The left and the right index of `[7:0]`, if that comes next.
    pub(super) fn range(&mut self) -> Result<Option<(i32, i32)>, Error> {
        if !self.lexer.eat("[")? {
            return Ok(None);
        }
        let left = self.integer()?;
        self.lexer.expect(":")?;
        let right = self.integer()?;
        self.lexer.expect("]").map(|()| Some((left, right)))
    }

    /// One name with its value, if any. Returns the name and whether it is driven.
    fn declarator(
        &mut self,
        declared_as: Type<'a>,
        initial: Option<&number::Literal>,
    ) -> Result<(&'a str, bool), Error> {
        let name = self.lexer.name()?;
        let mut declared = self.declare(name, declared_as.range)?;
        if declared.range != declared_as.range {
            return Err(self.lexer.beyond(&format!("a second range for `{name}`")));
        }
        if let Some(direction) = declared_as.direction {
            if declared.direction.is_some() {
                return Err(Error::at(self.line, format!("port `{name}` is declared twice")));
            }
            declared.direction = Some((direction, self.line));
        }
        if declared_as.is_signed || declared_as.direction.is_some() {
            declared.is_signed |= declared_as.is_signed;
            *self.declared.get_or_add(name, || declared) = declared;
        }
        let stated = declared.nets().zip(initial.into_iter().flat_map(|literal| &literal.bits));
        self.module.initial_values.extend(stated.filter_map(|(net, bit)| Some((net, (*bit)?))));
        let values = match declared_as.keyword {
            supply @ ("supply0" | "supply1") => {
                vec![Wire::FALSE ^ (supply == "supply1"); declared.width()].into()
            }
            _ if !self.lexer.eat("=")? => return Ok((name, false)),
            "reg" | "logic" => {
                self.initial_value(&declared.nets().collect::<Vec<Net>>())?;
                return Ok((name, true));
            }
            _ => self.value_of_width(declared.width())?,
        };
        for (net, wire) in declared.nets().zip(values) {
            self.module.drive(net, wire, self.line)?;
        }
        Ok((name, true))
    }

    /// The nets of a name, made with `range` if it is new.
    pub(super) fn declare(
        &mut self,
        name: &'a str,
        range: Option<(i32, i32)>,
    ) -> Result<Declared, Error> {
        if let Some(&declared) = self.declared.get(name) {
            return Ok(declared);
        }
        let first = Wire::FALSE.net().plus(self.module.num_nets());
        let declared = Declared { first, range, is_signed: false, direction: None };
        self.spend(declared.width())?;
        let span = self.module.names.add(name);
        for bit in 0..declared.width() as i32 {
            let index =
                range.map_or(
                    Label::SCALAR,
                    |(left, right)| if left < right { right - bit } else { right + bit },
                );
            self.module.net(Label { name: span, index }, self.line);
        }
        Ok(*self.declared.get_or_add(name, || declared))
    }

    /// An index or a count, which has to be a plain number.
    pub(super) fn integer(&mut self) -> Result<i32, Error> {
        let is_negative = self.lexer.eat("-")?;
        let Token::Number(text) = self.lexer.token else { return Err(self.lexer.unexpected()) };
        let digit =
            |value: i32, bit: &Option<bool>| value.checked_mul(2)?.checked_add((*bit)?.into());
        let value =
            text.parse().ok().or_else(|| number::parse(text).ok()?.bits.iter().try_rfold(0, digit));
        let value = value.ok_or_else(|| {
            Error::at(self.lexer.line, format!("`{text}` is not a whole number below 2^31"))
        })?;
        self.lexer.advance()?;
        Ok(if is_negative { -value } else { value })
    }
}
