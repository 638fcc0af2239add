//! Ports, nets and vectors.

use super::Parser;
use super::lexer::Token;
use crate::netlist::{Direction, Net, Strength, Wire};
use crate::{Error, ErrorKind, Label};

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
    strengths: Option<[Strength; 2]>,
    /// The text of its `init` attribute.
    initial: Option<&'a str>,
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
                        self.declarator(declared_as)?.0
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
        let declared_as = self.declared_type()?;
        let mut drives = false;
        loop {
            drives |= self.declarator(declared_as)?.1;
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";").map(|()| drives);
            }
        }
    }

    fn declared_type(&mut self) -> Result<Type<'a>, Error> {
        let initial = self.lexer.attribute("init").or_else(|| self.lexer.attribute("INIT"));
        let mut declared_as = Type { initial, ..Type::default() };
        while let Token::Word(word) = self.lexer.token {
            match word {
                "inout" => declared_as.direction = Some(Direction::Inout),
                "input" => declared_as.direction = Some(Direction::Input),
                "output" => declared_as.direction = Some(Direction::Output),
                "signed" => declared_as.is_signed = true,
                "wire" | "tri" | "uwire" | "reg" | "logic" | "supply0" | "supply1" | "tri0"
                | "tri1" | "trireg" => declared_as.keyword = word,
                _ if self.behavioural.contains(word) => return Err(self.lexer.unexpected()),
                _ => break,
            }
            self.lexer.advance()?;
        }
        if self.lexer.opens_strength() {
            declared_as.strengths = Some(self.strengths(Strength::Strong)?);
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
    fn declarator(&mut self, declared_as: Type<'a>) -> Result<(&'a str, bool), Error> {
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
        if let Some(text) = declared_as.initial {
            let stated = declared.nets().zip(self.initial_attribute(text)?);
            self.module.initial_values.extend(stated.filter_map(|(net, bit)| Some((net, bit?))));
        }
        if let "tri0" | "tri1" | "trireg" = declared_as.keyword {
            let strength =
                if declared_as.keyword == "trireg" { Strength::Keeper } else { Strength::Pull };
            let level = Wire::FALSE ^ (declared_as.keyword == "tri1");
            for net in declared.nets() {
                self.module.drive_with(net, level, [strength; 2], self.line)?;
            }
        }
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
            let strengths = declared_as.strengths.unwrap_or([Strength::Strong; 2]);
            self.module.drive_with(net, wire, strengths, self.line)?;
        }
        Ok((name, true))
    }

    /// The bits of an `init` attribute: a number, or a string of a number or of bits.
    fn initial_attribute(&mut self, text: &str) -> Result<Vec<Option<bool>>, Error> {
        let literal = match text.strip_prefix('"').map(|rest| rest.trim_end_matches('"')) {
            Some(bits) if !bits.contains('\'') => self.number(&format!("{}'b{bits}", bits.len())),
            inside => self.number(inside.unwrap_or(text)),
        };
        match literal {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                Err(self.lexer.beyond("an `init` attribute that is no plain number"))
            }
            literal => Ok(literal?.plain_bits()),
        }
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
        let value = match text.parse() {
            Ok(value) => Some(value),
            Err(_) => self.number(text)?.plain_bits().iter().try_rfold(0, digit),
        };
        let value = value.ok_or_else(|| {
            Error::at(self.lexer.line, format!("`{text}` is not a whole number below 2^31"))
        })?;
        self.lexer.advance()?;
        Ok(if is_negative { -value } else { value })
    }
}
