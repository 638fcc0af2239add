//! The engine: a tournament of variable orders, and then the winners with all that is left.

use fastlec_core::engine::Solving;
use fastlec_core::{Answer, Engine, Family, Job, Obligation, Reason};

use crate::budget::Budget;
use crate::builder::{Builder, Task, operands, tasks};
use crate::compact::Compact;
use crate::orders::{CANDIDATES, Order, candidates};

/// Apply recurses once for each variable, and has to fit on any thread's stack.
const MAX_INPUTS: usize = 2048;
/// Steps of apply in a nominal second, on diagrams that no longer fit the processor's caches.
const STEPS_PER_SECOND: f64 = 5e6;
/// Each order's first budget is this many steps for each task.
const FIRST_STEPS_PER_TASK: u64 = 32;
const GROWTH_PER_ROUND: u64 = 4;
/// The tournament ends when an order's budget for a round would pass this.
const LAST_ROUND_STEPS: u64 = 1 << 20;
/// How much further the winner goes on one thread before it starts afresh in the large manager.
const WINNER_STEPS: u64 = 1 << 22;
/// The locks and reference counts of the large manager make a step this much dearer.
const LARGE_STEP_COST: f64 = if cfg!(target_family = "wasm") { 1.0 } else { 2.0 };
/// The orders that stay in until the tournament ends.
const FINALISTS: usize = 2;

pub(crate) struct Bdd;

impl Engine for Bdd {
    fn name(&self) -> &str {
        "bdd"
    }

    fn family(&self) -> Family {
        Family::Diagram
    }

    /// A diagram's width is bounded by two to the number of signals that cross a cut of the circuit
    /// (Berman, 1991). That is loose for wide cuts, so those count for less.
    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        let inputs = obligation.xag.num_inputs();
        if inputs > MAX_INPUTS {
            return None;
        }
        let tasks =
            tasks(obligation, &vec![Answer::GaveUp(Reason::Effort); obligation.pairs.len()]);
        let width = (cut_width(obligation, &tasks) as f64).min(0.7 * inputs as f64);
        let exponent = width.min(6.0 + width / 2.0).min(40.0);
        Some(tasks.len() as f64 * (2.0 + exponent.exp2()) / STEPS_PER_SECOND)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move {
            let mut answers = job.give_up(Reason::Unsuited);
            if job.obligation.xag.num_inputs() > MAX_INPUTS {
                return answers;
            }
            let mut search = Search { job, answers: &mut answers, seconds_left: job.effort };
            if let Err(reason) = search.run() {
                let open = answers.iter_mut().filter(|answer| !answer.is_settled());
                open.for_each(|answer| *answer = Answer::GaveUp(reason));
            }
            answers
        })
    }
}

/// The most gates that are alive at once.
fn cut_width(obligation: &Obligation, tasks: &[Task]) -> usize {
    let xag = &obligation.xag;
    let mut is_alive = vec![false; xag.num_nodes()];
    let (mut alive, mut widest) = (0, 0);
    for &task in tasks.iter().rev() {
        if matches!(task, Task::Build(node) if xag.is_gate(node)) {
            alive -= 1;
        }
        for node in operands(obligation, task).into_iter().flatten().map(|lit| lit.node()) {
            alive += usize::from(
                xag.is_gate(node) && !std::mem::replace(&mut is_alive[node.index()], true),
            );
        }
        widest = widest.max(alive);
    }
    widest
}

struct Search<'a> {
    job: &'a Job,
    answers: &'a mut [Answer],
    seconds_left: f64,
}

/// An order in the tournament, with what it has built so far.
type Contender<'a> = (Builder<'a, Compact>, Compact);

impl Search<'_> {
    fn run(&mut self) -> Result<(), Reason> {
        for order in self.tournament()? {
            match self.finish(order) {
                Err(Reason::Memory) => {}
                outcome => return outcome,
            }
        }
        if self.answers.iter().all(Answer::is_settled) { Ok(()) } else { Err(Reason::Memory) }
    }

    /// Gives each order the same growing budgets, and drops those that fall behind. Returns the
    /// finalists, best first; none if the pairs are settled already.
    fn tournament(&mut self) -> Result<Vec<Order>, Reason> {
        let obligation = &*self.job.obligation;
        let tasks = tasks(obligation, self.answers);
        let mut steps = FIRST_STEPS_PER_TASK * tasks.len() as u64;
        let mut contenders: Vec<Contender<'_>> = Vec::new();
        for order in candidates(obligation) {
            if contenders.iter().all(|(builder, _)| *builder.order() != order) {
                let diagrams = Compact::new(self.job.memory / CANDIDATES as u64);
                let mut contender = (Builder::new(obligation, &tasks, order), diagrams);
                if self.play(&mut contender, steps)? {
                    return Ok(Vec::new());
                }
                contenders.push(contender);
            }
        }
        loop {
            contenders.sort_by_key(|(builder, _)| std::cmp::Reverse(builder.progress()));
            steps *= GROWTH_PER_ROUND;
            if steps > LAST_ROUND_STEPS {
                break;
            }
            contenders.truncate(FINALISTS.max(contenders.len() * 2 / 3));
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
        Ok(contenders.iter().map(|(builder, _)| builder.order().clone()).collect())
    }

    /// Lets an order go on for some steps, and says whether it finished.
    fn play(
        &mut self,
        (builder, diagrams): &mut Contender<'_>,
        steps: u64,
    ) -> Result<bool, Reason> {
        let budget =
            Budget::new(steps.min((self.seconds_left * STEPS_PER_SECOND) as u64), &self.job.stop);
        let outcome = builder.run(
            diagrams,
            &mut budget.meter(),
            self.answers,
            self.job.first_refutation_ends,
        );
        self.seconds_left -= budget.spent() as f64 / STEPS_PER_SECOND;
        match outcome {
            Ok(()) => Ok(true),
            Err(Reason::Effort | Reason::Memory) if self.seconds_left > 0.0 => Ok(false),
            Err(reason) => Err(reason),
        }
    }

    /// Builds the open pairs under one order, with all the memory, threads and effort there are.
    fn finish(&mut self, order: Order) -> Result<(), Reason> {
        let job = self.job;
        let threads = if cfg!(target_family = "wasm") { 1 } else { job.threads.max(1) };
        let tasks = tasks(&job.obligation, self.answers);
        let rate = STEPS_PER_SECOND * threads as f64 / LARGE_STEP_COST;
        let budget = Budget::new((self.seconds_left * rate) as u64, &job.stop);
        #[cfg(not(target_family = "wasm"))]
        let outcome = crate::parallel::Parallel::with(
            order.inputs().len(),
            job.memory,
            threads,
            |diagrams| {
                let mut builder = Builder::new(&job.obligation, &tasks, order);
                builder.run(diagrams, &mut budget.meter(), self.answers, job.first_refutation_ends)
            },
        );
        #[cfg(target_family = "wasm")]
        let outcome = Builder::new(&job.obligation, &tasks, order).run(
            &mut Compact::new(job.memory),
            &mut budget.meter(),
            self.answers,
            job.first_refutation_ends,
        );
        self.seconds_left -= budget.spent() as f64 / rate;
        outcome
    }
}
