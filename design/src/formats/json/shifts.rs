//! Shifts and part-selects, as barrel shifters that move by the amount's lowest bit first.

use rustc_hash::FxHashMap;

use super::cell::{Cell, Shift};
use super::lower::Lowering;
use super::syntax::Bit;
use crate::Error;
use crate::netlist::Wire;

/// The operand of a shift, continued without end on both sides.
pub(super) struct Source<'a> {
    bits: &'a [Bit],
    /// It is extended with `extension` up to `width`. All else is `fill`.
    width: usize,
    extension: Bit,
    fill: Bit,
}

impl<'a> Source<'a> {
    pub fn of(cell: &'a Cell<'_>, shift: Shift) -> Self {
        let bits = &cell.inputs[0];
        let sign = bits.last().copied().filter(|_| cell.is_signed[0]).unwrap_or(Bit::ZERO);
        let (extension, fill) = match shift {
            Shift::Arithmetic => (sign, sign),
            Shift::Select => (Bit::X, Bit::X),
            Shift::Left | Shift::Right | Shift::Either => (sign, Bit::ZERO),
        };
        Source { bits, width: bits.len().max(cell.output.len()), extension, fill }
    }

    pub fn at(&self, place: i64) -> Bit {
        match usize::try_from(place) {
            Ok(place) if place < self.width => *self.bits.get(place).unwrap_or(&self.extension),
            _ => self.fill,
        }
    }
}

struct Shifter<'a> {
    source: Source<'a>,
    /// The select of each stage and how far it moves to the right, the first stage first.
    stages: Vec<(Wire, i64)>,
    /// The amount moves everything out.
    overflows: Wire,
    /// Only the multiplexers that the result needs are made, so a bit-select is one tree.
    made: FxHashMap<(usize, i64), Wire>,
}

impl Shifter<'_> {
    /// The bit at `place` after some of the stages.
    fn after(&mut self, work: &mut Lowering<'_>, stages: usize, place: i64) -> Wire {
        if let Some(&wire) = self.made.get(&(stages, place)) {
            return wire;
        }
        let wire = match self.stages[..stages].last().copied() {
            None => {
                let [own, fill] =
                    [self.source.at(place), self.source.fill].map(|bit| work.wire(bit));
                work.gates.mux(self.overflows, fill, own)
            }
            Some((Wire::FALSE, _)) => return self.after(work, stages - 1, place),
            Some((Wire::TRUE, step)) => return self.after(work, stages - 1, place + step),
            Some((select, step)) => {
                let [moved, kept] =
                    [place + step, place].map(|own| self.after(work, stages - 1, own));
                work.gates.mux(select, moved, kept)
            }
        };
        self.made.insert((stages, place), wire);
        wire
    }
}

impl Lowering<'_> {
    pub fn shift(&mut self, cell: &Cell<'_>, shift: Shift) -> Result<Vec<Wire>, Error> {
        let (source, amount) = (Source::of(cell, shift), self.plain_word(&cell.inputs[1]));
        let is_signed = cell.is_signed[1] && !amount.is_empty();
        let reach = if shift == Shift::Left { cell.output.len() } else { source.width };
        let digits = reach.next_power_of_two().ilog2() as usize + 1 + usize::from(is_signed);
        let (low, high) = amount.split_at(digits.min(amount.len()));
        let direction = if shift == Shift::Left { -1 } else { 1 };
        let mut stages: Vec<(Wire, i64)> =
            low.iter().zip(0..).map(|(&bit, at)| (bit, direction << at)).collect();
        let mut sign = Wire::FALSE;
        if is_signed {
            stages.rotate_right(1);
            (sign, stages[0].1) = (stages[0].0, -stages[0].1);
        }
        let varying = low.iter().filter(|bit| !bit.is_constant()).count();
        self.gates.reserve("this shift", &[cell.output.len(), varying + 1])?;
        let overflows = self.gates.differ(high, &vec![sign; high.len()]);
        let mut shifter = Shifter { source, stages, overflows, made: FxHashMap::default() };
        let moved =
            (0..cell.output.len() as i64).map(|place| shifter.after(self, low.len(), place));
        let (moved, unknown) = (moved.collect(), self.any_unknown(&cell.inputs[1..]));
        Ok(self.x_where(unknown, moved))
    }
}
