//! Running the designs as they were read over many cycles, apart from the product machine.
//!
//! A cycle has three phases: the inputs change while the clocks are low, the clocks that pulse rise,
//! and they fall. After each, registers react until nothing changes. A bit that is not known at
//! power-up, or has loaded an x, stays unknown, so a difference that shows owes nothing to its value.

use fastlec_core::xag::Lit;

use crate::miter::Point;
use crate::sequential::machine::Machine;
use crate::sequential::ternary::{self, Ternary};
use crate::{Design, Value};

/// Rounds of reaction in one phase. What still changes after them oscillates.
const MAX_ROUNDS: usize = 64;

pub(crate) const PHASES: usize = 3;

struct Side<'a> {
    design: &'a Design,
    values: Vec<Ternary>,
    /// Each register's clock, as last seen.
    clocks: Vec<Option<Ternary>>,
    /// For each register, the patterns in which it has been loaded.
    loaded: Vec<u64>,
}

pub(super) struct Stepper<'a> {
    machine: &'a Machine<'a>,
    pub is_clock: Vec<bool>,
    sides: [Side<'a>; 2],
    /// The patterns that have met the constraints so far.
    allowed: u64,
    /// The gates simulated so far.
    pub work: usize,
}

impl<'a> Stepper<'a> {
    /// `start` has a value for each register of each design.
    pub fn new(machine: &'a Machine<'a>, start: &[Vec<Ternary>; 2]) -> Self {
        let sides = [0, 1].map(|side| {
            let design = machine.designs[side];
            let mut values = vec![Ternary::default(); design.xag.num_nodes()];
            values[1 + design.inputs.len()..][..start[side].len()].copy_from_slice(&start[side]);
            Side {
                design,
                values,
                clocks: vec![None; start[side].len()],
                loaded: vec![0; start[side].len()],
            }
        });
        Stepper { machine, is_clock: clock_ports(machine), sides, allowed: !0, work: 0 }
    }

    /// Whether outputs can be compared in this phase. A design without clocks has only the first.
    pub fn is_observed(&self, phase: usize) -> bool {
        phase == 0 || !self.machine.has_implicit_clock()
    }

    /// `ports` has a word for each port. That of a clock says whether it pulses.
    pub fn run_phase(&mut self, ports: &[u64], phase: usize) {
        let mut levels = vec![Ternary::default()];
        let level = |(&word, &is_clock): (&u64, &bool)| {
            Ternary::known(if is_clock && phase != 1 { 0 } else { word })
        };
        levels.extend(ports.iter().zip(&self.is_clock).map(level));
        for (side, port_of) in self.sides.iter_mut().zip(&self.machine.port_of) {
            side.values[1..]
                .iter_mut()
                .zip(port_of)
                .for_each(|(own, &port)| *own = Ternary::at(&levels, port));
            self.work += side.settle(phase == 1) * side.values.len();
            let constraints = side.design.constraints.iter().filter(|_| phase == 0);
            self.allowed = constraints.fold(self.allowed, |all, &own| all & side.at(own).ones());
        }
    }

    /// The patterns in which a point surely fails.
    pub fn failures(&self, point: &Point) -> u64 {
        let [gold, revised] =
            [0, 1].map(|side| point.values[side].rails().map(|rail| self.sides[side].at(rail)));
        let excused =
            (0..2).fold(0, |any, side| any | self.sides[side].at(point.dont_cares[side]).maybe());
        let has_bit = !gold[1].maybe() & (gold[0].differs(revised[0]) | revised[1].ones());
        (has_bit | gold[2].ones() & !revised[2].maybe()) & self.allowed & !excused
    }

    /// `0`, `1`, `x` or `z`, in the first pattern.
    pub fn digit(&self, side: usize, value: Value) -> char {
        match value.rails().map(|rail| self.sides[side].at(rail).lane(0)) {
            [_, _, Some(true)] => 'z',
            [Some(bit), Some(false), _] => crate::buses::digit(bit),
            _ => 'x',
        }
    }

    /// Whether a register has been loaded, in the first pattern.
    pub fn is_loaded(&self, side: usize, register: usize) -> bool {
        self.sides[side].loaded[register] & 1 == 1
    }
}

/// The ports that flip-flops are clocked by, and those with a clock's name that reach a clock pin.
pub(super) fn clock_ports(machine: &Machine<'_>) -> Vec<bool> {
    let mut is_clock = vec![false; 1 + machine.ports.len()];
    machine.ticks.iter().for_each(|(root, _)| is_clock[root.node().index()] = true);
    for (design, ports) in machine.designs.iter().zip(&machine.port_of) {
        let reached =
            design.xag.reached_from(design.registers.iter().filter_map(|own| Some(own.clock?.bit)));
        for (input, port) in ports.iter().enumerate().filter(|(input, _)| reached[1 + input]) {
            let name = design.input_name(input).to_ascii_lowercase();
            is_clock[port.node().index()] |= name.ends_with("clk") || name.ends_with("clock");
        }
    }
    is_clock.split_off(1)
}

impl Side<'_> {
    fn at(&self, lit: Lit) -> Ternary {
        Ternary::at(&self.values, lit)
    }

    fn read(&self, value: Value) -> Ternary {
        let bit = self.at(value.bit);
        Ternary { unknown: bit.unknown | self.at(value.unknown).maybe(), ..bit }
    }

    /// Returns the rounds that it took. `ticks` is the edge of the implicit clock.
    fn settle(&mut self, ticks: bool) -> usize {
        let first_state = 1 + self.design.inputs.len();
        for round in 1.. {
            ternary::simulate(&self.design.xag, &mut self.values);
            let mut changes = Vec::new();
            for (index, register) in self.design.registers.iter().enumerate() {
                let clock = register
                    .clock
                    .filter(|_| !register.timing.is_level)
                    .map(|clock| self.read(clock));
                let edge = match (std::mem::replace(&mut self.clocks[index], clock), clock) {
                    (Some(before), Some(now)) => before.flipped(true).and(now),
                    _ => Ternary::of(Some(register.clock.is_none() && ticks && round == 1)),
                };
                let (old, forced) = (self.values[first_state + index], self.read(register.forced));
                let mut new = forced.select(
                    self.read(register.forced_to),
                    edge.select(self.read(register.next), old),
                );
                self.loaded[index] |= edge.bits | forced.bits;
                if round >= MAX_ROUNDS {
                    new =
                        Ternary { unknown: old.unknown | new.unknown | old.bits ^ new.bits, ..old };
                }
                changes.extend((new != old).then_some((index, new)));
            }
            if changes.is_empty() {
                return round;
            }
            changes.into_iter().for_each(|(index, new)| self.values[first_state + index] = new);
        }
        unreachable!("more and more becomes unknown")
    }
}
