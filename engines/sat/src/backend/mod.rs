//! The solvers behind the engine, and the little that it asks of them.

#[cfg(cadical)]
pub(crate) mod cadical;
mod varisat;

use fastlec_core::{Lit, Stop};
use serde::{Deserialize, Serialize};

use crate::cnf::Cnf;

/// A clause-learning solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Backend {
    /// CaDiCaL, the default except in WebAssembly and with MSVC.
    #[cfg(cadical)]
    #[default]
    Cadical,
    /// varisat, which runs on every target.
    #[cfg_attr(not(cadical), default)]
    Varisat,
}

impl Backend {
    /// Whether a search that was stopped goes on with what it had learned.
    pub(crate) fn resumes(self) -> bool {
        self != Backend::Varisat
    }

    /// A solver that holds `cnf`. If `stop` fires while it loads, it will find out nothing.
    pub(crate) fn load(self, cnf: Cnf, seed: u64, stop: &Stop) -> Box<dyn Solver> {
        match self {
            #[cfg(cadical)]
            Backend::Cadical => Box::new(cadical::Cadical::new(&cnf, seed, stop)),
            Backend::Varisat => {
                // It makes no random choice, and loads only when it first searches.
                let _ = (seed, stop);
                Box::new(varisat::Varisat::new(cnf))
            }
        }
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Satisfiable,
    Unsatisfiable,
    /// The effort was spent, or the search was stopped.
    Unknown,
}

pub(crate) trait Solver {
    fn add_clause(&mut self, clause: &[Lit]);

    /// Adds the clause that not all of `cube` hold.
    fn forbid(&mut self, cube: &[Lit]) {
        self.add_clause(&Vec::from_iter(cube.iter().map(|&literal| !literal)));
    }

    /// Searches under `assumptions` for about `effort` nominal seconds, or until `stop` fires.
    /// An effort below zero counts as zero.
    fn search(&mut self, assumptions: &[Lit], effort: f64, stop: &Stop) -> Status;

    /// The values of the first `count` inputs in the model that was just found.
    fn inputs(&mut self, count: usize) -> Vec<bool>;

    /// The nominal seconds spent so far.
    fn spent(&self) -> f64;
}

#[cfg(test)]
mod tests {
    use fastlec_core::generate::{Arithmetic, Operation};

    use super::*;
    use crate::cnf::with_differences;

    #[test]
    fn an_effort_below_zero_is_not_taken_for_no_limit() {
        let product = Arithmetic::unsigned(Operation::Multiply, 7);
        let [gold, revised] = ["plain-array-ripple", "booth4-dadda-koggestone"]
            .map(|name| product.circuit(name.parse().unwrap()));
        let (xag, differences) = with_differences(&gold.miter(&revised));
        let stop = Stop::default();
        for backend in [Backend::default(), Backend::Varisat] {
            let mut solver = backend.load(Cnf::of_gates(&xag), 0, &stop);
            assert_eq!(solver.search(&[differences[7]], -1.0, &stop), Status::Unknown);
            assert!(solver.spent() < 0.01, "{backend:?} spent {}", solver.spent());
        }
    }
}
