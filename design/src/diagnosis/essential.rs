//! The inputs that matter to a counterexample.

use fastlec_core::engine::Pair;
use fastlec_core::xag::{Cone, Xag};

/// With this few inputs left to doubt, and this few gates, every combination is tried.
const EXACT_INPUTS: usize = 12;
const EXACT_BUDGET: usize = 1 << 18;

/// For each input, whether it is in a set whose values in `assignment` make the pair differ
/// whatever the other inputs are.
pub(crate) fn essential_inputs(xag: &Xag, pair: Pair, assignment: &[bool]) -> Vec<bool> {
    let words = xag.simulate(&assignment.iter().map(|&value| value.into()).collect::<Vec<u64>>());
    let mut needed = vec![false; xag.num_nodes()];
    pair.sides().iter().for_each(|side| needed[side.node().index()] = true);
    let (mut reached, mut gates) = (needed.clone(), 0);
    for gate in xag.gates().rev() {
        let fanins = xag.fanins(gate);
        if reached[gate.index()] {
            fanins.iter().for_each(|fanin| reached[fanin.node().index()] = true);
            gates += 1;
        }
        if needed[gate.index()] {
            // One zero is enough to hold an AND at zero.
            let zeros =
                fanins.into_iter().filter(|fanin| !xag.is_xor(gate) && fanin.word(&words) & 1 == 0);
            let reasons = zeros
                .min_by_key(|zero| !needed[zero.node().index()])
                .map_or(fanins, |zero| [zero; 2]);
            reasons.iter().for_each(|fanin| needed[fanin.node().index()] = true);
        }
    }
    let mut needed = needed[1..=xag.num_inputs()].to_vec();
    let support = reached[1..=xag.num_inputs()].iter().filter(|&&is_reached| is_reached).count();
    if support <= EXACT_INPUTS && gates << support.saturating_sub(6) <= EXACT_BUDGET {
        drop_needless(&xag.cone(&pair.sides()), assignment, &mut needed);
    }
    needed
}

/// Frees one input after another while the pair still differs on the whole cube.
fn drop_needless(cone: &Cone, assignment: &[bool], needed: &mut [bool]) {
    let inputs: Vec<usize> = cone.leaves.iter().map(|leaf| leaf.index() - 1).collect();
    let mut agreeing = Vec::new();
    for first in (0..1usize << inputs.len()).step_by(64) {
        let column =
            |input| (0..64).map(|lane| (((first + lane) >> input & 1) as u64) << lane).sum();
        let words = cone.xag.simulate(&(0..inputs.len()).map(column).collect::<Vec<u64>>());
        let differing = cone.roots[0].word(&words) ^ cone.roots[1].word(&words);
        agreeing.extend((0..64).filter(|lane| differing >> lane & 1 == 0).map(|lane| first + lane));
    }
    let as_bits =
        |values: &[bool]| inputs.iter().rfold(0, |bits, &at| bits << 1 | usize::from(values[at]));
    let centre = as_bits(assignment);
    for &input in &inputs {
        if std::mem::take(&mut needed[input]) {
            let fixed = as_bits(needed);
            needed[input] = agreeing.iter().any(|minterm| (minterm ^ centre) & fixed == 0);
        }
    }
}
