//! Whole arithmetic circuits with named buses.

use super::names::named_enum;
use super::partial_products::extended;
use super::{Circuit, Multiplier};
use crate::xag::{Lit, Xag};

named_enum! {
    /// What an arithmetic circuit computes from operands of n bits.
    Operation {
        /// y = a + b, in n + 1 bits
        Add = "adder",
        /// y = a * b, in 2n bits
        Multiply = "multiplier",
        /// y = a * b, in its low n bits
        Truncated = "truncated",
        /// y = a * a, in 2n bits
        Square = "squarer",
        /// y = a * b + c, with c and y in 2n bits
        MultiplyAdd = "mac",
    }
}

/// An arithmetic function. Any two circuits built from one are equivalent.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Arithmetic {
    /// The formula.
    pub operation: Operation,
    /// The bits in `a` and in `b`.
    pub width: usize,
    /// Whether words are two's complement.
    pub signed: bool,
}

impl Arithmetic {
    /// The function on unsigned operands.
    pub fn unsigned(operation: Operation, width: usize) -> Arithmetic {
        Arithmetic { operation, width, signed: false }
    }

    /// The circuit in one architecture, of which an adder uses only the last stage.
    pub fn circuit(self, architecture: Multiplier) -> Circuit {
        let Arithmetic { operation, width: n, signed } = self;
        let buses: &[(&str, usize)] = match operation {
            Operation::Square => &[("a", n)],
            Operation::MultiplyAdd => &[("a", n), ("b", n), ("c", 2 * n)],
            _ => &[("a", n), ("b", n)],
        };
        let input_names: Vec<String> =
            buses.iter().flat_map(|&(bus, width)| bit_names(bus, width)).collect();
        let mut graph = Xag::new(input_names.len());
        let inputs: Vec<Lit> = graph.inputs().collect();
        let (a, rest) = inputs.split_at(n);
        let (b, c) = rest.split_at(n.min(rest.len()));
        let xag = &mut graph;
        let outputs = match operation {
            Operation::Add => {
                let [a, b] = [a, b].map(|word| extended(word, n + 1, signed));
                architecture.adder.add(xag, &a, &b, Lit::FALSE)[..=n].to_vec()
            }
            Operation::Multiply => architecture.multiply(xag, a, b, signed, 2 * n),
            Operation::Truncated => architecture.multiply(xag, a, b, signed, n),
            Operation::Square => architecture.square(xag, a, signed, 2 * n),
            Operation::MultiplyAdd => architecture.multiply_add(xag, [a, b, c], signed, 2 * n),
        };
        let output_names = bit_names("y", outputs.len()).collect();
        Circuit { xag: graph, outputs, input_names, output_names }.trimmed()
    }
}

pub(super) fn bit_names(bus: &str, width: usize) -> impl Iterator<Item = String> {
    (0..width).map(move |bit| format!("{bus}[{bit}]"))
}
