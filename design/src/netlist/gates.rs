//! Logic within a module. Each gate is a nameless net.

use smallvec::SmallVec;

use super::module::Driver;
use super::{Module, Wire};
use crate::Label;
use crate::formats::logic::balanced;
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

    pub fn mux(&mut self, select: Wire, then: Wire, otherwise: Wire) -> Wire {
        if then == otherwise || select == Wire::TRUE {
            return then;
        }
        let (taken, not_taken) = (self.and(select, then), self.and(!select, otherwise));
        self.or(taken, not_taken)
    }

    /// An x or a z, which is an error once it reaches an output.
    pub fn undefined(&mut self, line: u32) -> Wire {
        self.add(Driver::Undefined, line, Label::default()).wire()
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
