//! Moving what a checkpoint knows from one miter of two designs to another.

use std::collections::HashMap;

use fastlec_core::{Lit, Pair};
use fastlec_design::Miter;

use super::format::Content;

/// The equalities whose gates `to` has as well. Each holds on every input, so it stays true however
/// the inputs are paired. Cubes name their own obligation, and need no change.
pub fn carry_over(content: Content, from: &Miter, to: &Miter) -> Content {
    let (old, mut joint) = (&from.obligation().xag, to.obligation().xag.clone());
    let known = joint.num_nodes();
    let by_name: HashMap<String, Lit> =
        joint.inputs().enumerate().map(|(at, input)| (to.input_name(at), input)).collect();
    let place = |at| by_name.get(&from.input_name(at)).copied().unwrap_or(Lit::FALSE);
    let map = joint.import(old, &Vec::from_iter((0..old.num_inputs()).map(place)));
    let is_known = |pair: &Pair| {
        pair.0 != pair.1 && pair.sides().iter().all(|side| side.node().index() < known)
    };
    let equalities = content.equalities.iter().map(|pair| pair.through(&map)).filter(is_known);
    Content { equalities: equalities.collect(), ..content }
}
