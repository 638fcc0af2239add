//! What the steps of a sweep share, and the few ways in which they change it.

use fastrand::Rng;

use super::bound::Row;
use super::budget::Budget;
use super::ledger::Ledger;
use super::merge_log::Method;
use super::patterns::Witness;
use super::reduced::{Merge, Reduced};
use super::steps::{Progress, Step};
use super::{MergeLog, Parameters, Proof};
use crate::engine::{Family, Obligation, Pair};
use crate::host::Host;
use crate::options::Options;
use crate::stop::Stop;
use crate::xag::{ConeWalker, Lit};

/// Whose miter a sweep has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The caller's.
    Whole,
    /// An operator against its reference, or one step of an induction.
    Reference,
    /// Another sweep's, across a [bridge](super::bridge).
    Bridged,
}

/// What a bridge has brought into a miter, in the literals of that miter.
#[derive(Default)]
pub(super) struct Aids {
    /// The bits of the products inside its twins.
    pub products: Vec<Lit>,
    /// Nodes that no output reads, and that stay so that others may be merged into them.
    pub guides: Vec<Lit>,
    /// The rows of the divider or the square root that the guides make up, if they do. From the first
    /// round on, their bounds are proved.
    pub rows: Vec<Row>,
}

pub(super) struct Sweep<'a> {
    pub host: &'a Host<'a>,
    /// The host's token, with the timeout added.
    pub stop: Stop,
    pub rng: Rng,
    /// The miter with all merges so far made. The ledger has it as it was handed in.
    pub miter: Reduced,
    pub ledger: Ledger<'a>,
    pub budget: Budget<'a>,
    pub log: Option<&'a mut MergeLog>,
    pub walker: ConeWalker,
    pub role: Role,
    pub aids: Aids,
    /// Whether candidates have turned up that are true, and yet neither provable nor needed.
    pub has_deep_candidates: bool,
}

impl<'a> Sweep<'a> {
    pub fn new(
        original: &'a Obligation,
        options: &Options,
        host: &'a Host<'a>,
        log: Option<&'a mut MergeLog>,
        (role, aids): (Role, Aids),
    ) -> Sweep<'a> {
        let mut miter = Reduced::new(original, &aids.guides);
        let mut ledger = Ledger::new(original, host, options.all_outputs);
        ledger.note_open_goals(&mut miter.goals);
        Sweep {
            host,
            stop: host.stop_within(options.timeout),
            rng: Rng::with_seed(options.seed),
            miter,
            ledger,
            budget: Budget::new(&host.parameters),
            log,
            walker: ConeWalker::default(),
            role,
            aids,
            has_deep_candidates: false,
        }
    }

    pub fn parameters(&self) -> &'a Parameters {
        &self.host.parameters
    }

    pub fn has_engine(&self, families: &[Family]) -> bool {
        self.host.registry.engines().iter().any(|engine| families.contains(&engine.family()))
    }

    /// Whether it may sweep across a bridge. That runs to the end, which a sweep with a limit has no time for.
    pub fn may_cross(&self) -> bool {
        self.role == Role::Whole && self.host.most_seconds.is_infinite()
    }

    pub fn is_over(&self) -> bool {
        self.miter.goals.is_empty() || self.ledger.has_verdict() || self.stop.is_requested()
    }

    /// Runs a step on its own account of the budget, unless the sweep is over.
    pub async fn take<S: Step>(&mut self, step: &mut S) -> Progress {
        if self.is_over() {
            return Progress::Stuck;
        }
        let (phase, before) = (self.host.profiler.enter(S::NAME), self.ledger.counts());
        self.budget.switch_to(S::NAME, S::terms(self.parameters()));
        let progress = step.run(self).await;
        let after = self.ledger.counts();
        // What a part has settled counts once, for the step that made it.
        let after = if self.role == Role::Whole { after } else { before };
        phase.end(after.0 - before.0, after.1 - before.1);
        progress
    }

    /// Replays patterns on which some goal differs, and drops the goals of the refuted outputs.
    pub fn book_witnesses(&mut self, witnesses: &[Witness]) {
        for witness in witnesses {
            self.ledger.replay(witness);
            self.ledger.note_open_goals(&mut self.miter.goals);
            if self.ledger.has_verdict() {
                break;
            }
        }
    }

    /// Tells the log, if there is one, which engine proved a merge. Returns what it was told.
    pub fn log_prover(
        &mut self,
        merge: Merge,
        engine: &str,
        rows: (usize, usize),
    ) -> Option<(Pair, Family)> {
        let log = self.log.as_mut()?;
        let engine = self.host.registry.engines().iter().find(|known| known.name() == engine)?;
        let family = match engine.family() {
            Family::Device => Family::Enumeration,
            family => family,
        };
        let pair = self.miter.origins_of(merge.pair());
        log.current.provers.insert(pair, Method { family: Some(family), rows });
        Some((pair, family))
    }

    /// Rebuilds the miter with proved pairs merged. Its nodes get new numbers.
    pub fn make_merges(&mut self, merges: &[Merge]) {
        if merges.is_empty() {
            return;
        }
        if let Some(log) = &mut self.log {
            log.end_stage(merges.iter().map(|merge| self.miter.origins_of(merge.pair())).collect());
        }
        self.miter.merge(merges);
        self.ledger.note_open_goals(&mut self.miter.goals);
    }

    pub fn close(self) -> Proof {
        self.ledger.close(&self.miter, self.stop.is_requested())
    }
}
