//! Sweeping: proving a miter by finding, proving and merging the equal nodes inside it.
//!
//! Simulation proposes candidates. A pass in topological order settles the cheap ones on the spot,
//! and the rest go to the engines as obligations. What stays open is tried again in the next
//! round, on a smaller miter and with a larger budget. Only proved pairs are ever merged.

mod certify;
mod counterexamples;
mod dispatch;
mod grouping;
mod hard;
mod ladder;
mod ledger;
mod pass;
mod patterns;
mod proof;
mod reduced;
mod regions;
mod resume;
mod signatures;
mod trail;
mod window;
mod words;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::engine::{Family, Obligation, Reason};
use crate::host::{Host, Stop};
use crate::options::Options;
use crate::xag::{ConeWalker, Node};

pub use certify::{Uncertified, certify};
pub use ledger::Statistics;
pub use proof::{Outcome, Proof};
pub use trail::Trail;

use ledger::Ledger;
use reduced::Reduced;

/// Answers each pair of `miter`. The caller has applied `options.threads`, `options.engines` and
/// `options.schedule` to `host`.
pub async fn prove(miter: &Obligation, options: &Options, host: &Host<'_>) -> Proof {
    prove_leaving(None, miter, options, host).await
}

/// The same, leaving a trail for [`certify`] if one is given.
pub async fn prove_leaving(
    trail: Option<&mut Trail>,
    miter: &Obligation,
    options: &Options,
    host: &Host<'_>,
) -> Proof {
    let mut sweep = Sweep::new(miter, options, host);
    sweep.trail = trail;
    sweep.resume();
    if options.no_sweep {
        sweep.send_whole_miter().await;
    } else {
        sweep.run().await;
    }
    let reason = match () {
        _ if sweep.stop.is_requested() => Reason::Stopped,
        _ if sweep.has_lacked_memory => Reason::Memory,
        _ => Reason::Unsuited,
    };
    sweep.ledger.close(reason)
}

/// The nominal seconds that the first round may spend on pairs that it does not settle.
const FIRST_EFFORT: f64 = 0.02;
/// How the budget grows after a round in which the engines settled something, and nothing.
const GROWTH_WITH_PROGRESS: f64 = 1.5;
const GROWTH_WITHOUT: f64 = 3.0;
/// A round has work of its own to repeat, so its budget is at least this part of the time so far.
const SHARE_OF_SPENT: f64 = 0.25;

struct Sweep<'a> {
    host: &'a Host<'a>,
    options: &'a Options,
    stop: Stop,
    rng: Rng,
    original: &'a Obligation,
    miter: Reduced,
    ledger: Ledger<'a>,
    trail: Option<&'a mut Trail>,
    /// This round's budget, in nominal seconds.
    effort: f64,
    /// The nominal seconds that the cheap passes and the past rounds' budgets add up to.
    spent: f64,
    /// How often the budget has been raised.
    attempt: u32,
    /// How often each pair has gone to the scheduler.
    tries: FxHashMap<[Node; 2], u32>,
    word_attempts: Vec<words::Attempt>,
    walker: ConeWalker,
    has_lacked_memory: bool,
}

/// What a step did for the proof.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// Nothing, and no budget would change that.
    Stuck,
    /// Nothing, within its budget.
    NeedsEffort,
    /// It settled a pair.
    Made,
}

impl<'a> Sweep<'a> {
    fn new(miter: &'a Obligation, options: &'a Options, host: &'a Host<'a>) -> Sweep<'a> {
        let mut sweep = Sweep {
            host,
            options,
            stop: host.stop_within(options.timeout),
            rng: Rng::with_seed(options.seed),
            original: miter,
            miter: Reduced::new(miter),
            word_attempts: Vec::new(),
            ledger: Ledger::new(miter, host, options.all_outputs),
            trail: None,
            effort: FIRST_EFFORT,
            spent: 0.0,
            attempt: 0,
            tries: FxHashMap::default(),
            walker: ConeWalker::default(),
            has_lacked_memory: false,
        };
        sweep.ledger.note_open_goals(&mut sweep.miter.goals);
        sweep
    }

    async fn run(&mut self) {
        let registry = &self.host.registry;
        let goes_pair_by_pair = registry.of_family(Family::Diagram).is_some()
            && registry.engines().iter().all(|engine| engine.session().is_none());
        let mut progress = Progress::Stuck;
        while !self.is_over() {
            if progress != Progress::Made {
                self.simulate();
            }
            let gates = self.miter.xag.num_gates();
            self.ledger.start_round(&self.miter);
            if self.attempt == 0 && self.has_unmatched_bulk() {
                self.prove_words().await;
                // The cheap pass would enumerate the top bits that a narrow cut has left out, and
                // a checker is slow to follow that.
                if self.trail.is_some() && self.has_unmatched_bulk() {
                    self.prove_words().await;
                }
            }
            let limit = self.time_worth_sweeping();
            self.settle_cheap_pairs(limit);
            progress = self.prove_words().await;
            if progress == Progress::Made {
                self.settle_cheap_pairs(limit);
            }
            progress = progress.max(self.enumerate_groups().await);
            progress = progress.max(self.settle_hard_pairs().await);
            // Without a cheap pass, a round settles only the lowest pairs. A budget that grew with
            // each of so many rounds would soon let one hopeless attempt run for hours.
            if goes_pair_by_pair && self.miter.xag.num_gates() < gates {
                continue;
            }
            self.spent += self.effort;
            self.effort *= match progress {
                Progress::Made => GROWTH_WITH_PROGRESS,
                Progress::NeedsEffort => GROWTH_WITHOUT,
                Progress::Stuck => break,
            };
            self.effort = self.effort.max(SHARE_OF_SPENT * self.spent);
            self.attempt += 1;
        }
    }

    fn is_over(&self) -> bool {
        self.miter.goals.is_empty() || self.ledger.has_verdict() || self.stop.is_requested()
    }
}
