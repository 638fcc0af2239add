//! Cells whose inputs are all constants become constants. That is how parameters, indices and loop
//! counters get their values, and it keeps the zeros that pad a number from being drawn as gates.

use super::builder::Builder;
use super::{Bits, Kind, Net, ONE, ZERO};
use crate::Error;

/// The value of some constant bits, if it fits.
pub(super) fn number(bits: &[Net], is_signed: bool) -> Option<i64> {
    let sign = if is_signed && bits.last() == Some(&ONE) { -1 } else { 0 };
    bits.iter().try_rfold(sign, |high: i64, &bit| {
        high.checked_mul(2).filter(|_| bit <= ONE).map(|high| high + i64::from(bit))
    })
}

pub(super) fn constant(value: i64, width: usize) -> Bits {
    (0..width).map(|bit| (value >> bit.min(63) & 1) as Net).collect()
}

/// The bits cut or widened, as an assignment does.
pub(super) fn resized(mut bits: Bits, width: usize, is_signed: bool) -> Bits {
    let fill = bits.last().copied().filter(|_| is_signed).unwrap_or(ZERO);
    bits.resize(width, fill);
    bits
}

/// The bits without those that widening would put back.
fn trimmed(mut bits: Bits, is_signed: bool) -> Bits {
    while matches!(bits[..], [.., below, top] if top == if is_signed { below } else { ZERO }) {
        bits.pop();
    }
    bits
}

/// A gate's output when `ones` of its `count` inputs are 1.
pub(super) fn gate_output(kind: Kind, ones: usize, count: usize) -> bool {
    let plain = kind.uninverted();
    (plain != kind)
        ^ match plain {
            Kind::And => ones == count,
            Kind::Xor => ones % 2 == 1,
            _ => ones > 0,
        }
}

fn operate(kind: Kind, a: i64, b: i64) -> Option<i64> {
    match kind {
        Kind::Add => a.checked_add(b),
        Kind::Subtract => a.checked_sub(b),
        Kind::Multiply => a.checked_mul(b),
        Kind::Divide => a.checked_div(b),
        Kind::Remainder => a.checked_rem(b),
        Kind::Equal => Some((a == b).into()),
        Kind::Unequal => Some((a != b).into()),
        Kind::Less => Some((a < b).into()),
        Kind::AtMost => Some((a <= b).into()),
        Kind::Greater => Some((a > b).into()),
        Kind::AtLeast => Some((a >= b).into()),
        _ => None,
    }
}

impl Builder {
    /// A row of gates over inputs of one width.
    pub(super) fn gates(&mut self, kind: Kind, mut inputs: Vec<Bits>) -> Result<Bits, Error> {
        let full = inputs.first().map_or(0, Vec::len);
        let is_live = |&bit: &usize| inputs.iter().any(|pin| pin[bit] > ONE);
        let width = (0..full).rfind(is_live).map_or(0, |top| top + 1);
        let ones = |bit: usize| inputs.iter().filter(|pin| pin[bit] == ONE).count();
        let upper: Bits =
            (width..full).map(|bit| gate_output(kind, ones(bit), inputs.len()).into()).collect();
        inputs.iter_mut().for_each(|pin| pin.truncate(width));
        let lower = if width > 0 { self.cell(kind, inputs, width)? } else { Bits::new() };
        Ok([lower, upper].concat())
    }

    pub(super) fn mux(&mut self, select: Net, low: Bits, high: Bits) -> Result<Bits, Error> {
        let width = low.len();
        match select {
            ONE => Ok(high),
            _ if select == ZERO || low == high => Ok(low),
            _ => self.cell(Kind::Mux, vec![vec![select], low, high], width),
        }
    }

    /// Arithmetic or a comparison. The cell widens its operands itself.
    pub(super) fn operator(
        &mut self,
        kind: Kind,
        operands: [Bits; 2],
        is_signed: bool,
        width: usize,
    ) -> Result<Bits, Error> {
        let [a, b] = operands.map(|bits| trimmed(bits, is_signed));
        let values = number(&a, is_signed).zip(number(&b, is_signed));
        if let Some(value) = values.and_then(|(a, b)| operate(kind, a, b)) {
            return Ok(constant(value, width));
        }
        let output = self.cell(kind, vec![a, b], width)?;
        self.last_cell().is_signed = is_signed;
        Ok(output)
    }

    /// A shift, which by a constant is only wiring. If `is_signed`, the sign comes in from the left.
    pub(super) fn shift(
        &mut self,
        kind: Kind,
        bits: Bits,
        amount: Bits,
        is_signed: bool,
        width: usize,
    ) -> Result<Bits, Error> {
        let Some(amount) = number(&amount, false) else {
            let output =
                self.cell(kind, vec![trimmed(bits, is_signed), trimmed(amount, false)], width)?;
            self.last_cell().is_signed = is_signed;
            return Ok(output);
        };
        let amount = amount.min(bits.len().max(width) as i64) as usize;
        Ok(match kind {
            Kind::ShiftLeft => resized([vec![ZERO; amount], bits].concat(), width, false),
            _ => resized(bits, amount + width, is_signed).split_off(amount),
        })
    }
}
