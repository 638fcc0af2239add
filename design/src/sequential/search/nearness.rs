//! What the structure of the logic suggests where simulation cannot tell registers apart.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::sequential::machine::Machine;

/// For each bit of state, the `bits` (at most 64, one flag each) that it may stand in for: a register
/// reads such a bit, and that register's partner reads this one.
pub(super) fn stand_ins(machine: &Machine<'_>, bits: &[usize]) -> Vec<u64> {
    let xag = &machine.xag;
    let mut read = vec![0_u64; xag.num_nodes()];
    for (flag, &at) in bits.iter().enumerate() {
        read[machine.states[at].stored.node().index()] = 1 << flag;
    }
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| read[fanin.node().index()]);
        read[gate.index()] = a | b;
    }
    let mut wanted = vec![0; xag.num_nodes()];
    for own in &machine.states {
        if let Some(partner) = own.partner {
            wanted[machine.states[partner.state].next.node().index()] |=
                read[own.next.node().index()];
        }
    }
    for gate in xag.gates().rev() {
        for fanin in xag.fanins(gate) {
            wanted[fanin.node().index()] |= wanted[gate.index()];
        }
    }
    machine.states.iter().map(|own| wanted[own.stored.node().index()]).collect()
}

/// The fewest gates from one of the bits `from` to the next value of one of the bits `to`.
pub(super) fn distance(machine: &Machine<'_>, from: &[usize], to: &[usize]) -> Option<usize> {
    let roots = to.iter().map(|&at| machine.states[at].next.node());
    let mut open: VecDeque<_> = roots.collect();
    let mut depths: FxHashMap<_, usize> = open.iter().map(|&node| (node, 0)).collect();
    while let Some(node) = open.pop_front() {
        let depth = depths[&node];
        if machine.xag.is_gate(node) {
            for fanin in machine.xag.fanins(node).map(|fanin| fanin.node()) {
                depths.entry(fanin).or_insert_with(|| {
                    open.push_back(fanin);
                    depth + 1
                });
            }
        } else if from.iter().any(|&at| machine.states[at].stored.node() == node) {
            return Some(depth);
        }
    }
    None
}
