//! Finding the signal of one design that a register of the other holds, as after retiming.

use fastlec_core::xag::{Lit, Node};

use super::evidence::{Evidence, Likeness};
use crate::sequential::machine::Machine;
use crate::sequential::ternary::{self, Ternary};

/// The words of evidence after which a signal has to have shown its likeness.
const FIRST_WORDS: usize = 8;
/// Comparisons of one word with another in that first look.
const BUDGET: usize = 400_000_000;

/// For each of `orphans`, a literal of the other design that reads only registers and has its values.
pub(super) fn find(
    machine: &Machine<'_>,
    evidence: &Evidence,
    orphans: &[usize],
) -> Vec<(usize, Lit)> {
    // No register that a function reads holds one itself, so there is no loop.
    let (mut found, mut is_read) = (Vec::<(usize, Lit)>::new(), vec![false; machine.states.len()]);
    for side in [1, 0] {
        let wanted =
            orphans.iter().copied().filter(|&at| machine.states[at].side == side && !is_read[at]);
        let wanted: Vec<usize> =
            wanted.filter(|&at| machine.states[at].register.is_some()).collect();
        let (design, state_of) = (machine.designs[1 - side], &machine.state_of[1 - side]);
        let mut is_usable = vec![false; design.xag.num_nodes()];
        for (index, at) in state_of.iter().enumerate() {
            is_usable[design.state(index).node().index()] =
                at.is_some_and(|at| found.iter().all(|own| own.0 != at));
        }
        for gate in design.xag.gates() {
            is_usable[gate.index()] =
                design.xag.fanins(gate).iter().all(|fanin| is_usable[fanin.node().index()]);
        }
        let gates: Vec<Node> = design.xag.gates().filter(|gate| is_usable[gate.index()]).collect();
        if wanted.is_empty() || wanted.len() * gates.len() > BUDGET {
            continue;
        }
        let first = found.len();
        found.extend(matches(machine, 1 - side, evidence, &wanted, &gates));
        let roots = found[first..].iter().map(|own| own.1);
        machine.read_by(1 - side, roots).into_iter().for_each(|at| is_read[at] = true);
    }
    found
}

fn matches(
    machine: &Machine<'_>,
    side: usize,
    evidence: &Evidence,
    wanted: &[usize],
    gates: &[Node],
) -> Vec<(usize, Lit)> {
    let design = machine.designs[side];
    let values_on = |word: usize| {
        let mut values = vec![Ternary::X; design.xag.num_nodes()];
        for (index, at) in machine.state_of[side].iter().enumerate() {
            values[design.state(index).node().index()] =
                at.map_or(Ternary::X, |at| evidence.0[at][word]);
        }
        ternary::simulate(&design.xag, &mut values);
        values
    };
    let first: Vec<Vec<Ternary>> = (0..FIRST_WORDS).map(values_on).collect();
    let first_look = |&at: &usize| -> Vec<(Node, Likeness)> {
        let look = |&gate: &Node| {
            let mut likeness = Likeness::default();
            let mut words = evidence.0[at].iter().zip(&first);
            let is_alike = words.all(|(&own, values)| likeness.add(own, values[gate.index()]));
            (is_alike && likeness.weight() > 0).then_some((gate, likeness))
        };
        gates.iter().filter_map(look).collect()
    };
    let mut candidates: Vec<_> = wanted.iter().map(first_look).collect();
    for word in FIRST_WORDS..evidence.0[wanted[0]].len() {
        if candidates.iter().all(Vec::is_empty) {
            break;
        }
        let values = values_on(word);
        for (&at, candidates) in wanted.iter().zip(&mut candidates) {
            candidates.retain_mut(|(gate, likeness)| {
                likeness.add(evidence.0[at][word], values[gate.index()])
            });
        }
    }
    let best = |(&at, candidates): (&usize, Vec<(Node, Likeness)>)| {
        let (gate, likeness) =
            candidates.into_iter().max_by_key(|(_, likeness)| likeness.weight())?;
        Some((at, gate.lit() ^ likeness.is_opposite()))
    };
    wanted.iter().zip(candidates).filter_map(best).collect()
}
