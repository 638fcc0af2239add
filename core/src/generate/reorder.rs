//! Changes that keep a circuit's function: another order of its nodes, or another structure.

use fastrand::Rng;

use super::Circuit;
use crate::xag::{Gate, Lit, Node, Xag};

impl Circuit {
    /// The circuit with its inputs permuted, each keeping its name, and its gates in a random
    /// topological order.
    pub fn shuffled(&self, seed: u64) -> Circuit {
        let mut rng = Rng::with_seed(seed);
        let source = &self.xag;
        let mut order: Vec<usize> = (0..source.num_inputs()).collect();
        rng.shuffle(&mut order);
        let mut xag = Xag::new(order.len());
        let mut map = vec![Lit::FALSE; source.num_nodes()];
        for (&old, input) in order.iter().zip(xag.inputs()) {
            map[source.input(old).node().index()] = input;
        }
        for gate in random_topological_order(source, &mut rng) {
            map[gate.index()] = xag.copy_gate(source, gate, &map);
        }
        let input_names = order.iter().map(|&old| self.input_names[old].clone()).collect();
        Circuit { input_names, ..self.moved_to(xag, &map) }
    }

    /// An equivalent circuit, made by random local rewrites that build on each other, much as
    /// synthesis leaves some internal signals and dissolves others.
    pub fn restructured(&self, seed: u64) -> Circuit {
        let mut rng = Rng::with_seed(seed);
        let rewritten = self.rebuilt(|xag, gate, map| {
            let mut fanins = self.xag.fanins(gate).map(|fanin| fanin.through(map));
            rng.shuffle(&mut fanins);
            let rewrite = if self.xag.is_xor(gate) { rewrite_xor } else { rewrite_and };
            let rewritten = if rng.u8(..3) == 0 { rewrite(xag, fanins) } else { None };
            rewritten.unwrap_or_else(|| xag.copy_gate(&self.xag, gate, map))
        });
        rewritten.trimmed()
    }
}

fn random_topological_order(xag: &Xag, rng: &mut Rng) -> Vec<Node> {
    let mut readers = vec![Vec::new(); xag.num_nodes()];
    let mut missing = vec![0_u8; xag.num_nodes()];
    for gate in xag.gates() {
        for fanin in xag.fanins(gate).into_iter().filter(|fanin| xag.is_gate(fanin.node())) {
            readers[fanin.node().index()].push(gate);
            missing[gate.index()] += 1;
        }
    }
    let mut ready: Vec<Node> = xag.gates().filter(|gate| missing[gate.index()] == 0).collect();
    let mut order = Vec::with_capacity(xag.num_gates());
    while !ready.is_empty() {
        // Drawn as `u32`, so that a seed gives the same order on 32-bit targets.
        let gate = ready.swap_remove(rng.u32(..ready.len() as u32) as usize);
        order.push(gate);
        for &reader in &readers[gate.index()] {
            missing[reader.index()] -= 1;
            if missing[reader.index()] == 0 {
                ready.push(reader);
            }
        }
    }
    order
}

/// `a ∧ b`, with `b` moved inside `a`.
fn rewrite_and(xag: &mut Xag, [a, b]: [Lit; 2]) -> Option<Lit> {
    Some(match xag.gate(a.node()) {
        Gate::And(x, y) if a.is_complemented() => {
            let (left, right) = (xag.and(!x, b), xag.and(!y, b));
            xag.or(left, right)
        }
        Gate::And(x, y) => {
            let inner = xag.and(y, b);
            xag.and(x, inner)
        }
        Gate::Xor(x, y) => {
            let (left, right) = (xag.and(x ^ a.is_complemented(), b), xag.and(y, b));
            xag.xor(left, right)
        }
        _ => return None,
    })
}

/// `a ⊕ b`, with `b` moved inside `a`.
fn rewrite_xor(xag: &mut Xag, [a, b]: [Lit; 2]) -> Option<Lit> {
    let b = b ^ a.is_complemented();
    Some(match xag.gate(a.node()) {
        Gate::And(x, y) => {
            let inner = xag.xor(y, b);
            xag.mux(x, inner, b)
        }
        Gate::Xor(x, y) => {
            let inner = xag.xor(y, b);
            xag.xor(x, inner)
        }
        _ => return None,
    })
}
