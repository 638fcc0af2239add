//! Words: all candidates are offered together to an engine that reasons about numbers.
//!
//! Two multipliers of different architectures share no inner node, and each output bit alone is too
//! hard for any solver. Yet the polynomial of the whole word is small (Kaufmann, Biere and Kauers,
//! "Verifying large multipliers by combining SAT and computer algebra", 2019).
//!
//! The engine gets the logic as it was written, because a merge inside an adder tree tears its cells
//! apart. Merges help in another way. The nodes at which the two circuits part become free
//! variables, so that operands which other logic computes look like inputs.

mod cuts;
mod offer;

use super::groups::enumeration_of_goals;
use super::{Progress, Step};
use crate::certificate::Evidence;
use crate::engine::{Family, Obligation};
use crate::host::Host;
use crate::schedule::{Plan, Share};
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::dispatch::{Order, Pending, Request};
use crate::sweep::merge_log::Offer;
use crate::sweep::state::{Role, Sweep};
use crate::xag::Node;
pub(in crate::sweep) use cuts::has_unmatched_bulk;

#[derive(Default)]
pub(in crate::sweep) struct Words {
    attempts: Vec<Attempt>,
}

/// An offer that did not end the proof.
struct Attempt {
    /// The nodes of the original miter that were its inputs.
    cut: Vec<Node>,
    effort: f64,
    progress: Progress,
}

impl Step for Words {
    const NAME: &'static str = "words";

    fn terms(parameters: &Parameters) -> Terms {
        Terms { share: parameters.words_share, refund: 1.0, free_failures: parameters.free_offers }
    }

    /// Offers the logic above each likely cut in turn, until one offer settles something.
    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let mut progress = Progress::Stuck;
        if !sweep.has_engine(&[Family::Word]) {
            return progress;
        }
        if sweep.role == Role::Bridged
            && sweep.budget.round() < sweep.parameters().bridged_words_round
        {
            return Progress::NeedsEffort;
        }
        let whole = Request::for_goals(sweep);
        let Some(share) = best_engine(sweep.host, &whole.obligation) else {
            return progress;
        };
        if enumeration_of_goals(sweep).is_some_and(|(_, seconds)| seconds < share.seconds) {
            return Progress::NeedsEffort;
        }
        for cut in cuts::operand_cuts(&sweep.miter, sweep.parameters()) {
            progress = progress.max(self.try_cut(sweep, cut).await);
            // The other cuts are nodes of a miter that has now been rebuilt.
            if progress == Progress::Made {
                break;
            }
        }
        progress
    }
}

impl Words {
    async fn try_cut(&mut self, sweep: &mut Sweep<'_>, cut: Vec<Node>) -> Progress {
        let (effort, retry_factor) = (sweep.budget.effort(), sweep.parameters().offer_retry_factor);
        let origins =
            Vec::from_iter(cut.iter().map(|node| sweep.miter.origin_of(node.lit()).node()));
        let earlier = self.attempts.iter().rfind(|attempt| attempt.cut == origins);
        match earlier.map(|attempt| (attempt.progress, attempt.effort)) {
            Some((Progress::Stuck, _)) => Progress::Stuck,
            Some((Progress::NeedsEffort, had)) if effort < retry_factor * had => {
                Progress::NeedsEffort
            }
            _ if sweep.budget.balance() <= 0.0 => Progress::NeedsEffort,
            _ => {
                let progress = send(sweep, &cut).await;
                self.attempts.push(Attempt { cut: origins, effort, progress });
                progress
            }
        }
    }
}

fn best_engine(host: &Host<'_>, obligation: &Obligation) -> Option<Share> {
    let engines = host.registry.of_families(&[Family::Word]);
    let shares = engines.engines().iter().filter_map(|engine| {
        let seconds = engine.estimate(obligation)?;
        Some(Share { engine: engine.name().to_owned(), seconds, threads: host.threads })
    });
    shares.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

/// Offers the logic above one cut, and applies the answers.
async fn send(sweep: &mut Sweep<'_>, cut: &[Node]) -> Progress {
    let (request, stand_ins) = offer::written_above(sweep, cut);
    let has_open_pair = request.pairs.iter().any(|pair| pair.0 != pair.1);
    let Some(share) = best_engine(sweep.host, &request.obligation).filter(|_| has_open_pair) else {
        return Progress::Stuck;
    };
    let effort = sweep.budget.effort() + sweep.parameters().offer_slack * share.seconds;
    let plan = Plan { shares: vec![share], ..Plan::default() };
    let mut orders = [Order::new(sweep, request, plan, effort)];
    orders[0].job.evidence = sweep.log.as_ref().map(|_| Evidence::default());
    let mut pending = Pending::default();
    let progress = pending.send(sweep, &orders).await[0];
    let [Order { request, job, .. }] = orders;
    if let Some((log, evidence)) = sweep.log.as_mut().zip(job.evidence)
        && !pending.merges.is_empty()
    {
        let origin = |node: &Node| sweep.miter.origin_of(node.lit());
        log.current.offer = Some(Offer {
            cut: cut.iter().map(origin).collect(),
            stand_ins,
            inputs: request.leaves.iter().map(origin).collect(),
            obligation: request.obligation,
            proofs: evidence.take(),
        });
    }
    sweep.ledger.note_words(&sweep.miter, &pending.merges);
    pending.apply(sweep);
    progress
}
