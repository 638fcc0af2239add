//! Traces of several cycles as waveforms and as AIGER witnesses.

use super::vcd::Dump;
use crate::buses::{Bus, digit};
use crate::formats::text::excerpt;
use crate::sequential::trace::{PHASES, Run, Stimulus};
use crate::{Error, Miter, OutputKind};

/// The level of each of the miter's inputs in one phase. Registers count as 0.
pub(crate) fn levels(miter: &Miter, stimulus: &Stimulus, run: &Run, moment: usize) -> Vec<bool> {
    let mut levels = vec![false; miter.obligation().xag.num_inputs()];
    for (&(position, is_clock), &level) in run.ports.iter().zip(&stimulus.cycles[moment / PHASES]) {
        levels[position] = level && (!is_clock || moment % PHASES == 1);
    }
    for &(input, level) in &miter.correspondence.tied[0] {
        levels[input] = level;
    }
    for &(input, level) in &miter.correspondence.tied[1] {
        let extra = miter.extra_inputs.iter().position(|&own| own == input);
        extra.into_iter().for_each(|extra| levels[miter.sides[0].inputs.len() + extra] = level);
    }
    levels
}

impl Miter {
    /// The inputs that are no registers, as buses.
    pub(crate) fn port_buses(&self) -> Vec<Bus> {
        let mut buses = self.input_buses();
        buses.retain(|bus| !self.is_state(bus.bits[0]));
        buses
    }

    /// The same for the outputs.
    pub(crate) fn own_output_buses(&self) -> Vec<Bus> {
        let mut buses = self.output_buses();
        buses.retain(|bus| self.points[bus.bits[0]].kind == OutputKind::Output);
        buses
    }
}

pub(super) fn waveform(miter: &Miter, stimulus: &Stimulus, run: &Run) -> Vec<String> {
    let (inputs, outputs) = (miter.port_buses(), miter.own_output_buses());
    let dump = |(moment, digits): (usize, &[Vec<char>; 2])| {
        let (mut dump, levels) = (Dump::default(), levels(miter, stimulus, run, moment));
        dump.scope("inputs", |dump| {
            inputs.iter().for_each(|bus| dump.variable("", bus, |at| digit(levels[at])))
        });
        for (scope, digits) in ["gold", "revised"].into_iter().zip(digits) {
            dump.scope(scope, |dump| {
                outputs.iter().for_each(|bus| dump.variable("", bus, |at| digits[at]))
            });
        }
        dump
    };
    Dump::lines(run.outputs.iter().enumerate().map(dump))
}

/// The row of registers has the gold design's and then the revised one's.
pub(super) fn witness(stimulus: &Stimulus, run: &Run) -> Vec<String> {
    let output = run.failure.as_ref().map_or(0, |failure| failure.outputs[0]);
    let registers =
        stimulus.power_up.iter().flatten().map(|value| value.map_or('x', digit)).collect();
    let cycles =
        stimulus.cycles.iter().map(|ports| ports.iter().map(|&level| digit(level)).collect());
    ["1".to_owned(), format!("b{output}"), registers]
        .into_iter()
        .chain(cycles)
        .chain([".".to_owned()])
        .collect()
}

/// The stimulus in a witness, if it is of the kind that [`witness`] writes. `lines` are all of them.
pub(super) fn read(miter: &Miter, lines: &[(&str, u32)]) -> Option<Result<Stimulus, Error>> {
    let counts = [&miter.sides[0], miter.sides.get(1)?].map(|side| side.design.registers.len());
    let ports = (0..miter.obligation().xag.num_inputs()).filter(|&at| !miter.is_state(at)).count();
    let [("1", _), _, (registers, line), rows @ .., (".", _)] = lines else { return None };
    if counts == [0; 2]
        || registers.len() != counts[0] + counts[1]
        || counts[1] == 0 && rows.len() < 2 && !registers.contains('x')
    {
        return None;
    }
    let values = |text: &str, line: u32, count: usize| {
        let value = |digit: char| {
            digit.to_digit(2).map(|bit| Some(bit == 1)).or((digit == 'x').then_some(None))
        };
        let values: Option<Vec<Option<bool>>> = text.chars().map(value).collect();
        values.filter(|values| values.len() == count).ok_or_else(|| {
            Error::at(
                line,
                format!("expected a row of {count} times 0, 1 or x, found `{}`", excerpt(text)),
            )
            .with_help("give the files and options of the check that wrote it")
        })
    };
    let stimulus = || {
        let mut gold = values(registers, *line, counts[0] + counts[1])?;
        let revised = gold.split_off(counts[0]);
        let cycle = |&(text, line): &(&str, u32)| {
            Ok(values(text, line, ports)?.into_iter().map(|level| level == Some(true)).collect())
        };
        let cycles: Vec<Vec<bool>> = rows.iter().map(cycle).collect::<Result<_, Error>>()?;
        let stimulus = Stimulus::with_values(miter, [gold, revised], cycles)
            .filter(|own| !own.cycles.is_empty());
        stimulus.ok_or_else(|| {
            Error::at(*line, "the witness has no cycle, or these designs cannot be run")
        })
    };
    Some(stimulus())
}
