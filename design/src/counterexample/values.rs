//! Inputs given by name, as in `a = 0x00ff`.

use rustc_hash::FxHashMap;

use crate::formats::text::excerpt;
use crate::{Error, Miter, likeliest, list_names};

pub(super) fn read(miter: &Miter, lines: &[(&str, u32)]) -> Result<Vec<bool>, Error> {
    let count = miter.obligation().xag.num_inputs();
    let mut ports: FxHashMap<String, Vec<usize>> =
        (0..count).map(|at| (miter.input_name(at), vec![at])).collect();
    ports.extend(miter.input_buses().into_iter().map(|bus| (bus.name, bus.bits)));
    let mut assignment = vec![None; count];
    for &(text, line) in lines {
        let Some((name, number)) = text.rsplit_once('=') else {
            return Err(Error::at(
                line,
                format!("expected `name = value`, found `{}`", excerpt(text)),
            ));
        };
        let (name, number) = (name.trim(), number.trim());
        let name = name.strip_prefix("v ").unwrap_or(name).trim_start();
        let positions = ports.get(name).ok_or_else(|| {
            let error = Error::at(line, format!("there is no input `{name}`"));
            match likeliest(name, ports.keys().map(String::as_str)) {
                Some(near) => error.with_help(format!("did you mean `{near}`?")),
                None => error,
            }
        })?;
        let width = positions.len();
        let bits = bits_of_number(number, width).ok_or_else(|| {
            let number = excerpt(number);
            Error::at(
                line,
                format!("`{number}` is no number that fits the {width} bits of `{name}`"),
            )
        })?;
        for (&position, bit) in positions.iter().zip(bits) {
            if assignment[position].replace(bit) == Some(!bit) {
                return Err(Error::at(line, format!("`{name}` is given two values")));
            }
        }
    }
    assignment.iter().copied().collect::<Option<_>>().ok_or_else(|| {
        let missing = (0..count).filter(|&at| assignment[at].is_none());
        Error::invalid(format!(
            "no value is given for {}",
            list_names(missing.map(|at| miter.input_name(at)))
        ))
    })
}

/// The `width` bits of a number that fits them, lowest first.
pub(crate) fn bits_of_number(number: &str, width: usize) -> Option<Vec<bool>> {
    let mut bits = bits(number).filter(|bits| !bits.iter().skip(width).any(|&bit| bit))?;
    bits.resize(width, false);
    Some(bits)
}

/// The bits of a number in hexadecimal (`0x`, `8'h`), binary (`0b`, `8'b`) or decimal.
fn bits(number: &str) -> Option<Vec<bool>> {
    let number = number.to_ascii_lowercase().replace('_', "");
    let number = match number.split_once('\'').and_then(|(_, rest)| rest.split_at_checked(1)) {
        Some(("h", digits)) => format!("0x{digits}"),
        Some(("b", digits)) => format!("0b{digits}"),
        Some(("d", digits)) => digits.to_owned(),
        _ => number,
    };
    let (digits, width) = match number.split_at_checked(2) {
        Some(("0x", digits)) if !digits.is_empty() => (digits, 4),
        Some(("0b", digits)) if !digits.is_empty() => (digits, 1),
        _ => {
            return number
                .parse::<u128>()
                .ok()
                .map(|value| (0..128).map(|bit| value >> bit & 1 == 1).collect());
        }
    };
    let digits: Vec<u32> =
        digits.chars().rev().map(|digit| digit.to_digit(1 << width)).collect::<Option<_>>()?;
    Some(digits.iter().flat_map(|digit| (0..width).map(move |bit| digit >> bit & 1 == 1)).collect())
}
