//! One cube as a self-contained value, which any machine can solve.

use fastlec_core::{Lit, Stop};
use serde::{Deserialize, Serialize};

use super::cases;
use super::residue::Residue;
use crate::backend::{Backend, Status};
use crate::cnf::Cnf;

const VERSION: u32 = 1;

/// The clauses that remain under a cube, and how to solve them.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct CubeJob {
    version: u32,
    backend: Backend,
    seed: u64,
    cnf: Cnf,
    /// The literals to try one by one.
    cases: Vec<Lit>,
    /// For each input of the clauses, its position among the inputs of the whole problem.
    positions: Vec<usize>,
}

/// What became of a cube.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CubeOutcome {
    /// It holds no counterexample.
    Unsatisfiable,
    /// Setting the inputs at these positions, and clearing the others, is a counterexample.
    Satisfiable(Vec<usize>),
    /// The effort ran out, the job was stopped, or it is not one that this version can run.
    Unknown,
}

impl CubeJob {
    pub(super) fn new(residue: &Residue, cases: &[Lit], backend: Backend, seed: u64) -> CubeJob {
        let mut cnf = Cnf::of_gates(&residue.cone.xag);
        residue.cone.roots.iter().for_each(|&demand| cnf.add(&[demand]));
        let positions = residue.cone.leaves.iter().map(|leaf| leaf.index() - 1).collect();
        let cases = cases.iter().filter_map(|&case| residue.image(case)).collect();
        CubeJob { version: VERSION, backend, seed, cnf, cases, positions }
    }

    /// Solves it within `effort` nominal seconds, and says how many it spent.
    pub fn run(self, effort: f64, stop: &Stop) -> (CubeOutcome, f64) {
        let is_known = |case: &Lit| case.node().index() < self.cnf.variables();
        if self.version != VERSION
            || !self.cnf.is_well_formed(self.positions.len())
            || !self.cases.iter().all(is_known)
        {
            return (CubeOutcome::Unknown, 0.0);
        }
        let mut solver = self.backend.load(self.cnf, self.seed, stop);
        let outcome = match cases::search(&mut *solver, &[], &self.cases, effort, stop) {
            Status::Unsatisfiable => CubeOutcome::Unsatisfiable,
            Status::Unknown => CubeOutcome::Unknown,
            Status::Satisfiable => {
                let values = solver.inputs(self.positions.len());
                let set = self.positions.into_iter().zip(values).filter(|&(_, value)| value);
                CubeOutcome::Satisfiable(set.map(|(position, _)| position).collect())
            }
        };
        (outcome, solver.spent())
    }
}
