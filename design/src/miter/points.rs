//! What a miter compares: outputs, and each part of a pair of registers.

use fastlec_core::engine::Pair;
use fastlec_core::xag::{Lit, Xag};
use serde::{Deserialize, Serialize};

use crate::matching::{Correspondence, Partners};
use crate::{Design, Edition, Notes, Register, Reset, Value, list_names};

/// The input that ABC adds to clock all registers when it writes Verilog.
const ABC_CLOCK: &str = "clock";

/// What a compared pair is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OutputKind {
    /// A primary output, or an input of a black box.
    Output,
    /// The next value of a register.
    NextState,
    /// The clock of a register, taken as active high.
    Clock,
    /// The value of a register at power-up.
    ResetValue,
    /// Whether a register is a latch (1) or a flip-flop (0).
    LevelSensitivity,
    /// Whether an asynchronous set, reset or load of a flip-flop is active.
    AsyncControl,
}

/// One comparison, in the designs' own literals.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub kind: OutputKind,
    /// Among each design's outputs or registers.
    pub positions: [usize; 2],
    pub values: [Value; 2],
    pub dont_cares: [Lit; 2],
}

impl Point {
    pub fn new(kind: OutputKind, positions: [usize; 2], values: [Value; 2]) -> Point {
        Point { kind, positions, values, dont_cares: [Lit::FALSE; 2] }
    }
}

/// Two literals that differ exactly where `care` holds and the values are not the same of 0, 1, x
/// and z. The bits stay apart, so that the sweep can merge them.
pub(crate) fn pair_of(xag: &mut Xag, [gold, revised]: [Value; 2], care: Lit) -> Pair {
    let has_bit = xag.and(care, !gold.unknown);
    let [a, b] = [gold, revised].map(|value| xag.and(value.bit, has_bit));
    let (kind, z) =
        (xag.xor(gold.unknown, revised.unknown), xag.xor(gold.floating, revised.floating));
    let is_odd = xag.or(kind, z);
    let fails = xag.and(care, is_odd);
    Pair(a, xag.mux(fails, !a, b))
}

/// Whether `design` is clocked by an input that ABC has added, which `other` cannot have.
pub(crate) fn has_added_clock(
    design: &Design,
    other: &Design,
    is_shared: impl Fn(usize) -> bool,
) -> bool {
    let only_clock = |design: &Design| {
        let clock = design.registers.first()?.clock?.bit;
        let is_on_it = |register: &Register| register.clock.is_some_and(|own| own.bit == clock);
        let input = design.port_input(clock).filter(|_| !clock.is_complemented());
        input.filter(|_| design.registers.iter().all(is_on_it))
    };
    only_clock(design)
        .is_some_and(|input| !is_shared(input) && design.input_name(input) == ABC_CLOCK)
        && only_clock(other).is_some()
}

/// Lists the points of paired registers.
pub(super) struct RegisterPoints<'a> {
    pub designs: [&'a Design; 2],
    pub correspondence: &'a Correspondence,
    /// Where each design's nodes lie in the miter, as far as clocks and overrides go.
    pub place: &'a dyn Fn(usize, Value) -> Option<Value>,
}

impl RegisterPoints<'_> {
    /// The next states, then whichever other parts are not plainly the same.
    pub fn list(&self, notes: &mut Notes) -> Vec<Point> {
        let (mut next_states, mut others) = (Vec::new(), Vec::new());
        let (mut half_stated, mut unstated, mut has_implicit_clock) = (Vec::new(), 0, false);
        for partners in &self.correspondence.registers {
            let (at, flip) = (partners.positions(), partners.is_inverted);
            let [gold, revised] = [0, 1].map(|side| &self.designs[side].registers[at[side]]);
            let constants = |kind, a: bool| Point::new(kind, at, [a, !a].map(Value::constant));
            let nexts = [gold.next.driven(), revised.next.driven() ^ flip];
            let dont_cares = [self.when_idle(gold), Lit::FALSE];
            next_states.push(Point { dont_cares, ..Point::new(OutputKind::NextState, at, nexts) });
            let differing_gold_reset = match (gold.reset, revised.reset) {
                (Reset::Value(a), Reset::Value(b)) => (a != b ^ flip).then_some(a),
                (Reset::Value(a), Reset::Free) => Some(a),
                (Reset::Free, Reset::Value(b)) => Some(!b ^ flip),
                (Reset::Value(_), Reset::Unstated) | (Reset::Unstated, Reset::Value(_)) => {
                    half_stated.push(self.designs[0].register_name(at[0]));
                    None
                }
                _ => {
                    unstated += 1;
                    None
                }
            };
            others.extend(differing_gold_reset.map(|a| constants(OutputKind::ResetValue, a)));
            has_implicit_clock |= gold.clock.is_some() != revised.clock.is_some();
            self.add_controls(partners, [gold, revised], &mut others);
        }
        if unstated > 0 {
            notes.assume(format!(
                "{unstated} pairs of registers have no initial value, and power up alike"
            ));
        }
        if has_implicit_clock {
            notes.assume(
                "one design has no clocks, so the other's are taken as one, and its asynchronous \
                 controls as Yosys's async2sync models them"
                    .to_owned(),
            );
        }
        if self.correspondence.has_added_clock {
            notes.assume_and_warn(format!(
                "`{ABC_CLOCK}` is taken to be the input that ABC adds, so those clocks are not compared"
            ));
        }
        if !half_stated.is_empty() {
            let names = list_names(half_stated);
            notes.assume_and_warn(format!(
                "only one design gives a reset value, so none is compared, for {names}"
            ));
        }
        next_states.extend(others);
        next_states
    }

    fn is_first_edition(&self) -> bool {
        self.designs[0].edition == Edition::First
    }

    fn is_tied(&self, side: usize, clock: Value) -> bool {
        (self.place)(side, clock)
            .is_some_and(|clock| clock.rails().iter().all(|rail| rail.is_constant()))
    }

    /// When the gold register loads nothing: a closed latch, or a flip-flop whose clock is tied off.
    fn when_idle(&self, gold: &Register) -> Lit {
        match gold.clock {
            Some(clock)
                if !self.is_first_edition() && (gold.timing.is_level || self.is_tied(0, clock)) =>
            {
                !gold.forced.bit
            }
            _ => Lit::FALSE,
        }
    }

    fn add_controls(&self, partners: &Partners, both: [&Register; 2], points: &mut Vec<Point>) {
        let (at, [gold, revised]) = (partners.positions(), both);
        let constants = |kind, a: bool| Point::new(kind, at, [a, !a].map(Value::constant));
        let clocks = gold.clock.zip(revised.clock).map(|(a, b)| [a.driven(), b.driven()]);
        if clocks.is_none() && self.is_first_edition() {
            return;
        }
        if gold.timing.is_level != revised.timing.is_level {
            points.push(constants(OutputKind::LevelSensitivity, gold.timing.is_level));
        }
        let is_tied =
            [0, 1].map(|side| both[side].clock.is_some_and(|clock| self.is_tied(side, clock)));
        let Some(clocks) = clocks else {
            let are_implicit = gold.clock.is_none() && revised.clock.is_none();
            if is_tied != [false; 2] || are_implicit && gold.timing.is_low != revised.timing.is_low
            {
                points.push(constants(OutputKind::Clock, !is_tied[0] && !gold.timing.is_low));
            }
            return;
        };
        let are_same = |values: [Value; 2]| {
            let [a, b] = [0, 1].map(|side| (self.place)(side, values[side]));
            a.is_some() && a == b
        };
        let are_flip_flops = !gold.timing.is_level && !revised.timing.is_level;
        // A flip-flop never loads, whichever level its clock is tied to.
        let never_load = is_tied == [true; 2] && are_flip_flops && !self.is_first_edition();
        if !self.correspondence.has_added_clock && !never_load && !are_same(clocks) {
            points.push(Point::new(OutputKind::Clock, at, clocks));
        }
        let forced = [gold.forced.driven(), revised.forced.driven()];
        if are_flip_flops && forced != [Value::ZERO; 2] && !are_same(forced) {
            points.push(Point::new(OutputKind::AsyncControl, at, forced));
        }
    }
}
