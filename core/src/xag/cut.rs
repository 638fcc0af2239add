//! Minimum cuts, by augmenting paths through nodes of capacity one.

use rustc_hash::FxHashMap;

use super::{Lit, Node, Xag};

/// A node is an arc from its top, where its readers attach, to its bottom, where its fan-ins do.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    Top(Node),
    Bottom(Node),
}

/// Where the path through a node comes from.
#[derive(Clone, Copy)]
enum Feed {
    Start,
    Reader(Node),
}

/// The fewest nodes that separate `tops` from the inputs and the `is_floor` nodes, and of such
/// sets the one nearest to `tops`. `None` if it takes more than `most` nodes.
pub(crate) fn narrowest_cut(
    xag: &Xag,
    tops: &[Node],
    is_floor: impl Fn(Node) -> bool,
    most: usize,
) -> Option<Vec<Node>> {
    let mut flow = Flow {
        xag,
        is_floor,
        feeds: FxHashMap::default(),
        reached: FxHashMap::default(),
        log: Vec::new(),
    };
    let mut paths = 0;
    for &top in tops.iter().filter(|&&top| top != Node::CONSTANT) {
        // A top may carry only one path of its own, but can push aside others that cross it.
        while flow.augment(top) {
            paths += 1;
            if paths > most {
                return None;
            }
        }
    }
    let is_cut = |node: &Node| {
        flow.reached.contains_key(&End::Top(*node))
            && !flow.reached.contains_key(&End::Bottom(*node))
    };
    let mut cut: Vec<Node> = flow.feeds.keys().copied().filter(is_cut).collect();
    cut.sort_unstable();
    Some(cut)
}

struct Flow<'a, F> {
    xag: &'a Xag,
    is_floor: F,
    feeds: FxHashMap<Node, Feed>,
    /// Each end that a search has reached, and from where. What a failed search reached leads to
    /// no floor ever after, so it stays.
    reached: FxHashMap<End, Option<End>>,
    log: Vec<End>,
}

impl<F: Fn(Node) -> bool> Flow<'_, F> {
    fn augment(&mut self, top: Node) -> bool {
        self.log.clear();
        let mut pending = vec![(End::Top(top), None)];
        while let Some((end, from)) = pending.pop() {
            if self.reached.contains_key(&end) {
                continue;
            }
            self.reached.insert(end, from);
            self.log.push(end);
            match end {
                End::Top(node) => match self.feeds.get(&node) {
                    None => pending.push((End::Bottom(node), Some(end))),
                    Some(&Feed::Reader(reader)) => pending.push((End::Bottom(reader), Some(end))),
                    Some(Feed::Start) => {}
                },
                End::Bottom(node) if !self.xag.is_gate(node) || (self.is_floor)(node) => {
                    self.reroute(end);
                    return true;
                }
                End::Bottom(node) => {
                    pending.extend(
                        self.feeds.contains_key(&node).then_some((End::Top(node), Some(end))),
                    );
                    let [a, b] = self.xag.fanins(node).map(Lit::node);
                    pending.extend([a.max(b), a.min(b)].map(|fanin| (End::Top(fanin), Some(end))));
                }
            }
        }
        false
    }

    /// Sends one more path along the search that ended at `end`.
    fn reroute(&mut self, mut end: End) {
        loop {
            let from = self.reached[&end];
            if let End::Top(node) = end {
                match from {
                    Some(End::Bottom(same)) if same == node => self.feeds.remove(&node),
                    Some(End::Bottom(reader)) => self.feeds.insert(node, Feed::Reader(reader)),
                    _ => self.feeds.insert(node, Feed::Start),
                };
            }
            let Some(previous) = from else { break };
            end = previous;
        }
        for end in self.log.drain(..) {
            self.reached.remove(&end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle;
    use crate::xag::ConeWalker;

    #[test]
    fn the_cut_separates_and_no_smaller_set_does() {
        for seed in 0..200 {
            let obligation = oracle::random_obligation(seed, 6, 7);
            let (xag, roots) = (&obligation.xag, obligation.roots());
            let tops: Vec<Node> = roots.iter().map(|root| root.node()).collect();
            let separates = |cut: &[Node]| {
                let cone =
                    ConeWalker::default().nodes(xag, roots.clone(), |node| cut.contains(&node));
                cone.iter().all(|node| xag.is_gate(*node) || cut.contains(node))
            };
            let cut = narrowest_cut(xag, &tops, |_| false, usize::MAX).unwrap();
            assert!(separates(&cut), "seed {seed}");
            let mut sets = vec![Vec::new()];
            for _ in 1..cut.len() {
                let longer = |set: Vec<Node>| {
                    xag.nodes()
                        .filter(|n| set.last() < Some(n))
                        .map(|n| [&set[..], &[n]].concat())
                        .collect::<Vec<_>>()
                };
                sets = sets.into_iter().flat_map(longer).collect();
            }
            assert!(cut.is_empty() || !sets.iter().any(|set| separates(set)), "seed {seed}");
            assert!(
                cut.is_empty() || narrowest_cut(xag, &tops, |_| false, cut.len() - 1).is_none()
            );
        }
    }
}
