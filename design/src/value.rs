//! A signal that may be 0, 1, x or z.

use std::ops::BitXor;

use fastlec_core::xag::Lit;

/// Three functions of a design's inputs. In most designs the last two are constant false.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Value {
    /// It means nothing where `unknown` is true.
    pub bit: Lit,
    /// True where the signal is x or z.
    pub unknown: Lit,
    /// True where it is z.
    pub floating: Lit,
}

impl Value {
    pub const ZERO: Value = Value::known(Lit::FALSE);
    pub const X: Value = Value { unknown: Lit::TRUE, ..Value::ZERO };
    pub const Z: Value = Value { floating: Lit::TRUE, ..Value::X };

    pub const fn known(bit: Lit) -> Value {
        Value { bit, unknown: Lit::FALSE, floating: Lit::FALSE }
    }

    pub fn constant(bit: bool) -> Value {
        Value::known(Lit::FALSE ^ bit)
    }

    /// As a gate or a register reads it, to which a z is an x.
    pub fn driven(self) -> Value {
        Value { floating: Lit::FALSE, ..self }
    }

    pub fn rails(self) -> [Lit; 3] {
        [self.bit, self.unknown, self.floating]
    }

    /// Where it went, given where each node went.
    pub fn through(self, map: &[Lit]) -> Value {
        let [bit, unknown, floating] = self.rails().map(|rail| rail.through(map));
        Value { bit, unknown, floating }
    }
}

impl BitXor<bool> for Value {
    type Output = Value;

    fn bitxor(self, complement: bool) -> Value {
        if complement { Value { bit: !self.bit, ..self.driven() } } else { self }
    }
}
