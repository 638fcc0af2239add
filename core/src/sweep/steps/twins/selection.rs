//! Undoing a selection among results, where synthesis has merged it with their final adders.
//!
//! In `s ? a * b : c * d`, a netlist may have no node for a bit of either product. Shannon's expansion
//! of its outputs by `s` brings those nodes back.

use crate::engine::Pair;
use crate::sweep::Parameters;
use crate::xag::{Lit, Node, Xag};

pub(super) struct Expansion {
    /// Each output that a select reaches, with the multiplexer that equals it.
    pub pairs: Vec<Pair>,
    /// What those multiplexers choose from.
    pub choices: Vec<Lit>,
}

/// Expands `outputs` by the few inputs that select near them, if there are such. `nodes` is their cone.
pub(super) fn expand(
    xag: &mut Xag,
    outputs: &[Lit],
    nodes: &[Node],
    parameters: &Parameters,
) -> Option<Expansion> {
    let gates = Vec::from_iter(nodes.iter().copied().filter(|&node| xag.is_gate(node)));
    let (mut readers, mut heights) = (vec![0; xag.num_nodes()], vec![0; xag.num_nodes()]);
    for &gate in gates.iter().rev() {
        for fanin in xag.fanins(gate).map(|fanin| fanin.node().index()) {
            readers[fanin] += 1;
            heights[fanin] = heights[fanin].max(heights[gate.index()] + 1);
        }
    }
    let is_shared = |node: Node| readers[node.index()] >= parameters.select_readers;
    let selects = nodes
        .iter()
        .filter(|&&node| is_shared(node) && heights[node.index()] <= parameters.select_height);
    let supports = selects.map(|select| xag.cone(&[select.lit()]).leaves);
    let mut controls = Vec::from_iter(
        supports.filter(|inputs| inputs.len() <= parameters.most_controls).flatten(),
    );
    controls.sort_unstable();
    controls.dedup();
    if !(1..=parameters.most_controls).contains(&controls.len()) {
        return None;
    }
    let cofactor = |case: usize| {
        let mut map = Vec::from_iter((0..readers.len()).map(|index| Node::from_index(index).lit()));
        controls
            .iter()
            .enumerate()
            .for_each(|(at, own)| map[own.index()] = Lit::FALSE ^ (case >> at & 1 == 1));
        for &gate in &gates {
            let [a, b] = xag.fanins(gate).map(|fanin| fanin.through(&map));
            // A control may also reach an operand, whose tree has to stay the same in all cases.
            let is_near = heights[gate.index()] <= parameters.select_height;
            if [a, b] != xag.fanins(gate) && (is_near || a.is_constant() && b.is_constant()) {
                map[gate.index()] = if xag.is_xor(gate) { xag.xor(a, b) } else { xag.and(a, b) };
            }
        }
        Vec::from_iter(outputs.iter().map(|output| output.through(&map)))
    };
    let mut cases = Vec::from_iter((0..1 << controls.len()).map(cofactor));
    let choices = cases.concat();
    for control in controls {
        let select = |two: &[Vec<Lit>]| {
            let mux = |(&low, &high): (&Lit, &Lit)| {
                if low == high { low } else { xag.mux(control.lit(), high, low) }
            };
            Vec::from_iter(two[0].iter().zip(&two[1]).map(mux))
        };
        cases = cases.chunks(2).map(select).collect();
    }
    let pairs = outputs.iter().zip(&cases[0]).map(|(&own, &expanded)| Pair(own, expanded));
    Some(Expansion { pairs: pairs.filter(|pair| pair.0 != pair.1).collect(), choices })
}
