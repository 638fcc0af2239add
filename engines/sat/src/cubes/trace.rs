//! A record of one small run, for showing how a problem falls into cubes.

use fastlec_core::{Lit, Obligation, Stop};
use serde::Serialize;

use super::CubeOutcome;
use super::tree::{TaskId, Tree};
use crate::Sat;

/// A cube is split unless it takes less than this share of the whole problem's work.
const LEAF_SHARE: f64 = 0.2;
const MOST_EFFORT: f64 = 0.2;
const MOST_TASKS: usize = 63;

#[derive(Serialize)]
struct TracedCube {
    id: usize,
    parent: Option<usize>,
    /// The literal that it adds to its parent's cube.
    split: Option<Lit>,
    /// The nominal microseconds that the cube takes when it is solved as it stands.
    work: u64,
    outcome: Outcome,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Outcome {
    Unsat,
    Sat,
    Split,
    Unknown,
}

/// The tree of cubes of a tiny obligation, in the order in which one worker takes them.
pub fn trace(obligation: &Obligation) -> impl Serialize + use<> {
    let partitioner = Sat::default().partitioner(obligation, 0);
    let (mut tree, mut steps) = (Tree::new(1), Vec::new());
    let (mut next, mut leaf_effort) = (Some(TaskId::ROOT), None);
    while let Some(task) = next {
        let cube = tree.cube(task);
        let run = partitioner.job(&cube).map(|job| job.run(MOST_EFFORT, &Stop::default()));
        let (found, effort) = run.unwrap_or((CubeOutcome::Unsatisfiable, 0.0));
        let is_large = effort > *leaf_effort.get_or_insert(LEAF_SHARE * effort);
        let variable =
            partitioner.variable(&cube).filter(|_| is_large && task.index() < MOST_TASKS);
        let outcome = match (variable, found) {
            (Some(variable), _) => {
                tree.split(task, variable);
                Outcome::Split
            }
            (None, CubeOutcome::Unsatisfiable) => Outcome::Unsat,
            (None, CubeOutcome::Satisfiable(_)) => Outcome::Sat,
            (None, CubeOutcome::Unknown) => Outcome::Unknown,
        };
        next = tree.start_next().filter(|_| !matches!(outcome, Outcome::Sat));
        let (parent, split) = tree.origin(task).map(|(up, literal)| (up.index(), literal)).unzip();
        steps.push(TracedCube {
            id: task.index(),
            parent,
            split,
            work: (effort * 1e6) as u64,
            outcome,
        });
    }
    steps
}
