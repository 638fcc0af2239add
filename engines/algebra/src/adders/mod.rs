//! Replacing fast adders by ripple adders, as AMulet does for a multiplier's last stage.
//!
//! The polynomial of a look-ahead carry is exponential in its width, while a row of full adders
//! keeps a word linear. Simulation proposes the columns, and a node is replaced only once decision
//! diagrams have proved it equal to the ripple adder's.

mod columns;
mod diagram;
mod samples;
mod verify;

use fastlec_core::{Lit, Node, Reason, Xag};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use samples::Samples;
use verify::Ripple;

/// An equivalent graph over the same inputs, with ripple adders, and its roots. The roots are a
/// word's bits, those of the two circuits in turn.
pub(crate) fn straighten(
    xag: Xag,
    roots: Vec<Lit>,
    budget: &mut Budget,
) -> Result<(Xag, Vec<Lit>), Reason> {
    budget.spend(0)?;
    let samples = Samples::new(&xag);
    let mut ripples = Vec::new();
    for side in 0..2 {
        let bits: Vec<Lit> = roots.iter().skip(side).step_by(2).copied().collect();
        ripples.extend(verify::ripples(&xag, &columns::below_word(&xag, &samples, &bits), budget)?);
    }
    let (xag, roots) = replace(&xag, &roots, &ripples);
    ripples.clear();
    for adder in columns::with_lookahead(&xag, &Samples::new(&xag)) {
        ripples.extend(verify::ripples(&xag, &adder, budget)?);
    }
    Ok(replace(&xag, &roots, &ripples))
}

fn replace(xag: &Xag, roots: &[Lit], ripples: &[Ripple]) -> (Xag, Vec<Lit>) {
    let mut replacements = FxHashMap::default();
    for (index, ripple) in ripples.iter().enumerate() {
        let mut latest = ripple.carry_in.node();
        for equal in &ripple.equals {
            latest =
                ripple.operands[equal.column].iter().map(|lit| lit.node()).fold(latest, Node::max);
            // The adder can be built only after its operands.
            if latest < equal.lit.node() {
                replacements.entry(equal.lit.node()).or_insert((index, equal));
            }
        }
    }
    let mut copy = Xag::new(xag.num_inputs());
    let mut map: Vec<Lit> = copy.nodes().map(Node::lit).collect();
    let mut built: Vec<Vec<(Lit, Lit)>> = vec![Vec::new(); ripples.len()];
    for gate in xag.gates() {
        let Some(&(index, equal)) = replacements.get(&gate) else {
            map.push(copy.copy_gate(xag, gate, &map));
            continue;
        };
        let (ripple, columns) = (&ripples[index], &mut built[index]);
        while columns.len() <= equal.column {
            let [a, b] = ripple.operands[columns.len()].map(|operand| operand.through(&map));
            let carry =
                columns.last().map_or_else(|| ripple.carry_in.through(&map), |&(_, carry)| carry);
            columns.push(copy.full_adder(a, b, carry));
        }
        let (sum, carry) = columns[equal.column];
        map.push(if equal.is_sum { sum } else { carry } ^ equal.lit.is_complemented());
    }
    let roots: Vec<Lit> =
        roots.iter().map(|root| root.through(&map)).chain(copy.inputs()).collect();
    let mut cone = copy.cone(&roots);
    cone.roots.truncate(roots.len() - xag.num_inputs());
    (cone.xag, cone.roots)
}
