//! The SAT engine of FastLEC: Tseitin encoding, and clause-learning search on it.

mod backend;
mod cnf;
#[doc(hidden)]
pub mod cubes;
mod incremental;
#[cfg(cadical)]
mod lrat;
mod parallel;
mod sequential;

use fastlec_core::engine::{Session, Solving};
use fastlec_core::{Engine, Family, Job, Obligation, Registry};

pub use backend::Backend;
pub use cnf::Cnf;
#[doc(hidden)]
pub use cubes::trace::trace;
use cubes::{Partitioner, Splitting};

/// With either of these in the environment, CaDiCaL writes a trace of each solver, and ends the
/// process when there are two. No option undoes that.
#[doc(hidden)]
pub const TRACE_VARIABLES: [&str; 2] = ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];

/// Adds this engine to a registry, with the best back end that the target has.
pub fn register(registry: &mut Registry) {
    registry.register(Sat::default());
}

/// The engine named `sat`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sat {
    backend: Backend,
    splitting: Splitting,
}

impl Sat {
    /// The engine on a chosen back end.
    pub fn new(backend: Backend) -> Sat {
        Sat { backend, ..Sat::default() }
    }

    /// The same engine with another choice of splitting variables.
    #[doc(hidden)]
    pub fn with_splitting(self, splitting: Splitting) -> Sat {
        Sat { splitting, ..self }
    }

    /// What cuts an obligation into cubes for this engine.
    #[doc(hidden)]
    pub fn partitioner(self, obligation: &Obligation, seed: u64) -> Partitioner {
        Partitioner::new(obligation, self.backend, self.splitting, seed)
    }
}

impl Engine for Sat {
    fn name(&self) -> &str {
        "sat"
    }

    fn family(&self) -> Family {
        Family::Search
    }

    /// Search is linear in plain logic and exponential in XOR logic, up to trying every input.
    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        let xag = &obligation.xag;
        let xors = xag.gates().filter(|&gate| xag.is_xor(gate)).count() as f64;
        let doublings = (1.2 * xors.sqrt()).min(xag.num_inputs() as f64).min(60.0);
        Some(1e-4 + 1e-5 * xag.num_gates() as f64 + 2e-6 * doublings.exp2())
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move {
            // Without CaDiCaL, a certificate gets all its clauses from the session.
            #[cfg(cadical)]
            if let Some(evidence) = &job.evidence {
                return lrat::solve(job, evidence);
            }
            match job.threads {
                0 | 1 => sequential::solve(self.backend, job),
                _ => parallel::solve(*self, job),
            }
        })
    }

    fn session(&self) -> Option<Box<dyn Session>> {
        Some(Box::new(incremental::ConeSolver::default()))
    }
}
