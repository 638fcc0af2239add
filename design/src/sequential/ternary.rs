//! Simulation in 0, 1 and "not known", 64 patterns at a time.

use fastlec_core::xag::{Lit, Xag};

/// A signal's values. Where it is unknown, `bits` still follows one way of filling in the unknowns.
#[derive(Clone, Copy, PartialEq, Default)]
pub(crate) struct Ternary {
    pub bits: u64,
    pub unknown: u64,
}

impl Ternary {
    pub const X: Ternary = Ternary { bits: 0, unknown: !0 };

    pub fn known(bits: u64) -> Ternary {
        Ternary { bits, unknown: 0 }
    }

    /// The same in every pattern.
    pub fn of(value: Option<bool>) -> Ternary {
        value.map_or(Ternary::X, |bit| Ternary::known(crate::replay::broadcast(bit)))
    }

    pub fn at(values: &[Ternary], lit: Lit) -> Ternary {
        values[lit.node().index()].flipped(lit.is_complemented())
    }

    pub fn flipped(self, flip: bool) -> Ternary {
        Ternary { bits: if flip { !self.bits } else { self.bits }, ..self }
    }

    /// The patterns in which it is surely 1.
    pub fn ones(self) -> u64 {
        self.bits & !self.unknown
    }

    /// The patterns in which it is 1, or may be.
    pub fn maybe(self) -> u64 {
        self.bits | self.unknown
    }

    pub fn lane(self, lane: usize) -> Option<bool> {
        (self.unknown >> lane & 1 == 0).then_some(self.bits >> lane & 1 == 1)
    }

    pub fn and(self, other: Ternary) -> Ternary {
        let unknown = (self.unknown | other.unknown) & self.maybe() & other.maybe();
        Ternary { bits: self.bits & other.bits, unknown }
    }

    /// `self ? then : otherwise`.
    pub fn select(self, then: Ternary, otherwise: Ternary) -> Ternary {
        let pick = |a: u64, b: u64| self.bits & a | !self.bits & b;
        let clash = then.bits ^ otherwise.bits | then.unknown | otherwise.unknown;
        let unknown = self.unknown & clash | pick(then.unknown, otherwise.unknown);
        Ternary { bits: pick(then.bits, otherwise.bits), unknown }
    }

    /// The patterns in which both are known and differ.
    pub fn differs(self, other: Ternary) -> u64 {
        (self.bits ^ other.bits) & !self.unknown & !other.unknown
    }
}

/// Fills in each gate's values from those of the inputs.
pub(crate) fn simulate(xag: &Xag, values: &mut [Ternary]) {
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| Ternary::at(values, fanin));
        values[gate.index()] = match xag.is_xor(gate) {
            true => Ternary { bits: a.bits ^ b.bits, unknown: a.unknown | b.unknown },
            false => a.and(b),
        };
    }
}
