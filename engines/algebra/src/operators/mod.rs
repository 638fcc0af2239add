//! Reading a circuit of gates as sums of products, when synthesis has left it no whole cells.
//!
//! Whatever its gates, the result of such an operator is a polynomial of degree 2 in the bits of its
//! operands. So `results` finds the result's bits by their finite differences, `interpolation` asks
//! the circuit for each coefficient, and `factoring` makes words of those. What comes out is a hint,
//! like those from RTL, and is proved by whoever uses it.

mod factoring;
mod interpolation;
mod results;
#[cfg(test)]
mod tests;

use fastlec_core::engine::Operator;
use fastlec_core::{ConeWalker, Lit, Node, Xag};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
pub(crate) use factoring::{Quadratic, factorise};
use results::Results;

/// The operators whose results have one of `seeds` among their bits.
pub(crate) fn probe(xag: &Xag, seeds: &[Lit], budget: &mut Budget) -> Vec<Operator> {
    let mut factors = factors(xag, budget.parameters.least_factor_bits);
    let found = probe_above(xag, &factors, seeds, budget);
    if factors.keys().all(|&node| !xag.is_gate(node)) {
        return found;
    }
    // Booth digits look like factors too, but the result is no polynomial of those.
    factors.retain(|&node, _| !xag.is_gate(node));
    let of_inputs = probe_above(xag, &factors, seeds, budget);
    let bits = |all: &[Operator]| all.iter().map(|own| own.result.bits.len()).sum::<usize>();
    if bits(&of_inputs) >= bits(&found) { of_inputs } else { found }
}

/// The same with these bits of factors as free variables, besides the inputs.
fn probe_above(
    whole: &Xag,
    factors: &FxHashMap<Node, Lit>,
    seeds: &[Lit],
    budget: &mut Budget,
) -> Vec<Operator> {
    let is_free = |node: &Node| !whole.is_gate(*node) || factors.contains_key(node);
    let free = whole.nodes().filter(is_free).map(|node| *factors.get(&node).unwrap_or(&node.lit()));
    let mut sources = Vec::from_iter(free);
    let mut xag = Xag::new(sources.len() - 1);
    // A factor may be the result of another operator. Its readers get the variable, and not the gate.
    let mut read = vec![Lit::FALSE; whole.num_nodes()];
    for (variable, source) in xag.nodes().zip(&sources) {
        read[source.node().index()] = variable.lit() ^ source.is_complemented();
    }
    let mut computed = read.clone();
    for gate in whole.gates() {
        let copy = xag.copy_gate(whole, gate, &read);
        sources.resize(xag.num_nodes(), gate.lit() ^ copy.is_complemented());
        computed[gate.index()] = copy;
        if !is_free(&gate) {
            read[gate.index()] = copy;
        }
    }
    let seeds = Vec::from_iter(seeds.iter().map(|seed| seed.through(&computed).node()));
    let (results, mut known, mut operators) =
        (Results::new(&xag, &seeds), FxHashSet::default(), Vec::new());
    budget.extend(budget.parameters.probing_ticks_per_gate * xag.num_gates());
    let (least_bits, mut words) = (budget.parameters.least_factor_bits, Vec::new());
    for &seed in seeds.iter().filter(|&&seed| xag.is_gate(seed)) {
        if !known.contains(&seed)
            && budget.spend(xag.num_gates() / budget.parameters.nodes_per_probing_tick).is_ok()
        {
            let word = results.word_with(seed).filter(|word| word.bits.len() >= least_bits);
            known.extend(word.iter().flat_map(|word| &word.bits).map(|bit| bit.node()));
            words.extend(word);
        }
    }
    // Logic that mostly passes a result on, as saturation does, makes short words that run into it.
    words.sort_by_key(|word| std::cmp::Reverse(word.bits.len()));
    known.clear();
    for word in words {
        let fresh = word.bits.iter().filter(|bit| known.insert(bit.node())).count();
        if 2 * fresh > word.bits.len() {
            let found = word
                .trimmings(least_bits)
                .find_map(|slice| interpolation::operator(&xag, slice, budget));
            // Rows of partial products are words too, but of no use once their sum is known.
            let result = found.iter().flat_map(|own| &own.result.bits).copied();
            known.extend(ConeWalker::default().nodes(&xag, result, |_| false));
            operators.extend(found.and_then(|own| own.mapped(|bit| Some(bit.through(&sources)))));
        }
    }
    operators
}

/// The nodes that look like bits of factors, as each is ANDed with many that are like it. With each
/// comes the literal that most of those gates read.
pub(crate) fn factors(xag: &Xag, least_partners: usize) -> FxHashMap<Node, Lit> {
    let mut products =
        Vec::from_iter(xag.gates().filter(|&gate| !xag.is_xor(gate)).map(|gate| xag.fanins(gate)));
    loop {
        let mut counts = vec![0; 2 * xag.num_nodes()];
        products.iter().flatten().for_each(|fanin| counts[fanin.code()] += 1);
        let before = products.len();
        products.retain(|fanins| {
            fanins.iter().all(|&own| counts[own.code()] + counts[(!own).code()] >= least_partners)
        });
        if products.len() == before {
            let likelier = |lit: &Lit| {
                (
                    lit.node(),
                    lit.regular()
                        ^ (counts[(!lit.regular()).code()] > counts[lit.regular().code()]),
                )
            };
            return products.iter().flatten().map(likelier).collect();
        }
    }
}
