//! The lines and the packed numbers of an AIGER file.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::gates::Use;
use crate::Error;

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    offset: usize,
    /// The lines read so far, until packed bytes make lines meaningless.
    line: Option<u32>,
    line_start: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Scanner { bytes, offset: 0, line: Some(0), line_start: 0 }
    }

    pub fn remaining(&self) -> usize {
        self.bytes.len() - self.offset
    }

    /// An error at the line last read.
    pub fn error(&self, message: impl Into<String>) -> Error {
        match self.line {
            Some(line) => Error::at(line.max(1), message),
            None => Error::invalid(message).at_byte(self.line_start),
        }
    }

    /// The next line that is not blank, trimmed.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        while self.offset < self.bytes.len() {
            let rest = &self.bytes[self.offset..];
            let length = rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len());
            self.line_start = self.offset;
            self.offset += rest.len().min(length + 1);
            self.line = self.line.map(|line| line + 1);
            let line = rest[..length].trim_ascii();
            if !line.is_empty() {
                return Some(line);
            }
        }
        None
    }

    /// The next line, which holds `count` literals that make up `what`.
    pub fn row(
        &mut self,
        what: &str,
        count: RangeInclusive<usize>,
    ) -> Result<SmallVec<[Use; 3]>, Error> {
        let Some(text) = self.line() else {
            return Err(cut_short(self.error(format!("the file ends where {what} should follow"))));
        };
        let line = self.line.unwrap_or(0);
        let row: Option<SmallVec<[Use; 3]>> =
            words(text).map(|word| Some(Use { literal: number(word)?, line })).collect();
        row.filter(|row| count.contains(&row.len())).ok_or_else(|| {
            self.error(format!("expected {what}, found `{}`", excerpt(text)))
                .with_help("check the counts in the header against the lines that follow")
        })
    }

    /// Marks the start of a packed gate, for errors.
    #[inline]
    pub fn start_gate(&mut self) {
        (self.line, self.line_start) = (None, self.offset);
    }

    /// A number packed seven bits to a byte, low bits first.
    #[inline]
    pub fn packed(&mut self) -> Result<u64, Error> {
        let mut value = 0;
        for shift in (0..35).step_by(7) {
            let Some(&byte) = self.bytes.get(self.offset) else {
                return Err(cut_short(self.error("the file ends in the middle of its gates")));
            };
            self.offset += 1;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(self.error("a gate's packed number has more than 32 bits"))
    }
}

pub(super) fn cut_short(error: Error) -> Error {
    error.with_help("the file is truncated or its header is wrong; write or copy it again")
}

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub(super) fn number(word: &[u8]) -> Option<u64> {
    let digit = |value: u64, byte: &u8| {
        value.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into())
    };
    word.iter().try_fold(0, digit).filter(|_| !word.is_empty())
}

/// The start of a line, fit to print.
pub(super) fn excerpt(line: &[u8]) -> String {
    line[..line.len().min(40)].escape_ascii().to_string()
}
