//! The gates of the miter, and those that the certificate defines on top of them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::meter::Meter;
use crate::{Checked, require};

/// Twice a node's number, plus one for its complement.
pub type Lit = u32;

pub const FALSE: Lit = 0;
const MOST_NODES: usize = 1 << 30;

pub fn node(lit: Lit) -> u32 {
    lit / 2
}

/// What a node computes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Gate {
    /// The conjunction of two literals.
    And(Lit, Lit),
    /// Their exclusive or.
    Xor(Lit, Lit),
}

impl Gate {
    pub(crate) fn fanins(self) -> [Lit; 2] {
        let (Gate::And(a, b) | Gate::Xor(a, b)) = self;
        [a, b]
    }
}

pub struct Graph {
    inputs: usize,
    gates: Vec<Gate>,
}

/// The logic above a cut, numbered afresh: node 0 is false, then come the leaves, then the gates.
pub struct Cone {
    pub leaves: usize,
    pub gates: Vec<Gate>,
    pub roots: Vec<Lit>,
}

impl Graph {
    pub fn new(inputs: usize) -> Graph {
        Graph { inputs, gates: Vec::new() }
    }

    pub fn num_nodes(&self) -> usize {
        1 + self.inputs + self.gates.len()
    }

    /// A gate reads only earlier nodes, so every node is a function of the inputs.
    pub fn add(&mut self, gate: Gate) -> Checked {
        self.require_known(&gate.fanins())?;
        require(self.num_nodes() < MOST_NODES, "it has too many gates")?;
        self.gates.push(gate);
        Ok(())
    }

    pub fn require_known(&self, literals: &[Lit]) -> Checked {
        let is_known = |&lit: &Lit| (node(lit) as usize) < self.num_nodes();
        require(literals.iter().all(is_known), "a node is not defined")
    }

    /// The gate of a literal's node.
    pub fn gate(&self, lit: Lit) -> Checked<Gate> {
        let position = (node(lit) as usize).checked_sub(1 + self.inputs);
        position.and_then(|position| self.gates.get(position)).copied().ok_or("a gate was expected")
    }

    /// The roots as functions of the cut's literals. Whatever holds for all values of those also
    /// holds for the values that the circuit gives them.
    pub fn cone(&self, roots: &[Lit], cut: &[Lit], meter: &mut Meter) -> Checked<Cone> {
        self.require_known(roots)?;
        self.require_known(cut)?;
        require(cut.len() < self.num_nodes(), "the cut has more leaves than there are nodes")?;
        let mut copies = FxHashMap::from_iter([(node(FALSE), FALSE)]);
        for (variable, &leaf) in (1..).zip(cut) {
            copies.entry(node(leaf)).or_insert((2 * variable) ^ (leaf & 1));
        }

        let mut inner = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(lit) = pending.pop() {
            if !copies.contains_key(&node(lit)) && inner.insert(node(lit)) {
                pending.extend(self.gate(lit).map_err(|_| "the cut misses an input")?.fanins());
            }
        }
        meter.spend(inner.len())?;
        let mut inner = Vec::from_iter(inner);
        inner.sort_unstable();

        let first_gate = 1 + cut.len() as u32;
        copies.extend(inner.iter().zip(first_gate..).map(|(&gate, number)| (gate, 2 * number)));
        let copy = |lit: Lit| copies[&node(lit)] ^ (lit & 1);
        let gates = inner.iter().map(|&gate| {
            Ok(match self.gate(2 * gate)? {
                Gate::And(a, b) => Gate::And(copy(a), copy(b)),
                Gate::Xor(a, b) => Gate::Xor(copy(a), copy(b)),
            })
        });
        Ok(Cone {
            leaves: cut.len(),
            gates: gates.collect::<Checked<_>>()?,
            roots: roots.iter().map(|&root| copy(root)).collect(),
        })
    }
}
