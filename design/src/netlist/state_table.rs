//! The flip-flop or latch that a table of transitions describes: a sequential UDP of Verilog, or a
//! `statetable` of Liberty.
//!
//! The table is run on every change of one input. Inputs on which all changes end in one value
//! force that value, and the one edge that changes the state elsewhere is the clock. A table that
//! this does not explain is refused.

use super::{Controls, Module, Wire};
use crate::Reset;
use crate::formats::logic::Synthesiser;

/// More would take long, and no library needs them.
const MAX_INPUTS: usize = 10;

/// What a row asks of one input: a set of moves from 0 or 1 to 0 or 1.
#[derive(Clone, Copy, PartialEq)]
pub struct Moves(u8);

impl Moves {
    pub fn such_that(allows: impl Fn(bool, bool) -> bool) -> Moves {
        Moves((0..4).map(|bit| u8::from(allows(bit & 2 != 0, bit & 1 != 0)) << bit).sum())
    }

    fn allows(self, before: bool, after: bool) -> bool {
        self.0 >> (2 * u8::from(before) + u8::from(after)) & 1 == 1
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Next {
    Value(bool),
    Hold,
    Unknown,
}

#[derive(Clone)]
pub struct Row {
    pub inputs: Vec<Moves>,
    /// Whether it applies in state 0, and in state 1.
    pub states: [bool; 2],
    pub next: Next,
}

/// Of the rows that apply, the first counts. Inputs are the bits of a number.
struct Table<'a> {
    rows: &'a [Row],
    inputs: usize,
}

impl Table<'_> {
    /// The next state, or `None` for x.
    fn step(&self, before: usize, after: usize, state: bool) -> Option<bool> {
        let applies = |row: &&Row| {
            let mut moves = row.inputs.iter().enumerate();
            row.states[usize::from(state)]
                && moves
                    .all(|(at, moves)| moves.allows(before >> at & 1 == 1, after >> at & 1 == 1))
        };
        match self.rows.iter().find(applies)?.next {
            Next::Value(value) => Some(value),
            Next::Hold => Some(state),
            Next::Unknown => None,
        }
    }

    /// What the inputs `at` force, if they do.
    fn forced(&self, at: usize) -> Next {
        let from = |before: usize| [false, true].map(|state| self.step(before, at, state));
        let changes = (0..self.inputs).map(|input| from(at ^ 1 << input));
        let defined: Vec<_> = changes.filter(|ends| *ends != [None; 2]).collect();
        match (from(at), &defined[..]) {
            ([Some(a), Some(b)], _) if a == b => Next::Value(a),
            ([None, None], []) => Next::Unknown,
            // A latch may be written with edges alone. One edge by itself is a clock.
            ([None, None], [[Some(value), _], _, ..])
                if defined.as_flattened().iter().all(|end| *end == Some(*value)) =>
            {
                Next::Value(*value)
            }
            _ => Next::Hold,
        }
    }

    /// The inputs, each with its new level, whose move changes a state that is not forced.
    fn clocks(&self, forced: &[Next]) -> Vec<(usize, bool)> {
        let is_clock = |&(input, level): &(usize, bool)| {
            (0..forced.len()).any(|after| {
                let before = after ^ 1 << input;
                let changes = |state: bool| {
                    forced[before] != Next::Value(!state)
                        && self.step(before, after, state) == Some(!state)
                };
                (after >> input & 1 == 1) == level
                    && forced[after] == Next::Hold
                    && (changes(false) || changes(true))
            })
        };
        (0..self.inputs)
            .flat_map(|input| [(input, false), (input, true)])
            .filter(is_clock)
            .collect()
    }
}

impl Module {
    /// Adds the register that `rows` describe, and returns its output or what is wrong with them.
    pub fn state_table(
        &mut self,
        rows: &[Row],
        inputs: &[Wire],
        reset: Reset,
    ) -> Result<Wire, String> {
        if inputs.len() > MAX_INPUTS {
            return Err(format!("its table has more than {MAX_INPUTS} inputs"));
        }
        let table = Table { rows, inputs: inputs.len() };
        let forced: Vec<Next> = (0..1 << inputs.len()).map(|at| table.forced(at)).collect();
        let mut synthesiser = Synthesiser::default();
        let mut function =
            |module: &mut Module, inputs: &[Wire], value: &dyn Fn(usize) -> Option<bool>| {
                let [bit, unknown] = [Some(true), None].map(|wanted| {
                    let bits: Vec<bool> =
                        (0..1 << inputs.len()).map(|at| value(at) == wanted).collect();
                    module.stamp(&synthesiser.lut(&bits), inputs)
                });
                if unknown == Wire::FALSE {
                    return bit;
                }
                let x = module.undefined();
                module.mux(unknown, x, bit)
            };
        let is_forced = function(self, inputs, &|at| Some(forced[at] != Next::Hold));
        let forced_to = function(self, inputs, &|at| match forced[at] {
            Next::Unknown => None,
            other => Some(other == Next::Value(true)),
        });
        let (input, level) = match table.clocks(&forced)[..] {
            [] => {
                return Ok(
                    self.register(forced_to, &Controls { reset, ..Controls::latch(is_forced) })
                );
            }
            [only] => only,
            _ => return Err("its table changes state on more than one edge".to_owned()),
        };
        let state = self.net(Default::default(), 0);
        let with_state: Vec<Wire> = inputs.iter().copied().chain([state.wire()]).collect();
        let data = function(self, &with_state, &|at| {
            let after = at & (forced.len() - 1) & !(1 << input) | usize::from(level) << input;
            match forced[after] {
                Next::Hold => table.step(after ^ 1 << input, after, at >= forced.len()),
                other => Some(other == Next::Value(true)),
            }
        });
        let overrides =
            Vec::from_iter((is_forced != Wire::FALSE).then_some((is_forced, forced_to)));
        let controls = Controls { reset, overrides, ..Controls::flip_flop(inputs[input] ^ !level) };
        let output = self.register(data, &controls);
        self.drive(state, output, 0).map_err(|error| error.message().to_owned())?;
        Ok(output)
    }
}
