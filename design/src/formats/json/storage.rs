//! Flip-flops and latches.

use rustc_hash::FxHashMap;

use super::cell::{Cell, Control, Kind, Register};
use super::lower::Lowering;
use super::processes::feedback;
use super::syntax::Bit;
use crate::netlist::{Controls, Wire};

impl Lowering<'_> {
    pub fn active(&mut self, control: Control) -> Wire {
        self.wire(control.bit) ^ !control.is_high
    }

    /// The states of a register that loads `data` and drives `output`.
    pub fn register(&mut self, register: &Register, data: &[Wire], output: &[Bit]) -> Vec<Wire> {
        let mut shared = match register.clock.map(|clock| self.active(clock)) {
            Some(open) if register.is_latch => Controls::latch(open),
            Some(clock) => Controls::flip_flop(clock),
            None => Controls::default(),
        };
        shared.enable = register.enable.map_or(Wire::TRUE, |enable| self.active(enable));
        let mut data = data.to_vec();
        if let Some((control, value)) = &register.synchronous {
            let (resets, value) = (self.active(*control), self.word(value));
            data = self.gates.mux_words(resets, &value, &data);
            if !register.reset_needs_enable {
                shared.enable = self.gates.or(shared.enable, resets);
            }
        }
        let mut states = Vec::with_capacity(data.len());
        for (place, (&data, &own)) in data.iter().zip(output).enumerate() {
            // A reset branch that leaves the bit alone only keeps the later branches from it.
            let (mut controls, mut is_held) = (shared.clone(), Wire::FALSE);
            for (control, value) in register.asynchronous.iter().map(|each| each[place]) {
                let is_active = self.active(control);
                if value == own {
                    is_held = self.gates.or(is_held, is_active);
                } else if is_active != Wire::FALSE {
                    controls
                        .overrides
                        .push((self.gates.and(is_active, !is_held), self.wire(value)));
                }
            }
            controls.enable = self.gates.and(controls.enable, !is_held);
            states.push(self.gates.module.register(data, &controls));
        }
        states
    }

    /// A latch that is closed where the multiplexers lead back to it, and else loads what they give.
    pub fn inferred_latch(&mut self, value: Bit, own: Bit) -> Wire {
        let graph = self.graph;
        let mut known: FxHashMap<Bit, (Wire, Option<Wire>)> = FxHashMap::default();
        known.insert(own, (Wire::FALSE, None));
        for bit in feedback(graph, value, own) {
            let Some((cell, place)) = graph.driver(bit) else { continue };
            let look_up = |work: &mut Self, bit: Bit| {
                known.get(&bit).copied().unwrap_or_else(|| (Wire::TRUE, Some(work.wire(bit))))
            };
            let (mut is_open, mut data) = look_up(self, cell.inputs[0][place]);
            if let Cell { kind: Kind::Mux, inputs, .. } = cell {
                for (&select, branch) in inputs[2].iter().rev().zip(cell.branches(place).rev()) {
                    let (select, (opens, loaded)) = (self.wire(select), look_up(self, branch));
                    is_open = self.gates.mux(select, opens, is_open);
                    data = match (loaded, data) {
                        (Some(then), Some(otherwise)) => {
                            Some(self.gates.mux(select, then, otherwise))
                        }
                        _ => loaded.or(data),
                    };
                }
            }
            known.insert(bit, (is_open, data));
        }
        let (is_open, data) =
            known.get(&value).copied().unwrap_or_else(|| (Wire::TRUE, Some(self.wire(value))));
        self.gates.module.register(data.unwrap_or(Wire::FALSE), &Controls::latch(is_open))
    }
}
