//! Starting from the equalities that an earlier run proved.

use rustc_hash::FxHashSet;

use super::Sweep;
use super::reduced::Merge;
use crate::engine::Pair;
use crate::xag::{Lit, Node, Xag};

/// The name that stands for the earlier run where an engine's name is expected.
const CHECKPOINT: &str = "checkpoint";

impl Sweep<'_> {
    pub(super) fn resume(&mut self) {
        if self.host.known.is_empty() {
            return;
        }
        let normal = |pair: Pair| Merge::of(pair).pair();
        let known: FxHashSet<Pair> = self.host.known.iter().copied().map(normal).collect();
        let outputs = &self.original.pairs;
        self.miter.goals.retain(|goal| !known.contains(&normal(outputs[goal.output])));
        self.ledger.note_open_goals(&mut self.miter.goals);

        let mut merges = Vec::new();
        for pair in &self.host.known {
            if let [Some(a), Some(b)] = pair.sides().map(|side| self.miter.image_of(side))
                && a.node() != b.node()
            {
                let merge = Merge::of(Pair(a, b));
                self.ledger.note_merge(&self.miter, merge, CHECKPOINT);
                merges.push(merge);
            }
        }
        merges.extend(consequences(&self.miter.xag, &merges));
        self.make_merges(&merges);
    }
}

/// The merges that follow by hashing. The earlier run made its merges in stages, so a later one
/// also stood for every gate that had by then become a twin of its node.
fn consequences(xag: &Xag, merges: &[Merge]) -> Vec<Merge> {
    let mut targets: Vec<Option<Lit>> = vec![None; xag.num_nodes()];
    for merge in merges {
        targets[merge.node.index()].get_or_insert(merge.into);
    }
    let mut copy = Xag::new(xag.num_inputs());
    // Each takes a node to an equal literal: from `xag` to the copy, back, and within the copy.
    let mut map: Vec<Lit> = copy.nodes().map(Node::lit).collect();
    let (mut owners, mut replacements) = (map.clone(), map.clone());
    let mut found = Vec::new();
    for gate in xag.gates() {
        let built = copy.copy_gate(xag, gate, &map);
        owners.resize(copy.num_nodes(), gate.lit() ^ built.is_complemented());
        replacements.resize(copy.num_nodes(), built.regular());
        if let Some(target) = targets[gate.index()] {
            let [a, b] = [built, target.through(&map)].map(|lit| lit.through(&replacements));
            let Merge { node, into } = Merge::of(Pair(a, b));
            replacements[node.index()] = into;
        }
        let equal = built.through(&replacements);
        map.push(equal);
        let into = equal.through(&owners);
        if into.node() != gate {
            found.push(Merge { node: gate, into });
        }
    }
    found
}
