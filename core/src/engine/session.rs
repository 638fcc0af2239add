//! The incremental solver that takes the sweep's cheap pairs.

use super::Pair;
use crate::host::Stop;
use crate::xag::{Lit, Xag};

/// What a [`Session`] found out about a pair.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Finding {
    /// The sides agree on every input.
    Equal,
    /// They differ whenever these literals of primary inputs are true, whatever the other inputs.
    Differ(Vec<Lit>),
    /// The conflicts ran out.
    Undecided,
}

/// A solver that keeps what it learns about one growing graph from call to call.
pub trait Session: Send {
    /// Compares a pair within a number of conflicts. `xag` extends the graph of the last call.
    fn compare(&mut self, xag: &Xag, pair: Pair, conflicts: u64, stop: &Stop) -> Finding;

    /// The nominal seconds spent so far, counted in ticks.
    fn effort(&self) -> f64;
}
