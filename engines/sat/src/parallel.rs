//! An obligation on several threads: one thread clears the easy pairs, and all share the rest.

use fastlec_core::{Answer, Job, Lit, Obligation, Reason};

use crate::cubes::{CubeOutcome, master};
use crate::{Sat, sequential};

/// The nominal seconds for each pair, and for all, in which splitting would not pay yet.
const WARM_UP: f64 = 0.02;
const LONGEST_WARM_UP: f64 = 1.0;

pub fn solve(sat: Sat, job: &Job) -> Vec<Answer> {
    let Obligation { xag, pairs, .. } = &*job.obligation;
    let warm_up = (WARM_UP * pairs.len() as f64).min(LONGEST_WARM_UP);
    if job.effort <= 2.0 * warm_up {
        return sequential::solve(sat.backend, job);
    }
    let mut part = job.clone();
    part.effort = warm_up;
    let mut answers = sequential::solve(sat.backend, &part);
    part.effort = job.effort - warm_up;
    loop {
        let is_refuted = answers.iter().any(|answer| matches!(answer, Answer::Refuted(_)));
        if is_refuted && job.first_refutation_ends || job.stop.is_requested() {
            return sequential::stopped(answers);
        }
        let is_open = |&at: &usize| answers[at] == Answer::GaveUp(Reason::Effort);
        let open: Vec<usize> = (0..pairs.len()).filter(is_open).collect();
        if open.is_empty() || part.effort <= 0.0 {
            return answers;
        }
        let rest = Obligation::new(xag.clone(), open.iter().map(|&at| pairs[at]).collect());
        let (outcome, spent) = master::conquer(&sat.partitioner(&rest, job.seed), &part);
        part.effort -= spent;
        job.meter.charge(spent);
        match outcome {
            CubeOutcome::Unknown => part.effort = 0.0,
            CubeOutcome::Unsatisfiable => open.iter().for_each(|&at| answers[at] = Answer::Proved),
            CubeOutcome::Satisfiable(set_inputs) => {
                let mut assignment = vec![false; xag.num_inputs()];
                set_inputs.into_iter().for_each(|position| assignment[position] = true);
                let sides: Vec<Lit> = rest.roots();
                let values = xag.evaluate(&assignment, &sides);
                let differing =
                    open.iter().zip(values.chunks(2)).filter(|(_, two)| two[0] != two[1]);
                let differing: Vec<usize> = differing.map(|(&at, _)| at).collect();
                if differing.is_empty() {
                    return job.give_up(Reason::Fault);
                }
                differing.iter().for_each(|&at| answers[at] = Answer::Refuted(assignment.clone()));
            }
        }
    }
}
