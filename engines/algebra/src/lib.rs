//! The word-level algebra engine of FastLEC.
//!
//! Pairs (xᵢ, yᵢ) are all equal if Σ 2ⁱ·(xᵢ − yᵢ) ≡ 0 mod 2ᵏ, because a number has one binary
//! form. The engine guesses which pairs form such a word (`words`), turns fast adders into ripple
//! adders (`adders`), and shows the congruence by substituting gates until only inputs are left
//! (`rewrite`). A wrong guess can fail, but cannot prove anything false.

mod adders;
mod budget;
mod calculus;
mod differences;
mod operators;
mod parameters;
mod proof;
mod rewrite;
#[cfg(test)]
mod tests;
mod trace;
mod words;

use std::sync::atomic::{AtomicUsize, Ordering};

use fastlec_core::engine::{Operator, Reading, Solving};
use fastlec_core::threads::fan_out;
use fastlec_core::{Answer, Engine, Family, Job, Obligation, Reason, Registry, Xag};
use fastrand::Rng;

pub use parameters::Parameters;
#[doc(hidden)]
pub use trace::trace;

use budget::Budget;
use proof::{never_overflows, prove};
use words::Word;

/// Adds this engine to a registry.
pub fn register(registry: &mut Registry) {
    registry.register(Algebra(Parameters::DEFAULT));
}

/// The engine named `algebra`, with its tuning numbers.
pub struct Algebra(pub Parameters);

impl Engine for Algebra {
    fn name(&self) -> &str {
        "algebra"
    }

    fn family(&self) -> Family {
        Family::Word
    }

    fn estimate(&self, Obligation { xag, pairs, .. }: &Obligation) -> Option<f64> {
        let xors = xag.num_xors();
        let gates = xag.num_gates() as f64;
        let looks_arithmetic =
            xors >= self.0.least_xors && xors as f64 >= self.0.least_xor_share * gates;
        let is_small = xag.num_inputs() <= self.0.most_inputs_of_any_logic && pairs.len() == 1;
        (looks_arithmetic || is_small).then_some(gates * self.0.seconds_per_gate)
    }

    fn operators(&self, job: &Job, reading: Reading<'_>) -> Vec<Operator> {
        let xag = &job.obligation.xag;
        let mut budget = Budget::new(self.0, job.effort, job.memory, job.stop.clone());
        let found = match reading {
            Reading::Cells if has_trees(xag, &self.0) => {
                calculus::operators::find(xag, &mut budget)
            }
            Reading::Cells => Ok(Vec::new()),
            Reading::Behaviour(seeds) => Ok(operators::probe(xag, seeds, &mut budget)),
        };
        found.unwrap_or_default()
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move { solve(job, &self.0) })
    }
}

fn solve(job: &Job, parameters: &Parameters) -> Vec<Answer> {
    let mut answers = job.give_up(Reason::Unsuited);
    refute_by_simulation(job, &mut answers);
    if job.first_refutation_ends && answers.iter().any(Answer::is_settled) {
        return answers;
    }
    let mut words = words::discover(job, parameters);
    let (found, mut effort) = (words.clone(), job.effort);
    // A word above a proved one waits for the next call, when what is below it has been merged.
    while !words.is_empty() && !answers.contains(&Answer::Proved) {
        let lowest = words::take_lowest(&job.obligation, &mut words, parameters);
        let outcomes;
        (outcomes, effort) = prove_side_by_side(job, parameters, &lowest, effort);
        for (word, outcome) in outcomes {
            record(&job.obligation, &word, outcome, &mut answers);
        }
    }
    let is_proved = |at: usize| answers[at] == Answer::Proved;
    if !has_bulk_left(&job.obligation, is_proved, parameters) {
        return answers;
    }
    // At first, the top bits of a settled word and logic with few adders are left to the cheap pass.
    let is_done = |at| is_proved(at) || job.settled.binary_search(&at).is_ok();
    let is_likely = has_trees(&job.obligation.xag, parameters)
        && has_bulk_left(&job.obligation, is_done, parameters);
    let usual = parameters.seconds_per_gate * job.obligation.xag.num_gates() as f64;
    let effort = (job.effort - parameters.first_round_effort).max(0.0);
    let mut budget = Budget::new(*parameters, effort, job.memory, job.stop.clone());
    let outcome = match if is_likely { job.effort >= usual } else { effort >= 2.0 * usual } {
        true => calculus::prove(job, found, &mut answers, effort, &mut budget),
        false => Err(Reason::Effort),
    };
    if let Err(reason) = outcome {
        let open = answers.iter_mut().filter(|answer| !answer.is_settled());
        open.for_each(|answer| *answer = Answer::GaveUp(reason));
    }
    job.meter.charge(budget.spent());
    answers
}

/// Whether the logic has as many XORs as adder trees do.
fn has_trees(xag: &Xag, parameters: &Parameters) -> bool {
    xag.num_xors() as f64 >= parameters.tree_xor_share * xag.num_gates() as f64
}

/// Whether much of the logic lies under none of the pairs that are done.
fn has_bulk_left(
    Obligation { xag, pairs, .. }: &Obligation,
    is_done: impl Fn(usize) -> bool,
    parameters: &Parameters,
) -> bool {
    let is_covered = xag
        .reached_from((0..pairs.len()).filter(|&at| is_done(at)).flat_map(|at| pairs[at].sides()));
    let left = xag.gates().filter(|gate| !is_covered[gate.index()]).count();
    left as f64 > parameters.least_bulk_left * xag.num_gates() as f64
}

/// The remainder of a faulty circuit can be huge, while most faults show at once.
fn refute_by_simulation(job: &Job, answers: &mut [Answer]) {
    let mut rng = Rng::with_seed(job.seed);
    refute_on(
        &job.obligation,
        &Vec::from_iter(job.obligation.xag.inputs().map(|_| rng.u64(..))),
        answers,
    );
}

/// Refutes the pairs that differ on one of 64 patterns.
fn refute_on(Obligation { xag, pairs, .. }: &Obligation, inputs: &[u64], answers: &mut [Answer]) {
    let values = xag.simulate(inputs);
    for (pair, answer) in pairs.iter().zip(answers) {
        let lanes = pair.0.word(&values) ^ pair.1.word(&values);
        if lanes != 0 {
            let value = |word: &u64| word >> lanes.trailing_zeros() & 1 == 1;
            *answer = Answer::Refuted(inputs.iter().map(value).collect());
        }
    }
}

/// Each word's outcome, and the effort that every thread has left.
fn prove_side_by_side(
    job: &Job,
    parameters: &Parameters,
    words: &[Word],
    effort: f64,
) -> (Vec<(Word, Answer)>, f64) {
    let threads = job.threads.min(words.len());
    let next = AtomicUsize::new(0);
    let results = fan_out(threads, |_| {
        let mut budget =
            Budget::new(*parameters, effort, job.memory / threads as u64, job.stop.clone());
        let mut outcomes = Vec::new();
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(word) = words.get(index)
        {
            let attempts = prove_and_extend(job, word, &mut budget);
            outcomes.extend(attempts.into_iter().map(|attempt| (index, attempt)));
        }
        (outcomes, budget)
    });
    let left = results.iter().map(|(_, budget)| budget.left()).fold(effort, f64::min);
    job.meter.charge(results.iter().map(|(_, budget)| budget.spent()).fold(0.0, f64::max));
    let mut outcomes: Vec<_> = results.into_iter().flat_map(|(outcomes, _)| outcomes).collect();
    outcomes.sort_by_key(|(index, _)| *index);
    (outcomes.into_iter().map(|(_, outcome)| outcome).collect(), left)
}

/// The outcome for a word and, if that is a proof, for the word with further bits on top.
fn prove_and_extend(job: &Job, word: &Word, budget: &mut Budget) -> Vec<(Word, Answer)> {
    let obligation = &job.obligation;
    let mut attempts = vec![(word.clone(), prove(job, word, budget))];
    let longest_proved = |attempts: &[(Word, Answer)]| {
        let (word, _) = attempts.iter().rfind(|(_, outcome)| *outcome == Answer::Proved)?;
        Some(word.clone())
    };
    // A wrong guess should not leave the other words without a budget.
    if let Some(word) = longest_proved(&attempts)
        && let Some(longer) = words::with_rare_bits(obligation, &word, &budget.parameters)
    {
        let outcome = budget.with_half(|budget| prove(job, &longer, budget));
        attempts.push((longer, outcome));
    }
    if let Some(word) = longest_proved(&attempts)
        && let Some(longer) = words::with_overflow(obligation, &word, &budget.parameters)
        && budget.with_half(|budget| never_overflows(job, &longer, budget)) == Ok(true)
    {
        attempts.push((longer, Answer::Proved));
    }
    attempts
}

fn record(obligation: &Obligation, word: &Word, outcome: Answer, answers: &mut [Answer]) {
    for index in word.bits.iter().filter_map(|bit| bit.pair) {
        let applies = match &outcome {
            Answer::Refuted(at) => obligation.is_counterexample(obligation.pairs[index], at),
            // Another method may yet succeed with more effort.
            Answer::GaveUp(Reason::Unsuited) => false,
            _ => true,
        };
        if applies && !answers[index].is_settled() {
            answers[index] = outcome.clone();
        }
    }
}
