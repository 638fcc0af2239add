//! Reading a design of gates as operators: each carry chain is rewritten alone, down to its operands.
//!
//! What comes out is a hint, like those from RTL, and is proved by whoever uses it.

use fastlec_core::certificate::Rewrite;
use fastlec_core::engine::Operator;
use fastlec_core::{Lit, Node, Pair, Reason, Xag};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Calculus;
use super::cells::{Cells, Kind};
use super::rewriting::Rewriting;
use crate::adders::chains::{self, Chain};
use crate::adders::straighten_chains;
use crate::budget::Budget;
use crate::operators::{Quadratic, factorise, factors};

const SPARE_BITS: u64 = 8;

/// The sums of products that end in a carry chain, as far as their adder cells are whole.
pub(crate) fn find(whole: &Xag, budget: &mut Budget) -> Result<Vec<Operator>, Reason> {
    let (parameters, mut chains) = (budget.parameters, chains::find(whole, budget)?);
    let mut roots = Vec::from_iter(chains.iter().flat_map(Chain::signals));
    let signals = roots.len();
    roots.extend(whole.nodes().map(Node::lit));
    let mut logic = straighten_chains(whole, &roots, &chains, false, budget)?;
    let (in_words, images) = logic.roots.split_at(signals);
    let factors = factors(&logic.xag, parameters.least_factor_bits);
    // No cell reaches past a factor, and the AND of two is no half adder's carry.
    let mut cells =
        Cells::recover(&mut logic.xag, in_words, |node| factors.contains_key(&node), &parameters);
    for gate in logic
        .xag
        .gates()
        .filter(|&gate| logic.xag.fanins(gate).iter().all(|own| factors.contains_key(&own.node())))
    {
        cells.kinds[gate.index()] = Kind::Logic;
    }
    budget.extend(parameters.calculus_ticks_per_gate * logic.xag.num_gates());
    let origin = |(node, image): (Node, &Lit)| (image.node(), node.lit() ^ image.is_complemented());
    let origins = FxHashMap::from_iter(whole.nodes().zip(images).rev().map(origin));
    // Holding the operands keeps out the logic that makes them. But Booth digits look like factors.
    let adders = chains
        .iter()
        .filter(|chain| chain.looks_ahead && chain.columns.len() >= parameters.least_factor_bits);
    let sums = adders.flat_map(|chain| {
        chain.columns.iter().filter_map(|column| column.sum).chain(chain.tops.iter().copied())
    });
    let operands = sums.map(|sum| sum.through(images).node()).chain(factors.keys().copied());
    let holds: [FxHashSet<Node>; 3] =
        [operands.collect(), factors.keys().copied().collect(), FxHashSet::default()];
    let mut calculus = Calculus::new(&logic.xag, cells, 0, budget);
    let (mut operators, mut is_inside) = (Vec::new(), FxHashSet::default());
    chains.sort_by_key(|chain| std::cmp::Reverse(chain.signals().max()));
    // The addends of a plain sum may be any logic. But so read, every product would be such a sum.
    for stays_linear in [false, true] {
        for chain in &chains {
            let words = words_of(chain, |bit| Pair(bit.through(images), Lit::FALSE));
            // The rows of an array multiplier are chains too.
            let is_new = |word: &Vec<Pair>| {
                word.len() >= parameters.least_word_columns
                    && !is_inside.contains(&word[word.len() / 2].0.node())
            };
            if !words.iter().all(is_new) {
                continue;
            }
            let holds = holds.iter().skip(if stays_linear { 2 } else { 0 });
            let found = holds.flat_map(|held| words.iter().map(move |word| (word, held))).find_map(
                |(word, held)| {
                    let (limit, mut own) = (calculus.budget.set_aside(2), calculus.begin(word));
                    (own.held, own.stays_linear) = (held.clone(), stays_linear);
                    let found = calculus.read_word(word, own, &factors, &mut is_inside);
                    calculus.budget.restore(limit);
                    found
                },
            );
            let place = |lit: Lit| Some(*origins.get(&lit.node())? ^ lit.is_complemented());
            operators.extend(found.and_then(|operator| operator.mapped(place)));
        }
        if operators
            .iter()
            .flat_map(|own: &Operator| own.operands.iter().skip(1).step_by(2))
            .any(|second| second.bits.len() > 1)
        {
            break;
        }
    }
    Ok(operators)
}

/// The chain's highest run of sums: with what may be the word's top bit, and then without.
fn words_of(chain: &Chain, bit: impl Fn(Lit) -> Pair) -> Vec<Vec<Pair>> {
    let sums = chain.columns.iter().rev().map(|column| column.sum);
    let mut bits = Vec::from_iter(sums.skip_while(Option::is_none).map_while(|sum| sum).map(&bit));
    bits.reverse();
    let last = chain.columns.last().filter(|column| column.sum.is_some());
    let top = last.and_then(|column| chain.tops.first().or(column.carries.first()));
    top.map(|&top| [&bits[..], &[bit(top)]].concat()).into_iter().chain([bits]).collect()
}

impl Calculus<'_> {
    /// The operator whose result has these bits. Its adders' sums are added to `is_inside`.
    fn read_word(
        &mut self,
        word: &[Pair],
        mut own: Rewriting,
        factors: &FxHashMap<Node, Lit>,
        is_inside: &mut FxHashSet<Node>,
    ) -> Option<Operator> {
        word.iter().for_each(|bit| _ = own.held.remove(&bit.0.node()));
        self.expand(&mut own).ok()?;
        // The lowest bits of a product may weigh less than any term that is left of them.
        let (scale, mut terms) = (own.polynomial.scale + SPARE_BITS, own.polynomial.terms);
        terms.values_mut().for_each(|weight| *weight <<= SPARE_BITS);
        // Each low bit is subtracted. If it is complemented, so is a constant.
        for bit in &own.low_bits {
            let weight = terms.remove(&[*bit][..]).filter(|weight| *weight > BigInt::ZERO);
            *terms.entry(Default::default()).or_default() += weight.unwrap_or_default();
        }
        let literal = |node: Node| factors.get(&node).copied().unwrap_or(node.lit());
        let quadratic = Quadratic::new(terms, scale + word.len() as u64, literal);
        let sum = factorise(quadratic?)?;
        let cells = own.log.iter().filter_map(|step| match step {
            Rewrite::Cell([_, sum, _], _) => Some(sum.node()),
            _ => None,
        });
        is_inside.extend(cells);
        sum.operator(word.iter().map(|bit| bit.0), scale)
    }
}
