//! Verilog's built-in gates and switches, and drive strengths.

use smallvec::{SmallVec, smallvec};

use super::Parser;
use super::expression::Bits;
use crate::Error;
use crate::netlist::{Primitive, Strength, Wire};

#[derive(Clone, Copy)]
pub(super) enum Gate {
    /// With whether it inverts.
    Logic(Primitive, bool),
    /// `buf` or `not`, which may have many outputs.
    Buffer(bool),
    TriState {
        inverts: bool,
        is_active_low: bool,
    },
    /// `nmos` or `pmos`, which pass a z on.
    Switch {
        is_active_low: bool,
    },
    Cmos,
    Pull(bool),
}

impl Gate {
    pub fn named(word: &str) -> Option<Gate> {
        Some(match word {
            "buf" | "not" => Gate::Buffer(word == "not"),
            "bufif0" | "bufif1" | "notif0" | "notif1" => Gate::TriState {
                inverts: word.starts_with('n'),
                is_active_low: word.ends_with('0'),
            },
            "nmos" | "pmos" => Gate::Switch { is_active_low: word == "pmos" },
            "cmos" => Gate::Cmos,
            "pullup" | "pulldown" => Gate::Pull(word == "pullup"),
            _ => {
                return Primitive::named(word)
                    .map(|(primitive, inverts)| Gate::Logic(primitive, inverts));
            }
        })
    }
}

/// The strength that a word like `weak1` gives, and the level that it is for.
pub(super) fn strength(word: &str) -> Option<(Strength, usize)> {
    let strength = match word.strip_suffix(['0', '1'])? {
        "highz" => Strength::None,
        "weak" => Strength::Weak,
        "pull" => Strength::Pull,
        "strong" => Strength::Strong,
        "supply" => Strength::Supply,
        _ => return None,
    };
    Some((strength, usize::from(word.ends_with('1'))))
}

impl Parser<'_> {
    /// The strengths for 0 and 1 of `(weak0, strong1)` if that comes next, else `usual`.
    pub(super) fn strengths(&mut self, usual: Strength) -> Result<[Strength; 2], Error> {
        let mut strengths = [usual; 2];
        if self.lexer.opens_strength() {
            while self.lexer.eat("(")? || self.lexer.eat(",")? {
                let (strength, level) = strength(self.lexer.name()?)
                    .ok_or_else(|| self.lexer.expected("a strength"))?;
                strengths[level] = strength;
            }
            self.lexer.expect(")")?;
        }
        Ok(strengths)
    }

    pub(super) fn gates(&mut self, gate: Gate) -> Result<(), Error> {
        self.lexer.advance()?;
        let usual = if matches!(gate, Gate::Pull(_)) { Strength::Pull } else { Strength::Strong };
        let mut strengths = self.strengths(usual)?;
        if let Gate::Pull(level) = gate {
            strengths = [strengths[usize::from(level)]; 2];
        }
        self.skip_delay()?;
        self.each_instance(|parser, _, range| {
            let count =
                range.map_or(1, |(left, right)| (left.abs_diff(right) as usize).saturating_add(1));
            let mut terminals: SmallVec<[Bits; 3]> = smallvec![parser.expression()?.bits];
            while parser.lexer.eat(",")? {
                terminals.push(parser.expression()?.bits);
            }
            let is_lone = |bits: &Bits| {
                bits.len() == 1 || count == 1 && bits[1..].iter().all(|bit| bit.is_constant())
            };
            if let Some(bits) = terminals.iter().find(|bits| bits.len() != count && !is_lone(bits))
            {
                let message = format!("a gate's terminal has {} bits, not {count}", bits.len());
                return Err(Error::at(parser.line, message));
            }
            terminals.iter().try_for_each(|_| parser.spend(count - 1))?;
            (0..count).try_for_each(|index| {
                let own = terminals.iter().map(|bits| bits[index.min(bits.len() - 1)]);
                parser.gate(gate, strengths, own.collect())
            })
        })
    }

    fn gate(
        &mut self,
        gate: Gate,
        strengths: [Strength; 2],
        mut terminals: Bits,
    ) -> Result<(), Error> {
        let module = &mut self.module;
        let first_input = if let Gate::Buffer(_) = gate { terminals.len().max(2) - 1 } else { 1 };
        let (outputs, inputs) = terminals.split_at_mut(first_input);
        let value = match (gate, inputs) {
            (Gate::Logic(primitive, inverts), inputs @ [_, ..]) => {
                let value = module.reduce(primitive, inputs) ^ inverts;
                module.buffered(value)
            }
            (Gate::Buffer(inverts), &mut [input]) => module.buffered(input ^ inverts),
            (Gate::TriState { inverts, is_active_low }, &mut [input, control]) => {
                module.tri_state(input ^ inverts, control ^ is_active_low)
            }
            (Gate::Switch { is_active_low }, &mut [input, control]) => {
                let z = module.floating();
                module.mux(control ^ is_active_low, input, z)
            }
            (Gate::Cmos, &mut [input, high, low]) => {
                let (is_on, z) = (module.or(high, !low), module.floating());
                module.mux(is_on, input, z)
            }
            (Gate::Pull(level), []) => Wire::FALSE ^ level,
            (_, []) => return Err(Error::at(self.line, "a gate needs an output and an input")),
            (_, inputs) => {
                let message = format!("this gate cannot take {} inputs", inputs.len());
                return Err(Error::at(self.line, message));
            }
        };
        for &mut output in outputs {
            if !module.is_named_net(output) {
                return Err(Error::at(
                    self.line,
                    "a gate's output, which comes first, must be a net",
                ));
            }
            module.drive_with(output.net(), value, strengths, self.line)?;
        }
        Ok(())
    }
}
