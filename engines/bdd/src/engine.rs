//! The engine: what it expects a job to cost, and its side of the contract.

use fastlec_core::engine::Solving;
use fastlec_core::{Answer, Engine, Family, Job, Obligation, Reason};

use crate::builder::{Task, operands, tasks};
use crate::relaxation::relax;
use crate::search::{MAX_INPUTS, STEPS_PER_SECOND, search};

/// Adder trees over free partial products take twice the steps for about this many more products.
const PRODUCTS_PER_DOUBLING: f64 = 14.0;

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
        let mut exponent = width.min(6.0 + width / 2.0).min(40.0);
        if let Some(relaxed) = relax(obligation, 0) {
            exponent = exponent.min(relaxed.leaves.len() as f64 / PRODUCTS_PER_DOUBLING);
        }
        Some(tasks.len() as f64 * (2.0 + exponent.exp2()) / STEPS_PER_SECOND)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move {
            let mut answers = job.give_up(Reason::Unsuited);
            if job.obligation.xag.num_inputs() > MAX_INPUTS {
                return answers;
            }
            if let Err(reason) = search(job, &mut answers) {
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
