//! Replacing fast adders by ripple adders, as AMulet does for a multiplier's last stage.
//!
//! The polynomial of a look-ahead carry is exponential in its width, while a row of full adders
//! keeps a word linear. Simulation proposes the columns, and a node is replaced only once decision
//! diagrams have proved it equal to the ripple adder's.

pub(crate) mod chains;
mod columns;
mod evidence;
mod last_stage;
mod lookahead;
mod peel;
mod samples;
mod selected;
mod verify;
mod walk;

use fastlec_core::{Lit, Node, Reason, Xag};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use columns::{Adder, Column};
use last_stage::Side;
use samples::Samples;
use verify::{Equal, Ripple};

/// A graph with ripple adders, and how it came about.
pub(crate) struct Straightened {
    pub(crate) xag: Xag,
    pub(crate) roots: Vec<Lit>,
    /// If evidence is wanted: the graph that was handed in, and the one with its final adders replaced.
    earlier: Vec<Version>,
}

/// A graph, and the ripple adders that take the place of its own in the next one.
struct Version {
    xag: Xag,
    ripples: Vec<Ripple>,
}

/// An equivalent graph over the same inputs. The roots are a word's bits, those of the two
/// circuits in turn.
pub(crate) fn straighten(
    xag: &Xag,
    roots: &[Lit],
    wants_evidence: bool,
    budget: &mut Budget,
) -> Result<Straightened, Reason> {
    budget.spend(0)?;
    budget.note_linear(budget.parameters.seconds_per_prepared_gate * xag.num_gates() as f64);
    let samples = Samples::new(xag);
    let mut ripples = Vec::new();
    for side in 0..2 {
        let side = Side::of(xag, &samples, roots, side);
        ripples.extend(final_adder(xag, &samples, &side, budget)?);
    }
    let mut earlier = Vec::new();
    let mut next_version = |xag: &Xag, ripples: Vec<Ripple>, roots: &[Lit]| {
        let next = replace(xag, &ripples, roots, false);
        earlier.extend(wants_evidence.then(|| Version { xag: xag.clone(), ripples }));
        next
    };
    let (xag, roots) = next_version(xag, ripples, roots);
    let mut ripples = Vec::new();
    if selected::count_operands(&xag, &budget.parameters) >= budget.parameters.least_word_columns {
        let mut chains = chains::find(&xag, budget)?;
        chains.retain(|chain| chain.columns.iter().any(|column| column.is_selected));
        chains.sort_by_key(|chain| std::cmp::Reverse(chain.columns.len()));
        for chain in chains {
            ripples.push(verify::ripple_of(&xag, &chain, budget)?);
        }
    }
    let is_final = |adder: &Adder| {
        let is_root = |column: &&Column| roots.iter().any(|root| root.node() == column.sum);
        2 * adder.iter().filter(is_root).count() > adder.len()
    };
    let mut inner = lookahead::adders(&xag, &Samples::new(&xag), &budget.parameters);
    inner.retain(|adder| !is_final(adder));
    for adder in inner {
        ripples.extend(verify::ripples(&xag, &adder, budget)?);
    }
    let (xag, roots) = next_version(&xag, ripples, &roots);
    Ok(Straightened { xag, roots, earlier })
}

/// An equivalent graph in which each of the chains ripples. Every column there has its sum, whether
/// or not anything reads it.
pub(crate) fn straighten_chains(
    xag: &Xag,
    roots: &[Lit],
    chains: &[chains::Chain],
    wants_evidence: bool,
    budget: &mut Budget,
) -> Result<Straightened, Reason> {
    let fast = chains.iter().filter(|chain| chain.looks_ahead);
    let mut ripples: Vec<Ripple> =
        fast.map(|chain| verify::ripple_of(xag, chain, budget)).collect::<Result<_, _>>()?;
    // A carry that several chains claim goes to the longest.
    ripples.sort_by_key(|ripple| std::cmp::Reverse(ripple.operands.len()));
    let (next, roots) = replace(xag, &ripples, roots, true);
    let earlier = Vec::from_iter(wants_evidence.then(|| Version { xag: xag.clone(), ripples }));
    Ok(Straightened { xag: next, roots, earlier })
}

/// The first guess at the adder that ends in a side's bits that is proved whole, or else the best one.
fn final_adder(
    xag: &Xag,
    samples: &Samples,
    side: &Side,
    budget: &mut Budget,
) -> Result<Vec<Ripple>, Reason> {
    let longest = |ripples: &[Ripple]| ripples.iter().map(|ripple| ripple.operands.len()).max();
    let mut best = Vec::new();
    let mut ruled_out: Vec<Column> = Vec::new();
    for _ in 0..budget.parameters.adder_guesses {
        let adder =
            last_stage::below_word(xag, samples, side, &ruled_out, budget.parameters.most_carries);
        let ripples = verify::ripples(xag, &adder, budget)?;
        let proved = ripples.first().map_or(0, |lowest| lowest.operands.len());
        if proved == adder.len() {
            return Ok(ripples);
        }
        // A column with one operand is the likeliest culprit. That operand may really be the XOR of
        // two, and the carries above read those two directly.
        let near = &adder[proved.saturating_sub(budget.parameters.blamed_columns)..=proved];
        let lone = near.iter().rfind(|column| column.operands[1].is_constant());
        ruled_out.push(lone.unwrap_or(&adder[proved]).clone());
        if longest(&ripples) > longest(&best) {
            best = ripples;
        }
    }
    Ok(best)
}

/// For each node that is replaced, its ripple's position and the signal that it equals.
fn replacements(ripples: &[Ripple]) -> FxHashMap<Node, (usize, &Equal)> {
    let mut replacements = FxHashMap::default();
    for (index, ripple) in ripples.iter().enumerate() {
        let (mut latest, mut columns) = (ripple.carry_in.node(), 0);
        for equal in &ripple.equals {
            // A column counts even if the circuit has neither its sum nor its carry.
            let operands = ripple.operands.iter().take(equal.column + 1).skip(columns).flatten();
            latest = operands.map(|lit| lit.node()).fold(latest, Node::max);
            columns = equal.column + 1;
            // The adder can be built only after its operands.
            if latest < equal.lit.node() {
                replacements.entry(equal.lit.node()).or_insert((index, equal));
            }
        }
    }
    replacements
}

fn replace(xag: &Xag, ripples: &[Ripple], roots: &[Lit], keeps_sums: bool) -> (Xag, Vec<Lit>) {
    let replacements = replacements(ripples);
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
    let sums = built.iter().flatten().map(|&(sum, _)| sum).filter(|_| keeps_sums);
    let kept = roots.iter().map(|root| root.through(&map)).chain(copy.inputs()).chain(sums);
    let mut cone = copy.cone(&Vec::from_iter(kept));
    cone.roots.truncate(roots.len());
    (cone.xag, cone.roots)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ripple_adder_waits_for_the_operands_of_a_column_that_has_no_node() {
        let lit = |index: usize| Node::from_index(index).lit();
        let sum = |index: usize, column: usize| Equal { lit: lit(index), column, is_sum: true };
        let ripple = Ripple {
            carry_in: Lit::FALSE,
            operands: [[1, 2], [3, 20], [4, 5], [6, 7]].map(|pins| pins.map(lit)).to_vec(),
            equals: vec![sum(10, 0), sum(15, 2), sum(25, 3)],
            cut: Vec::new(),
        };
        let mut replaced = Vec::from_iter(replacements(&[ripple]).into_keys().map(Node::index));
        replaced.sort_unstable();
        assert_eq!(replaced, [10, 25]);
    }
}
