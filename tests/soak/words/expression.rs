//! Random expressions over whole numbers, and rewritings of them that keep their value.

use fastrand::Rng;

#[derive(Clone, Debug)]
pub enum Expression {
    Input(usize),
    Constant(i64),
    Apply(Operator, Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Negate,
    Absolute,
    Less,
    /// The second operand if the lowest bit of the first is set, and else the third.
    Select,
    /// The first operand times 2 to the power of the second's two lowest bits.
    Shift,
    /// The operand divided by 2 to this power and rounded down, and what that leaves over.
    High(usize),
    Low(usize),
}

use Expression::{Apply, Constant, Input};
use Operator::{Absolute, Add, High, Less, Low, Multiply, Negate, Select, Shift, Subtract};

/// A product of more factors is too wide for the numbers that hold its range.
const MOST_FACTORS: usize = 3;

fn apply<const N: usize>(operator: Operator, operands: [&Expression; N]) -> Expression {
    Apply(operator, operands.into_iter().cloned().collect())
}

impl Expression {
    pub fn random(rng: &mut Rng, inputs: usize, depth: usize) -> Expression {
        if depth == 0 {
            let is_constant = rng.u8(..8) == 0;
            return if is_constant {
                Constant(rng.i64(-40..60))
            } else {
                Input(rng.usize(..inputs))
            };
        }
        let control = Input(rng.usize(..inputs));
        let a = Expression::random(rng, inputs, depth - 1);
        let other_depth = rng.usize(..depth);
        let b = Expression::random(rng, inputs, other_depth);
        match rng.u8(..16) {
            0..6 if a.factors() + b.factors() <= MOST_FACTORS => apply(Multiply, [&a, &b]),
            0..8 => apply(Add, [&a, &b]),
            8..10 => apply(Subtract, [&a, &b]),
            10 => apply(Negate, [&a]),
            11 => apply(Absolute, [&a]),
            12 => apply(Less, [&a, &b]),
            13 => apply(Select, [&control, &a, &b]),
            14 => apply(Shift, [&a, &control]),
            _ => apply(High(rng.usize(1..5)), [&a]),
        }
    }

    fn factors(&self) -> usize {
        match self {
            Input(_) | Constant(_) => 1,
            Apply(Multiply, operands) => operands.iter().map(Expression::factors).sum(),
            Apply(_, operands) => operands.iter().map(Expression::factors).max().unwrap(),
        }
    }

    /// The same function, with an identity applied to about half of the operators.
    pub fn rewritten(&self, rng: &mut Rng) -> Expression {
        let Apply(operator, operands) = self else { return self.clone() };
        let operands = Vec::from_iter(operands.iter().map(|operand| operand.rewritten(rng)));
        let changed = (0..2).find_map(|_| identity(*operator, &operands, rng));
        changed.unwrap_or(Apply(*operator, operands))
    }
}

/// One of the identities, if the one that is drawn fits.
fn identity(operator: Operator, operands: &[Expression], rng: &mut Rng) -> Option<Expression> {
    Some(match (rng.u8(..4), operator, operands) {
        (0, Add | Multiply, [a, b]) => apply(operator, [b, a]),
        (1 | 2, Add | Multiply, [Apply(inner, ab), c]) if *inner == operator => {
            apply(operator, [&ab[0], &apply(operator, [&ab[1], c])])
        }
        (1 | 2, Multiply, [Apply(inner @ (Add | Subtract), ab), c]) => {
            apply(*inner, [&apply(Multiply, [&ab[0], c]), &apply(Multiply, [&ab[1], c])])
        }
        (1 | 2, Add | Multiply, [Apply(Select, sab), c]) => {
            let [a, b] = [1, 2].map(|at| apply(operator, [&sab[at], c]));
            apply(Select, [&sab[0], &a, &b])
        }
        (1 | 2, Multiply, [Apply(Shift, ak), c]) => {
            apply(Shift, [&apply(Multiply, [&ak[0], c]), &ak[1]])
        }
        (3, Multiply, [a @ Input(_), b]) => {
            let bits = rng.usize(1..4);
            let [high, low] = [High, Low].map(|part| apply(Multiply, [&apply(part(bits), [a]), b]));
            apply(Add, [&apply(Multiply, [&high, &Constant(1 << bits)]), &low])
        }
        (0, Subtract, [a, b]) => apply(Add, [a, &apply(Negate, [b])]),
        (1, Subtract, [a, b]) => apply(Negate, [&apply(Subtract, [b, a])]),
        (0 | 1, Less, [a, b]) => apply(Less, [&apply(Subtract, [a, b]), &Constant(0)]),
        (0 | 1, Negate, [Apply(Multiply, ab)]) => {
            apply(Multiply, [&apply(Negate, [&ab[0]]), &ab[1]])
        }
        (0 | 1, Absolute, [Apply(Multiply, ab)]) => {
            apply(Multiply, [&apply(Absolute, [&ab[0]]), &apply(Absolute, [&ab[1]])])
        }
        _ => return None,
    })
}
