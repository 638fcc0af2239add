//! Proposing relations, and weakening each until the prover finds no state that breaks it.
//!
//! Nothing here is trusted. A poor guess costs time, or leaves the verdict unknown.

mod candidate;
mod evidence;
mod followers;
mod functions;
mod hints;
mod nearness;
mod plan;
mod rows;

use fastlec_core::sweep::{MergeLog, Outcome, Proof, prove_logging};
use fastlec_core::{Event, Host, Options};

pub(super) use evidence::sparse;
pub(super) use hints::{Guess, Hints};

use super::machine::Machine;
use super::relation::{Induction, Relation};
use super::start::Start;
use crate::diagnosis::sweep_briefly;
use candidate::{Candidate, Failure};
use plan::{Plan, Planner};

/// The times that the prover may refute one plan's relation: if that is all there is to try, and
/// if a difference at the cut points is already known.
const ROUNDS: usize = 400;
const BRIEF_ROUNDS: usize = 12;
/// The nominal microseconds of a brief sweep, and how many more for each gate.
const MICROSECONDS: u64 = 20_000;
const MICROSECONDS_PER_GATE: u64 = 10;

pub(super) struct Found {
    pub relation: Relation,
    pub induction: Induction,
    /// It refutes no pair, but may leave some open.
    pub proof: Proof,
}

pub(super) struct Search<'a> {
    pub machine: &'a Machine<'a>,
    pub start: &'a Start,
    pub hints: &'a Hints,
    pub is_thorough: bool,
    pub options: &'a Options,
    pub host: &'a Host<'a>,
}

impl Search<'_> {
    pub async fn run(&self, mut log: Option<&mut MergeLog>) -> Option<Found> {
        for mut plan in
            (Planner { machine: self.machine, start: self.start, hints: self.hints }).plans()
        {
            while !super::is_over(self.options, self.host) {
                match self.attempt(&plan, log.as_deref_mut()).await {
                    Ok(found) => return Some(found),
                    Err(Failure::Overflow(table)) if plan.tables[table].1 => {
                        drop(plan.tables.remove(table))
                    }
                    Err(_) => break,
                }
            }
        }
        None
    }

    async fn attempt(&self, plan: &Plan, mut log: Option<&mut MergeLog>) -> Result<Found, Failure> {
        let mut strong = Candidate::new(self.machine, self.start, plan)?;
        strong.simulate()?;
        // Mostly no fact about the registers that names pair is needed. Without such facts, there
        // is no need to refute those that only look true, such as a high counter bit being 0.
        let mut weak = strong.clone();
        if weak.part_namesakes(|_| true) {
            match self.refine(weak, log.as_deref_mut()).await {
                Err(Failure::Refuted) => {}
                result => return result,
            }
        }
        self.refine(strong, log).await
    }

    async fn refine(
        &self,
        mut candidate: Candidate<'_>,
        mut log: Option<&mut MergeLog>,
    ) -> Result<Found, Failure> {
        for _ in 0..if self.is_thorough { ROUNDS } else { BRIEF_ROUNDS } {
            candidate.simulate()?;
            let relation = candidate.relation();
            let induction = relation.induction(self.machine, self.start).ok_or(Failure::Refuted)?;
            let is_fair = relation.is_fair(self.machine, self.start);
            // A full proof ends at its first counterexample, and may spend long on a multiplier
            // before it gets there. A brief sweep gives many at once.
            let gates = induction.obligation.xag.num_gates() as u64;
            let budget = MICROSECONDS + MICROSECONDS_PER_GATE * gates;
            match sweep_briefly(&induction.obligation, budget, self.options, self.host).await {
                Some(proof) if proof.counterexamples().len() > 0 => {
                    self.learn(&mut candidate, &induction, &proof)?;
                    continue;
                }
                Some(proof)
                    if is_fair
                        && log.is_none()
                        && proof.outcomes.iter().all(|own| *own == Outcome::Proved) =>
                {
                    return Ok(Found { relation, induction, proof });
                }
                _ => {}
            }
            if !is_fair {
                candidate.make_fair().then_some(()).ok_or(Failure::Refuted)?;
                continue;
            }
            let proof = self.prove(&induction, log.as_deref_mut()).await;
            if proof.counterexamples().len() == 0 {
                return Ok(Found { relation, induction, proof });
            }
            self.learn(&mut candidate, &induction, &proof)?;
        }
        Err(Failure::Refuted)
    }

    async fn prove(&self, induction: &Induction, mut log: Option<&mut MergeLog>) -> Proof {
        log.iter_mut().for_each(|log| **log = MergeLog::default());
        // Listeners know the nodes of the miter alone, so they hear only how far the work is.
        let listener = |event: &Event| match *event {
            Event::RoundStarted { .. } | Event::ObligationEnded { .. } => {
                self.host.emit(|| event.clone())
            }
            Event::ObligationSent { id, inputs, gates, ref plan, at, .. } => {
                self.host.emit(|| Event::ObligationSent {
                    id,
                    pairs: Vec::new(),
                    inputs,
                    gates,
                    plan: plan.clone(),
                    at,
                });
            }
            _ => {}
        };
        let listener = self.host.listener.map(|_| &listener as _);
        let host = Host { listener, ..self.host.for_another_graph() };
        let mut options = self.options.clone();
        options.all_outputs = false;
        prove_logging(log, &induction.obligation, &options, &host).await
    }

    /// Admits the successors of the counterexamples. No weaker relation can mend an output or the base.
    fn learn(
        &self,
        candidate: &mut Candidate<'_>,
        induction: &Induction,
        proof: &Proof,
    ) -> Result<(), Failure> {
        let states =
            self.machine.outputs.len()..self.machine.outputs.len() + self.machine.states.len();
        let is_fatal = |(at, outcome): (usize, &Outcome)| {
            matches!(outcome, Outcome::Refuted(_)) && !states.contains(&at)
        };
        if proof.outcomes.iter().enumerate().any(is_fatal) {
            return Err(Failure::Refuted);
        }
        let mut has_learnt = false;
        for batch in 0..proof.counterexamples().len().div_ceil(64) {
            let words = induction.obligation.xag.simulate(proof.pattern_words(batch));
            let sample =
                induction.next.iter().map(|lits| lits.map(|lit| lit.word(&words))).collect();
            has_learnt |= candidate.admit(&sample, induction.allowed.word(&words))?;
        }
        (has_learnt || candidate.admit_waiting()).then_some(()).ok_or(Failure::Refuted)
    }
}
