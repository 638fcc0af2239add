//! Giving one operator its twins, and proving that it computes what its hint says.

use super::choice::Cells;
use crate::engine::{Obligation, Operator, Pair};
use crate::sweep::bridge::Span;
use crate::sweep::state::{Aids, Role, Sweep};
use crate::sweep::{MergeLog, Outcome, prove_part};
use crate::twin::{self, Samples, Values};
use crate::xag::{Lit, Node, Xag};

/// The operator with its twins, if one is more like the netlist than it is, and it is proved equal.
pub(super) async fn span(
    sweep: &mut Sweep<'_>,
    xag: &mut Xag,
    (operator, cells): (&Operator, Cells),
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
    let alike_share = match cells {
        Cells::Whole => parameters.twin_alike_share,
        Cells::Dissolved => parameters.twin_dissolved_alike_share,
    };
    if xors.len() < parameters.twin_least_xors || found as f64 > alike_share * xors.len() as f64 {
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
    let ((bits, products), log) = (twin.import(xag), MergeLog::default());
    let replaced = with_result(bits);
    // The algebra cannot prove dissolved cells, so such an operator gets a reference like itself.
    let own = (cells == Cells::Dissolved)
        .then(|| twin::build(operator, &Samples::new(values, &nodes), parameters, &sweep.stop));
    let (reference, role) =
        match own.filter(|own| own.found as f64 > parameters.twin_least_share * own.xors as f64) {
            Some(own) => (own, Role::Bridged),
            None => (twin::reference(operator, netlist), Role::Reference),
        };
    if !reference.agrees_with(&twin) {
        debug_assert!(false, "two twins of one operator differ");
        return None;
    }
    let pairs = with_result(reference.import(xag).0);
    let span = Span { twins: Some([reference, twin]), replaced, products, pairs, cut, log };
    proved(sweep, xag, span, role).await
}

/// The span, if a sweep of its own proves its pairs in the time that such a proof usually takes.
pub(super) async fn proved(
    sweep: &mut Sweep<'_>,
    xag: &Xag,
    mut span: Span,
    role: Role,
) -> Option<Span> {
    let parameters = sweep.parameters();
    let part = Obligation::from_cone(span.cone(xag));
    let seconds = parameters.reference_overrun
        * parameters.twin_seconds_per_gate
        * part.xag.num_gates() as f64;
    let proof = prove_part(sweep, &part, &mut span.log, (role, Aids::default()), seconds).await;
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
