//! All pairs of an obligation on one incremental solver, each proof a lemma for the next.

use fastlec_core::{Answer, Job, Lit, Reason, Xag};

use crate::backend::{Backend, Solver, Status};
use crate::cnf::{Cnf, with_differences};

/// The nominal seconds that the first open pair gets in the first pass.
pub const FIRST_EFFORT: f64 = 0.25;
pub const GROWTH: f64 = 4.0;
/// The solver counts no ticks for taking in the clauses of a gate.
const SECONDS_TO_LOAD_GATE: f64 = 1e-6;

/// What is left of a pass's effort for a pair, after this many have resisted.
pub fn share(per_pair: f64, resisted: usize) -> f64 {
    per_pair / ((1 + resisted) as f64).powi(3)
}

/// Makes passes over the open pairs, with efforts that grow fourfold.
///
/// Within a pass, each pair that resists shrinks the effort of those after it. So nearly all effort
/// goes to the earliest pair, which later ones tend to build on, yet none hides an easy one.
pub fn solve(backend: Backend, job: &Job) -> Vec<Answer> {
    let (xag, differences) = with_differences(&job.obligation);
    let mut solver = backend.load(Cnf::of_gates(&xag), job.seed, &job.stop);
    let answers = make_passes(&mut *solver, &xag, &differences, job);
    job.meter.charge(SECONDS_TO_LOAD_GATE * xag.num_gates() as f64 + solver.spent());
    answers
}

fn make_passes(solver: &mut dyn Solver, xag: &Xag, differences: &[Lit], job: &Job) -> Vec<Answer> {
    let mut answers = job.give_up(Reason::Effort);
    let mut open: Vec<usize> = (0..differences.len()).collect();
    open.sort_by_key(|&pair| job.obligation.pairs[pair].sides().map(Lit::node).into_iter().max());
    let mut per_pair = FIRST_EFFORT.min(job.effort / 2.0);

    while !open.is_empty() && solver.spent() <= job.effort {
        let mut resisted = 0;
        for (position, &pair) in open.iter().enumerate() {
            if answers[pair].is_settled() {
                continue;
            }
            let left = job.effort - solver.spent();
            if left < 0.0 {
                break;
            }
            let is_last = resisted == 0 && position + 1 == open.len();
            let status = if is_last {
                // As a unit, unlike an assumption, the difference takes part in simplification.
                solver.add_clause(&[differences[pair]]);
                solver.search(&[], left, &job.stop)
            } else {
                solver.search(&[differences[pair]], share(per_pair, resisted).min(left), &job.stop)
            };
            match status {
                Status::Unsatisfiable => {
                    answers[pair] = Answer::Proved;
                    if !is_last {
                        solver.add_clause(&[!differences[pair]]);
                    }
                }
                Status::Satisfiable => {
                    let assignment = solver.inputs(xag.num_inputs());
                    let differs = xag.evaluate(&assignment, differences);
                    for &other in open.iter().filter(|&&other| differs[other]) {
                        if !answers[other].is_settled() {
                            answers[other] = Answer::Refuted(assignment.clone());
                        }
                    }
                    if job.first_refutation_ends {
                        return stopped(answers);
                    }
                }
                Status::Unknown if job.stop.is_requested() => return stopped(answers),
                Status::Unknown => resisted += 1,
            }
            if is_last {
                return answers;
            }
        }
        open.retain(|&pair| !answers[pair].is_settled());
        per_pair *= GROWTH;
    }
    answers
}

/// The same answers, with each open pair marked as stopped.
pub fn stopped(mut answers: Vec<Answer>) -> Vec<Answer> {
    for answer in answers.iter_mut().filter(|answer| !answer.is_settled()) {
        *answer = Answer::GaveUp(Reason::Stopped);
    }
    answers
}
