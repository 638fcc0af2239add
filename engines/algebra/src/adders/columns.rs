//! The columns of carry-propagate adders, as simulation finds them.
//!
//! Whatever an adder's architecture, its sum bit is a ⊕ b ⊕ c, where c is the majority of the
//! column below. So a guess for one column predicts a signal of the next, which either exists or
//! does not.

use fastlec_core::{Lit, Node, Xag};

use super::samples::{Samples, Values};

/// One position of an adder. Polarities are those in which the carry into it has phase 0.
#[derive(Clone)]
pub(super) struct Column {
    pub(super) operands: [Lit; 2],
    pub(super) sum: Node,
    /// A literal that looks like the carry into it, if there is one.
    pub(super) carry_in: Option<Lit>,
    /// Whether the carry out of it has phase 1, so that the next column counts in complements.
    pub(super) flips: bool,
    /// The nodes that look like the carry out of it.
    pub(super) carries_out: Vec<Node>,
}

/// Columns from the lowest up.
pub(super) type Adder = Vec<Column>;

/// Each way to give two nodes a polarity, with the carry that it makes.
pub(super) fn polarities(
    samples: &Samples,
    [a, b]: [Lit; 2],
    carry: Values,
) -> [([Lit; 2], Values); 4] {
    [[a, b], [!a, b], [a, !b], [!a, !b]]
        .map(|[a, b]| ([a, b], samples.of(a).majority(samples.of(b), carry)))
}

/// The operands whose XOR the node may be: its fan-ins, or itself and nothing.
pub(super) fn readings(xag: &Xag, half_sum: Lit) -> impl Iterator<Item = [Lit; 2]> {
    let fanins = xag.is_xor(half_sum.node()).then(|| xag.fanins(half_sum.node()));
    fanins.into_iter().chain([[half_sum, Lit::FALSE]])
}
