//! What the shape of a miter says about its arithmetic: whether there is much that no candidate
//! matches, and which nodes may be its operands.

use crate::sweep::Parameters;
use crate::sweep::reduced::Reduced;
use crate::xag::{Lit, Node, Xag, narrowest_cut};

/// Whether much of the logic lies far below any candidate that joins the circuits, and is rich in
/// XORs, as the adder trees of two different multipliers are.
pub(in crate::sweep) fn has_unmatched_bulk(miter: &Reduced, parameters: &Parameters) -> bool {
    let xag = &miter.xag;
    let mut distances = vec![u32::MAX; xag.num_nodes()];
    let circuits = miter.membership();
    for (node, head) in xag.nodes().zip(miter.signatures.heads()) {
        if circuits.joins([node.lit(), head.lit()]) {
            (distances[node.index()], distances[head.index()]) = (0, 0);
        }
    }
    spread_downwards(xag, &mut distances);
    let far = || xag.gates().filter(|gate| distances[gate.index()] >= parameters.unmatched_depth);
    let (gates, xors) =
        (far().count() as f64, far().filter(|&gate| xag.is_xor(gate)).count() as f64);
    gates > parameters.unmatched_share * xag.num_gates() as f64
        && xors > parameters.unmatched_xor_share * gates
}

/// Sets of nodes of which the unmerged logic may be a polynomial of low degree, the likeliest first.
///
/// The circuits *part* at the shared nodes that a gate of just one circuit reads. The operands lie
/// there or below.
pub(super) fn operand_cuts(miter: &Reduced, parameters: &Parameters) -> Vec<Vec<Node>> {
    let xag = &miter.xag;
    let sides = miter.membership();
    let is_own = |node: Node| xag.is_gate(node) && sides.is_exclusive(node);
    let read = xag.gates().filter(|&gate| is_own(gate)).flat_map(|gate| xag.fanins(gate));
    let mut parting: Vec<Node> = read.map(Lit::node).filter(|&node| !is_own(node)).collect();
    parting.sort_unstable();
    parting.dedup();
    let mut distances = vec![u32::MAX; xag.num_nodes()];
    parting.iter().for_each(|node| distances[node.index()] = 0);
    spread_downwards(xag, &mut distances);
    let near = narrowest_cut(
        xag,
        &parting,
        |node| distances[node.index()] >= parameters.operand_depth,
        parameters.most_operand_bits,
    );
    let narrowest = narrowest_cut(xag, &parting, |_| false, parameters.most_operand_bits);
    // A cut without gates offers the same logic as all inputs do. Spelling it as all inputs lets
    // a later round see that it has been tried.
    let inputs: Vec<Node> = xag.inputs().map(Lit::node).collect();
    let or_inputs = |cut: Vec<Node>| {
        if cut.iter().any(|&node| xag.is_gate(node)) { cut } else { inputs.clone() }
    };
    // Shared logic that computes the operands, such as an adder, has fewer outputs than inputs, so
    // a cut that is narrower than the inputs goes first. Where the cut is not narrower, the shared
    // logic is more likely part of the product, such as a Booth decoder, and the inputs go first.
    let narrowest = narrowest.map(or_inputs);
    let narrower = narrowest.clone().filter(|cut| cut.len() < inputs.len());
    let mut cuts: Vec<Vec<Node>> = Vec::new();
    for cut in
        [narrower, Some(inputs.clone()), narrowest, near.map(or_inputs)].into_iter().flatten()
    {
        if !cuts.contains(&cut) {
            cuts.push(cut);
        }
    }
    cuts
}

/// Makes each node's distance at most one more than that of its readers.
fn spread_downwards(xag: &Xag, distances: &mut [u32]) {
    for gate in xag.gates().rev() {
        let through_gate = distances[gate.index()].saturating_add(1);
        for fanin in xag.fanins(gate) {
            let distance = &mut distances[fanin.node().index()];
            *distance = through_gate.min(*distance);
        }
    }
}
