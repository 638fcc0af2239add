//! The cheap pass: each candidate is tried once, in topological order, and merged on the spot.
//!
//! By the time a pair is reached, the equal nodes below it have been merged, so its two cones differ
//! in few gates. A brief search then settles most pairs, and each counterexample refutes many
//! others. This is SAT sweeping, after Kuehlmann, "Dynamic transition relation simplification for
//! bounded property checking", 2004, and Mishchenko et al., "Improvements to combinational
//! equivalence checking", 2006.
//!
//! `pass` visits the nodes, `comparator` tries one pair, and `regions` shares the goals out among
//! threads.

mod comparator;
mod guards;
mod pass;
mod regions;

use fastrand::Rng;

use super::groups::enumeration_of_goals;
use super::{Progress, Step};
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::reduced::Reduced;
use crate::sweep::state::Sweep;
use crate::threads::fan_out;
use comparator::Comparator;
use guards::Guards;
use pass::{Discovery, Pass, Prover, Setup};

pub(in crate::sweep) struct CheapPass;

impl Step for CheapPass {
    const NAME: &'static str = "cheap pass";

    /// The comparator keeps within this share by itself, and rewards success as it goes.
    fn terms(parameters: &Parameters) -> Terms {
        Terms { share: parameters.cheap_share, refund: 1.0, ..Terms::default() }
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let (mut parameters, registry) = (*sweep.parameters(), &sweep.host.registry);
        if sweep.has_deep_candidates {
            (parameters.blocked_share, parameters.blocked_failures) =
                (parameters.deep_blocked_share, usize::MAX);
        }
        let parameters = &parameters;
        let limit = enumeration_of_goals(sweep)
            .map_or(f64::INFINITY, |(_, seconds)| parameters.sweep_before_enumeration * seconds);
        let are_few =
            sweep.budget.round() > 0 && sweep.miter.open_pairs().len() <= parameters.few_pairs;
        let balance = if are_few { 0.0 } else { sweep.budget.balance() };
        let (seed, stop) = (sweep.rng.u64(..), sweep.stop.child());
        let (partners, ends_at_witness) = (parameters.partners, !sweep.ledger.wants_all_outputs);
        let guards = Guards::new(&sweep.miter, &sweep.aids.rows, parameters.guarding_rows);
        let pass = |miter: &mut Reduced| {
            let (mut rng, stop) = (Rng::with_seed(seed), stop.clone());
            let comparator =
                Comparator::new(registry, parameters, stop.clone(), rng.fork(), balance);
            Pass::run(
                miter,
                Setup {
                    comparator,
                    guards: guards.as_ref(),
                    limit,
                    partners,
                    stop,
                    rng,
                    ends_at_witness,
                },
            )
        };
        let regions = regions::split(&sweep.miter, sweep.host.threads, parameters);
        let results = if regions.len() < 2 {
            vec![pass(&mut sweep.miter)]
        } else {
            let miter = &sweep.miter;
            fan_out(regions.len(), |thread| {
                let mut region = miter.region(regions[thread]);
                let (found, cost) = pass(&mut region);
                (found.into_iter().map(|one| one.outside(&region)).collect(), cost)
            })
        };
        let costs = results.iter().map(|(_, cost)| *cost);
        let cost = costs.max_by(|a, b| a.spent.total_cmp(&b.spent)).unwrap_or_default();
        sweep.budget.charge_success(cost.spent - cost.lost);
        sweep.budget.charge_failure(cost.lost.min(sweep.budget.balance()));
        book(sweep, results.into_iter().flat_map(|(found, _)| found))
    }
}

fn book<'e>(sweep: &mut Sweep<'_>, discoveries: impl Iterator<Item = Discovery<'e>>) -> Progress {
    let mut merges = Vec::new();
    let mut is_merged = vec![false; sweep.miter.xag.num_nodes()];
    for discovery in discoveries {
        match discovery {
            Discovery::Merged(merge, Prover { name: by, rows }) => {
                // Two regions may both have proved it.
                if !std::mem::replace(&mut is_merged[merge.node.index()], true) {
                    sweep.ledger.note_merge(&sweep.miter, merge, by);
                }
                sweep.log_prover(merge, by, rows);
                merges.push(merge);
            }
            Discovery::Refined(pair) => sweep.ledger.note_refinement(&sweep.miter, pair),
            Discovery::Witnessed(witness) => sweep.book_witnesses(&[witness]),
        }
    }
    sweep.make_merges(&merges);
    if merges.is_empty() { Progress::NeedsEffort } else { Progress::Made }
}
