//! Verilog's literals.

use crate::Error;
use crate::formats::limits::{self, exceeded};
use crate::formats::text::excerpt;

/// A bit of a literal; `None` is x or z.
pub(super) type Digit = Option<bool>;

pub(super) struct Literal {
    /// Least significant first.
    pub bits: Vec<Digit>,
    /// What a wider context adds above them, if the expression is unsigned.
    pub fill: Digit,
    pub is_signed: bool,
}

pub(super) fn parse(text: &str) -> Result<Literal, Error> {
    let malformed = || Error::invalid(format!("`{}` is not a number", excerpt(text)));
    let plain = text.to_ascii_lowercase().replace(['_', ' '], "");
    let (size, body) = plain.split_once('\'').unwrap_or(("", ""));
    if let ("", "0" | "1" | "x" | "z") = (size, body) {
        let fill = body.parse::<u8>().ok().map(|bit| bit == 1);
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
        "d" if matches!(digits, "x" | "z" | "?") => Some(vec![None]),
        "d" => decimal(digits),
        _ => None,
    }
    .filter(|_| !digits.is_empty())
    .ok_or_else(malformed)?;
    let padding = bits.last().map_or(Some(false), |top| top.and(Some(false)));
    let significant = bits.iter().rposition(|&bit| bit != Some(false)).map_or(0, |top| top + 1);
    bits.resize(width.unwrap_or(significant.max(32)), padding);
    Ok(Literal { bits, fill: if width.is_some() { Some(false) } else { padding }, is_signed })
}

fn power_of_two_digits(digits: &str, width: u32) -> Option<Vec<Digit>> {
    let mut bits = Vec::new();
    for digit in digits.chars().rev() {
        let value =
            if matches!(digit, 'x' | 'z' | '?') { None } else { Some(digit.to_digit(1 << width)?) };
        bits.extend((0..width).map(|bit| value.map(|value| value >> bit & 1 == 1)));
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
    Some(limbs.iter().flat_map(|limb| (0..32).map(move |bit| Some(limb >> bit & 1 == 1))).collect())
}
