//! Giving one operator its twins, and proving that it computes what its hint says.

use crate::engine::{Obligation, Operator, Pair};
use crate::sweep::bridge::Span;
use crate::sweep::state::{Role, Sweep};
use crate::sweep::{MergeLog, Outcome, prove_part};
use crate::twin::{self, Samples, Values};
use crate::xag::{Lit, Node, Xag};

/// The operator with its twins, if one is more like the netlist than it is, and it is proved equal.
pub(super) async fn span(
    sweep: &mut Sweep<'_>,
    xag: &mut Xag,
    operator: &Operator,
    values: &[Values],
    netlist: &Samples<'_>,
) -> Option<Span> {
    let parameters = sweep.parameters();
    let mut cut =
        Vec::from_iter(operator.operands.iter().flat_map(|word| &word.bits).map(|bit| bit.node()));
    cut.sort_unstable();
    let is_leaf = |node: Node| cut.binary_search(&node).is_ok();
    let nodes = sweep.walker.nodes(xag, operator.result.bits.iter().copied(), is_leaf);
    let xors = Vec::from_iter(nodes.iter().filter(|&&node| xag.is_xor(node) && !is_leaf(node)));
    let found = xors.iter().filter(|node| netlist.has(&values[node.index()])).count();
    if xors.len() < parameters.twin_least_xors
        || found as f64 > parameters.twin_alike_share * xors.len() as f64
    {
        return None;
    }
    let twin = twin::build(operator, netlist, parameters, &sweep.stop);
    if twin.found as f64
        <= (parameters.twin_least_gain * found as f64)
            .max(parameters.twin_least_share * twin.xors as f64)
    {
        return None;
    }
    // If the graph's rules have let a gate read past an operand, the operands are no cut.
    let is_cut = nodes.iter().all(|&node| xag.is_gate(node) || is_leaf(node));
    let cut =
        if is_cut { free_operands(xag, &cut, parameters.twin_derived_gates) } else { Vec::new() };
    let with_result = |bits: Vec<Lit>| {
        Vec::from_iter(
            operator
                .result
                .bits
                .iter()
                .zip(&bits[operator.dropped_bits..])
                .map(|(&own, &twin)| Pair(own, twin)),
        )
    };
    let (replaced, log) = (with_result(twin.import(xag)), MergeLog::default());
    let reference = twin::reference(operator, netlist);
    if !reference.agrees_with(&twin) {
        debug_assert!(false, "two twins of one operator differ");
        return None;
    }
    let pairs = with_result(reference.import(xag));
    let products = twin.import_products(xag);
    let mut span = Span { twins: [reference, twin], replaced, products, pairs, cut, log };
    let part = Obligation::from_cone(span.cone(xag));
    let seconds = parameters.reference_overrun
        * parameters.twin_seconds_per_gate
        * part.xag.num_gates() as f64;
    let proof = prove_part(sweep, &part, &mut span.log, Role::Reference, seconds).await;
    proof.outcomes.iter().all(|&outcome| outcome == Outcome::Proved).then_some(span)
}

/// The operands' nodes that the operator treats as free. One that a few gates make of the others may
/// by hashing be a gate of the operator too.
fn free_operands(xag: &Xag, operands: &[Node], most_gates: usize) -> Vec<Node> {
    let is_derived = |operand: Node| {
        let mut pending = vec![operand];
        for _ in 0..most_gates {
            let Some(node) = pending.pop().filter(|&node| xag.is_gate(node)) else { break };
            pending.extend(
                xag.fanins(node)
                    .map(Lit::node)
                    .into_iter()
                    .filter(|own| operands.binary_search(own).is_err()),
            );
            if pending.is_empty() {
                return true;
            }
        }
        false
    };
    operands.iter().copied().filter(|&operand| !is_derived(operand)).collect()
}
