//! The master and its workers. The master is no thread but a lock, which a worker takes between
//! two tasks.
//!
//! The first worker keeps the root: one solver of the unsplit formula, which runs to the end and
//! never forgets. It only orders its cases so as to begin with a cube that nobody else has, and
//! takes the cubes that others close as lemmas. Each other worker solves one simplified cube at a
//! time, and splits the leaf that has run longest when it finds none waiting.

use std::sync::{Mutex, MutexGuard, PoisonError};

use fastlec_core::threads::fan_out;
use fastlec_core::{Job, Lit, Stop};

use super::tree::{TaskId, Tree};
use super::{CubeOutcome, Partitioner, cases};
use crate::backend::Status;

/// What is charged for each node of the graph when a cube is cut out, in nominal seconds.
const SECONDS_PER_NODE: f64 = 1e-6;

struct Search<'a> {
    partitioner: &'a Partitioner,
    effort: f64,
    /// Fires when the outcome is known.
    stop: Stop,
    master: Mutex<Master>,
}

struct Master {
    tree: Tree,
    /// What each worker is doing, and how to interrupt it.
    duties: Vec<(TaskId, Stop)>,
    /// Closed cubes that the root's solver has not been told of.
    lemmas: Vec<Vec<Lit>>,
    counterexample: Option<Vec<usize>>,
}

/// The outcome of the empty cube on the job's threads, and the most effort that one of them spent.
pub fn conquer(partitioner: &Partitioner, job: &Job) -> (CubeOutcome, f64) {
    let mut tree = Tree::new(job.threads);
    let first_case = tree.start_or_split(|cube| partitioner.variable(cube));
    let duties = vec![(TaskId::ROOT, Stop::default()); job.threads];
    let master = Mutex::new(Master { tree, duties, lemmas: Vec::new(), counterexample: None });
    let search = Search { partitioner, effort: job.effort, stop: job.stop.child(), master };
    let spent = fan_out(job.threads, |worker| match worker {
        0 => search.keep_root(first_case),
        _ => search.solve_cubes(worker),
    });
    let mut master = search.master();
    let outcome = match master.counterexample.take() {
        Some(set_inputs) => CubeOutcome::Satisfiable(set_inputs),
        None if master.tree.is_closed(TaskId::ROOT) => CubeOutcome::Unsatisfiable,
        None => CubeOutcome::Unknown,
    };
    (outcome, spent.into_iter().fold(0.0, f64::max))
}

impl Search<'_> {
    fn master(&self) -> MutexGuard<'_, Master> {
        self.master.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep_root(&self, mut case: Option<TaskId>) -> f64 {
        let mut solver = self.partitioner.whole(&self.stop);
        while solver.spent() <= self.effort && !self.stop.is_requested() {
            let mut master = self.master();
            case = case.filter(|&task| !master.tree.is_closed(task));
            case = case.or_else(|| master.tree.start_small(|cube| self.partitioner.variable(cube)));
            let task = case.unwrap_or(TaskId::ROOT);
            let (cube, stop) = self.assign(&mut master, 0, task);
            for lemma in std::mem::take(&mut master.lemmas) {
                solver.forbid(&lemma);
            }
            drop(master);
            let left = self.effort - solver.spent();
            match cases::search(&mut *solver, &cube, &self.partitioner.differences, left, &stop) {
                Status::Unknown => {}
                Status::Unsatisfiable => self.report(task, CubeOutcome::Unsatisfiable),
                Status::Satisfiable => {
                    let values = solver.inputs(self.partitioner.xag().num_inputs());
                    let set_inputs = (0..values.len()).filter(|&position| values[position]);
                    self.report(task, CubeOutcome::Satisfiable(set_inputs.collect()));
                }
            }
        }
        solver.spent()
    }

    fn solve_cubes(&self, worker: usize) -> f64 {
        let mut spent = 0.0;
        while spent <= self.effort && !self.stop.is_requested() {
            let mut master = self.master();
            let Some(task) = master.tree.start_or_split(|cube| self.partitioner.variable(cube))
            else {
                break;
            };
            let (cube, stop) = self.assign(&mut master, worker, task);
            drop(master);
            let job = self.partitioner.job(&cube);
            let run = job.map(|job| job.run(self.effort - spent, &stop));
            let (outcome, cost) = run.unwrap_or((CubeOutcome::Unsatisfiable, 0.0));
            spent += cost + SECONDS_PER_NODE * self.partitioner.xag().num_nodes() as f64;
            self.report(task, outcome);
        }
        spent
    }

    fn assign(&self, master: &mut Master, worker: usize, task: TaskId) -> (Vec<Lit>, Stop) {
        let stop = self.stop.child();
        master.duties[worker] = (task, stop.clone());
        (master.tree.cube(task), stop)
    }

    /// The state checker: records an outcome, and interrupts all work that it makes moot.
    fn report(&self, task: TaskId, outcome: CubeOutcome) {
        let mut guard = self.master();
        let Master { tree, duties, lemmas, counterexample } = &mut *guard;
        match outcome {
            CubeOutcome::Unknown => tree.abandon(task),
            CubeOutcome::Satisfiable(set_inputs) => *counterexample = Some(set_inputs),
            CubeOutcome::Unsatisfiable => {
                let top = tree.close(task);
                lemmas.push(tree.cube(top));
                let moot = duties.iter().filter(|(task, _)| tree.is_closed(*task));
                moot.for_each(|(_, stop)| stop.request());
                // A lemma that halves the root's present case is worth an interruption.
                let (case, stop) = &duties[0];
                let halves = tree.origin(top).is_some_and(|(parent, _)| parent == *case);
                if halves && self.partitioner.backend.resumes() {
                    stop.request();
                }
            }
        }
        if counterexample.is_some() || tree.is_closed(TaskId::ROOT) {
            self.stop.request();
        }
    }
}
