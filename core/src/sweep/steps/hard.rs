//! Hard pairs: those that every other step has left open go to the scheduler, one for each thread.
//!
//! The lowest go first, since each merge makes the pairs above it easier. The scheduler predicts
//! the time of each engine on a pair, and shares the threads among them. This is the hybrid proof
//! of a sub-miter that the FastLEC paper describes.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::groups::ENUMERATORS;
use super::{Progress, Step};
use crate::engine::{Family, Pair};
use crate::schedule::Resources;
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::dispatch::{Order, Pending, Request};
use crate::sweep::reduced::{Merge, Reduced};
use crate::sweep::state::Sweep;
use crate::sweep::window::{Widths, Windows};
use crate::xag::Node;

#[derive(Default)]
pub(in crate::sweep) struct HardPairs {
    /// How often each pair has gone to the scheduler, by its [`identity`].
    tries: FxHashMap<[Node; 2], u32>,
}

impl Step for HardPairs {
    const NAME: &'static str = "hard pairs";

    fn terms(parameters: &Parameters) -> Terms {
        Terms { share: parameters.hard_share, refund: parameters.hard_refund, ..Terms::default() }
    }

    /// If no inner pair falls, a goal has its turn. The inner pairs are only a means to the goals,
    /// and a goal may be provable without them.
    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let mut progress = Progress::Stuck;
        if sweep.has_engine(&[Family::Search, Family::Diagram, Family::Other]) {
            progress = self.try_lowest_pairs(sweep).await;
        } else if sweep.has_engine(ENUMERATORS) {
            // The groups have had every pair already, and algebra is no match for them on one.
            return progress;
        }
        if progress == Progress::Made {
            progress
        } else {
            progress.max(self.try_goals(sweep).await)
        }
    }
}

impl HardPairs {
    /// Sends pairs side by side, until a failure leaves too little balance for another.
    async fn try_lowest_pairs(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let mut queue = self.lowest_pairs(sweep);
        let (mut pending, mut progress) = (Pending::default(), Progress::Stuck);
        while !queue.is_empty() && !sweep.is_over() {
            let batch = queue.split_off(queue.len().saturating_sub(sweep.host.threads));
            let outcomes = self.send(sweep, &batch, &mut pending).await;
            progress = outcomes.iter().copied().fold(progress, Progress::max);
            let has_failed = outcomes.contains(&Progress::NeedsEffort);
            if has_failed && sweep.budget.balance() < sweep.budget.effort() {
                break;
            }
            pending.refine(sweep);
            let signatures = &sweep.miter.signatures;
            queue.retain(|Pair(a, b)| signatures.hash(a.node()) == signatures.hash(b.node()));
        }
        pending.apply(sweep);
        progress
    }

    /// Sends goals, least tried first, for as long as they fall.
    async fn try_goals(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let mut goals = sweep.miter.goal_pairs();
        goals.sort_by_cached_key(|&pair| self.tries_of(&sweep.miter, pair));
        let (mut pending, mut progress) = (Pending::default(), Progress::Stuck);
        for goal in goals {
            if sweep.is_over() {
                break;
            }
            let outcome = self.send(sweep, &[goal], &mut pending).await[0];
            progress = progress.max(outcome);
            pending.refine(sweep);
            if outcome == Progress::NeedsEffort {
                break;
            }
        }
        pending.apply(sweep);
        progress
    }

    async fn send(
        &mut self,
        sweep: &mut Sweep<'_>,
        pairs: &[Pair],
        pending: &mut Pending,
    ) -> Vec<Progress> {
        let (host, is_lone) = (sweep.host, pairs.len() == 1);
        let threads = if is_lone { host.threads } else { 1 };
        // A GPU is awaited on the driving thread, so pairs that run side by side go without it.
        let engines = host.registry.filter(|engine| is_lone || engine.family() != Family::Device);
        let mut orders = Vec::new();
        for &pair in pairs {
            let tries = self.tries.entry(identity(&sweep.miter, pair)).or_default();
            let resources = Resources { threads, cutoff: sweep.budget.effort(), attempt: *tries };
            *tries += 1;
            // A window may lack what the proof needs, so every other try gets the whole cone.
            let window = resources.attempt.is_multiple_of(2).then(|| in_window(sweep, pair));
            let request = window.flatten().unwrap_or_else(|| Request::new(sweep, vec![pair]));
            let nodes = sweep.miter.xag.num_nodes() as f64;
            sweep.budget.charge_overhead(host.parameters.seconds_per_cut_node * nodes);
            orders.push(Order::scheduled(sweep, request, &engines, resources));
        }
        let mut outcomes = pending.send(sweep, &orders).await;
        for (outcome, order) in outcomes.iter_mut().zip(&orders) {
            // Whatever has failed in a window may still succeed on the whole cone.
            if order.request.is_abstract(&sweep.miter.xag) {
                *outcome = Progress::NeedsEffort.max(*outcome);
            }
        }
        outcomes
    }

    /// The open pairs that have no open joining pair below them; the most promising last.
    fn lowest_pairs(&self, sweep: &Sweep<'_>) -> Vec<Pair> {
        let (miter, xag) = (&sweep.miter, &sweep.miter.xag);
        let mut pairs = miter.open_pairs();
        let circuits = miter.membership();
        let mut is_open = vec![false; xag.num_nodes()];
        for pair in pairs.iter().filter(|pair| circuits.joins(pair.sides())) {
            is_open[pair.1.node().index()] = true;
        }
        let mut is_above_open = vec![false; xag.num_nodes()];
        for gate in xag.gates() {
            let [a, b] = xag.fanins(gate).map(|fanin| fanin.node().index());
            is_above_open[gate.index()] =
                is_above_open[a] || is_above_open[b] || is_open[a] || is_open[b];
        }
        pairs.retain(|pair| pair.sides().iter().all(|side| !is_above_open[side.node().index()]));
        // The last goal does better on its own turn, with all threads.
        if let [only] = miter.goals[..] {
            pairs.retain(|&pair| pair != Merge::of(only.pair).pair());
        }
        let depths = xag.depths();
        let depth = |pair: &Pair| depths[pair.0.node().index()] + depths[pair.1.node().index()];
        let handicap = |pair: &Pair| match circuits.joins(pair.sides()) {
            true => 0,
            false => sweep.parameters().internal_handicap,
        };
        pairs.sort_by_cached_key(|pair| {
            Reverse((self.tries_of(miter, *pair) / 2 + handicap(pair), depth(pair)))
        });
        pairs
    }

    fn tries_of(&self, miter: &Reduced, pair: Pair) -> u32 {
        self.tries.get(&identity(miter, pair)).copied().unwrap_or_default()
    }
}

fn in_window(sweep: &mut Sweep<'_>, pair: Pair) -> Option<Request> {
    let parameters = sweep.parameters();
    let widths =
        Widths { narrow: parameters.hard_narrow_leaves, wide: parameters.most_window_leaves };
    let mut windows = Windows::new(parameters);
    let window = windows.find(&sweep.miter.xag, pair, widths, &mut sweep.rng);
    sweep.budget.charge_overhead(windows.spent());
    Some(Request::in_window(sweep, window?, vec![pair]))
}

/// The pair's nodes in the miter as it was handed in, which stay the same when it is rebuilt.
fn identity(miter: &Reduced, pair: Pair) -> [Node; 2] {
    let [a, b] = pair.sides().map(|side| miter.origin_of(side).node());
    [a.min(b), a.max(b)]
}
