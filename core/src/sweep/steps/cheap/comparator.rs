//! How the cheap pass tries one pair: a table, a brief search, and then the slower means in turns.
//!
//! Nothing tells beforehand whether a search, a diagram or an enumeration will be the quickest on a
//! pair. So each gets a short turn, and then ever longer ones until the pair's effort is used up.

use fastrand::Rng;

use super::purse::Purse;
use crate::engine::{
    Answer, Engine, Family, Finding, Job, Obligation, Pair, Registry, Search, Session,
};
use crate::stop::Stop;
use crate::sweep::Parameters;
use crate::sweep::tables::Tables;
use crate::sweep::window::{Parting, Widths, Windows};
use crate::xag::Xag;

/// The name that stands for truth tables where an engine's name is expected.
const TABLE: &str = "table";

/// How much of the proof hangs on a pair.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Importance {
    /// It is a goal, and all joining pairs below it are settled.
    Goal,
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

impl Cost {
    /// Whether a pass with this limit leaves the rest to another step.
    pub fn reaches(self, limit: f64, parameters: &Parameters) -> bool {
        self.spent >= limit || self.lost >= parameters.loss_before_enumeration * limit
    }
}

/// How often a means has been tried in this pass, and how often it has settled the pair.
#[derive(Clone, Copy, Default)]
struct Record {
    tries: u32,
    wins: u32,
}

impl Record {
    /// The part of a turn that the means gets. One that has not been tried gets all of it.
    fn share(self) -> f64 {
        f64::from(self.wins + 1) / f64::from(self.tries + 1)
    }

    fn note(&mut self, has_won: bool) {
        (self.tries, self.wins) = (self.tries + 1, self.wins + u32::from(has_won));
    }
}

/// A window, and what the engines are expected to take on it.
struct Window {
    job: Job,
    for_enumeration: Option<f64>,
    /// That for diagrams which stay small. There is none once they have outgrown that.
    for_diagrams: Option<f64>,
}

pub(super) struct Comparator<'a, 'e> {
    parameters: &'a Parameters,
    session: Box<dyn Session>,
    /// The name of the engine that the session belongs to.
    searcher: &'e str,
    enumerator: Option<&'e dyn Engine>,
    diagrams: Option<&'e dyn Engine>,
    tables: Tables<'a>,
    windows: Windows<'a>,
    /// What ends the pass, and what ends the present try.
    whole_stop: Stop,
    stop: Stop,
    rng: Rng,
    /// The nominal seconds that engines have spent on windows.
    in_windows: f64,
    purse: &'a Purse,
    /// The nominal seconds after which only tables are tried.
    limit: f64,
    lost: f64,
    early_searches: Record,
    window_searches: Record,
    diagram_turns: Record,
    /// Of the redundancies that have resisted a brief search.
    internal_pairs: Record,
    /// Failures in a row on blocked pairs, and how many more of those are skipped for it.
    blocked_failures: usize,
    blocked_to_skip: usize,
}

impl<'a, 'e> Comparator<'a, 'e> {
    /// `None` if no engine has a session.
    pub(super) fn new(
        registry: &'e Registry,
        parameters: &'a Parameters,
        stop: Stop,
        rng: Rng,
        (purse, limit): (&'a Purse, f64),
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
            tables: Tables::new(parameters),
            windows: Windows::new(parameters),
            whole_stop: stop.clone(),
            stop,
            rng,
            in_windows: 0.0,
            purse,
            limit,
            lost: 0.0,
            early_searches: Record::default(),
            window_searches: Record::default(),
            diagram_turns: Record::default(),
            internal_pairs: Record::default(),
            blocked_failures: 0,
            blocked_to_skip: 0,
        })
    }

    /// What was found, and the name of the engine that found it. The pair may turn out to be of less
    /// importance. If it resists, `prepare` gets a token that ends the try, and may give a guarded pair
    /// to compare in its place. There is no finding if the try was ended.
    pub(super) fn compare(
        &mut self,
        xag: &mut Xag,
        pair: Pair,
        importance: &mut Importance,
        prepare: impl FnOnce(&mut Xag, &Stop) -> Option<Pair>,
    ) -> Option<(Finding, &'e str)> {
        let (parameters, before) = (self.parameters, self.cost().spent);
        let is_blocked = *importance == Importance::Blocked;
        let effort = self.effort(*importance);
        let outcome = if self.enumerator.is_some() && self.tables.prove(xag, pair) {
            (Finding::Equal, TABLE)
        } else if self.cost().reaches(self.limit, parameters) {
            return Some((Finding::Undecided, self.searcher));
        } else if is_blocked && self.blocked_to_skip > 0 {
            self.blocked_to_skip -= 1;
            return Some((Finding::Undecided, self.searcher));
        } else {
            match self.session.compare(xag, pair, Search::Brief, &self.whole_stop) {
                Finding::Undecided => {
                    self.stop = self.whole_stop.child();
                    let outcome = match prepare(xag, &self.stop) {
                        // A guard reads whole words, so no window is small.
                        Some(guarded) => {
                            self.search(xag, guarded, effort.max(parameters.least_pair_effort))
                        }
                        None => self.take_turns(xag, pair, importance),
                    };
                    if *importance == Importance::Internal {
                        self.internal_pairs.note(outcome.0 != Finding::Undecided);
                    }
                    (outcome.0 != Finding::Undecided || !self.stop.is_requested())
                        .then_some(outcome)?
                }
                finding => (finding, self.searcher),
            }
        };
        let spent = self.cost().spent - before;
        match outcome.0 {
            Finding::Equal => self.purse.reward(spent, parameters),
            Finding::Differ(_) => {}
            Finding::Undecided => {
                self.purse.lose(spent.min(effort));
                self.lost += spent.min(effort);
            }
        }
        if is_blocked && outcome.1 != TABLE {
            self.blocked_failures = match outcome.0 {
                Finding::Undecided => self.blocked_failures + 1,
                _ if spent < parameters.early_search => self.blocked_failures.saturating_sub(1),
                _ => 0,
            };
            self.blocked_to_skip =
                self.blocked_failures.saturating_sub(parameters.blocked_failures);
        }
        Some(outcome)
    }

    pub(super) fn cost(&self) -> Cost {
        let in_cuts = self.tables.spent() + self.windows.spent() + self.in_windows;
        Cost { spent: self.session.effort() + in_cuts, lost: self.lost }
    }

    fn effort(&self, importance: Importance) -> f64 {
        let (parameters, purse) = (self.parameters, self.purse);
        let effort = match importance {
            Importance::Goal => parameters.goal_share * purse.all_seconds(),
            Importance::Joining => parameters.joining_share * purse.seconds(),
            // A multiplier has dozens that resist, which together would empty the purse.
            Importance::Internal => {
                parameters.internal_share * self.internal_pairs.share() * purse.seconds()
            }
            Importance::Blocked => parameters.blocked_share * purse.seconds(),
        };
        effort.min(parameters.loss_before_enumeration * parameters.joining_share * self.limit)
    }

    fn search(&mut self, xag: &Xag, pair: Pair, seconds: f64) -> (Finding, &'e str) {
        (self.session.compare(xag, pair, Search::Lasting(seconds), &self.stop), self.searcher)
    }

    fn take_turns(
        &mut self,
        xag: &Xag,
        pair: Pair,
        importance: &mut Importance,
    ) -> (Finding, &'e str) {
        let (parameters, least) = (self.parameters, self.parameters.least_pair_effort);
        let mut effort = self.effort(*importance);
        // Finding a window takes as long as a short search, which goes first while it does better.
        if effort > least
            && self.early_searches.share()
                >= parameters.early_search_bias * self.window_searches.share()
        {
            let outcome = self.search(xag, pair, parameters.early_search);
            self.early_searches.note(outcome.0 != Finding::Undecided);
            if outcome.0 != Finding::Undecided {
                return outcome;
            }
        }
        let parting = self.windows.parting(xag, pair);
        // A node that equals one in its own cone is a redundancy, whichever circuits the two came from.
        if parting.is_nested && *importance == Importance::Joining {
            *importance = Importance::Internal;
            effort = self.effort(*importance);
        }
        let mut window = self.find_window(xag, pair, parting, effort.max(least));
        let (mut turn, mut searched) = (least, 0.0);
        loop {
            let is_last = turn >= effort;
            let prover = self.prove_in_window(&mut window, turn.min(effort.max(least)));
            if searched == 0.0 {
                self.window_searches.note(prover.is_some());
            }
            if let Some(prover) = prover {
                return (Finding::Equal, prover);
            }
            let is_alone = window
                .as_ref()
                .is_none_or(|own| own.for_enumeration.or(own.for_diagrams).is_none());
            let until = if is_last || is_alone { effort } else { parameters.search_turn * turn };
            if effort > least {
                let outcome = self.search(xag, pair, until - searched);
                if outcome.0 != Finding::Undecided {
                    return outcome;
                }
            }
            if is_last || is_alone || self.stop.is_requested() {
                return (Finding::Undecided, self.searcher);
            }
            (turn, searched) = (parameters.turn_growth * turn, until);
        }
    }

    /// A window that some engine may prove with this effort.
    fn find_window(
        &mut self,
        xag: &Xag,
        pair: Pair,
        parting: Parting,
        effort: f64,
    ) -> Option<Window> {
        let (parameters, widths) = (self.parameters, self.affordable_widths(effort));
        let cone = self.windows.find_below(xag, pair, parting, widths, &mut self.rng)?;
        let mut job = Job::new(Obligation::from_cone(cone));
        job.stop = self.stop.clone();
        let xag = &job.obligation.xag;
        let has_xors =
            xag.num_xors() as f64 >= parameters.least_diagram_xor_share * xag.num_gates() as f64;
        let for_enumeration = (self.enumerator.and_then(|engine| engine.estimate(&job.obligation)))
            .filter(|&seconds| seconds <= parameters.enumeration_overrun * effort);
        let for_diagrams = Some(parameters.diagram_seconds_per_gate * xag.num_gates() as f64)
            .filter(|&seconds| self.diagrams.is_some() && has_xors && seconds <= effort)
            .filter(|&seconds| {
                for_enumeration.is_none_or(|other| other > parameters.diagram_advantage * seconds)
            });
        Some(Window { job, for_enumeration, for_diagrams })
    }

    /// The name of the engine that proves the window in this turn, if one does. A window in which the
    /// sides differ is dropped.
    fn prove_in_window(&mut self, slot: &mut Option<Window>, turn: f64) -> Option<&'e str> {
        let (parameters, window) = (self.parameters, slot.as_mut()?);
        let for_diagrams = parameters.diagram_share * self.diagram_turns.share().sqrt() * turn;
        let engine = if let Some(seconds) = window.for_enumeration
            && seconds <= parameters.enumeration_overrun * turn
        {
            self.in_windows += seconds;
            window.job.effort = f64::INFINITY;
            self.enumerator?
        } else {
            let expected = window.for_diagrams.filter(|&seconds| seconds <= for_diagrams)?;
            window.job.effort = for_diagrams.min(parameters.diagram_overrun * expected);
            window.for_diagrams.take_if(|_| window.job.effort < for_diagrams);
            self.diagrams?
        };
        let answers = pollster::block_on(engine.solve(&window.job));
        let is_proved = answers == [Answer::Proved];
        if engine.family() == Family::Diagram {
            self.in_windows += window.job.effort;
            self.diagram_turns.note(is_proved);
        }
        if engine.family() != Family::Diagram || answers.iter().any(Answer::is_settled) {
            *slot = None;
        }
        is_proved.then(|| engine.name())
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
