//! Starting from the equalities that an earlier run proved.

use rustc_hash::FxHashSet;

use super::reduced::Merge;
use super::state::Sweep;
use crate::engine::Pair;
use crate::xag::{Classes, Lit, Node, Xag};

/// The name that stands for the earlier run where an engine's name is expected.
const CHECKPOINT: &str = "checkpoint";

pub(super) fn merge_known_pairs(sweep: &mut Sweep<'_>) {
    let Sweep { host, miter, ledger, .. } = sweep;
    if host.known.is_empty() {
        return;
    }
    let normal = |pair: Pair| Merge::of(pair).pair();
    let known: FxHashSet<Pair> = host.known.iter().copied().map(normal).collect();
    miter.goals.retain(|goal| !known.contains(&normal(ledger.original.pairs[goal.output])));
    ledger.note_open_goals(&mut miter.goals);

    let mut merges = Vec::new();
    for pair in &host.known {
        if let [Some(a), Some(b)] = pair.sides().map(|side| miter.image_of(side))
            && a.node() != b.node()
        {
            let merge = Merge::of(Pair(a, b));
            ledger.note_merge(miter, merge, CHECKPOINT);
            merges.push(merge);
        }
    }
    merges.extend(consequences(&miter.xag, &merges));
    sweep.make_merges(&merges);
}

/// The merges that follow by hashing. The earlier run made its merges in stages, so a later one
/// also stood for every gate that had by then become a twin of its node.
fn consequences(xag: &Xag, merges: &[Merge]) -> Vec<Merge> {
    let mut targets: Vec<Option<Lit>> = vec![None; xag.num_nodes()];
    for merge in merges {
        targets[merge.node.index()].get_or_insert(merge.into);
    }
    let mut copy = Xag::new(xag.num_inputs());
    // `map` takes a node of `xag` to an equal literal of the copy, and `owners` takes it back.
    let mut map: Vec<Lit> = copy.nodes().map(Node::lit).collect();
    let (mut owners, mut classes) = (map.clone(), Classes::new(map.len()));
    let mut found = Vec::new();
    for gate in xag.gates() {
        let built = copy.copy_gate(xag, gate, &map);
        if built.node().index() == owners.len() {
            owners.push(gate.lit() ^ built.is_complemented());
            classes.add();
        }
        if let Some(target) = targets[gate.index()] {
            classes.join(built, target.through(&map));
        }
        let equal = classes.find(built);
        map.push(equal);
        let into = equal.through(&owners);
        if into.node() != gate {
            found.push(Merge { node: gate, into });
        }
    }
    found
}
