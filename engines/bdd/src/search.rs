//! A tournament of variable orders, and then the winners with all the resources that are left.

use fastlec_core::certificate::Inference;
use fastlec_core::{Answer, Job, Node, Obligation, Reason};

use crate::budget::{Budget, Meter};
use crate::builder::{Builder, Task, tasks};
use crate::compact::Compact;
use crate::diagrams::Diagrams;
use crate::orders::{CANDIDATES, Order, RELAXED_CANDIDATES, candidates, relaxed_candidates};
#[cfg(not(target_family = "wasm"))]
use crate::parallel::Parallel;
use crate::relaxation::{Relaxed, relax};

/// Apply recurses once for each variable, and has to fit on any thread's stack.
pub(crate) const MAX_INPUTS: usize = 2048;
/// Steps of apply in a nominal second, on diagrams that no longer fit the processor's caches.
pub(crate) const STEPS_PER_SECOND: f64 = 5e6;
/// Each order's first budget is this many steps for each task.
const FIRST_STEPS_PER_TASK: u64 = 32;
/// A relaxation that passes its screening is seldom a poor bet, so it starts this far ahead.
const RELAXED_HEAD_START: u64 = 4;
const GROWTH_PER_ROUND: u64 = 4;
/// The tournament ends when an order's budget for a round would pass this.
const LAST_ROUND_STEPS: u64 = 1 << 20;
/// How much further the winner goes on one thread before it starts afresh in the large manager.
const WINNER_STEPS: u64 = 1 << 22;
/// The locks and reference counts of the large manager make a step this much dearer.
const LARGE_STEP_COST: f64 = if cfg!(target_family = "wasm") { 1.0 } else { 2.0 };
/// The orders that stay in until the tournament ends.
const FINALISTS: usize = 2;

/// Settles all pairs of a job, or as many as it can before the returned reason ends it.
pub(crate) fn search(job: &Job, answers: &mut [Answer]) -> Result<(), Reason> {
    let relaxed = relax(&job.obligation, job.seed).filter(|it| it.leaves.len() <= MAX_INPUTS);
    let mut search = Search { job, answers, seconds_left: job.effort };
    for (form, order) in search.tournament(relaxed.as_ref())? {
        match search.finish(form, order) {
            Err(Reason::Memory | Reason::Unsuited) => {}
            outcome => return outcome,
        }
    }
    if answers.iter().all(Answer::is_settled) { Ok(()) } else { Err(Reason::Memory) }
}

/// The job's obligation, or its relaxation.
#[derive(Clone, Copy)]
struct Form<'a> {
    obligation: &'a Obligation,
    /// For a relaxation, the job's node behind each input.
    leaves: Option<&'a [Node]>,
}

impl Form<'_> {
    fn is_relaxed(self) -> bool {
        self.leaves.is_some()
    }
}

/// An order in the tournament, with what it has built so far.
struct Contender<'a> {
    form: Form<'a>,
    builder: Builder<'a, Compact>,
    diagrams: Compact,
    /// Whether its relaxation has turned out to differ.
    is_out: bool,
}

struct Search<'a> {
    job: &'a Job,
    answers: &'a mut [Answer],
    seconds_left: f64,
}

impl<'a> Search<'a> {
    /// Gives each order the same growing budgets, and drops those that fall behind. Returns the
    /// finalists, best first; none if the pairs are settled already.
    fn tournament(
        &mut self,
        relaxed: Option<&'a Relaxed>,
    ) -> Result<Vec<(Form<'a>, Order)>, Reason> {
        let exact = Form { obligation: &self.job.obligation, leaves: None };
        let relaxed =
            relaxed.map(|it| Form { obligation: &it.obligation, leaves: Some(&it.leaves) });
        let [exact_tasks, relaxed_tasks] = [Some(exact), relaxed]
            .map(|form| form.map_or(Vec::new(), |form| tasks(form.obligation, self.answers)));
        let relaxed_entries = relaxed
            .into_iter()
            .flat_map(|form| relaxed_candidates(form.obligation).map(move |order| (form, order)));
        let exact_entries = candidates(exact.obligation).map(|order| (exact, order));

        let mut steps = FIRST_STEPS_PER_TASK * exact_tasks.len() as u64;
        let mut contenders: Vec<Contender<'_>> = Vec::new();
        for (form, order) in relaxed_entries.chain(exact_entries) {
            let is_same = |other: &Contender<'_>| {
                other.form.is_relaxed() == form.is_relaxed() && *other.builder.order() == order
            };
            if !contenders.iter().any(is_same) {
                let tasks = if form.is_relaxed() { &relaxed_tasks } else { &exact_tasks };
                let mut contender = self.enter(form, tasks, order);
                let factor = if form.is_relaxed() { RELAXED_HEAD_START } else { 1 };
                if self.play(&mut contender, factor * steps)? {
                    return Ok(Vec::new());
                }
                contenders.push(contender);
            }
        }
        loop {
            contenders.retain(|contender| !contender.is_out);
            contenders.sort_by_key(|contender| contender.builder.remaining());
            steps *= GROWTH_PER_ROUND;
            if steps > LAST_ROUND_STEPS {
                break;
            }
            drop_the_last_third(&mut contenders);
            for contender in &mut contenders {
                if self.play(contender, steps)? {
                    return Ok(Vec::new());
                }
            }
        }
        // Starting afresh pays only for a job that goes well past this point.
        if self.play(&mut contenders[0], WINNER_STEPS / self.job.threads.max(1) as u64)? {
            return Ok(Vec::new());
        }
        let finalists = contenders.iter().filter(|contender| !contender.is_out);
        let form_of =
            |it: &Contender<'_>| relaxed.filter(|_| it.form.is_relaxed()).unwrap_or(exact);
        Ok(finalists.map(|it| (form_of(it), it.builder.order().clone())).collect())
    }

    fn enter<'t>(&self, form: Form<'t>, tasks: &'t [Task], order: Order) -> Contender<'t> {
        Contender {
            form,
            builder: Builder::new(form.obligation, tasks, order),
            diagrams: Compact::new(self.job.memory / (CANDIDATES + RELAXED_CANDIDATES) as u64),
            is_out: false,
        }
    }

    /// Lets an order go on for some steps, and says whether it finished.
    fn play(&mut self, contender: &mut Contender<'_>, steps: u64) -> Result<bool, Reason> {
        let affordable = (self.seconds_left * STEPS_PER_SECOND) as u64;
        let budget = Budget::new(steps.min(affordable), &self.job.stop);
        let Contender { form, builder, diagrams, is_out } = contender;
        let outcome = self.build(*form, builder, diagrams, &mut budget.meter());
        self.charge(budget.spent() as f64 / STEPS_PER_SECOND);
        *is_out = outcome == Err(Reason::Unsuited);
        match outcome {
            Ok(()) => Ok(true),
            Err(Reason::Stopped) => Err(Reason::Stopped),
            Err(_) if self.seconds_left > 0.0 => Ok(false),
            Err(_) => Err(Reason::Effort),
        }
    }

    /// Builds the open pairs under one order, with all the memory, threads and effort there are.
    fn finish(&mut self, form: Form<'_>, order: Order) -> Result<(), Reason> {
        let job = self.job;
        let threads = if cfg!(target_family = "wasm") { 1 } else { job.threads.max(1) };
        let tasks = tasks(form.obligation, self.answers);
        let rate = STEPS_PER_SECOND * threads as f64 / LARGE_STEP_COST;
        let budget = Budget::new((self.seconds_left * rate) as u64, &job.stop);
        #[cfg(not(target_family = "wasm"))]
        if let Some(manager) = Parallel::new(order.inputs().len(), job.memory, threads) {
            let outcome = manager.run(|diagrams| {
                let mut builder = Builder::new(form.obligation, &tasks, order);
                self.build(form, &mut builder, diagrams, &mut budget.meter())
            });
            self.charge(budget.spent() as f64 / rate);
            return outcome;
        }
        let mut builder = Builder::new(form.obligation, &tasks, order);
        let outcome =
            self.build(form, &mut builder, &mut Compact::new(job.memory), &mut budget.meter());
        self.charge(budget.spent() as f64 / rate);
        outcome
    }

    fn charge(&mut self, seconds: f64) {
        self.seconds_left -= seconds;
        self.job.meter.charge(seconds);
    }

    /// Does a builder's remaining tasks. A relaxation in which a pair differs is unsuited.
    fn build<D: Diagrams>(
        &mut self,
        form: Form<'_>,
        builder: &mut Builder<'_, D>,
        diagrams: &mut D,
        meter: &mut Meter<'_>,
    ) -> Result<(), Reason> {
        while builder.remaining() > 0 {
            if let Some((position, answer)) = builder.advance(diagrams, meter)? {
                let differs = answer != Answer::Proved;
                if differs && form.is_relaxed() {
                    return Err(Reason::Unsuited);
                }
                if !differs {
                    self.submit_evidence(form, builder.order(), position);
                }
                self.answers[position] = answer;
                if differs && self.job.first_refutation_ends {
                    return Err(Reason::Stopped);
                }
            }
        }
        Ok(())
    }

    fn submit_evidence(&self, form: Form<'_>, order: &Order, position: usize) {
        let Obligation { xag, pairs, .. } = &*self.job.obligation;
        if let Some(evidence) = &self.job.evidence {
            let leaf = |&at: &usize| form.leaves.map_or_else(|| xag.input(at), |cut| cut[at].lit());
            let cut = order.inputs().iter().map(leaf).collect();
            evidence.submit(vec![Inference::Diagram(vec![pairs[position]], cut)]);
        }
    }
}

/// Thins out contenders that are sorted best first. The best exact one always stays, since a
/// relaxation may yet fail.
fn drop_the_last_third(contenders: &mut Vec<Contender<'_>>) {
    let kept = FINALISTS.max(contenders.len() * 2 / 3);
    let best_exact = contenders.iter().position(|contender| !contender.form.is_relaxed());
    contenders.truncate(kept.max(best_exact.map_or(0, |position| position + 1)));
}
