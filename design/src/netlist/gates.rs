//! Logic within a module. Each gate is a nameless net.

use smallvec::SmallVec;

use super::module::{Driver, Rail};
use super::{Module, Wire};
use crate::formats::logic::balanced;
use crate::{Edition, Label};
use fastlec_core::xag::{Cone, Lit};

/// A gate of any width, before an optional inverter.
#[derive(Clone, Copy, PartialEq)]
pub enum Primitive {
    And,
    Or,
    Xor,
}

impl Primitive {
    /// The gate that Verilog and BENCH call `name`, and whether it inverts.
    pub fn named(name: &str) -> Option<(Primitive, bool)> {
        Some(match name {
            "and" => (Primitive::And, false),
            "nand" => (Primitive::And, true),
            "or" => (Primitive::Or, false),
            "nor" => (Primitive::Or, true),
            "xor" => (Primitive::Xor, false),
            "xnor" => (Primitive::Xor, true),
            _ => return None,
        })
    }
}

impl Module {
    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            (Wire::TRUE, other) | (other, Wire::TRUE) => other,
            (Wire::FALSE, Wire::FALSE) => Wire::FALSE,
            _ => self.add(Driver::And(a, b), 0, Label::default()).wire(),
        }
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            (constant, other) | (other, constant) if constant.is_constant() => {
                other ^ constant.is_complemented()
            }
            _ => self.add(Driver::Xor(a, b), 0, Label::default()).wire(),
        }
    }

    /// Verilog's `?:`. It passes a z on, and under an x it gives what both branches agree on.
    pub fn mux(&mut self, select: Wire, then: Wire, otherwise: Wire) -> Wire {
        if then == otherwise || select == Wire::TRUE {
            return then;
        }
        match (self.edition, select) {
            (Edition::First, _) => {
                let (taken, not_taken) = (self.and(select, then), self.and(!select, otherwise));
                self.or(taken, not_taken)
            }
            (_, Wire::FALSE) => otherwise,
            _ => self.ternary(Driver::Mux, [select, then, otherwise]),
        }
    }

    /// `a | b`, as a multiplexer if they are two ANDs under opposite selects.
    pub fn or_of_branches(&mut self, a: Wire, b: Wire) -> Wire {
        let factors = |wire: Wire| match self.nets[wire.net().index()].driver {
            Driver::And(x, y) if !wire.is_complemented() => vec![[x, y], [y, x]],
            _ => Vec::new(),
        };
        let (first, second) = (factors(a), factors(b));
        let mut choices = first.iter().flat_map(|x| second.iter().map(move |y| (*x, *y)));
        match choices.find(|([s, x], [t, y])| *s == !*t && x.net() != y.net()) {
            Some(([select, then], [_, otherwise])) if self.edition == Edition::Current => {
                let [then, otherwise] = [then, otherwise].map(|wire| self.buffered(wire));
                self.mux(select, then, otherwise)
            }
            _ => self.or(a, b),
        }
    }

    fn ternary(&mut self, driver: fn(u32) -> Driver, operands: [Wire; 3]) -> Wire {
        self.triples.push(operands);
        self.add(driver(self.triples.len() as u32 - 1), 0, Label::default()).wire()
    }

    /// An x.
    pub fn undefined(&mut self) -> Wire {
        self.add(Driver::Undefined, 0, Label::default()).wire()
    }

    /// A z.
    pub fn floating(&mut self) -> Wire {
        self.add(Driver::Floating, 0, Label::default()).wire()
    }

    /// The wire as the output of a gate, which is x where the wire is z. [`Module::and`] and its
    /// like fold constants, and so may return a bare operand.
    pub fn buffered(&mut self, wire: Wire) -> Wire {
        let is_gate =
            matches!(self.nets[wire.net().index()].driver, Driver::And(..) | Driver::Xor(..));
        if is_gate || wire.is_complemented() || wire.is_constant() {
            return wire;
        }
        self.add(Driver::And(wire, Wire::TRUE), 0, Label::default()).wire()
    }

    /// `value` while `enable` is high, and z while it is low.
    pub fn tri_state(&mut self, value: Wire, enable: Wire) -> Wire {
        let (value, z) = (self.buffered(value), self.floating());
        self.mux(enable, value, z)
    }

    /// A plain 0 or 1 that equals the wire wherever that is neither x nor z.
    pub fn bit_of(&mut self, wire: Wire) -> Wire {
        if wire.is_constant() { wire } else { self.rail(Rail::Bit, wire) }
    }

    /// Whether the wire is x or z.
    pub fn is_unknown(&mut self, wire: Wire) -> Wire {
        if wire.is_constant() { Wire::FALSE } else { self.rail(Rail::Unknown, wire) }
    }

    /// Whether the wire is z.
    pub fn is_floating(&mut self, wire: Wire) -> Wire {
        if wire.is_constant() { Wire::FALSE } else { self.rail(Rail::Floating, wire) }
    }

    fn rail(&mut self, rail: Rail, wire: Wire) -> Wire {
        self.add(Driver::Rail(rail, wire), 0, Label::default()).wire()
    }

    /// z where `floating` is 1, else x where `unknown` is 1, else `bit`. Of each of the three, only
    /// [`Module::bit_of`] counts.
    pub fn composed(&mut self, bit: Wire, unknown: Wire, floating: Wire) -> Wire {
        self.ternary(Driver::Composed, [bit, unknown, floating])
    }

    /// Verilog's `===` on one bit.
    pub fn is_identical(&mut self, a: Wire, b: Wire) -> Wire {
        let [bits, unknown, floating] = [Module::bit_of, Module::is_unknown, Module::is_floating]
            .map(|rail| [a, b].map(|wire| rail(self, wire)));
        let [bit, kind, z] = [bits, unknown, floating].map(|[a, b]| self.xor(a, b));
        let known_and_different = self.and(!unknown[0], bit);
        !self.reduce(Primitive::Or, &mut [known_and_different, kind, z])
    }

    pub fn apply(&mut self, primitive: Primitive, a: Wire, b: Wire) -> Wire {
        match primitive {
            Primitive::And => self.and(a, b),
            Primitive::Or => self.or(a, b),
            Primitive::Xor => self.xor(a, b),
        }
    }

    /// A balanced tree over `operands`, which it overwrites.
    pub fn reduce(&mut self, primitive: Primitive, operands: &mut [Wire]) -> Wire {
        let identity = Wire::FALSE ^ (primitive == Primitive::And);
        balanced(operands, |a, b| self.apply(primitive, a, b)).unwrap_or(identity)
    }

    /// The gates of a template, over the function's `inputs`.
    pub fn stamp(&mut self, template: &Cone, inputs: &[Wire]) -> Wire {
        let mut wires: SmallVec<[Wire; 32]> = SmallVec::new();
        wires.push(Wire::FALSE);
        wires.extend(template.leaves.iter().map(|leaf| inputs[leaf.index() - 1]));
        let wire = |wires: &[Wire], lit: Lit| wires[lit.node().index()] ^ lit.is_complemented();
        for gate in template.xag.gates() {
            let [a, b] = template.xag.fanins(gate).map(|fanin| wire(&wires, fanin));
            wires.push(if template.xag.is_xor(gate) { self.xor(a, b) } else { self.and(a, b) });
        }
        wire(&wires, template.roots[0])
    }
}
