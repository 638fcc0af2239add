//! What the engine needs of a BDD manager.

use fastlec_core::Reason;
pub(crate) use fastlec_diagram::Level;

use crate::budget::Meter;

/// The operations that the gates of an XAG need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    And,
    Xor,
}

/// A function split at its top variable.
pub(crate) struct Decision<F> {
    pub level: Level,
    /// The function when the variable is false, and when it is true.
    pub branches: [F; 2],
}

/// A manager of reduced, ordered diagrams with complement edges.
pub(crate) trait Diagrams {
    /// Two are equal exactly if they are the same Boolean function.
    type Function: Clone + Eq;

    fn zero(&self) -> Self::Function;

    fn variable(&mut self, level: Level) -> Result<Self::Function, Reason>;

    fn not(&self, function: &Self::Function) -> Self::Function;

    fn apply(
        &mut self,
        operator: Operator,
        operands: [&Self::Function; 2],
        meter: &mut Meter<'_>,
    ) -> Result<Self::Function, Reason>;

    /// How a function branches, unless it is a constant.
    fn decision(&self, function: &Self::Function) -> Option<Decision<Self::Function>>;

    /// About how many nodes are in store, dead ones included.
    fn num_nodes(&self) -> usize;

    /// The most nodes that it can store.
    fn capacity(&self) -> usize;

    /// Frees the nodes that `live` does not reach, and returns exactly how many are left. Any other
    /// function is void afterwards.
    fn collect_garbage(&mut self, live: &mut [Option<Self::Function>]) -> usize;
}
