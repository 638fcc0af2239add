//! Searching one cube pair by pair. A later pair tends to build on the proofs of earlier ones, so
//! this can be several times faster than asking whether any pair differs.

use fastlec_core::{Lit, Stop};

use crate::backend::{Solver, Status};
use crate::sequential::{FIRST_EFFORT, GROWTH, share};

/// Searches under `cube`, trying each of `cases` first. They steer the search, and cannot change
/// its outcome.
pub fn search(
    solver: &mut dyn Solver,
    cube: &[Lit],
    cases: &[Lit],
    effort: f64,
    stop: &Stop,
) -> Status {
    let end = solver.spent() + effort;
    let (mut open, mut per_pair) = (cases.to_vec(), FIRST_EFFORT);
    while open.len() > 1 {
        for case in std::mem::take(&mut open) {
            let left = end - solver.spent();
            if left < 0.0 || stop.is_requested() {
                return Status::Unknown;
            }
            let assumptions = [cube, &[case]].concat();
            match solver.search(&assumptions, share(per_pair, open.len()).min(left), stop) {
                Status::Satisfiable => return Status::Satisfiable,
                Status::Unsatisfiable => solver.forbid(&assumptions),
                Status::Unknown => open.push(case),
            }
        }
        per_pair *= GROWTH;
    }
    solver.search(cube, (end - solver.spent()).max(0.0), stop)
}
