//! Verilog's literals.

use crate::Error;
use crate::formats::limits::{self, exceeded};
use crate::formats::text::excerpt;

/// A bit of a literal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Digit {
    Bit(bool),
    X,
    Z,
}

const ZERO: Digit = Digit::Bit(false);

impl Digit {
    /// The digit that is no number.
    fn special(character: char) -> Option<Digit> {
        match character {
            'x' => Some(Digit::X),
            'z' | '?' => Some(Digit::Z),
            _ => None,
        }
    }

    pub fn bit(self) -> Option<bool> {
        if let Digit::Bit(bit) = self { Some(bit) } else { None }
    }
}

pub(crate) struct Literal {
    /// Least significant first.
    pub bits: Vec<Digit>,
    /// What a wider context adds above them, if the expression is unsigned.
    pub fill: Digit,
    pub is_signed: bool,
}

impl Literal {
    /// The bits, with `None` for x and z.
    pub fn plain_bits(&self) -> Vec<Option<bool>> {
        self.bits.iter().map(|digit| digit.bit()).collect()
    }
}

pub(crate) fn parse(text: &str) -> Result<Literal, Error> {
    let malformed = || Error::invalid(format!("`{}` is not a number", excerpt(text)));
    let plain = text.to_ascii_lowercase().replace(['_', ' '], "");
    let (size, body) = plain.split_once('\'').unwrap_or(("", ""));
    if let ("", "0" | "1" | "x" | "z") = (size, body) {
        let fill = body.chars().find_map(Digit::special).unwrap_or(Digit::Bit(body == "1"));
        return Ok(Literal { bits: vec![fill], fill, is_signed: false });
    }
    let is_signed = body.starts_with('s') || !plain.contains('\'');
    let (base, digits) = match plain.contains('\'') {
        true => body.trim_start_matches('s').split_at_checked(1).ok_or_else(malformed)?,
        false => ("d", plain.as_str()),
    };
    let width = match size {
        "" => None,
        _ => Some(size.parse::<usize>().ok().filter(|&width| width > 0).ok_or_else(malformed)?),
    };
    if width.unwrap_or(0).max(digits.len()) > limits::BUS_WIDTH {
        return Err(exceeded(format_args!("the width of `{}`", excerpt(text)), limits::BUS_WIDTH));
    }
    let mut bits = match base {
        "b" => power_of_two_digits(digits, 1),
        "o" => power_of_two_digits(digits, 3),
        "h" => power_of_two_digits(digits, 4),
        "d" if matches!(digits, "x" | "z" | "?") => digits.chars().map(Digit::special).collect(),
        "d" => decimal(digits),
        _ => None,
    }
    .filter(|_| !digits.is_empty())
    .ok_or_else(malformed)?;
    let padding = bits.last().copied().filter(|top| top.bit().is_none()).unwrap_or(ZERO);
    let significant = bits.iter().rposition(|&bit| bit != ZERO).map_or(0, |top| top + 1);
    bits.resize(width.unwrap_or(significant.max(32)), padding);
    Ok(Literal { bits, fill: if width.is_some() { ZERO } else { padding }, is_signed })
}

fn power_of_two_digits(digits: &str, width: u32) -> Option<Vec<Digit>> {
    let mut bits = Vec::new();
    for digit in digits.chars().rev() {
        if let Some(special) = Digit::special(digit) {
            bits.extend((0..width).map(|_| special));
        } else {
            let value = digit.to_digit(1 << width)?;
            bits.extend((0..width).map(|bit| Digit::Bit(value >> bit & 1 == 1)));
        }
    }
    Some(bits)
}

fn decimal(digits: &str) -> Option<Vec<Digit>> {
    // Longer ones would take quadratic time, and no tool writes them.
    const MAX_DIGITS: usize = 2000;
    let mut limbs: Vec<u32> = Vec::new();
    for digit in Some(digits).filter(|digits| digits.len() <= MAX_DIGITS)?.chars() {
        let mut carry = u64::from(digit.to_digit(10)?);
        for limb in &mut limbs {
            carry += u64::from(*limb) * 10;
            (*limb, carry) = (carry as u32, carry >> 32);
        }
        limbs.extend((carry > 0).then_some(carry as u32));
    }
    Some(
        limbs
            .iter()
            .flat_map(|limb| (0..32).map(move |bit| Digit::Bit(limb >> bit & 1 == 1)))
            .collect(),
    )
}
