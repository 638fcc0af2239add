//! A twin's gates, with the steps that made them. Those steps are the proof of what it computes.
//!
//! The gates are not hashed. So the outputs of each cell are variables of their own, and undoing the
//! steps from the last turns the result into the operator's polynomial, with nothing to search for.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::samples::{Values, negated_if};
use crate::certificate::Definition;
use crate::xag::{Lit, Node};

#[derive(Clone)]
pub(super) enum Step {
    /// A gate of a partial product.
    Gate(Node),
    /// Twice the carry plus the sum equals the sum of the operands.
    Cell { sum: Lit, carry: Lit, operands: SmallVec<[Lit; 3]> },
    /// The OR of the carries of two half adders in a row, and the sum that lies between them.
    Halves { or: Lit, between: Node },
    /// A whole product, which these steps have made and which its bits hold without overflow. The
    /// pivot is one of them that nothing else has.
    Product { bits: Vec<Lit>, is_signed: bool, pivot: Node, steps: Vec<Step> },
}

/// Node 0 is false. The inputs follow, and then the gates.
#[derive(Clone)]
pub(super) struct Recipe {
    pub gates: Vec<Definition>,
    pub steps: Vec<Step>,
    values: Vec<Values>,
}

impl Recipe {
    pub fn new(inputs: impl Iterator<Item = Values>) -> Recipe {
        let values = [Values::default()].into_iter().chain(inputs).collect();
        Recipe { gates: Vec::new(), steps: Vec::new(), values }
    }

    pub fn values(&self, lit: Lit) -> Values {
        negated_if(&self.values[lit.node().index()], lit.is_complemented())
    }

    pub fn first_word(&self, lit: Lit) -> u64 {
        self.values[lit.node().index()][0] ^ lit.mask()
    }

    /// The distinct XOR gates with such values. ANDs would say less, as any partial product is one.
    pub fn count_xors(&self, counts: impl Fn(&Values) -> bool) -> usize {
        let gates = self.gates.iter().zip(&self.values[self.values.len() - self.gates.len()..]);
        let chosen = gates.filter(|(gate, values)| gate.is_xor && counts(values));
        FxHashSet::from_iter(chosen.map(|(_, values)| values[0].min(!values[0]))).len()
    }

    /// A new gate, for which the caller notes the step.
    fn push(&mut self, is_xor: bool, a: Lit, b: Lit) -> Lit {
        let (x, y) = (self.values(a), self.values(b));
        self.values
            .push(std::array::from_fn(|at| if is_xor { x[at] ^ y[at] } else { x[at] & y[at] }));
        self.gates.push(Definition { is_xor, fanins: [a, b] });
        Node::from_index(self.values.len() - 1).lit()
    }

    fn gate(&mut self, is_xor: bool, a: Lit, b: Lit) -> Lit {
        let gate = self.push(is_xor, a, b);
        self.steps.push(Step::Gate(gate.node()));
        gate
    }

    /// The same signal as a variable of its own, unless it is a constant.
    pub fn buffer(&mut self, lit: Lit) -> Lit {
        if lit.is_constant() { lit } else { self.gate(false, lit, Lit::TRUE) }
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match [a.min(b), a.max(b)] {
            [low, high] if low == Lit::FALSE || low == !high => Lit::FALSE,
            [low, high] if low == Lit::TRUE || low == high => high,
            _ => self.gate(false, a, b),
        }
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        match [a.min(b), a.max(b)] {
            [low, high] if low.node() == high.node() => Lit::FALSE ^ (low != high),
            [low, high] if low.is_constant() => high ^ low.is_complemented(),
            _ => self.gate(true, a, b),
        }
    }

    /// The sum and the carry. Operands that are constant or alike may need no gate.
    pub fn adder(&mut self, mut operands: [Lit; 3]) -> [Lit; 2] {
        operands.sort_unstable();
        let [sum, carry] = match operands {
            [a, b, other] | [other, a, b] if a == b => return [other, a],
            [a, b, other] | [other, a, b] if a == !b => return [!other, other],
            [Lit::FALSE, a, b] => [self.push(true, a, b), self.push(false, a, b)],
            [Lit::TRUE, a, b] => [!self.push(true, a, b), !self.push(false, !a, !b)],
            [a, b, c] => {
                let (half, both) = (self.push(true, a, b), self.push(false, a, b));
                let passed_on = self.push(false, half, c);
                [self.push(true, half, c), !self.push(false, !both, !passed_on)]
            }
        };
        let operands = operands.into_iter().filter(|lit| !lit.is_constant()).collect();
        self.steps.push(Step::Cell { sum, carry, operands });
        [sum, carry]
    }

    /// The sum of two carries that are never both set. `between` is the first one's sum.
    pub fn join_halves(&mut self, [a, b]: [Lit; 2], between: Lit) -> Lit {
        let or = !self.push(false, !a, !b);
        self.steps.push(Step::Halves { or, between: between.node() });
        or
    }

    /// Notes that `bits` hold the whole product of the steps from `first_step` on.
    pub fn close_product(&mut self, first_step: usize, bits: &mut [Lit], is_signed: bool) {
        let Some(lowest) = bits.iter_mut().find(|bit| !bit.is_constant()) else { return };
        *lowest = self.buffer(*lowest);
        let (pivot, steps) = (lowest.node(), self.steps.split_off(first_step));
        self.steps.push(Step::Product { bits: bits.to_vec(), is_signed, pivot, steps });
    }
}
