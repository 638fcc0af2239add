//! Minimum cuts, by augmenting paths through nodes of capacity one.

use super::{Lit, Node, Xag};

/// A node is an arc from its top, where its readers attach, to its bottom, where its fan-ins do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Top(Node),
    Bottom(Node),
}

/// Where a path, or a search, has come from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Source {
    /// There is none here.
    #[default]
    None,
    Start,
    /// The bottom of a reader, or of the node itself. For a bottom, the top of a fan-in or its own.
    Node(Node),
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The reader whose path goes on through this node.
    feed: Source,
    /// How a search has reached its top and its bottom. What a failed search has reached leads to
    /// no floor ever after, so it stays.
    reached: [Source; 2],
}

/// Finds cuts in time proportional to what it searches, however large the graph. Keep one for reuse.
#[derive(Default)]
pub(crate) struct Cutter {
    /// For each node, its place among the states plus one, or zero.
    places: Vec<u32>,
    states: Vec<(Node, State)>,
    /// What the present search has reached.
    log: Vec<End>,
    pending: Vec<(End, Source)>,
}

/// [`Cutter::narrowest`], for one cut alone.
pub(crate) fn narrowest_cut(
    xag: &Xag,
    tops: &[Node],
    is_floor: impl Fn(Node) -> bool,
    most: usize,
) -> Option<Vec<Node>> {
    Cutter::default().narrowest(xag, tops, is_floor, most)
}

impl Cutter {
    /// The fewest nodes that separate `tops` from the inputs and the `is_floor` nodes, and of such
    /// sets the one nearest to `tops`. `None` if it takes more than `most` nodes.
    pub(crate) fn narrowest(
        &mut self,
        xag: &Xag,
        tops: &[Node],
        is_floor: impl Fn(Node) -> bool,
        most: usize,
    ) -> Option<Vec<Node>> {
        self.states.drain(..).for_each(|(node, _)| self.places[node.index()] = 0);
        self.places.resize(self.places.len().max(xag.num_nodes()), 0);
        let mut paths = 0;
        for &top in tops.iter().filter(|&&top| top != Node::CONSTANT) {
            // A top may carry only one path of its own, but can push aside others that cross it.
            while self.augment(xag, top, &is_floor) {
                paths += 1;
                if paths > most {
                    return None;
                }
            }
        }
        let is_cut =
            |state: &State| state.reached[0] != Source::None && state.reached[1] == Source::None;
        let mut cut =
            Vec::from_iter(self.states.iter().filter(|own| is_cut(&own.1)).map(|own| own.0));
        cut.sort_unstable();
        Some(cut)
    }

    fn state(&mut self, node: Node) -> &mut State {
        let place = &mut self.places[node.index()];
        if *place == 0 {
            self.states.push((node, State::default()));
            *place = self.states.len() as u32;
        }
        &mut self.states[*place as usize - 1].1
    }

    fn reached(&mut self, end: End) -> &mut Source {
        match end {
            End::Top(node) => &mut self.state(node).reached[0],
            End::Bottom(node) => &mut self.state(node).reached[1],
        }
    }

    fn augment(&mut self, xag: &Xag, top: Node, is_floor: impl Fn(Node) -> bool) -> bool {
        self.log.clear();
        self.pending.clear();
        self.pending.push((End::Top(top), Source::Start));
        while let Some((end, from)) = self.pending.pop() {
            let reached = self.reached(end);
            if *reached != Source::None {
                continue;
            }
            *reached = from;
            self.log.push(end);
            match end {
                End::Top(node) => match self.state(node).feed {
                    Source::None => self.pending.push((End::Bottom(node), Source::Node(node))),
                    Source::Node(reader) => {
                        self.pending.push((End::Bottom(reader), Source::Node(node)))
                    }
                    Source::Start => {}
                },
                End::Bottom(node) if !xag.is_gate(node) || is_floor(node) => {
                    self.reroute(end);
                    return true;
                }
                End::Bottom(node) => {
                    if self.state(node).feed != Source::None {
                        self.pending.push((End::Top(node), Source::Node(node)));
                    }
                    let [a, b] = xag.fanins(node).map(Lit::node);
                    self.pending.extend(
                        [a.max(b), a.min(b)].map(|fanin| (End::Top(fanin), Source::Node(node))),
                    );
                }
            }
        }
        false
    }

    /// Sends one more path along the search that ended at `end`.
    fn reroute(&mut self, mut end: End) {
        loop {
            let from = *self.reached(end);
            if let End::Top(node) = end {
                self.state(node).feed =
                    if from == Source::Node(node) { Source::None } else { from };
            }
            end = match (end, from) {
                (End::Top(_), Source::Node(previous)) => End::Bottom(previous),
                (End::Bottom(_), Source::Node(previous)) => End::Top(previous),
                _ => break,
            };
        }
        while let Some(end) = self.log.pop() {
            *self.reached(end) = Source::None;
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
