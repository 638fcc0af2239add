//! The paper's parallel SAT: a tree of cubes, split along the circuit's XOR structure.

mod cases;
mod job;
pub(crate) mod master;
mod partitioner;
mod replay;
mod residue;
mod score;
pub(crate) mod trace;
mod tree;

pub use job::{CubeJob, CubeOutcome};
pub use partitioner::{Partitioner, Splitting};
pub use replay::replay;
