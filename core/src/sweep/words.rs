//! The turn of the word-level engines. They find their own structure, so they get every open
//! candidate at once, and before anything costly is tried on it.

use super::dispatch::Harvest;
use super::reduced::Merge;
use super::{Progress, Sweep};
use crate::engine::{Family, Pair};
use crate::schedule::{Plan, Share};

/// In a class up to this size every two members are offered as a pair; in a larger one, each
/// member with the head.
const SMALL_CLASS: usize = 8;

impl Sweep<'_> {
    pub(super) async fn prove_words(&mut self) -> Progress {
        let mut progress = Progress::Stuck;
        for engine in self.host.registry.of_families(&[Family::Word]).engines() {
            if self.is_over() {
                break;
            }
            let request = self.request(self.offered_pairs());
            let Some(seconds) = engine.estimate(&request.obligation) else {
                continue;
            };
            let share =
                Share { engine: engine.name().to_owned(), seconds, threads: self.host.threads };
            let order = self.order(
                request,
                Plan { shares: vec![share], ..Plan::default() },
                self.effort.max(seconds),
            );
            let mut harvest = Harvest::default();
            progress = progress.max(self.send(&[order], &mut harvest).await[0]);
            self.apply(harvest);
        }
        progress
    }

    /// The goals in their order, and then the candidates.
    fn offered_pairs(&self) -> Vec<Pair> {
        let mut pairs: Vec<Pair> = self.miter.goals.iter().map(|goal| goal.pair).collect();
        for class in self.miter.signatures.classes() {
            let heads = if class.len() <= SMALL_CLASS { class.len() } else { 1 };
            for (position, &head) in class.iter().enumerate().take(heads) {
                pairs.extend(class[position + 1..].iter().map(|&member| Pair(head, member)));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        pairs.retain(|&pair| seen.insert(Merge::of(pair).pair()));
        pairs
    }
}
