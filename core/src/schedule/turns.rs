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
const FIRST_EFFORT: f64 = 4.0;
const GROWTH: f64 = 4.0;
const MOST_ROUNDS: u32 = 8;
/// The share of a round's seconds that even a hopeless engine gets.
const LONG_SHOT: f64 = 1.0 / 8.0;
/// In a turn of up to these seconds, a second engine gains more than a second thread.
const SHORT_TURN: f64 = 1.0;
/// Without a timeout, V1 commits to an enumeration of up to the paper's timeout.
const LONGEST_COMMITMENT: f64 = 3600.0;

/// An engine that can take the obligation, and how long it is expected to need.
#[derive(Clone, Copy)]
pub struct Forecast<'a> {
    pub engine: &'a dyn Engine,
    /// Its own estimate, in the nominal seconds in which it counts effort.
    pub estimate: f64,
    /// The forecast, in seconds on one thread.
    pub seconds: f64,
}

impl Forecast<'_> {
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

/// The engines for one obligation, and what they compete for.
pub struct Portfolio<'a> {
    pub engines: Vec<Forecast<'a>>,
    pub resources: Resources,
    pub xor_score: f64,
}

impl<'a> Portfolio<'a> {
    pub fn new(engines: Vec<Forecast<'a>>, resources: Resources) -> Portfolio<'a> {
        Portfolio { engines, resources, xor_score: 0.0 }
    }

    pub fn has_choice(&self) -> bool {
        self.engines.len() > 1
    }

    /// Whether enumeration is so quick that nothing else is worth a thought.
    pub fn is_trivial(&self) -> bool {
        let Resources { threads, .. } = self.resources;
        let limit = if threads < PLENTY { TRIVIAL } else { EASY };
        self.of_family(Family::Enumeration).is_some_and(|forecast| forecast.wall(threads) <= limit)
    }

    pub fn plan(mut self, schedule: Schedule) -> Plan {
        self.engines.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let mut turns = if self.has_choice() { self.rounds(schedule) } else { Vec::new() };
        if let (true, Some(first)) = (turns.is_empty(), self.engines.first()) {
            turns.push(vec![first.run(self.resources.threads, self.resources.cutoff)]);
        }
        let share = |forecast: &Forecast| {
            let engine = forecast.engine.name().to_owned();
            let first_run = turns.iter().flatten().find(|run| run.engine == engine);
            Share {
                threads: first_run.map_or(0, |run| run.threads),
                engine,
                seconds: forecast.seconds,
            }
        };
        Plan { shares: self.engines.iter().map(share).collect(), turns }
    }

    fn rounds(&self, schedule: Schedule) -> Vec<Vec<Run>> {
        let Resources { threads, cutoff, attempt: first } = self.resources;
        let mut turns = Vec::new();
        for attempt in first..first.saturating_add(MOST_ROUNDS) {
            let effort = cutoff.min(FIRST_EFFORT * GROWTH.powf(attempt.min(20).into()));
            let round = match schedule {
                Schedule::Learned => self.learned_round(effort, attempt),
                Schedule::Select => self.selected_round(effort, attempt),
                Schedule::Even => self.even_round(effort),
            };
            if let [everyone] = &round[..]
                && everyone.len() == self.engines.len()
                && (schedule == Schedule::Even || self.surest().is_none())
            {
                // Nobody waits for a turn, so nobody need be interrupted.
                turns
                    .push(everyone.iter().map(|run| Run { effort: None, ..run.clone() }).collect());
                break;
            }
            turns.extend(round.into_iter().filter(|turn| !turn.is_empty()));
            if effort >= cutoff {
                break;
            }
        }
        // Certainty keeps the others short or out, which must not hold if the certain engine fails.
        if self.surest().is_some_and(|surest| fits(surest.wall(threads), cutoff)) {
            let seconds = cutoff.min(LONGEST_COMMITMENT);
            let has_had = |forecast: &Forecast, run: &Run| {
                run.engine == forecast.engine.name() && run.effort.is_none_or(|had| had >= seconds)
            };
            for forecast in &self.engines {
                if !turns.iter().flatten().any(|run| has_had(forecast, run)) {
                    turns.push(vec![forecast.run(threads, seconds)]);
                }
            }
        }
        turns
    }

    fn learned_round(&self, effort: f64, attempt: u32) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        if let (true, Some(enumerator)) = (self.is_trivial(), self.of_family(Family::Enumeration)) {
            return vec![vec![enumerator.run(threads, effort.max(EASY))]];
        }
        let mut forecasts = self.forecasts();
        let offloads = threads > 1 && allocation::allocate(&forecasts, threads, effort).device;
        if threads < PLENTY && !offloads {
            return self.scarce_round(effort);
        }
        if attempt > 0 {
            // The search has outlasted the last round, whatever was forecast.
            forecasts.search = forecasts.search.map(|seconds| seconds.max(effort / GROWTH));
        }
        let mut turn = self.runs(allocation::allocate(&forecasts, threads, effort), effort);
        let rival = forecasts.search.unwrap_or(f64::INFINITY);
        for forecast in self.uncertain() {
            let deserves = attempt > 0 || forecast.seconds < DIAGRAM_MARGIN * rival;
            if deserves && !forecast.is_in(&turn) {
                join(&mut turn, forecast.run(1, effort));
            }
        }
        self.with_latecomers(turn, effort, LONG_SHOT)
    }

    /// The uncertain engines, for a time that follows their prospects, and then the certain one.
    fn scarce_round(&self, effort: f64) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        let certain = self.surest().map_or(f64::INFINITY, |surest| surest.wall(threads));
        let seconds_for = |forecast: &Forecast| {
            let of_certain = match forecast.seconds / certain {
                rho if rho < 1.0 / NOISE => (GROWTH * rho).clamp(LONG_SHOT, 1.0),
                rho if rho <= NOISE => 2.0 * LONG_SHOT,
                _ => LONG_SHOT / 2.0,
            };
            let of_round = (GROWTH * effort / forecast.seconds).clamp(LONG_SHOT, 1.0);
            (of_round * effort).min(of_certain * certain)
        };
        let mut turns: Vec<Vec<Run>> = Vec::new();
        if let Some(favourite) = self.uncertain().next() {
            let forecasts = Forecasts { enumeration: None, device: None, ..self.forecasts() };
            let is_papers = matches!(favourite.engine.family(), Family::Search | Family::Diagram);
            let (seconds, rivals) = (seconds_for(favourite), self.uncertain().count());
            let is_short = effort.min(LONG_SHOT * certain) <= SHORT_TURN;
            turns.push(if is_short && (2..=threads).contains(&rivals) {
                let spare = |rank: usize| if rank == 0 { threads - rivals } else { 0 };
                let ranked = self.uncertain().enumerate();
                ranked.map(|(rank, forecast)| forecast.run(1 + spare(rank), seconds)).collect()
            } else if threads > 1 && is_papers {
                self.runs(allocation::allocate(&forecasts, threads, effort), seconds)
            } else {
                vec![favourite.run(threads, seconds)]
            });
        }
        for forecast in self.uncertain() {
            if !forecast.is_in(&turns[0]) {
                turns.push(vec![forecast.run(threads, seconds_for(forecast) / 2.0)]);
            }
        }
        let surest = self.surest().filter(|_| fits(certain, effort));
        turns.extend(surest.map(|surest| vec![surest.run(threads, effort)]));
        turns
    }

    fn selected_round(&self, effort: f64, attempt: u32) -> Vec<Vec<Run>> {
        let Resources { threads, cutoff, .. } = self.resources;
        let commitment = cutoff.min(LONGEST_COMMITMENT);
        let choice = allocation::select(&self.forecasts(), threads, commitment);
        let turn = self.runs(choice, if choice.enumeration > 0 { commitment } else { effort });
        let is_doubted = attempt >= 2 || turn.is_empty();
        if is_doubted { self.with_latecomers(turn, effort, LONG_SHOT) } else { vec![turn] }
    }

    fn even_round(&self, effort: f64) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        let turn = self.runs(allocation::even(&self.forecasts(), threads), effort);
        self.with_latecomers(turn, effort, 1.0 / threads as f64)
    }

    /// `turn`, and then a turn for each engine that it leaves out, of this share of the effort.
    fn with_latecomers(&self, turn: Vec<Run>, effort: f64, share: f64) -> Vec<Vec<Run>> {
        let threads = self.resources.threads;
        let latecomers = self.engines.iter().filter(|forecast| !forecast.is_in(&turn));
        let late_turns = latecomers.filter_map(|forecast| match forecast.is_certain() {
            true => {
                fits(forecast.wall(threads), effort).then(|| vec![forecast.run(threads, effort)])
            }
            false => Some(vec![forecast.run(threads, share * effort)]),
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

    fn of_family(&self, family: Family) -> Option<&Forecast<'a>> {
        self.engines.iter().find(|forecast| forecast.engine.family() == family)
    }

    fn uncertain(&self) -> impl Iterator<Item = &Forecast<'a>> {
        self.engines.iter().filter(|forecast| !forecast.is_certain())
    }

    /// The fastest of the engines that are certain to end.
    fn surest(&self) -> Option<&Forecast<'a>> {
        let wall = |forecast: &Forecast| forecast.wall(self.resources.threads);
        let certain = self.engines.iter().filter(|forecast| forecast.is_certain());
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
