//! The tree that Yosys builds for a sum of plain products, with its terms in the netlist's order.
//!
//! Its rows have their signs extended, so the same signals stand in many columns and mislead a search
//! for cells. But the tree follows from the order of the terms, and that is soon found by climbing.

use super::Sum;
use super::columns::Columns;
use super::products::{Number, Term};
use super::recipe::Recipe;
use super::regular::add_last_rows;
use super::samples::Samples;
use crate::carry_save::{Builder, Rank, Tree};
use crate::xag::Lit;

/// With more terms, climbing would take longer than the proof.
const MOST_ORDERED_TERMS: usize = 8;

impl Builder for Recipe {
    type Bit = Lit;
    const ZERO: Lit = Lit::FALSE;

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        Recipe::and(self, a, b)
    }

    fn full_adder(&mut self, operands: [Lit; 3]) -> (Lit, Lit) {
        self.adder(operands).into()
    }
}

#[derive(Clone)]
struct Arrangement {
    /// The terms, in the order in which their rows are made.
    order: Vec<usize>,
    /// For each term, where its own bits stand in a column, and which factor picks its rows.
    ranks: Vec<usize>,
    multipliers: Vec<usize>,
    takes_oldest_first: bool,
}

/// The tree of which the netlist has most XOR gates, and how many those are.
pub(super) fn add_up(empty: &Columns, terms: &[Term], samples: &Samples) -> (usize, Sum) {
    let order = Vec::from_iter(0..terms.len());
    let [newest, oldest] = [false, true].map(|takes_oldest_first| {
        let multipliers = vec![1; terms.len()];
        let first = Arrangement {
            order: order.clone(),
            ranks: order.clone(),
            multipliers,
            takes_oldest_first,
        };
        climb(first, empty, terms, samples)
    });
    if oldest.0 > newest.0 { oldest } else { newest }
}

/// Changes the arrangement for as long as the netlist has more of the tree for it.
fn climb(
    mut arrangement: Arrangement,
    empty: &Columns,
    terms: &[Term],
    samples: &Samples,
) -> (usize, Sum) {
    let outcome = |arrangement: &Arrangement| {
        let sum = arrangement.build(empty.clone(), terms);
        (sum.0.recipe.count_xors(|own| samples.has(own)), sum)
    };
    let mut best = outcome(&arrangement);
    let moves = if terms.len() <= MOST_ORDERED_TERMS { 2 * terms.len().pow(2) } else { 0 };
    let mut failures = 0;
    for number in (0..moves).cycle() {
        failures += 1;
        if failures > moves {
            break;
        }
        if let Some(next) = arrangement.changed(number)
            && let found = outcome(&next)
            && found.0 > best.0
        {
            (arrangement, best, failures) = (next, found, 0);
        }
    }
    best
}

impl Arrangement {
    /// The neighbour with this number, if there is one. Two terms have four numbers between them.
    fn changed(&self, number: usize) -> Option<Arrangement> {
        let (terms, mut next) = (self.order.len(), self.clone());
        match (number / terms / terms, number / terms % terms, number % terms) {
            (0, from, to) if from == to => next.multipliers[from] ^= 1,
            (0, from, to) => {
                let term = next.order.remove(from);
                next.order.insert(to, term);
            }
            (_, from, to) if from < to => next.ranks.swap(from, to),
            _ => return None,
        }
        Some(next)
    }

    fn build(&self, mut columns: Columns, terms: &[Term]) -> Sum {
        let (width, mut tree) = (columns.width(), Tree::new(columns.width()));
        tree.takes_oldest_first = self.takes_oldest_first;
        for &at in &self.order {
            let term = &terms[at];
            let ranked = |number: &Number, width: usize| {
                let bits = (0..width).map(|place| number.bit(place));
                Vec::from_iter(
                    bits.map(|bit| (Rank::Given(self.ranks[at] as u32, bit.code()), bit)),
                )
            };
            if let Some(addend) = term.addend() {
                tree.add_word(&ranked(addend, width), term.is_subtracted);
            } else {
                let [a, b] = [1, 0].map(|other| &term.factors[self.multipliers[at] ^ other]);
                let a = Vec::from_iter((0..width).map(|place| a.bit(place)));
                let bits = ranked(b, b.bits.len());
                tree.add_product(&mut columns.recipe, &a, &bits, b.is_signed, term.is_subtracted);
            }
        }
        let (words, carry) = tree.reduce(&mut columns.recipe);
        columns.add(0, carry, false);
        let bits = add_last_rows(&mut columns, &words);
        (columns, bits)
    }
}
