//! Laying an allocation out in time, so that a wrong forecast costs only a bounded factor.
//!
//! The paper gives each engine its threads once and for all, and has 32 of them. Here an engine
//! that is left without a thread gets a short turn afterwards, and a long cutoff is approached in
//! rounds that grow fourfold. Below four threads, enumeration shares time instead of threads: it
//! is certain to end, so the others first get a fraction of its time, and then it gets every thread.

use super::allocation::{self, Allocation, DIAGRAM_MARGIN, EASY, Forecasts, NOISE, fits};
use super::{Plan, Resources, Run, Share};
use crate::engine::{Engine, Family};
use crate::options::Schedule;

/// From this many threads, each engine can have one and the favourite still has more.
const PLENTY: usize = 4;
/// The seconds of enumeration that are too few to be worth a forecast.
const TRIVIAL: f64 = 0.01;
/// The seconds of the first round, unless the cutoff is less.
const FIRST_HORIZON: f64 = 4.0;
const GROWTH: f64 = 4.0;
const MOST_ROUNDS: u32 = 8;
/// The share of a round's seconds that even a hopeless engine gets.
const LONG_SHOT: f64 = 1.0 / 8.0;
/// In a turn of up to these seconds, a second engine gains more than a second thread.
const SHORT_TURN: f64 = 1.0;
/// Without a timeout, V1 commits to an enumeration of up to the paper's timeout.
const LONGEST_COMMITMENT: f64 = 3600.0;

/// An engine that can take the obligation.
#[derive(Clone, Copy)]
pub struct Entrant<'a> {
    pub engine: &'a dyn Engine,
    /// Its own estimate, in the nominal seconds in which it counts effort.
    pub estimate: f64,
    /// The forecast, in seconds on one thread.
    pub seconds: f64,
}

impl Entrant<'_> {
    /// Whether its time is known in advance.
    pub fn is_certain(&self) -> bool {
        matches!(self.engine.family(), Family::Enumeration | Family::Device)
    }

    /// The forecast on this many threads. Only enumeration is relied on to scale.
    pub fn wall(&self, threads: usize) -> f64 {
        let scales = self.engine.family() == Family::Enumeration;
        self.seconds / if scales { threads as f64 } else { 1.0 }
    }

    fn is_in(&self, turn: &[Run]) -> bool {
        turn.iter().any(|run| run.engine == self.engine.name())
    }

    /// A run of `seconds`. One that is certain to end in about that time is let finish.
    fn run(&self, threads: usize, seconds: f64) -> Run {
        let threads = if self.engine.family() == Family::Device { 1 } else { threads };
        let finishes = self.is_certain() && fits(self.wall(threads), seconds);
        let effort = if finishes { seconds.max(self.estimate / threads as f64) } else { seconds };
        let effort = Some(effort).filter(|effort| effort.is_finite());
        Run { engine: self.engine.name().to_owned(), threads, effort }
    }
}

/// The entrants for one obligation, and what they compete for.
pub struct Field<'a> {
    pub entrants: Vec<Entrant<'a>>,
    pub resources: Resources,
    pub xor_score: f64,
}

impl<'a> Field<'a> {
    pub fn new(entrants: Vec<Entrant<'a>>, resources: Resources) -> Field<'a> {
        Field { entrants, resources, xor_score: 0.0 }
    }

    pub fn has_choice(&self) -> bool {
        self.entrants.len() > 1
    }

    /// Whether enumeration is so quick that nothing else is worth a thought.
    pub fn is_trivial(&self) -> bool {
        let Resources { threads, .. } = self.resources;
        let limit = if threads < PLENTY { TRIVIAL } else { EASY };
        self.of_family(Family::Enumeration).is_some_and(|entrant| entrant.wall(threads) <= limit)
    }

    pub fn plan(mut self, schedule: Schedule) -> Plan {
        self.entrants.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let mut turns = if self.has_choice() { self.rounds(schedule) } else { Vec::new() };
        if let (true, Some(first)) = (turns.is_empty(), self.entrants.first()) {
            turns.push(vec![first.run(self.resources.threads, self.resources.cutoff)]);
        }
        let share = |entrant: &Entrant| {
            let engine = entrant.engine.name().to_owned();
            let first_run = turns.iter().flatten().find(|run| run.engine == engine);
            Share {
                threads: first_run.map_or(0, |run| run.threads),
                engine,
                seconds: entrant.seconds,
            }
        };
        Plan { shares: self.entrants.iter().map(share).collect(), turns }
    }

    fn rounds(&self, schedule: Schedule) -> Vec<Vec<Run>> {
        let Resources { threads, cutoff, attempt: first } = self.resources;
        let mut turns = Vec::new();
        for attempt in first..first.saturating_add(MOST_ROUNDS) {
            let horizon = cutoff.min(FIRST_HORIZON * GROWTH.powf(attempt.min(20).into()));
            let round = match schedule {
                Schedule::Learned => self.learned_round(horizon, attempt),
                Schedule::Select => self.selected_round(horizon, attempt),
                Schedule::Even => self.even_round(horizon),
            };
            if let [everyone] = &round[..]
                && everyone.len() == self.entrants.len()
                && (schedule == Schedule::Even || self.surest().is_none())
            {
                // Nobody waits for a turn, so nobody need be interrupted.
                turns
                    .push(everyone.iter().map(|run| Run { effort: None, ..run.clone() }).collect());
                break;
            }
            turns.extend(round.into_iter().filter(|turn| !turn.is_empty()));
            if horizon >= cutoff {
                break;
            }
        }
        // Certainty keeps the others short or out, which must not hold if the certain engine fails.
        if self.surest().is_some_and(|surest| fits(surest.wall(threads), cutoff)) {
            let seconds = cutoff.min(LONGEST_COMMITMENT);
            let has_had = |entrant: &Entrant, run: &Run| {
                run.engine == entrant.engine.name() && run.effort.is_none_or(|had| had >= seconds)
            };
            for entrant in &self.entrants {
                if !turns.iter().flatten().any(|run| has_had(entrant, run)) {
                    turns.push(vec![entrant.run(threads, seconds)]);
                }
            }
        }
        turns
    }

    fn learned_round(&self, horizon: f64, attempt: u32) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        if let (true, Some(enumerator)) = (self.is_trivial(), self.of_family(Family::Enumeration)) {
            return vec![vec![enumerator.run(threads, horizon.max(EASY))]];
        }
        let mut forecasts = self.forecasts();
        let offloads = threads > 1 && allocation::allocate(&forecasts, threads, horizon).device;
        if threads < PLENTY && !offloads {
            return self.scarce_round(horizon);
        }
        if attempt > 0 {
            // The search has outlasted the last round, whatever was forecast.
            forecasts.search = forecasts.search.map(|seconds| seconds.max(horizon / GROWTH));
        }
        let mut turn = self.runs(allocation::allocate(&forecasts, threads, horizon), horizon);
        let rival = forecasts.search.unwrap_or(f64::INFINITY);
        for entrant in self.uncertain() {
            let deserves = attempt > 0 || entrant.seconds < DIAGRAM_MARGIN * rival;
            if deserves && !entrant.is_in(&turn) {
                join(&mut turn, entrant.run(1, horizon));
            }
        }
        self.with_latecomers(turn, horizon, LONG_SHOT)
    }

    /// The uncertain engines, for a time that follows their prospects, and then the certain one.
    fn scarce_round(&self, horizon: f64) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        let certain = self.surest().map_or(f64::INFINITY, |surest| surest.wall(threads));
        let allowance = |entrant: &Entrant| {
            let of_certain = match entrant.seconds / certain {
                rho if rho < 1.0 / NOISE => (GROWTH * rho).clamp(LONG_SHOT, 1.0),
                rho if rho <= NOISE => 2.0 * LONG_SHOT,
                _ => LONG_SHOT / 2.0,
            };
            let of_horizon = (GROWTH * horizon / entrant.seconds).clamp(LONG_SHOT, 1.0);
            (of_horizon * horizon).min(of_certain * certain)
        };
        let mut turns: Vec<Vec<Run>> = Vec::new();
        if let Some(favourite) = self.uncertain().next() {
            let forecasts = Forecasts { enumeration: None, device: None, ..self.forecasts() };
            let is_papers = matches!(favourite.engine.family(), Family::Search | Family::Diagram);
            let (seconds, rivals) = (allowance(favourite), self.uncertain().count());
            let is_short = horizon.min(LONG_SHOT * certain) <= SHORT_TURN;
            turns.push(if is_short && (2..=threads).contains(&rivals) {
                let spare = |rank: usize| if rank == 0 { threads - rivals } else { 0 };
                let ranked = self.uncertain().enumerate();
                ranked.map(|(rank, entrant)| entrant.run(1 + spare(rank), seconds)).collect()
            } else if threads > 1 && is_papers {
                self.runs(allocation::allocate(&forecasts, threads, horizon), seconds)
            } else {
                vec![favourite.run(threads, seconds)]
            });
        }
        for entrant in self.uncertain() {
            if !entrant.is_in(&turns[0]) {
                turns.push(vec![entrant.run(threads, allowance(entrant) / 2.0)]);
            }
        }
        let surest = self.surest().filter(|_| fits(certain, horizon));
        turns.extend(surest.map(|surest| vec![surest.run(threads, horizon)]));
        turns
    }

    fn selected_round(&self, horizon: f64, attempt: u32) -> Vec<Vec<Run>> {
        let Resources { threads, cutoff, .. } = self.resources;
        let commitment = cutoff.min(LONGEST_COMMITMENT);
        let choice = allocation::select(&self.forecasts(), threads, commitment);
        let turn = self.runs(choice, if choice.enumeration > 0 { commitment } else { horizon });
        let is_doubted = attempt >= 2 || turn.is_empty();
        if is_doubted { self.with_latecomers(turn, horizon, LONG_SHOT) } else { vec![turn] }
    }

    fn even_round(&self, horizon: f64) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        let turn = self.runs(allocation::even(&self.forecasts(), threads), horizon);
        self.with_latecomers(turn, horizon, 1.0 / threads as f64)
    }

    /// `turn`, and then a turn for each engine that it leaves out, of this share of the horizon.
    fn with_latecomers(&self, turn: Vec<Run>, horizon: f64, share: f64) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        let latecomers = self.entrants.iter().filter(|entrant| !entrant.is_in(&turn));
        let late_turns = latecomers.filter_map(|entrant| match entrant.is_certain() {
            true => {
                fits(entrant.wall(threads), horizon).then(|| vec![entrant.run(threads, horizon)])
            }
            false => Some(vec![entrant.run(threads, share * horizon)]),
        });
        let late_turns: Vec<Vec<Run>> = late_turns.collect();
        [vec![turn], late_turns].concat()
    }

    /// A device counts only where it beats the CPU, which a small one may not.
    fn forecasts(&self) -> Forecasts {
        let seconds = |family| Some(self.of_family(family)?.seconds);
        let device = self.surest().filter(|surest| surest.engine.family() == Family::Device);
        Forecasts {
            search: seconds(Family::Search),
            diagram: seconds(Family::Diagram),
            enumeration: seconds(Family::Enumeration),
            device: device.map(|device| device.seconds),
            xor_score: self.xor_score,
        }
    }

    fn runs(&self, allocation: Allocation, seconds: f64) -> Vec<Run> {
        let seats = [
            (Family::Search, allocation.search),
            (Family::Diagram, allocation.diagram),
            (Family::Enumeration, allocation.enumeration),
            (Family::Device, allocation.device.into()),
        ];
        let seats = seats.into_iter().filter(|&(_, threads)| threads > 0);
        seats
            .filter_map(|(family, threads)| Some(self.of_family(family)?.run(threads, seconds)))
            .collect()
    }

    fn of_family(&self, family: Family) -> Option<&Entrant<'a>> {
        self.entrants.iter().find(|entrant| entrant.engine.family() == family)
    }

    fn uncertain(&self) -> impl Iterator<Item = &Entrant<'a>> {
        self.entrants.iter().filter(|entrant| !entrant.is_certain())
    }

    /// The fastest of the engines that are certain to end.
    fn surest(&self) -> Option<&Entrant<'a>> {
        let wall = |entrant: &Entrant| entrant.wall(self.resources.threads);
        let certain = self.entrants.iter().filter(|entrant| entrant.is_certain());
        certain.min_by(|a, b| wall(a).total_cmp(&wall(b)))
    }
}

/// Seats a run on a thread of the engine that has the most, if that has one to spare.
fn join(turn: &mut Vec<Run>, run: Run) {
    if let Some(richest) =
        turn.iter_mut().filter(|run| run.threads > 1).max_by_key(|run| run.threads)
    {
        // Its work is spread over fewer threads now.
        let spread = richest.threads as f64 / (richest.threads - 1) as f64;
        richest.effort = richest.effort.map(|effort| effort * spread);
        richest.threads -= 1;
        turn.push(run);
    }
}
