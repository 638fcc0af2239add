//! How the cheap pass tries one pair: a brief search, then a window, then a lasting search.

use fastrand::Rng;

use crate::engine::{
    Answer, Engine, Family, Finding, Job, Obligation, Pair, Registry, Search, Session,
};
use crate::stop::Stop;
use crate::sweep::Parameters;
use crate::sweep::window::{Widths, Windows};
use crate::xag::Xag;

/// How much of the proof hangs on a pair.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Importance {
    /// It joins the two circuits, and all such pairs below it are settled.
    Joining,
    /// It is a redundancy within one circuit.
    Internal,
    /// It lies above a joining pair that was left open.
    Blocked,
}

/// The nominal seconds of a pass, and the part of them that was allotted to pairs that stayed open.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub spent: f64,
    pub lost: f64,
}

pub(super) struct Comparator<'a> {
    parameters: &'a Parameters,
    session: Box<dyn Session>,
    /// The name of the engine that the session belongs to.
    searcher: &'a str,
    enumerator: Option<&'a dyn Engine>,
    diagrams: Option<&'a dyn Engine>,
    windows: Windows<'a>,
    stop: Stop,
    rng: Rng,
    /// The nominal seconds that engines have spent on windows.
    in_windows: f64,
    /// The step's balance, plus the time spent on proved pairs. That reward lets one pass finish a
    /// miter full of moderately hard pairs.
    income: f64,
    lost: f64,
    /// Failures in a row on blocked pairs, and how many more of those are skipped for it.
    blocked_failures: usize,
    blocked_to_skip: usize,
}

impl<'a> Comparator<'a> {
    /// `None` if no engine has a session.
    pub(super) fn new(
        registry: &'a Registry,
        parameters: &'a Parameters,
        stop: Stop,
        rng: Rng,
        balance: f64,
    ) -> Option<Self> {
        let mut engines = registry.engines().iter();
        let (searcher, session) = engines.find_map(|one| Some((one.name(), one.session()?)))?;
        let of_family = |family| registry.of_family(family).map(|engine| &**engine);
        Some(Comparator {
            parameters,
            session,
            searcher,
            enumerator: of_family(Family::Enumeration),
            diagrams: of_family(Family::Diagram),
            windows: Windows::new(parameters),
            stop,
            rng,
            in_windows: 0.0,
            income: balance,
            lost: 0.0,
            blocked_failures: 0,
            blocked_to_skip: 0,
        })
    }

    /// What was found, and the name of the engine that found it.
    pub(super) fn compare(
        &mut self,
        xag: &Xag,
        pair: Pair,
        importance: Importance,
        is_guarded: bool,
    ) -> (Finding, &'a str) {
        let is_blocked = importance == Importance::Blocked;
        if is_blocked && self.blocked_to_skip > 0 {
            self.blocked_to_skip -= 1;
            return (Finding::Undecided, self.searcher);
        }
        let share = match importance {
            Importance::Joining => self.parameters.joining_share,
            Importance::Internal => self.parameters.internal_share,
            Importance::Blocked => self.parameters.blocked_share,
        };
        let (before, effort) = (self.cost().spent, share * (self.income - self.lost).max(0.0));
        let outcome = match is_guarded {
            // A guard reads whole words, so no window is small.
            true => (
                self.session.compare(
                    xag,
                    pair,
                    Search::Lasting(effort.max(self.parameters.least_pair_effort)),
                    &self.stop,
                ),
                self.searcher,
            ),
            false => self.try_each_means(xag, pair, effort),
        };
        let spent = self.cost().spent - before;
        match outcome.0 {
            Finding::Equal => self.income += spent,
            Finding::Differ(_) => {}
            Finding::Undecided => self.lost += spent.min(effort),
        }
        if is_blocked {
            let has_failed = outcome.0 == Finding::Undecided;
            self.blocked_failures = if has_failed { self.blocked_failures + 1 } else { 0 };
            self.blocked_to_skip =
                self.blocked_failures.saturating_sub(self.parameters.blocked_failures);
        }
        outcome
    }

    /// Whether a brief search leaves the pair open.
    pub(super) fn resists(&mut self, xag: &Xag, pair: Pair) -> bool {
        self.session.compare(xag, pair, Search::Brief, &self.stop) == Finding::Undecided
    }

    pub(super) fn cost(&self) -> Cost {
        Cost {
            spent: self.session.effort() + self.in_windows + self.windows.spent(),
            lost: self.lost,
        }
    }

    fn try_each_means(&mut self, xag: &Xag, pair: Pair, effort: f64) -> (Finding, &'a str) {
        let least = self.parameters.least_pair_effort;
        let mut finding = self.session.compare(xag, pair, Search::Brief, &self.stop);
        if finding == Finding::Undecided {
            if let Some(prover) = self.prove_in_window(xag, pair, effort.max(least)) {
                return (Finding::Equal, prover);
            }
            if effort > least {
                finding = self.session.compare(xag, pair, Search::Lasting(effort), &self.stop);
            }
        }
        (finding, self.searcher)
    }

    /// The name of the engine that proves the pair in a window, if one does.
    fn prove_in_window(&mut self, xag: &Xag, pair: Pair, effort: f64) -> Option<&'a str> {
        let (parameters, widths) = (self.parameters, self.affordable_widths(effort));
        let window = self.windows.find(xag, pair, widths, &mut self.rng)?;
        let mut job = Job::new(Obligation::from_cone(window));
        job.stop = self.stop.clone();
        let for_diagrams =
            parameters.diagram_seconds_per_gate * job.obligation.xag.num_gates() as f64;
        let for_enumeration = (self.enumerator.and_then(|engine| engine.estimate(&job.obligation)))
            .filter(|&seconds| seconds <= parameters.enumeration_overrun * effort);
        if let Some(diagrams) = self.diagrams
            && xor_share(&job.obligation.xag) >= parameters.least_diagram_xor_share
            && for_enumeration
                .is_none_or(|other| other > parameters.diagram_advantage * for_diagrams)
            && for_diagrams <= effort
        {
            let share = parameters.diagram_share * for_enumeration.unwrap_or(effort).min(effort);
            job.effort = share.min(parameters.diagram_overrun * for_diagrams);
            let answers = pollster::block_on(diagrams.solve(&job));
            let is_settled = answers.iter().any(Answer::is_settled);
            self.in_windows += if is_settled { for_diagrams } else { job.effort };
            if is_settled {
                return (answers == [Answer::Proved]).then(|| diagrams.name());
            }
        }
        let for_search = parameters.search_before_enumeration * for_enumeration?;
        if for_search > parameters.least_pair_effort
            && self.session.compare(xag, pair, Search::Lasting(for_search), &self.stop)
                == Finding::Equal
        {
            return Some(self.searcher);
        }
        self.in_windows += for_enumeration?;
        job.effort = f64::INFINITY;
        let enumerator = self.enumerator?;
        (pollster::block_on(enumerator.solve(&job)) == [Answer::Proved]).then(|| enumerator.name())
    }

    fn affordable_widths(&self, effort: f64) -> Widths {
        let parameters = self.parameters;
        let enumerated = (effort * parameters.window_patterns_per_second).log2();
        let in_diagram =
            effort / parameters.diagram_seconds_per_gate / parameters.diagram_gates_per_leaf;
        Widths {
            narrow: self.enumerator.map_or(0, |_| enumerated as usize),
            wide: self
                .diagrams
                .map_or(0, |_| parameters.most_diagram_leaves.min(in_diagram as usize)),
        }
    }
}

fn xor_share(xag: &Xag) -> f64 {
    xag.num_xors() as f64 / xag.num_gates().max(1) as f64
}
