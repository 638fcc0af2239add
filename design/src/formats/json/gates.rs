//! A module under construction, whose gates fold constants and whose size is bounded.

use crate::Error;
use crate::formats::limits::{self, exceeded};
use crate::netlist::{Module, Primitive, Wire};

pub(super) struct Gates {
    pub module: Module,
    pub x: Wire,
    pub z: Wire,
    /// The nets of the modules before this one, and the most that all may have.
    spent: u64,
    limit: u64,
}

impl Gates {
    pub fn new(mut module: Module, spent: u64, limit: u64) -> Gates {
        Gates { x: module.undefined(), z: module.floating(), module, spent, limit }
    }

    /// Fails unless there is room for as many more nets as the product of `factors`.
    pub fn reserve(&self, what: &str, factors: &[usize]) -> Result<(), Error> {
        let more = factors.iter().fold(1u64, |all, &factor| all.saturating_mul(factor as u64));
        let nets = more.saturating_add(self.spent + self.module.num_nets() as u64);
        let megabytes = |nets: u64| nets.saturating_mul(limits::BYTES_PER_FLAT_NET) >> 20;
        if nets <= self.limit {
            Ok(())
        } else if self.limit == limits::FLAT_NETS {
            Err(exceeded(format_args!("the number of nets with {what}, about {nets},"), self.limit))
        } else {
            let what =
                format_args!("the memory for the nets with {what}, about {} MB,", megabytes(nets));
            Err(exceeded(what, format_args!("{} MB", megabytes(self.limit))))
        }
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        if a == Wire::FALSE || b == Wire::FALSE { Wire::FALSE } else { self.module.and(a, b) }
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        self.module.xor(a, b)
    }

    pub fn apply(&mut self, gate: Primitive, a: Wire, b: Wire) -> Wire {
        match gate {
            Primitive::And => self.and(a, b),
            Primitive::Or => self.or(a, b),
            Primitive::Xor => self.xor(a, b),
        }
    }

    pub fn mux(&mut self, select: Wire, then: Wire, otherwise: Wire) -> Wire {
        if select == Wire::FALSE { otherwise } else { self.module.mux(select, then, otherwise) }
    }

    pub fn mux_words(&mut self, select: Wire, then: &[Wire], otherwise: &[Wire]) -> Vec<Wire> {
        then.iter()
            .zip(otherwise)
            .map(|(&then, &otherwise)| self.mux(select, then, otherwise))
            .collect()
    }

    /// A tree that joins neighbours first, as Yosys's does.
    pub fn reduce(&mut self, gate: Primitive, operands: &[Wire]) -> Wire {
        let mut level = operands.to_vec();
        while level.len() > 1 {
            let joined =
                |pair: &[Wire]| pair.get(1).map_or(pair[0], |&b| self.apply(gate, pair[0], b));
            level = level.chunks(2).map(joined).collect();
        }
        level.pop().unwrap_or(Wire::FALSE ^ (gate == Primitive::And))
    }

    pub fn any(&mut self, operands: &[Wire]) -> Wire {
        self.reduce(Primitive::Or, operands)
    }

    pub fn differ(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        let differences: Vec<Wire> = a.iter().zip(b).map(|(&a, &b)| self.xor(a, b)).collect();
        self.any(&differences)
    }

    /// The result of an operator, which is never z, even if all its gates folded away.
    pub fn computed(&mut self, wire: Wire) -> Wire {
        self.module.buffered(wire.net().wire()) ^ wire.is_complemented()
    }

    /// x where `condition` holds. The plain bit stays that of `wire`.
    pub fn x_where(&mut self, condition: Wire, wire: Wire) -> Wire {
        self.mux(condition, self.x, wire)
    }

    /// Whether two or more of the plain bits are 1.
    pub fn several(&mut self, bits: &[Wire]) -> Wire {
        let (mut one, mut two) = (Wire::FALSE, Wire::FALSE);
        for &bit in bits {
            let again = self.and(one, bit);
            (one, two) = (self.or(one, bit), self.or(two, again));
        }
        two
    }
}
