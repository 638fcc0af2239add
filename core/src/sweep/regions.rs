//! Running the cheap pass, on regions side by side where the outputs allow, and booking its finds.

use super::Sweep;
use super::ladder::Ladder;
use super::pass::{Means, Pass, Step};
use super::reduced::{Goal, Merge, Reduced};
use crate::engine::Pair;
use crate::host::fan_out;

/// A smaller region is done before another thread has started on it.
const LEAST_REGION_GATES: usize = 2_000;
/// Regions repeat the work on the logic that they share, so together they may be only this much
/// larger than the miter.
const MOST_OVERLAP: f64 = 1.4;
const FEW_PAIRS: usize = 2;

impl<'a> Sweep<'a> {
    /// Runs a pass that turns to hashing alone after `limit` nominal seconds.
    pub(super) fn settle_cheap_pairs(&mut self, limit: f64) {
        if self.is_over() {
            return;
        }
        let registry = &self.host.registry;
        // The scheduler will get each of a few pairs anyway, and has all engines and threads.
        let is_few = self.attempt > 0 && self.open_pairs().len() <= FEW_PAIRS;
        let effort = if is_few { 0.0 } else { self.effort };
        let (seed, stop) = (self.rng.u64(..), self.stop.child());
        let ends_at_witness = !self.options.all_outputs;
        let pass = |miter: &mut Reduced| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let ladder = Ladder::new(registry, stop.clone(), rng.fork(), effort);
            Pass::run(miter, Means { ladder, limit, stop: stop.clone(), rng, ends_at_witness })
        };
        let regions = split(&self.miter, self.host.threads);
        let (steps, spent) = if regions.len() < 2 {
            pass(&mut self.miter)
        } else {
            let miter = &self.miter;
            let lanes = fan_out(regions.len(), |lane| {
                let mut region = miter.region(regions[lane]);
                let (steps, spent) = pass(&mut region);
                (region, steps, spent)
            });
            let spent = lanes.iter().map(|(.., spent)| *spent).fold(0.0, f64::max);
            let mut all_steps = Vec::new();
            for (region, steps, _) in lanes {
                all_steps.extend(steps.into_iter().map(|step| step.outside(&region)));
            }
            (all_steps, spent)
        };
        self.spent += spent;
        self.book_steps(steps);
    }

    fn book_steps(&mut self, steps: Vec<Step>) {
        let mut merges = Vec::new();
        let mut is_merged = vec![false; self.miter.xag.num_nodes()];
        for step in steps {
            match step {
                Step::Merged(merge, by) => {
                    // Two regions may both have proved it.
                    if !std::mem::replace(&mut is_merged[merge.node.index()], true) {
                        self.ledger.note_merge(&self.miter, merge, by);
                    }
                    self.note_prover(merge, by);
                    merges.push(merge);
                }
                Step::Refined(pair) => self.ledger.note_refinement(&self.miter, pair),
                Step::Witnessed(witness) => self.book_witnesses(&[witness]),
            }
        }
        self.make_merges(&merges);
    }
}

impl Step<'_> {
    /// The step in the terms of the miter that `region` was cut from.
    fn outside(self, region: &Reduced) -> Self {
        let lift = |pair: Pair| region.origins_of(pair);
        match self {
            Step::Merged(merge, by) => Step::Merged(Merge::of(lift(merge.pair())), by),
            Step::Refined(pair) => Step::Refined(lift(pair)),
            witnessed => witnessed,
        }
    }
}

/// Runs of neighbouring goals that reach about as many gates each, or none if they overlap much.
fn split(miter: &Reduced, threads: usize) -> Vec<&[Goal]> {
    let Reduced { xag, goals, .. } = miter;
    let count = threads.min(goals.len()).min(xag.num_gates() / LEAST_REGION_GATES);
    if count < 2 {
        return Vec::new();
    }
    // For each node, the number of the latest run that has reached it.
    let mut reached_in = vec![0; xag.num_nodes()];
    let share = (xag.num_gates() as f64 * MOST_OVERLAP.sqrt()) as usize / count;
    let (mut runs, mut start, mut size, mut total) = (Vec::new(), 0, 0, 0);
    for (index, goal) in goals.iter().enumerate() {
        let mut pending = goal.pair.sides().map(|side| side.node()).to_vec();
        while let Some(node) = pending.pop() {
            let run = runs.len() + 1;
            if xag.is_gate(node) && std::mem::replace(&mut reached_in[node.index()], run) != run {
                size += 1;
                pending.extend(xag.fanins(node).map(|fanin| fanin.node()));
            }
        }
        if (total + size) as f64 > MOST_OVERLAP * xag.num_gates() as f64 {
            return Vec::new();
        }
        if index + 1 == goals.len() || size >= share && runs.len() + 1 < count {
            runs.push(&goals[start..=index]);
            (start, total, size) = (index + 1, total + size, 0);
        }
    }
    runs
}
