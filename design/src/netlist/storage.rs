//! Flip-flops and latches, reduced to a state and a next value.

use super::module::Driver;
use super::{Module, Net, Wire};
use crate::{Label, Reset, Trigger};

#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub state: Net,
    /// The state, unless an asynchronous control overrides it.
    pub output: Wire,
    pub next: Wire,
    pub reset: Reset,
    pub trigger: Option<Trigger<Wire>>,
    /// The instance that it lies in, once the design is flat.
    pub scope: u32,
}

/// What governs a register besides its data.
#[derive(Clone)]
pub struct Controls {
    pub reset: Reset,
    pub trigger: Option<Trigger<Wire>>,
    /// Holds the state while low.
    pub enable: Wire,
    /// Asynchronous (condition, value) pairs, the strongest first.
    pub overrides: Vec<(Wire, Wire)>,
}

impl Default for Controls {
    fn default() -> Self {
        Controls {
            reset: Reset::Unstated,
            trigger: None,
            enable: Wire::TRUE,
            overrides: Vec::new(),
        }
    }
}

impl Module {
    /// Adds a register and returns its output.
    ///
    /// An asynchronous control forces both the output and the next value, which is how Yosys's
    /// `async2sync` models it, so that netlists from before and after that pass agree.
    pub fn register(&mut self, data: Wire, controls: &Controls) -> Wire {
        let state = self.add(Driver::Outside, 0, Label::default());
        let force = |module: &mut Module, unforced| {
            let overrides = controls.overrides.iter().rev();
            overrides.fold(unforced, |rest, &(condition, value)| module.mux(condition, value, rest))
        };
        let output = force(self, state.wire());
        let loaded = self.mux(controls.enable, data, output);
        let next = force(self, loaded);
        let (reset, trigger) = (controls.reset, controls.trigger);
        self.storage.push(Storage { state, output, next, reset, trigger, scope: 0 });
        output
    }
}
