//! Cutting off the first layer of gates.
//!
//! Two adder trees over the same partial products agree whatever those products are. With each of
//! them as a variable of its own, the diagrams are those of an adder, not those of a multiplier.
//! What is equal on all values of the cut is equal on the values that occur, so a proof carries
//! over. A difference does not.

use fastlec_core::{Lit, Node, Obligation, Xag};

/// Words of random patterns that the relaxed pairs must pass.
const SCREENING_WORDS: usize = 4;

/// An obligation with a free input in place of each gate that reads only inputs.
pub(crate) struct Relaxed {
    pub obligation: Obligation,
    /// The node behind each input.
    pub leaves: Vec<Node>,
}

/// `None` if the first layer does not look like an array of products, or if a pair plainly differs
/// without it.
pub(crate) fn relax(obligation: &Obligation, seed: u64) -> Option<Relaxed> {
    let xag = &obligation.xag;
    let is_cut = |node: Node| {
        xag.is_gate(node) && xag.fanins(node).iter().all(|fanin| !xag.is_gate(fanin.node()))
    };
    if xag.gates().filter(|&gate| is_cut(gate)).count() <= xag.num_inputs() {
        return None;
    }
    let cone = fastlec_core::ConeWalker::default().extract(xag, &obligation.roots(), is_cut);
    let leaves = cone.leaves.clone();
    let relaxed = Obligation::from_cone(cone);
    let mut rng = fastrand::Rng::with_seed(seed);
    let agrees = |_| {
        let words = random_values(&relaxed.xag, &mut rng);
        let value = |side: Lit| side.word(&words);
        relaxed.pairs.iter().all(|pair| value(pair.0) == value(pair.1))
    };
    (0..SCREENING_WORDS).all(agrees).then_some(Relaxed { obligation: relaxed, leaves })
}

fn random_values(xag: &Xag, rng: &mut fastrand::Rng) -> Vec<u64> {
    xag.simulate(&Vec::from_iter(xag.inputs().map(|_| rng.u64(..))))
}
