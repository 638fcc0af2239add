//! The incremental solver that takes the sweep's cheap pairs.

use super::Pair;
use crate::certificate::Inference;
use crate::stop::Stop;
use crate::xag::{Lit, Xag};

/// What a [`Session`] found out about a pair.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Finding {
    /// The sides agree on every input.
    Equal,
    /// They differ whenever these literals of primary inputs are true, whatever the other inputs.
    Differ(Vec<Lit>),
    /// The search ran out.
    Undecided,
}

/// How long a [`Session`] looks at a pair.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Search {
    /// For the few conflicts that settle most pairs.
    Brief,
    /// For this many nominal seconds.
    Lasting(f64),
}

/// A solver that keeps what it learns about one growing graph from call to call.
pub trait Session: Send {
    /// Compares a pair. `xag` extends the graph of the last call.
    fn compare(&mut self, xag: &Xag, pair: Pair, search: Search, stop: &Stop) -> Finding;

    /// Compares a pair, and gives the steps that show what it has learnt and found. They build on
    /// those of earlier calls, so a session that derives must do nothing else.
    fn derive(&mut self, _: &Xag, _: Pair, _: Search, _: &Stop) -> (Finding, Vec<Inference>) {
        (Finding::Undecided, Vec::new())
    }

    /// The nominal seconds spent so far, counted in ticks.
    fn effort(&self) -> f64;
}
