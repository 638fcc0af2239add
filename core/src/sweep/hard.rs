//! The pairs that the cheap pass left open: choosing which of them the scheduler gets this round.

use std::cmp::Reverse;

use super::dispatch::{Harvest, Request};
use super::reduced::Merge;
use super::window::{Widths, Windows};
use super::{Progress, Sweep};
use crate::engine::{Family, Pair};
use crate::schedule::Resources;
use crate::xag::Node;

/// A round ends once each thread has failed on this many pairs.
const FAILURES_PER_THREAD: usize = 1;
/// A redundancy within one circuit waits until the pairs that join the two have had some turns.
const INTERNAL_HANDICAP: u32 = 2;
const WINDOW_WIDTHS: Widths = Widths { narrow: 26, wide: 1_000 };

impl Sweep<'_> {
    /// Each candidate with the head of its class, and the goals; no pair twice.
    pub(super) fn open_pairs(&self) -> Vec<Pair> {
        let classes = self.miter.signatures.classes();
        let candidates =
            classes.iter().flat_map(|class| class[1..].iter().map(|&lit| Pair(class[0], lit)));
        let goals = self.miter.goals.iter().map(|goal| goal.pair);
        let mut pairs: Vec<Pair> =
            candidates.chain(goals).map(|pair| Merge::of(pair).pair()).collect();
        pairs.sort_unstable_by_key(|pair| (pair.1, pair.0));
        pairs.dedup();
        pairs
    }

    /// Sends single pairs, side by side, until the round's budget is spent on failures. Then a
    /// goal has its turn: the pairs below it are only a means, and it may fall without them.
    pub(super) async fn settle_hard_pairs(&mut self) -> Progress {
        let mut progress = Progress::Stuck;
        if self.is_over() {
            return progress;
        }
        let has =
            |families: &[Family]| !self.host.registry.of_families(families).engines().is_empty();
        if !has(&[Family::Search, Family::Diagram, Family::Other]) {
            // Enumeration has had every pair already, and would beat algebra on single ones.
            let enumerates = has(&[Family::Enumeration, Family::Device]);
            return if enumerates { progress } else { self.try_goals().await };
        }
        let mut queue = self.lowest_pairs();
        let mut harvest = Harvest::default();
        let mut failures = 0;
        while !queue.is_empty()
            && failures < FAILURES_PER_THREAD * self.host.threads
            && !self.is_over()
        {
            let batch = queue.split_off(queue.len().saturating_sub(self.host.threads));
            let outcomes = self.send_pairs(&batch, &mut harvest).await;
            failures +=
                outcomes.iter().filter(|&&outcome| outcome == Progress::NeedsEffort).count();
            progress = outcomes.into_iter().fold(progress, Progress::max);
            self.refine(&mut harvest);
            let signatures = &self.miter.signatures;
            queue.retain(|Pair(a, b)| signatures.hash(a.node()) == signatures.hash(b.node()));
        }
        self.apply(harvest);
        if progress != Progress::Made {
            progress = progress.max(self.try_goals().await);
        }
        progress
    }

    /// Sends goals, least tried first, for as long as they fall.
    async fn try_goals(&mut self) -> Progress {
        let mut goals: Vec<Pair> = self.miter.goals.iter().map(|goal| goal.pair).collect();
        goals.sort_by_cached_key(|&pair| self.tries_of(pair));
        let mut progress = Progress::Stuck;
        let mut harvest = Harvest::default();
        for goal in goals {
            if self.is_over() {
                break;
            }
            let outcome = self.send_pairs(&[goal], &mut harvest).await[0];
            progress = progress.max(outcome);
            self.refine(&mut harvest);
            if outcome == Progress::NeedsEffort {
                break;
            }
        }
        self.apply(harvest);
        progress
    }

    async fn send_pairs(&mut self, pairs: &[Pair], harvest: &mut Harvest) -> Vec<Progress> {
        let threads = if pairs.len() == 1 { self.host.threads } else { 1 };
        // A device is awaited on the driving thread, so pairs that run side by side go without.
        let engines = if pairs.len() == 1 {
            self.host.registry.clone()
        } else {
            self.host.registry.filter(|engine| engine.family() != Family::Device)
        };
        let mut orders = Vec::new();
        for &pair in pairs {
            let tries = self.tries.entry(self.identity(pair)).or_default();
            let resources = Resources { threads, cutoff: self.effort, attempt: *tries };
            *tries += 1;
            // A window may lack what the proof needs, so every other try gets the whole cone.
            let window = resources.attempt.is_multiple_of(2).then(|| self.window_request(pair));
            let request = window.flatten().unwrap_or_else(|| self.request(vec![pair]));
            orders.push(self.schedule(request, &engines, resources));
        }
        let mut outcomes = self.send(&orders, harvest).await;
        for (outcome, order) in outcomes.iter_mut().zip(&orders) {
            if order.request.is_abstract(&self.miter.xag) {
                *outcome = Progress::NeedsEffort.max(*outcome);
            }
        }
        outcomes
    }

    fn window_request(&mut self, pair: Pair) -> Option<Request> {
        let xag = &self.miter.xag;
        let window = Windows::default().find(xag, pair, WINDOW_WIDTHS, &mut self.rng)?;
        Some(self.request_in(window, vec![pair]))
    }

    /// The open pairs that are no goals and have no open pair below them; the most promising last.
    fn lowest_pairs(&self) -> Vec<Pair> {
        let xag = &self.miter.xag;
        let mut pairs = self.open_pairs();
        let circuits = self.miter.membership();
        let mut is_open = vec![false; xag.num_nodes()];
        for pair in pairs.iter().filter(|pair| circuits.joins(pair.sides())) {
            is_open[pair.1.node().index()] = true;
        }
        let mut is_above_open = vec![false; xag.num_nodes()];
        let depths = xag.depths();
        for gate in xag.gates() {
            let [a, b] = xag.fanins(gate).map(|fanin| fanin.node().index());
            is_above_open[gate.index()] =
                is_above_open[a] || is_above_open[b] || is_open[a] || is_open[b];
        }
        pairs.retain(|pair| pair.sides().iter().all(|side| !is_above_open[side.node().index()]));
        if let [only] = self.miter.goals[..] {
            pairs.retain(|&pair| pair != Merge::of(only.pair).pair());
        }
        let depth = |pair: &Pair| depths[pair.0.node().index()] + depths[pair.1.node().index()];
        let handicap =
            |pair: &Pair| if circuits.joins(pair.sides()) { 0 } else { INTERNAL_HANDICAP };
        pairs.sort_by_cached_key(|pair| {
            Reverse((self.tries_of(*pair) / 2 + handicap(pair), depth(pair)))
        });
        pairs
    }

    /// A name for the pair that outlasts rebuilding the miter.
    fn identity(&self, pair: Pair) -> [Node; 2] {
        let [a, b] = pair.sides().map(|side| self.miter.origin_of(side).node());
        [a.min(b), a.max(b)]
    }

    fn tries_of(&self, pair: Pair) -> u32 {
        self.tries.get(&self.identity(pair)).copied().unwrap_or_default()
    }
}
