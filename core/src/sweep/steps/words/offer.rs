//! The obligation that a word-level engine is offered: the logic above a cut, as it was written.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::{Obligation, Pair};
use crate::sweep::dispatch::Request;
use crate::sweep::patterns::simulate_afresh;
use crate::sweep::reduced::{Merge, compared_pairs};
use crate::sweep::signatures::Signatures;
use crate::sweep::state::Sweep;
use crate::xag::{Lit, Node, Xag};

/// The gates of the original miter that `cut` determines, and the pairs among them that look equal.
/// With them comes what stands in for each node that was replaced rather than copied.
pub(super) fn written_above(sweep: &mut Sweep<'_>, cut: &[Node]) -> (Request, Vec<(Node, Lit)>) {
    let (original, parameters) = (&sweep.ledger.original.xag, sweep.parameters());
    let outputs: Vec<Pair> = compared_pairs(sweep.ledger.original).collect();
    let needed = original.reached_from(outputs.iter().flat_map(|pair| pair.sides()));
    let mut xag = Xag::new(cut.len());
    let mut map: Vec<Lit> = Vec::with_capacity(original.num_nodes());
    let mut is_copied: Vec<bool> = Vec::with_capacity(original.num_nodes());
    // For each node of the copy, the equal literal of the reduced miter, if that still has one.
    let mut images: Vec<Option<Lit>> =
        [Node::CONSTANT].iter().chain(cut).map(|node| Some(node.lit())).collect();
    let mut stand_ins = Vec::new();
    for node in original.nodes() {
        let image = sweep.miter.image_of(node.lit());
        let input = image.and_then(|image| {
            Some(xag.input(cut.binary_search(&image.node()).ok()?) ^ image.is_complemented())
        });
        let is_determined = original.is_gate(node)
            && needed[node.index()]
            && original.fanins(node).iter().all(|fanin| is_copied[fanin.node().index()]);
        // A gate that has been merged into a primary input is copied all the same. Replacing it
        // would tear apart the adder cell that it belongs to.
        let is_merged_gate = image.is_some_and(|image| sweep.miter.xag.is_gate(image.node()));
        let stand_in = match input {
            Some(input) if is_merged_gate || !is_determined => Some(input),
            _ => image.filter(|image| image.is_constant() && !is_determined),
        };
        stand_ins.extend(stand_in.map(|other| (node, other)));
        let copy = stand_in.or_else(|| is_determined.then(|| xag.copy_gate(original, node, &map)));
        if let Some(copy) = copy {
            images.resize(xag.num_nodes(), None);
            let known = &mut images[copy.node().index()];
            *known = known.or(image.map(|image| image ^ copy.is_complemented()));
        }
        is_copied.push(copy.is_some());
        map.push(copy.unwrap_or_default());
    }
    let outputs = outputs
        .iter()
        .filter(|pair| pair.sides().iter().all(|side| is_copied[side.node().index()]));
    let signatures = simulate_afresh(&xag, parameters.first_blocks, &mut sweep.rng);
    let pairs =
        offered_pairs(outputs.map(|pair| pair.through(&map)), &signatures, parameters.small_class);
    let image = |lit: Lit| Some(images[lit.node().index()]? ^ lit.is_complemented());
    let in_miter = |pair: &Pair| {
        image(pair.0).zip(image(pair.1)).map_or(Pair(Lit::FALSE, Lit::FALSE), |(a, b)| Pair(a, b))
    };
    let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
    let cone = xag.cone(&roots);
    let place = |bit: Lit| is_copied.get(bit.node().index())?.then(|| bit.through(&map));
    let (operators, walker) = (&sweep.ledger.original.operators, &mut sweep.walker);
    let request = Request {
        pairs: pairs.iter().map(in_miter).collect(),
        leaves: cone.leaves.iter().map(|leaf| cut[leaf.index() - 1]).collect(),
        obligation: Arc::new(Obligation::with_operators(
            cone,
            (&xag, &roots),
            operators,
            place,
            walker,
        )),
    };
    (request, stand_ins)
}

/// The outputs that look equal, in their order, and then the candidates. An output that both
/// circuits spell alike needs no proof, but may be a low bit of a word.
fn offered_pairs(
    outputs: impl Iterator<Item = Pair>,
    signatures: &Signatures,
    small_class: usize,
) -> Vec<Pair> {
    let looks_equal = |Pair(a, b): &Pair| signatures.hash(a.node()) == signatures.hash(b.node());
    let is_constant = |pair: &Pair| pair.sides().iter().all(|side| side.is_constant());
    let mut pairs: Vec<Pair> =
        outputs.filter(|pair| looks_equal(pair) && !is_constant(pair)).collect();
    for class in signatures.classes() {
        let heads = if class.len() <= small_class { class.len() } else { 1 };
        for (position, &head) in class.iter().enumerate().take(heads) {
            pairs.extend(class[position + 1..].iter().map(|&member| Pair(head, member)));
        }
    }
    let mut seen = FxHashSet::default();
    pairs.retain(|&pair| seen.insert(Merge::of(pair).pair()));
    pairs
}
