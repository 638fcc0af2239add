//! Grouping pairs by support. Trying every input costs the same for one pair as for all the pairs
//! over those inputs, so they go together.

use rustc_hash::FxHashMap;

use super::dispatch::{Harvest, Request};
use super::{Progress, Sweep};
use crate::engine::{Family, Obligation, Pair};
use crate::schedule::Resources;
use crate::schedule::allocation::EASY;
use crate::xag::{Node, Xag};

const ENUMERATORS: &[Family] = &[Family::Enumeration, Family::Device];
/// No machine enumerates more inputs than this.
const LARGEST_SUPPORT: usize = 56;
/// Enumeration is sure to end, so it gets this many times the budget of a search that may not.
const CERTAINTY_BONUS: f64 = 8.0;
/// To end the proof, it may also take this many times what the cheap passes have taken in vain.
const SUNK_TIME_BONUS: f64 = 4.0;
/// No engine tries more patterns a second, so a larger group is not worth an estimate.
const FASTEST_RATE: f64 = 1e13;
/// The nominal time to cut out and estimate a group, for each of its nodes.
const SECONDS_PER_NODE: f64 = 1e-7;

impl Sweep<'_> {
    /// How long the cheap pass may go on before enumerating all outputs is the better bet.
    pub(super) fn time_worth_sweeping(&mut self) -> f64 {
        self.all_goals().map_or(f64::INFINITY, |(_, seconds)| seconds / SUNK_TIME_BONUS)
    }

    /// The goals as one request, and the seconds to enumerate it, if that can be done at all.
    pub(super) fn all_goals(&mut self) -> Option<(Request, f64)> {
        let xag = &self.miter.xag;
        let reached = xag.reached_from(self.miter.goals.iter().flat_map(|goal| goal.pair.sides()));
        let support = xag.inputs().filter(|input| reached[input.node().index()]).count();
        if support > LARGEST_SUPPORT || self.is_over() {
            return None;
        }
        let request = self.request(self.miter.goals.iter().map(|goal| goal.pair).collect());
        let seconds = self.seconds_to_enumerate(&request.obligation)?;
        Some((request, seconds))
    }

    fn seconds_to_enumerate(&self, obligation: &Obligation) -> Option<f64> {
        let seconds =
            self.host.registry.engines().iter().filter_map(|engine| match engine.family() {
                Family::Enumeration => {
                    Some(engine.estimate(obligation)? / self.host.threads as f64)
                }
                Family::Device => engine.estimate(obligation),
                _ => None,
            });
        seconds.min_by(f64::total_cmp)
    }

    /// Enumerates the goals if this round can afford that, and else the largest supports that it can.
    pub(super) async fn enumerate_groups(&mut self) -> Progress {
        if self.host.registry.of_families(ENUMERATORS).engines().is_empty() || self.is_over() {
            return Progress::Stuck;
        }
        let cutoff = CERTAINTY_BONUS * self.effort;
        let to_finish = cutoff.max(1.2 * SUNK_TIME_BONUS * self.spent);
        // Other pairs would only slow the pass that settles every goal.
        if let Some((request, seconds)) =
            self.all_goals().filter(|(_, seconds)| *seconds <= to_finish)
        {
            let mut harvest = Harvest::default();
            let progress = self.enumerate(request, seconds, to_finish, &mut harvest).await;
            self.apply(harvest);
            return progress;
        }
        let mut groups = group_by_support(&self.miter.xag, self.open_pairs());
        let mut time_left = 3.0 * cutoff;
        let mut progress = Progress::Stuck;
        let mut harvest = Harvest::default();
        while !self.is_over()
            && let Some((support, mut pairs)) = groups.pop()
        {
            if time_left <= 0.0 || (support.len() as f64).exp2() > cutoff * FASTEST_RATE {
                progress = progress.max(Progress::NeedsEffort);
                continue;
            }
            let is_inside =
                |inner: &[Node]| inner.iter().all(|input| support.binary_search(input).is_ok());
            let inner = groups.iter().filter(|(inner, _)| is_inside(inner));
            pairs.extend(inner.flat_map(|(_, pairs)| pairs));
            let request = self.request(pairs);
            time_left -=
                SECONDS_PER_NODE * (request.obligation.xag.num_nodes() + groups.len()) as f64;
            match self.seconds_to_enumerate(&request.obligation) {
                None => {}
                Some(seconds) if seconds > cutoff => progress = progress.max(Progress::NeedsEffort),
                Some(seconds) => {
                    time_left -= seconds;
                    progress =
                        progress.max(self.enumerate(request, seconds, cutoff, &mut harvest).await);
                    self.refine(&mut harvest);
                    groups.retain(|(inner, _)| !is_inside(inner));
                }
            }
        }
        self.apply(harvest);
        progress
    }

    async fn enumerate(
        &mut self,
        request: Request,
        seconds: f64,
        cutoff: f64,
        harvest: &mut Harvest,
    ) -> Progress {
        let resources = Resources { threads: self.host.threads, cutoff, attempt: self.attempt };
        // A lone pair shares its pass with no other, so any engine may do better.
        let engines = match request.pairs.len() == 1 && seconds > EASY {
            true => self.host.registry.clone(),
            false => self.host.registry.of_families(ENUMERATORS),
        };
        let mut order = self.schedule(request, &engines, resources);
        let goals = self.miter.goals.iter().map(|goal| &goal.pair);
        order.job.first_refutation_ends =
            !self.options.all_outputs && goals.eq(&order.request.pairs);
        self.send(&[order], harvest).await[0]
    }
}

/// The pairs of each support that is small enough, smallest support first.
fn group_by_support(xag: &Xag, pairs: Vec<Pair>) -> Vec<(Vec<Node>, Vec<Pair>)> {
    let mut supports = Supports::default();
    let mut of_node: Vec<Option<usize>> = Vec::with_capacity(xag.num_nodes());
    for node in xag.nodes() {
        of_node.push(if xag.is_gate(node) {
            supports.union(xag.fanins(node).map(|fanin| of_node[fanin.node().index()]))
        } else {
            Some(supports.intern(Vec::from_iter((node != Node::CONSTANT).then_some(node))))
        });
    }
    let mut groups: FxHashMap<usize, Vec<Pair>> = FxHashMap::default();
    for pair in pairs {
        if let Some(support) = supports.union(pair.sides().map(|side| of_node[side.node().index()]))
        {
            groups.entry(support).or_default().push(pair);
        }
    }
    let mut groups: Vec<_> =
        groups.into_iter().map(|(id, pairs)| (supports.sets[id].clone(), pairs)).collect();
    groups.sort_unstable_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    groups
}

/// Sets of inputs, each stored once. `None` stands for any set that is too large.
#[derive(Default)]
struct Supports {
    sets: Vec<Vec<Node>>,
    ids: FxHashMap<Vec<Node>, usize>,
}

impl Supports {
    fn intern(&mut self, set: Vec<Node>) -> usize {
        *self.ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    fn union(&mut self, [a, b]: [Option<usize>; 2]) -> Option<usize> {
        if a == b {
            return a;
        }
        let mut set = [self.sets[a?].as_slice(), &self.sets[b?]].concat();
        set.sort();
        set.dedup();
        (set.len() <= LARGEST_SUPPORT).then(|| self.intern(set))
    }
}
