//! Just enough of a BDD package to compare the bits of two adders, whose diagrams are linear in
//! size. An engine knows no other engine, and a general package would cost more to start than this
//! whole check takes.

use rustc_hash::FxHashMap;

/// A function: twice a node's index, plus one for its complement. Equal functions are equal edges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(super) struct Edge(u32);

impl Edge {
    pub(super) const FALSE: Edge = Edge(0);
    const TRUE: Edge = Edge(1);

    pub(super) fn negated_if(self, negate: bool) -> Edge {
        Edge(self.0 ^ u32::from(negate))
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The low edge is never negated. Later variables lie nearer the root.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Branch {
    variable: u32,
    low: Edge,
    high: Edge,
}

/// Bounds the recursion, which is as deep as there are variables.
const MOST_VARIABLES: u32 = 4_000;

pub(super) struct Diagrams {
    branches: Vec<Branch>,
    unique: FxHashMap<Branch, Edge>,
    results: FxHashMap<(bool, Edge, Edge), Edge>,
    variables: u32,
    most_steps: usize,
}

impl Diagrams {
    pub(super) fn new() -> Diagrams {
        Diagrams {
            branches: vec![Branch { variable: 0, low: Edge::FALSE, high: Edge::FALSE }],
            unique: FxHashMap::default(),
            results: FxHashMap::default(),
            variables: 0,
            most_steps: 0,
        }
    }

    /// Sets how many more steps may be taken from now.
    pub(super) fn allow_steps(&mut self, steps: usize) {
        self.most_steps = self.steps() + steps;
    }

    pub(super) fn steps(&self) -> usize {
        self.results.len()
    }

    pub(super) fn new_variable(&mut self) -> Option<Edge> {
        self.variables += 1;
        (self.variables <= MOST_VARIABLES)
            .then(|| self.branch(self.variables, Edge::FALSE, Edge::TRUE))
    }

    /// The XOR or the AND of two functions, unless the steps run out.
    pub(super) fn apply(&mut self, is_xor: bool, a: Edge, b: Edge) -> Option<Edge> {
        let (a, b) = (a.min(b), a.max(b));
        if is_xor && (a.is_negated() || b.is_negated()) {
            let plain =
                self.apply(true, a.negated_if(a.is_negated()), b.negated_if(b.is_negated()))?;
            return Some(plain.negated_if(a.is_negated() != b.is_negated()));
        }
        match (is_xor, a) {
            (true, Edge::FALSE) | (false, Edge::TRUE) => return Some(b),
            (true, _) if a == b => return Some(Edge::FALSE),
            (false, _) if a == Edge::FALSE || a == b.negated_if(true) => return Some(Edge::FALSE),
            (false, _) if a == b => return Some(a),
            _ => {}
        }
        if let Some(&known) = self.results.get(&(is_xor, a, b)) {
            return Some(known);
        }
        if self.steps() >= self.most_steps {
            return None;
        }
        let variable = self.top(a).variable.max(self.top(b).variable);
        let ([a_low, a_high], [b_low, b_high]) =
            (self.cofactors(a, variable), self.cofactors(b, variable));
        let (low, high) = (self.apply(is_xor, a_low, b_low)?, self.apply(is_xor, a_high, b_high)?);
        let result = self.branch(variable, low, high);
        self.results.insert((is_xor, a, b), result);
        Some(result)
    }

    fn top(&self, edge: Edge) -> Branch {
        self.branches[edge.0 as usize / 2]
    }

    fn cofactors(&self, edge: Edge, variable: u32) -> [Edge; 2] {
        match self.top(edge) {
            top if top.variable == variable => {
                [top.low, top.high].map(|e| e.negated_if(edge.is_negated()))
            }
            _ => [edge; 2],
        }
    }

    fn branch(&mut self, variable: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            return low;
        }
        let negate = low.is_negated();
        let branch =
            Branch { variable, low: low.negated_if(negate), high: high.negated_if(negate) };
        let edge = self.unique.entry(branch).or_insert_with(|| {
            self.branches.push(branch);
            Edge(2 * (self.branches.len() as u32 - 1))
        });
        edge.negated_if(negate)
    }
}

#[cfg(test)]
mod tests {
    use fastlec_core::{Lit, oracle};

    use super::*;

    #[test]
    fn edges_are_equal_exactly_when_functions_are() {
        for seed in 0..300 {
            let obligation = oracle::random_obligation(seed, 8, 60);
            let xag = &obligation.xag;
            let mut diagrams = Diagrams::new();
            diagrams.allow_steps(usize::MAX);
            let mut edges = vec![Edge::FALSE];
            edges.extend(xag.inputs().map(|_| diagrams.new_variable().unwrap()));
            let edge = |edges: &[Edge], lit: Lit| {
                edges[lit.node().index()].negated_if(lit.is_complemented())
            };
            for gate in xag.gates() {
                let [a, b] = xag.fanins(gate).map(|fanin| edge(&edges, fanin));
                edges.push(diagrams.apply(xag.is_xor(gate), a, b).unwrap());
            }
            let equal =
                obligation.pairs.iter().map(|pair| edge(&edges, pair.0) == edge(&edges, pair.1));
            assert_eq!(equal.collect::<Vec<_>>(), oracle::brute_force(&obligation), "seed {seed}");
        }
    }
}
