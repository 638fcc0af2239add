//! The JSON that `write_json` writes, borrowed from the text and in the order of the file.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};

use crate::Error;
use crate::netlist::{Constant, Parameter};

/// A constant, or one of the signals of a module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(super) struct Bit(u32);

/// A string that is copied only if it has an escape.
#[derive(Deserialize)]
pub(super) struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The members of an object.
pub(super) struct Members<'a, T>(pub Vec<(Text<'a>, T)>);

/// The value of a parameter or an attribute.
pub(super) enum Value<'a> {
    Number(i64),
    Text(Cow<'a, str>),
}

#[derive(Deserialize)]
pub(super) struct Netlist<'a> {
    #[serde(borrow)]
    pub modules: Members<'a, Source<'a>>,
}

/// A module as the file has it.
#[derive(Deserialize, Default)]
#[serde(default, bound(deserialize = "'de: 'a"))]
pub(super) struct Source<'a> {
    pub attributes: Attributes<'a>,
    pub parameter_default_values: Members<'a, Value<'a>>,
    pub ports: Members<'a, Signal<'a>>,
    pub cells: Members<'a, RawCell<'a>>,
    pub memories: Members<'a, RawMemory<'a>>,
    pub netnames: Members<'a, Signal<'a>>,
}

/// The attributes that bear on the meaning.
#[derive(Deserialize, Default)]
#[serde(default, bound(deserialize = "'de: 'a"))]
pub(super) struct Attributes<'a> {
    src: Option<Value<'a>>,
    top: Option<Value<'a>>,
    blackbox: Option<Value<'a>>,
    pub init: Option<Value<'a>>,
}

#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Flow {
    Input,
    Output,
    Inout,
}

/// A port or a wire.
#[derive(Deserialize)]
pub(super) struct Signal<'a> {
    pub direction: Option<Flow>,
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub offset: i32,
    #[serde(default)]
    pub upto: u8,
    #[serde(default, borrow)]
    pub attributes: Attributes<'a>,
}

#[derive(Deserialize)]
pub(super) struct RawCell<'a> {
    #[serde(rename = "type", borrow)]
    pub kind: Text<'a>,
    #[serde(default, borrow)]
    pub parameters: Members<'a, Value<'a>>,
    #[serde(default, borrow)]
    pub attributes: Attributes<'a>,
    #[serde(default, borrow)]
    pub connections: Members<'a, Vec<Bit>>,
}

#[derive(Deserialize)]
pub(super) struct RawMemory<'a> {
    pub width: u32,
    pub size: u32,
    #[serde(default)]
    pub start_offset: i32,
    #[serde(default, borrow)]
    pub attributes: Attributes<'a>,
}

impl Bit {
    pub const ZERO: Bit = Bit(0);
    pub const ONE: Bit = Bit(1);
    pub const X: Bit = Bit(2);
    pub const Z: Bit = Bit(3);
    const CONSTANTS: u32 = 4;

    pub fn of_digit(digit: u8) -> Bit {
        match digit {
            b'0' => Bit::ZERO,
            b'1' => Bit::ONE,
            b'z' => Bit::Z,
            _ => Bit::X,
        }
    }

    pub fn all(count: usize) -> impl Iterator<Item = Bit> {
        (0..count as u32).map(Bit)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_constant(self) -> bool {
        self.0 < Bit::CONSTANTS
    }

    /// Its value, if it is the constant 0 or 1.
    pub fn level(self) -> Option<bool> {
        (self.0 < 2).then_some(self == Bit::ONE)
    }
}

/// The unsigned number that constant bits spell, if it is not huge.
pub(super) fn number(bits: &[Bit]) -> Option<u64> {
    bits.iter().rev().try_fold(0u64, |high, bit| Some(high.checked_mul(2)? | bit.level()? as u64))
}

impl<'a> Netlist<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let cause = super::super::text::excerpt(cause);
            Error::at(error.line() as u32, format!("this is no JSON netlist: {cause}"))
                .with_help("write it with Yosys's `write_json`")
        })
    }
}

impl Source<'_> {
    pub fn keep_only_ports(&mut self) {
        (self.cells, self.memories, self.netnames) = Default::default();
    }

    /// Numbers the signals without gaps, and returns how many bits there are with the constants.
    pub fn renumber(&mut self) -> usize {
        let pins = self.cells.0.iter_mut().flat_map(|(_, cell)| &mut cell.connections.0);
        let ports = self.ports.0.iter_mut().map(|(_, port)| &mut port.bits);
        let wires = self.netnames.0.iter_mut().map(|(_, wire)| &mut wire.bits);
        let mut numbers = FxHashMap::default();
        for bit in ports.chain(pins.map(|(_, bits)| bits)).chain(wires).flatten() {
            if !bit.is_constant() {
                let next = Bit(Bit::CONSTANTS + numbers.len() as u32);
                *bit = *numbers.entry(*bit).or_insert(next);
            }
        }
        Bit::CONSTANTS as usize + numbers.len()
    }
}

impl Attributes<'_> {
    pub fn line(&self, line_of: &dyn Fn(&str) -> u32) -> u32 {
        match &self.src {
            Some(Value::Text(place)) => line_of(place),
            _ => 0,
        }
    }

    pub fn is_top(&self) -> bool {
        self.top.as_ref().is_some_and(Value::is_set)
    }

    pub fn is_black_box(&self) -> bool {
        self.blackbox.as_ref().is_some_and(Value::is_set)
    }
}

impl Value<'_> {
    /// Least significant first, unless it is a string.
    pub fn bits(&self) -> Option<Vec<Bit>> {
        match self {
            Value::Number(number) => {
                Some((0..32).map(|at| Bit((number >> at) as u32 & 1)).collect())
            }
            Value::Text(text) => {
                let is_binary = text.bytes().all(|digit| b"01xz".contains(&digit));
                is_binary.then(|| text.bytes().rev().map(Bit::of_digit).collect())
            }
        }
    }

    pub fn is_set(&self) -> bool {
        match self {
            Value::Number(number) => *number != 0,
            Value::Text(text) => text.contains('1'),
        }
    }

    pub fn to_parameter(&self, name: &str) -> Parameter {
        let value = match (self.bits(), self) {
            (None, Value::Text(text)) => {
                // Yosys adds a space to a string that would look like a number.
                let is_marked = text.trim_end_matches(' ').bytes().all(|c| b"01xz".contains(&c));
                Constant::Text(text[..text.len() - usize::from(is_marked)].to_owned())
            }
            (bits, _) => Constant::of_bits(bits.into_iter().flatten().map(Bit::level).collect()),
        };
        Parameter { name: unless_position(name).to_owned(), value }
    }
}

/// The name of a pin or a parameter, or nothing if it is a position like `$1`.
pub(super) fn unless_position(name: &str) -> &str {
    if position(name).is_some() { "" } else { unescaped(name) }
}

pub(super) fn position(name: &str) -> Option<usize> {
    name.strip_prefix('$')?.parse().ok()
}

/// Yosys keeps the backslash of a user's name that starts with a digit or a `$`.
pub(super) fn unescaped(name: &str) -> &str {
    name.strip_prefix('\\').filter(|rest| !rest.is_empty()).unwrap_or(name)
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl<T> Default for Members<'_, T> {
    fn default() -> Self {
        Members(Vec::new())
    }
}

impl<T> Members<'_, T> {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> + Clone {
        self.0.iter().map(|(name, member)| (&**name, member))
    }

    pub fn get(&self, wanted: &str) -> Option<&T> {
        self.iter().find(|&(name, _)| name == wanted).map(|(_, member)| member)
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de>> Deserialize<'de> for Members<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder<'a, T>(PhantomData<(&'a (), T)>);
        impl<'de: 'a, 'a, T: Deserialize<'de>> Visitor<'de> for InOrder<'a, T> {
            type Value = Members<'a, T>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut members = Vec::new();
                while let Some(member) = map.next_entry()? {
                    members.push(member);
                }
                Ok(Members(members))
            }
        }
        deserializer.deserialize_map(InOrder(PhantomData))
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Value<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = Value<'de>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("an integer or a string")
            }

            fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
                Ok(Value::Number(number))
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self::Value, E> {
                let number =
                    u32::try_from(number).map_err(|_| E::custom("a number is too large"))?;
                Ok(Value::Number(number.into()))
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
                Ok(Value::Text(text.into()))
            }

            fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
                Ok(Value::Text(text.to_owned().into()))
            }
        }
        deserializer.deserialize_any(Either)
    }
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bit = match Value::deserialize(deserializer)? {
            Value::Number(number @ 0..0x8000_0000) => Some(Bit(number as u32 + Bit::CONSTANTS)),
            Value::Text(text) if matches!(&*text, "0" | "1" | "x" | "z") => {
                Some(Bit::of_digit(text.as_bytes()[0]))
            }
            _ => None,
        };
        bit.ok_or_else(|| de::Error::custom("a bit must be a number, 0, 1, x or z"))
    }
}
