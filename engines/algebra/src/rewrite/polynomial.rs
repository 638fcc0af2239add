//! Multilinear polynomials over a graph's nodes, with substitutions that can be priced first.

use std::collections::hash_map::Entry;

use fastlec_core::{Lit, Node, Reason, Xag};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::coefficient::Coefficient;
use crate::budget::Budget;

/// A product of different variables, ascending. They are 0 or 1, so no powers arise.
pub(crate) type Monomial = SmallVec<[Node; 6]>;

/// A variable, and the terms of the polynomial that it equals.
pub(super) type Substitution = (Node, Vec<(Monomial, i32)>);

/// What a substitution would add to a polynomial.
#[derive(Default)]
pub(super) struct Change(FxHashMap<Monomial, Coefficient>);

impl Change {
    pub(super) fn add(&mut self, monomial: Monomial, coefficient: Coefficient) {
        match self.0.entry(monomial) {
            Entry::Occupied(mut entry) => entry.get_mut().add(&coefficient),
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
        }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Node> {
        self.0
            .iter()
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .flat_map(|(monomial, _)| monomial)
            .copied()
    }
}

pub(crate) struct Polynomial {
    bits: usize,
    first_gate: Node,
    /// A slot whose coefficient is zero is free.
    terms: Vec<(Monomial, Coefficient)>,
    free_slots: Vec<u32>,
    slots: FxHashMap<Monomial, u32>,
    /// For each gate, slots that hold it or once did. Inputs are never substituted, and have none.
    occurrences: Vec<Vec<u32>>,
    counts: Vec<u32>,
    /// Whether a variable stands for the complement of its node.
    flipped: Vec<bool>,
}

impl Polynomial {
    /// Zero, modulo 2^`bits`.
    pub(super) fn new(xag: &Xag, bits: usize) -> Polynomial {
        Polynomial {
            bits,
            first_gate: Node::from_index(xag.num_inputs() + 1),
            terms: Vec::new(),
            free_slots: Vec::new(),
            slots: FxHashMap::default(),
            occurrences: vec![Vec::new(); xag.num_nodes()],
            counts: vec![0; xag.num_nodes()],
            flipped: vec![false; xag.num_nodes()],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    /// The number of terms that hold a variable.
    pub(super) fn count(&self, variable: Node) -> usize {
        self.counts[variable.index()] as usize
    }

    /// The literal that a variable stands for.
    pub(super) fn meaning(&self, variable: Node) -> Lit {
        variable.lit() ^ self.flipped[variable.index()]
    }

    pub(super) fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.slots.keys()
    }

    /// Whether the coefficients, read as natural numbers, add up to less than 2^`exponent`, which
    /// must be below the modulus.
    pub(super) fn is_below(&self, exponent: usize) -> bool {
        let mut excess = Coefficient::power_of_two(exponent, self.bits).times(-1);
        // A negative number plus one that is not negative cannot wrap.
        self.terms.iter().all(|(_, coefficient)| {
            excess.add(coefficient);
            !coefficient.is_negative() && excess.is_negative()
        })
    }

    /// The change that makes all the substitutions at once.
    pub(super) fn price(
        &mut self,
        substitutions: &[Substitution],
        budget: &mut Budget,
    ) -> Result<Change, Reason> {
        let mut affected = Vec::new();
        for (variable, _) in substitutions {
            let slots = &mut self.occurrences[variable.index()];
            slots.sort_unstable();
            slots.dedup();
            slots.retain(|&slot| self.terms[slot as usize].0.contains(variable));
            affected.extend_from_slice(slots);
        }
        affected.sort_unstable();
        affected.dedup();
        let mut change = Change::default();
        for slot in affected {
            let (monomial, coefficient) = &self.terms[slot as usize];
            change.add(monomial.clone(), coefficient.times(-1));
            let mut rest = monomial.clone();
            rest.retain(|kept| substitutions.iter().all(|(variable, _)| variable != kept));
            let mut products = vec![(rest, coefficient.clone())];
            for (_, terms) in
                substitutions.iter().filter(|(variable, _)| monomial.contains(variable))
            {
                budget.spend(products.len() * terms.len() * (1 + monomial.len() / 4))?;
                products = multiply(&products, terms);
            }
            for (monomial, coefficient) in products {
                change.add(monomial, coefficient);
            }
            budget.admit_terms(change.0.len() / 2)?;
        }
        Ok(change)
    }

    /// By how many terms the change would grow the polynomial.
    pub(super) fn growth(&self, change: &Change) -> i64 {
        let effect = |(monomial, added): (&Monomial, &Coefficient)| match self.slots.get(monomial) {
            None => i64::from(!added.is_zero()),
            Some(&slot) => {
                let mut sum = added.clone();
                sum.add(&self.terms[slot as usize].1);
                -i64::from(sum.is_zero())
            }
        };
        change.0.iter().map(effect).sum()
    }

    pub(super) fn apply(&mut self, change: Change) {
        for (monomial, added) in change.0.into_iter().filter(|(_, added)| !added.is_zero()) {
            match self.slots.entry(monomial) {
                Entry::Occupied(entry) => {
                    let (monomial, coefficient) = &mut self.terms[*entry.get() as usize];
                    coefficient.add(&added);
                    if coefficient.is_zero() {
                        monomial.drain(..).for_each(|variable| self.counts[variable.index()] -= 1);
                        self.free_slots.push(entry.remove());
                    }
                }
                Entry::Vacant(entry) => {
                    let slot = self.free_slots.pop().unwrap_or(self.terms.len() as u32);
                    for &variable in entry.key() {
                        self.counts[variable.index()] += 1;
                        if variable >= self.first_gate {
                            self.occurrences[variable.index()].push(slot);
                        }
                    }
                    let term = (entry.key().clone(), added);
                    match self.terms.get_mut(slot as usize) {
                        Some(free) => *free = term,
                        None => self.terms.push(term),
                    }
                    entry.insert(slot);
                }
            }
        }
    }

    /// Lets a gate's variable stand for the opposite literal, if that takes fewer terms, and says
    /// whether it does. An OR of n signals has 2ⁿ − 1 terms, but two in their complements.
    pub(super) fn flip_if_smaller(
        &mut self,
        gate: Node,
        budget: &mut Budget,
    ) -> Result<bool, Reason> {
        let one_minus = vec![(Monomial::new(), 1), (Monomial::from_slice(&[gate]), -1)];
        let change = self.price(&[(gate, one_minus)], budget)?;
        let is_smaller = self.growth(&change) < 0;
        if is_smaller {
            self.apply(change);
            self.flipped[gate.index()] ^= true;
        }
        Ok(is_smaller)
    }

    /// The terms as signed numbers and literals, latest variables first.
    pub(crate) fn readable_terms(&self) -> Vec<(i64, Vec<Lit>)> {
        let mut terms: Vec<(i64, Vec<Lit>)> = (self.terms.iter())
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .map(|(monomial, coefficient)| {
                (
                    coefficient.leading(self.bits),
                    monomial.iter().rev().map(|&v| self.meaning(v)).collect(),
                )
            })
            .collect();
        terms.sort_unstable_by(|(_, a), (_, b)| b.cmp(a));
        terms
    }
}

fn multiply(
    left: &[(Monomial, Coefficient)],
    right: &[(Monomial, i32)],
) -> Vec<(Monomial, Coefficient)> {
    let mut products = Vec::with_capacity(left.len() * right.len());
    for (monomial, coefficient) in left {
        for (factors, scale) in right {
            let coefficient = coefficient.times(*scale);
            if !coefficient.is_zero() {
                let mut product = Monomial::from_slice(factors);
                for variable in monomial {
                    if let Err(position) = product.binary_search(variable) {
                        product.insert(position, *variable);
                    }
                }
                products.push((product, coefficient));
            }
        }
    }
    products
}

#[cfg(test)]
mod tests {
    use fastlec_core::Stop;
    use fastrand::Rng;

    use super::*;

    const BITS: usize = 7;

    fn evaluate(terms: &[(i64, Vec<Lit>)], words: &[u64], lane: usize) -> i64 {
        let is_set = |lit: &Lit| lit.word(words) >> lane & 1 == 1;
        let sum: i64 =
            terms.iter().filter(|term| term.1.iter().all(is_set)).map(|term| term.0).sum();
        sum.rem_euclid(1 << BITS)
    }

    #[test]
    fn substitutions_and_flips_keep_the_value_and_the_counts() {
        let budget =
            &mut Budget::new(crate::Parameters::DEFAULT, f64::INFINITY, u64::MAX, Stop::default());
        let mut flips = 0;
        for seed in 0..60 {
            let mut rng = Rng::with_seed(seed);
            let xag = fastlec_oracle::random_obligation(seed, 4, 5).xag;
            let words = xag.simulate(&fastlec_core::xag::LANE_PATTERNS[..xag.num_inputs()]);
            let (mut polynomial, mut start) = (Polynomial::new(&xag, BITS), Change::default());
            for _ in 0..10 {
                let monomial = xag.nodes().skip(1).filter(|_| rng.u8(..8) == 0).collect();
                start.add(monomial, Coefficient::power_of_two(0, BITS).times(rng.i32(-2..9)));
            }
            polynomial.apply(start);
            let first = polynomial.readable_terms();
            for gate in xag.gates().rev() {
                let before = polynomial.len();
                let has_flipped = polynomial.flip_if_smaller(gate, budget).unwrap();
                assert!(polynomial.len() <= before && has_flipped == (polynomial.len() < before));
                flips += usize::from(has_flipped);

                let cut = xag.fanins(gate).map(Lit::node);
                let rule = super::super::Rule::new(&xag, gate, &cut, &mut Default::default());
                let change = polynomial.price(&[rule.substitution(&polynomial)], budget).unwrap();
                assert_eq!(change.variables().any(|node| node == gate), polynomial.count(gate) > 0);
                let expected = polynomial.len() as i64 + polynomial.growth(&change);
                polynomial.apply(change);
                assert_eq!((polynomial.len() as i64, polynomial.count(gate)), (expected, 0));
                for node in xag.nodes() {
                    let holders = polynomial.monomials().filter(|held| held.contains(&node));
                    assert_eq!(polynomial.count(node), holders.count(), "seed {seed}");
                }
                let terms = polynomial.readable_terms();
                let agrees =
                    |lane| evaluate(&terms, &words, lane) == evaluate(&first, &words, lane);
                assert!((0..16).all(agrees), "seed {seed}");
            }
        }
        assert!(flips > 0);
    }

    #[test]
    fn a_second_flip_restores_the_phase() {
        let budget =
            &mut Budget::new(crate::Parameters::DEFAULT, f64::INFINITY, u64::MAX, Stop::default());
        let mut xag = Xag::new(2);
        let gate = xag.and(xag.input(0), xag.input(1));
        let mut polynomial = Polynomial::new(&xag, BITS);
        // Before each flip the polynomial is three times the complement of its variable.
        for (factor, meaning) in [(-3, !gate), (-6, gate)] {
            let mut change = Change::default();
            let one = Coefficient::power_of_two(0, BITS);
            change.add(Monomial::new(), one.times(3));
            change.add(Monomial::from_slice(&[gate.node()]), one.times(factor));
            polynomial.apply(change);
            assert_eq!(polynomial.flip_if_smaller(gate.node(), budget), Ok(true));
            assert_eq!(polynomial.readable_terms(), [(3, vec![meaning])]);
        }
    }

    #[test]
    fn a_bound_needs_natural_coefficients_with_a_small_sum() {
        let xag = Xag::new(2);
        for (factors, is_below) in [([3, 4], true), ([4, 4], false), ([5, -1], false)] {
            let (mut polynomial, mut change) = (Polynomial::new(&xag, BITS), Change::default());
            for (input, factor) in xag.inputs().zip(factors) {
                let coefficient = Coefficient::power_of_two(0, BITS).times(factor);
                change.add(Monomial::from_slice(&[input.node()]), coefficient);
            }
            polynomial.apply(change);
            assert_eq!(polynomial.is_below(3), is_below, "{factors:?}");
        }
    }
}
