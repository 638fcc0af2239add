//! Flip-flops and latches, reduced to a state, a clock, and what overrides the state between edges.

use super::module::Driver;
use super::{Module, Net, Wire};
use crate::{Edition, Label, Reset, Timing};

#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub state: Net,
    /// What the rest of the module reads.
    pub output: Wire,
    /// These four are as in [`crate::Register`].
    pub next: Wire,
    pub clock: Option<Wire>,
    pub forced: Wire,
    pub forced_to: Wire,
    pub timing: Timing,
    pub reset: Reset,
    /// The instance that it lies in, once the design is flat.
    pub scope: u32,
}

/// What governs a register besides its data.
#[derive(Clone)]
pub struct Controls {
    pub reset: Reset,
    /// Active high. Absent in formats with one implicit clock.
    pub clock: Option<Wire>,
    pub timing: Timing,
    /// Holds the state while low.
    pub enable: Wire,
    /// Asynchronous (condition, value) pairs, the strongest first.
    pub overrides: Vec<(Wire, Wire)>,
}

impl Default for Controls {
    fn default() -> Self {
        Controls {
            reset: Reset::Unstated,
            clock: None,
            timing: Timing::RISING,
            enable: Wire::TRUE,
            overrides: Vec::new(),
        }
    }
}

impl Controls {
    /// A flip-flop that loads as `clock` rises.
    pub fn flip_flop(clock: Wire) -> Controls {
        Controls { clock: Some(clock), ..Controls::default() }
    }

    /// A latch that is open while `enable` is high.
    pub fn latch(enable: Wire) -> Controls {
        Controls { clock: Some(enable), timing: Timing::LATCH, ..Controls::default() }
    }
}

impl Module {
    /// Adds a register and returns its output.
    ///
    /// The output is a cut point, whatever overrides it, so that a register may reset itself and
    /// latches may form a ring. The miter puts the overrides back wherever that closes no loop.
    pub fn register(&mut self, data: Wire, controls: &Controls) -> Wire {
        let state = self.add(Driver::Outside, 0, Label::default());
        let Controls { reset, clock, timing, enable, ref overrides } = *controls;
        let mut storage = Storage {
            state,
            output: state.wire(),
            next: data,
            clock,
            forced: Wire::FALSE,
            forced_to: Wire::FALSE,
            timing,
            reset,
            scope: 0,
        };
        let conditions = overrides.iter().map(|&(condition, _)| condition);
        match (self.edition, clock) {
            (Edition::First, _) => {
                storage.output = self.overridden(state.wire(), overrides);
                let loaded = self.mux(enable, data, storage.output);
                storage.next = self.overridden(loaded, overrides);
            }
            // A latch's reset is one more way of opening it.
            (Edition::Current, Some(clock)) if timing.is_level => {
                let open = self.and(clock, enable);
                storage.forced = conditions.fold(open, |any, condition| self.or(any, condition));
                storage.forced_to = self.overridden(data, overrides);
                (storage.next, storage.clock) = (storage.forced_to, Some(storage.forced));
            }
            (Edition::Current, _) => {
                let loaded = self.mux(enable, data, state.wire());
                storage.next = self.overridden(loaded, overrides);
                if let Some((&(_, weakest), stronger)) = overrides.split_last() {
                    storage.forced = conditions.fold(Wire::FALSE, |any, own| self.or(any, own));
                    storage.forced_to = self.overridden(weakest, stronger);
                }
            }
        }
        self.storage.push(storage);
        storage.output
    }

    fn overridden(&mut self, value: Wire, overrides: &[(Wire, Wire)]) -> Wire {
        overrides.iter().rfold(value, |rest, &(condition, value)| self.mux(condition, value, rest))
    }
}
