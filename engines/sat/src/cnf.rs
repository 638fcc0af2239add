//! The Tseitin encoding: a variable for each node, three clauses an AND and four an XOR.

use std::fmt;

use fastlec_core::{Gate, Lit, Node, Obligation, Xag};
use serde::{Deserialize, Serialize};

/// Clauses over the nodes of a graph. It displays as DIMACS, where node `i` is variable `i + 1`.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Cnf {
    variables: usize,
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl Cnf {
    /// The clauses whose models are the evaluations of `xag`.
    pub fn of_gates(xag: &Xag) -> Cnf {
        let mut cnf = Cnf { variables: xag.num_nodes(), literals: Vec::new(), ends: Vec::new() };
        cnf.add(&[Lit::TRUE]);
        for gate in xag.gates() {
            let out = gate.lit();
            match xag.gate(gate) {
                Gate::And(a, b) => {
                    cnf.add(&[!out, a]);
                    cnf.add(&[!out, b]);
                    cnf.add(&[out, !a, !b]);
                }
                Gate::Xor(a, b) => {
                    cnf.add(&[!out, a, b]);
                    cnf.add(&[!out, !a, !b]);
                    cnf.add(&[out, !a, b]);
                    cnf.add(&[out, a, !b]);
                }
                Gate::Constant | Gate::Input(_) => {}
            }
        }
        cnf
    }

    /// The formula that is satisfiable exactly if some pair of the obligation differs.
    pub fn of_miter(obligation: &Obligation) -> Cnf {
        let (xag, differences) = with_differences(obligation);
        let mut cnf = Cnf::of_gates(&xag);
        cnf.add(&differences);
        cnf
    }

    pub(crate) fn add(&mut self, clause: &[Lit]) {
        self.literals.extend_from_slice(clause);
        self.ends.push(self.literals.len());
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let starts = std::iter::once(0).chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.literals[start..end])
    }

    /// Whether a value that was deserialised is safe to load, and has this many inputs.
    pub(crate) fn is_well_formed(&self, inputs: usize) -> bool {
        (inputs + 1..=inputs + self.literals.len()).contains(&self.variables)
            && self.literals.iter().all(|literal| literal.node().index() < self.variables)
            && self.ends.is_sorted()
            && self.ends.last() == Some(&self.literals.len())
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "p cnf {} {}", self.variables, self.ends.len())?;
        for clause in self.clauses() {
            for &literal in clause {
                write!(f, "{} ", dimacs(literal))?;
            }
            writeln!(f, "0")?;
        }
        Ok(())
    }
}

/// The obligation's graph, and for each pair a literal that is true where its sides differ.
pub(crate) fn with_differences(obligation: &Obligation) -> (Xag, Vec<Lit>) {
    let mut xag = obligation.xag.clone();
    let differences = obligation.pairs.iter().map(|pair| xag.xor(pair.0, pair.1)).collect();
    (xag, differences)
}

pub(crate) fn dimacs(literal: Lit) -> i32 {
    let variable = literal.node().index() as i32 + 1;
    if literal.is_complemented() { -variable } else { variable }
}

/// The DIMACS variables of the first `count` inputs.
pub(crate) fn input_variables(count: usize) -> impl Iterator<Item = i32> {
    (1..=count).map(|index| dimacs(Node::from_index(index).lit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_models_are_exactly_the_evaluations() {
        let mut xag = Xag::new(2);
        let (a, b) = (xag.input(0), xag.input(1));
        let either = xag.xor(a, b);
        xag.and(!either, a);
        let cnf = Cnf::of_gates(&xag);
        for values in 0..1u64 << xag.num_nodes() {
            let value = |lit: Lit| ((values >> lit.node().index()) ^ lit.mask()) & 1 == 1;
            let nodes = Vec::from_iter(xag.nodes().map(Node::lit));
            let evaluated = xag.evaluate(&[value(a), value(b)], &nodes);
            let is_model = cnf.clauses().all(|clause| clause.iter().copied().any(value));
            assert_eq!(is_model, nodes.into_iter().map(value).eq(evaluated), "{values:b}");
        }
    }
}
