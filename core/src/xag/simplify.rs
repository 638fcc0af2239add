//! The two gate constructors, with the local rules that they apply.
//!
//! Constants propagate, repeated fan-ins fold, and the AND-only spellings of XOR become one XOR
//! node. No rule looks deeper than a fan-in's own fan-ins, and none adds a node.

use super::{Gate, Lit, Xag};

/// What a rule makes of an AND.
enum Folded {
    Value(Lit),
    And(Lit, Lit),
}

impl Xag {
    /// `a ∧ b`.
    pub fn and(&mut self, mut a: Lit, mut b: Lit) -> Lit {
        loop {
            (a, b) = (a.min(b), a.max(b));
            if a == Lit::FALSE || a == !b {
                return Lit::FALSE;
            }
            if a == Lit::TRUE || a == b {
                return b;
            }
            match self.fold_shared_fanin(a, b) {
                Some(Folded::Value(value)) => return value,
                Some(Folded::And(x, y)) => (a, b) = (x, y),
                None => break,
            }
        }
        match self.spelled_xor(a, b) {
            Some((x, y)) => self.xor(x, y),
            None => self.intern([a, b]),
        }
    }

    /// `a ⊕ b`.
    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let complement = a.is_complemented() != b.is_complemented();
        let (low, high) = (a.min(b).regular(), a.max(b).regular());
        let value = match self.gate(high.node()) {
            _ if low == high => Lit::FALSE,
            _ if low == Lit::FALSE => high,
            Gate::Xor(x, y) if x == low => y,
            Gate::Xor(x, y) if y == low => x,
            _ => self.intern([high, low]),
        };
        value ^ complement
    }

    /// Rules for `low ∧ high` where `high` is an AND or a NAND that reads `low`.
    fn fold_shared_fanin(&self, low: Lit, high: Lit) -> Option<Folded> {
        let Gate::And(x, y) = self.gate(high.node()) else {
            return None;
        };
        let (shared, other) = match low.node() {
            node if node == x.node() => (x, y),
            node if node == y.node() => (y, x),
            _ => return None,
        };
        Some(match (high.is_complemented(), shared == low) {
            (false, true) => Folded::Value(high),
            (false, false) => Folded::Value(Lit::FALSE),
            (true, true) => Folded::And(low, !other),
            (true, false) => Folded::Value(low),
        })
    }

    /// `(x, y)` if `a ∧ b` is `¬(x ∧ y) ∧ ¬(¬x ∧ ¬y)`.
    fn spelled_xor(&self, a: Lit, b: Lit) -> Option<(Lit, Lit)> {
        if !a.is_complemented() || !b.is_complemented() {
            return None;
        }
        match (self.gate(a.node()), self.gate(b.node())) {
            (Gate::And(x, y), Gate::And(u, v)) if x == !u && y == !v => Some((x, y)),
            _ => None,
        }
    }
}
