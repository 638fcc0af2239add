//! Finding ORs whose two sides are never both set, and which are therefore sums.
//!
//! A carry is such an OR. Where related operands have simplified its cell beyond recognition, the
//! product of its sides would ride down the whole carry chain before it vanished.

use fastlec_core::{Gate, Lit, Node, Xag};

use super::rule::COLUMNS;

const MOST_GATES: usize = 8;

/// Whether the gate is `¬x ∧ ¬y`, and a few gates show that `x ∧ y` is false.
pub(super) fn is_nor_of_exclusive(xag: &Xag, gate: Node) -> bool {
    let Gate::And(a, b) = xag.gate(gate) else {
        return false;
    };
    [(!a, !b), (!b, !a)].into_iter().any(|(x, y)| match xag.gate(y.node()) {
        Gate::And(u, v) if !y.is_complemented() => exclude(xag, [x, u]) || exclude(xag, [x, v]),
        _ => false,
    })
}

/// Whether the two are never both true over some cut close below them.
fn exclude(xag: &Xag, pair: [Lit; 2]) -> bool {
    let mut leaves = pair.map(Lit::node).to_vec();
    let mut gates: Vec<Node> = Vec::new();
    while gates.len() < MOST_GATES {
        leaves.sort_unstable();
        leaves.dedup();
        let Some(latest) = leaves.pop_if(|latest| xag.is_gate(*latest)) else {
            break;
        };
        let mut wider = leaves.clone();
        wider
            .extend(xag.fanins(latest).map(Lit::node).iter().filter(|node| !leaves.contains(node)));
        if wider.len() > COLUMNS.len() {
            leaves.push(latest);
            break;
        }
        gates.push(latest);
        leaves = wider;
    }
    let mut tables: Vec<(Node, u64)> = leaves.into_iter().zip(COLUMNS).collect();
    let table = |tables: &[(Node, u64)], lit: Lit| {
        let (_, table) = tables.iter().find(|(node, _)| *node == lit.node())?;
        Some(table ^ lit.mask())
    };
    for &gate in gates.iter().rev() {
        if let [Some(a), Some(b)] = xag.fanins(gate).map(|fanin| table(&tables, fanin)) {
            tables.push((gate, if xag.is_xor(gate) { a ^ b } else { a & b }));
        }
    }
    matches!(pair.map(|lit| table(&tables, lit)), [Some(a), Some(b)] if a & b == 0)
}
