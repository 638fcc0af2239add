//! The ways in which the cheap pass tries a pair, cheapest first, and what it may spend on them.

use fastrand::Rng;

use super::window::{Widths, Windows};
use crate::engine::{
    Answer, Engine, Family, Finding, Job, Obligation, Pair, Registry, Search, Session,
};
use crate::host::Stop;
use crate::xag::Xag;

/// A window is worth this long whatever the allowance, but a lasting search is not begun with less.
const LEAST_SECONDS: f64 = 5e-4;
const SECONDS_PER_WINDOW_TICK: f64 = 1e-8;
/// Patterns of a typical window that enumeration gets through in a second.
const PATTERNS_PER_SECOND: f64 = 4e9;
/// The windows that go to decision diagrams are mostly adders, whose diagrams stay small.
const MOST_DIAGRAM_LEAVES: usize = 400;
const DIAGRAM_SECONDS_PER_GATE: f64 = 3e-6;
/// With fewer XORs, a window is control logic, in which a search does better than a diagram.
const LEAST_XOR_SHARE: f64 = 0.02;
/// After this many tainted pairs in a row have stayed open, ever more of them are passed over.
const PATIENCE: usize = 4;

/// How much hangs on a pair.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Standing {
    /// It joins the two circuits, and all such pairs below it are settled.
    Joining,
    /// It is a redundancy within one circuit, which the proof may well do without.
    Internal,
    /// It lies above a joining pair that was left open, and is seldom easier than that one.
    Tainted,
}

impl Standing {
    /// The part of the remaining allowance that the pair may take.
    fn share(self) -> f64 {
        match self {
            Standing::Joining => 0.6,
            Standing::Internal => 0.04,
            Standing::Tainted => 0.03,
        }
    }
}

/// The name that stands for hashing where an engine's name is expected.
pub(super) const STRUCTURE: &str = "structure";

pub(super) struct Ladder<'a> {
    session: Box<dyn Session>,
    searcher: &'a str,
    enumerator: Option<&'a dyn Engine>,
    diagrams: Option<&'a dyn Engine>,
    windows: Windows,
    stop: Stop,
    rng: Rng,
    in_windows: f64,
    /// The nominal seconds that may still go to pairs that stay open. Time spent on proved pairs
    /// adds to it, so a miter full of moderately hard pairs is done in one pass.
    allowance: f64,
    /// Failures in a row on tainted pairs, and how many more of those go untried for it.
    tainted_failures: usize,
    tainted_to_skip: usize,
}

impl<'a> Ladder<'a> {
    /// `None` if no engine has a session.
    pub(super) fn new(registry: &'a Registry, stop: Stop, rng: Rng, effort: f64) -> Option<Self> {
        let mut engines = registry.engines().iter();
        let (searcher, session) = engines.find_map(|one| Some((one.name(), one.session()?)))?;
        let of_family = |family| registry.of_family(family).map(|engine| &**engine);
        Some(Ladder {
            session,
            searcher,
            enumerator: of_family(Family::Enumeration),
            diagrams: of_family(Family::Diagram),
            windows: Windows::default(),
            stop,
            rng,
            in_windows: 0.0,
            allowance: effort,
            tainted_failures: 0,
            tainted_to_skip: 0,
        })
    }

    /// What was found, and the name of the engine that found it.
    pub(super) fn compare(
        &mut self,
        xag: &Xag,
        pair: Pair,
        standing: Standing,
    ) -> (Finding, &'a str) {
        let is_tainted = standing == Standing::Tainted;
        if is_tainted && self.tainted_to_skip > 0 {
            self.tainted_to_skip -= 1;
            return (Finding::Undecided, self.searcher);
        }
        let before = self.spent();
        let seconds = self.allowance.max(0.0) * standing.share();
        let outcome = self.climb(xag, pair, seconds);
        let spent = self.spent() - before;
        self.allowance += match outcome.0 {
            Finding::Equal => spent,
            Finding::Differ(_) => 0.0,
            Finding::Undecided => -spent.min(seconds),
        };
        if is_tainted {
            let has_failed = outcome.0 == Finding::Undecided;
            self.tainted_failures = if has_failed { self.tainted_failures + 1 } else { 0 };
            self.tainted_to_skip = self.tainted_failures.saturating_sub(PATIENCE);
        }
        outcome
    }

    /// The nominal seconds spent so far.
    pub(super) fn spent(&self) -> f64 {
        self.session.effort()
            + self.in_windows
            + self.windows.ticks as f64 * SECONDS_PER_WINDOW_TICK
    }

    fn climb(&mut self, xag: &Xag, pair: Pair, seconds: f64) -> (Finding, &'a str) {
        let mut finding = self.session.compare(xag, pair, Search::Brief, &self.stop);
        if finding == Finding::Undecided {
            if let Some(prover) = self.prove_in_window(xag, pair, seconds) {
                return (Finding::Equal, prover);
            }
            if seconds > LEAST_SECONDS {
                finding = self.session.compare(xag, pair, Search::Lasting(seconds), &self.stop);
            }
        }
        (finding, self.searcher)
    }

    fn prove_in_window(&mut self, xag: &Xag, pair: Pair, seconds: f64) -> Option<&'a str> {
        let seconds = seconds.max(LEAST_SECONDS);
        let wide = match self.diagrams {
            Some(_) => MOST_DIAGRAM_LEAVES.min((seconds / DIAGRAM_SECONDS_PER_GATE / 8.0) as usize),
            None => 0,
        };
        let narrow = self.enumerator.map_or(0, |_| (seconds * PATTERNS_PER_SECOND).log2() as usize);
        let window = self.windows.find(xag, pair, Widths { narrow, wide }, &mut self.rng)?;
        let mut job = Job::new(Obligation::from_cone(window));
        job.stop = self.stop.clone();
        let for_diagrams = DIAGRAM_SECONDS_PER_GATE * job.obligation.xag.num_gates() as f64;
        let for_enumeration = self.enumerator.and_then(|engine| engine.estimate(&job.obligation));
        let for_enumeration = for_enumeration.filter(|&expected| expected <= 2.0 * seconds);
        if let Some(diagrams) = self.diagrams
            && xor_share(&job.obligation.xag) >= LEAST_XOR_SHARE
            && for_enumeration.is_none_or(|expected| expected > 4.0 * for_diagrams)
            && for_diagrams <= seconds
        {
            job.effort =
                for_enumeration.unwrap_or(seconds).min(seconds).min(50.0 * for_diagrams) / 2.0;
            let answers = pollster::block_on(diagrams.solve(&job));
            let is_settled = answers.iter().any(Answer::is_settled);
            self.in_windows += if is_settled { for_diagrams } else { job.effort };
            if is_settled {
                return (answers == [Answer::Proved]).then(|| diagrams.name());
            }
        }
        self.in_windows += for_enumeration?;
        job.effort = f64::INFINITY;
        let enumerator = self.enumerator?;
        (pollster::block_on(enumerator.solve(&job)) == [Answer::Proved]).then(|| enumerator.name())
    }
}

fn xor_share(xag: &Xag) -> f64 {
    xag.gates().filter(|&gate| xag.is_xor(gate)).count() as f64 / xag.num_gates().max(1) as f64
}
