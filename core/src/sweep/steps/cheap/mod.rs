//! The cheap pass: each candidate is tried once, in topological order, and merged on the spot.
//!
//! By the time a pair is reached, the equal nodes below it have been merged, so its two cones differ
//! in few gates. A brief search then settles most pairs, and each counterexample refutes many
//! others. This is SAT sweeping, after Kuehlmann, "Dynamic transition relation simplification for
//! bounded property checking", 2004, and Mishchenko et al., "Improvements to combinational
//! equivalence checking", 2006.
//!
//! `pass` visits the nodes, `candidates` keeps their classes, and `comparator` tries one pair.
//! Threads get `regions` of their own if the goals share little logic, and else work on one graph,
//! through a `board`.

mod board;
mod candidates;
mod comparator;
mod guards;
mod pass;
mod purse;
mod regions;

use fastrand::Rng;

use super::groups::enumeration_of_goals;
use super::{Progress, Step};
use crate::engine::Registry;
use crate::stop::Stop;
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::reduced::{Goal, Merge, Reduced};
use crate::sweep::signatures::Signatures;
use crate::sweep::state::Sweep;
use crate::threads::{fan_out, share_out};
use board::{Board, Seat};
use comparator::{Comparator, Cost};
use guards::Guards;
use pass::{Findings, Pass, Prover, Setup, Survey};
use purse::{Funds, Purse};

#[derive(Default)]
pub(in crate::sweep) struct CheapPass {
    /// The time after which its next turn leaves the rest to another step.
    limit: Option<f64>,
    /// Whether its next turn goes on from the last with a bonus.
    persists: bool,
    /// The balance of the last pass, and what it lost.
    last: (f64, f64),
}

impl CheapPass {
    /// Keeps its next turn from spending much more than another step would.
    pub fn within(&mut self, seconds: Option<f64>) -> &mut CheapPass {
        self.limit = seconds;
        self
    }

    /// Makes its next turn further passes with ever more time, until they have lost a bonus. The first
    /// pass should not get all that, since many pairs that resist turn out to be false, or needless.
    pub fn persisting(&mut self) -> &mut CheapPass {
        self.persists = true;
        self
    }
}

impl Step for CheapPass {
    const NAME: &'static str = "cheap pass";

    /// The comparator keeps within this share by itself, and rewards success as it goes.
    fn terms(parameters: &Parameters) -> Terms {
        Terms { share: parameters.cheap_share, refund: 1.0, ..Terms::default() }
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let (parameters, limit) = (sweep.parameters(), self.limit.take().unwrap_or(f64::INFINITY));
        if !std::mem::take(&mut self.persists) {
            let are_few =
                sweep.budget.round() > 0 && sweep.miter.open_pairs().len() <= parameters.few_pairs;
            let balance = if are_few { 0.0 } else { sweep.budget.balance() };
            let found = pass_over(sweep, Funds { balance, reserve: 0.0 }, limit).0;
            self.last = (balance, found.cost.lost);
            return book(sweep, found);
        }
        let gates = sweep.miter.xag.num_gates() as f64;
        let bonus = parameters.most_bonus.min(parameters.matched_bonus * gates);
        let (mut all, mut progress) = (Cost::default(), Progress::Stuck);
        while self.last.1 > 0.0 && all.lost < bonus && !sweep.is_over() {
            let balance = bonus.min(parameters.bonus_growth * self.last.0.max(self.last.1));
            let reserve = (bonus - all.lost - balance).max(0.0);
            let (found, limit) = pass_over(sweep, Funds { balance, reserve }, limit);
            let (cost, own) = (found.cost, book(sweep, found));
            (self.last, progress) = ((balance, cost.lost), progress.max(own));
            all = Cost { spent: all.spent + cost.spent, lost: all.lost + cost.lost };
            if all.reaches(limit, parameters) || balance == bonus && own != Progress::Made {
                break;
            }
        }
        progress
    }
}

/// What one pass finds, and its limit, which is lower if an enumeration can end the proof.
fn pass_over<'a>(sweep: &mut Sweep<'a>, funds: Funds, limit: f64) -> (Findings<'a>, f64) {
    let (mut parameters, host) = (*sweep.parameters(), sweep.host);
    if sweep.has_deep_candidates {
        (parameters.blocked_share, parameters.blocked_failures) =
            (parameters.deep_blocked_share, usize::MAX);
    }
    let gates = sweep.miter.xag.num_gates().max(1) as f64;
    parameters.merge_reward = parameters.merge_reward.min(parameters.most_bonus / gates);
    let limit = enumeration_of_goals(sweep)
        .map_or(limit, |(_, seconds)| limit.min(parameters.sweep_before_enumeration * seconds));
    let guards = Guards::new(&sweep.miter, &sweep.aids.rows, parameters.guarding_rows);
    let crew = Crew {
        registry: &host.registry,
        parameters: &parameters,
        guards: guards.as_ref(),
        funds,
        limit,
        seed: sweep.rng.u64(..),
        stop: sweep.stop.child(),
        ends_at_witness: !sweep.ledger.wants_all_outputs,
    };
    let regions = regions::split(&sweep.miter, host.threads, &parameters);
    if regions.len() < 2 {
        let (found, signatures) = crew.sweep(&sweep.miter, host.threads);
        sweep.miter.signatures = signatures;
        return (found, limit);
    }
    let (miter, threads) = (&sweep.miter, host.threads);
    let in_region = |goals: &&[Goal]| {
        let region = miter.region(goals);
        let mut found = crew.sweep(&region, threads / regions.len()).0;
        for (merge, _) in &mut found.merges {
            *merge = Merge::of(region.origins_of(merge.pair()));
        }
        found.refined.iter_mut().for_each(|pair| *pair = region.origins_of(*pair));
        found
    };
    let mut found = gather(share_out(threads, &regions, in_region));
    let turns = regions.len().div_ceil(threads) as f64;
    found.cost = Cost { spent: turns * found.cost.spent, lost: turns * found.cost.lost };
    (found, limit)
}

/// What the threads of a pass have in common.
struct Crew<'a, 'e> {
    registry: &'e Registry,
    parameters: &'a Parameters,
    guards: Option<&'a Guards<'a>>,
    funds: Funds,
    limit: f64,
    seed: u64,
    stop: Stop,
    ends_at_witness: bool,
}

impl<'e> Crew<'_, 'e> {
    /// Passes over one graph with up to this many threads. Returns its refined signatures too.
    fn sweep(&self, miter: &Reduced, threads: usize) -> (Findings<'e>, Signatures) {
        let (survey, purse) = (Survey::of(miter), Purse::new(self.funds, self.parameters));
        let nodes = miter.xag.num_nodes();
        let threads = threads
            .min(nodes / self.parameters.least_thread_gates)
            .min(self.parameters.most_copied_gates / nodes);
        if threads < 2 {
            return self.pass(&survey, &purse, None);
        }
        let board = Board::new(nodes);
        let results =
            fan_out(threads, |thread| Some(self.pass(&survey, &purse, Some(board.seat(thread)?))));
        let (found, signatures): (Vec<_>, Vec<_>) = results.into_iter().flatten().unzip();
        let mut found = gather(found);
        if let Some(doubtful) = board.first_doubtful() {
            found.merges.retain(|(merge, _)| merge.node < doubtful);
        }
        (found, signatures.into_iter().next().unwrap_or_else(|| miter.signatures.clone()))
    }

    fn pass(
        &self,
        survey: &Survey<'_>,
        purse: &Purse,
        seat: Option<Seat<'_>>,
    ) -> (Findings<'e>, Signatures) {
        let (mut rng, stop) = (Rng::with_seed(self.seed), self.stop.clone());
        let setup = Setup {
            comparator: Comparator::new(
                self.registry,
                self.parameters,
                stop.clone(),
                rng.fork(),
                (purse, self.limit),
            ),
            guards: self.guards,
            seat,
            partners: self.parameters.partners,
            stop,
            ends_at_witness: self.ends_at_witness,
        };
        Pass::run(survey, setup, rng)
    }
}

/// All that several threads have found, at the cost of the slowest.
fn gather(parts: Vec<Findings<'_>>) -> Findings<'_> {
    let mut all = Findings::default();
    for part in parts {
        all.merges.extend(part.merges);
        all.refined.extend(part.refined);
        all.witnesses.extend(part.witnesses);
        all.cost.spent = all.cost.spent.max(part.cost.spent);
        all.cost.lost = all.cost.lost.max(part.cost.lost);
    }
    all.merges.sort_by_key(|(merge, _)| merge.node);
    all.refined.sort_by_key(|pair| pair.1);
    all
}

/// Tells of the merges and refinements in the order of their nodes, and makes the merges.
fn book(sweep: &mut Sweep<'_>, found: Findings<'_>) -> Progress {
    sweep.budget.charge_success(found.cost.spent - found.cost.lost);
    sweep.budget.charge_failure(found.cost.lost.min(sweep.budget.balance()));
    let (mut merges, mut refined) = (Vec::<Merge>::new(), found.refined.into_iter().peekable());
    for (merge, Prover { name: by, rows }) in found.merges {
        while let Some(pair) = refined.next_if(|pair| pair.1.node() <= merge.node) {
            sweep.ledger.note_refinement(&sweep.miter, pair);
        }
        // Two threads may both have proved it.
        if merges.last().is_none_or(|last| last.node != merge.node) {
            sweep.ledger.note_merge(&sweep.miter, merge, by);
        }
        sweep.log_prover(merge, by, (rows.0 as usize, rows.1 as usize));
        merges.push(merge);
    }
    refined.for_each(|pair| sweep.ledger.note_refinement(&sweep.miter, pair));
    sweep.book_witnesses(&found.witnesses);
    sweep.make_merges(&merges);
    if merges.is_empty() { Progress::NeedsEffort } else { Progress::Made }
}
