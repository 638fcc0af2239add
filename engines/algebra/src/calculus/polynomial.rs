//! Multilinear polynomials whose coefficients may have a binary fraction.
//!
//! The high half of a product is (a·b − low) / 2ᵏ. So a polynomial is kept multiplied by a power of
//! two, which grows whenever a coefficient has to be halved.

use std::collections::hash_map::Entry;

use fastlec_core::{Lit, Node, Reason};
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::rewrite::Monomial;

pub(super) type Terms = Vec<(Monomial, BigInt)>;

/// The scale grows in steps of this many bits, as each step touches every term.
const SCALE_STEP: u64 = 32;

/// The terms of `factor` times a literal.
pub(super) fn terms_of(lit: Lit, factor: BigInt) -> Terms {
    let constant = lit.is_complemented().then(|| (Monomial::new(), factor.clone()));
    let signed = if lit.is_complemented() { -factor } else { factor };
    let own = (!lit.is_constant()).then(|| (Monomial::from_slice(&[lit.node()]), signed));
    constant.into_iter().chain(own).collect()
}

pub(super) fn product(a: &[Node], b: &[Node]) -> Monomial {
    let mut product = Monomial::from_slice(a);
    for variable in b {
        if let Err(position) = product.binary_search(variable) {
            product.insert(position, *variable);
        }
    }
    product
}

/// 2^`scale` times a number, modulo 2^(`scale` + `width`).
pub(super) struct Polynomial {
    pub scale: u64,
    width: u64,
    /// Each coefficient is at least minus half the modulus, below half of it, and not zero.
    pub terms: FxHashMap<Monomial, BigInt>,
    /// For each gate, the monomials that have it, among some that are gone.
    holders: FxHashMap<Node, Vec<Monomial>>,
    first_gate: Node,
    /// The gates that have come in since this was last emptied.
    pub arrivals: Vec<Node>,
}

impl Polynomial {
    /// Zero, modulo 2^`width`.
    pub fn new(width: usize, first_gate: Node) -> Polynomial {
        let (terms, holders, arrivals) = Default::default();
        Polynomial { scale: 0, width: width as u64, terms, holders, first_gate, arrivals }
    }

    fn reduce(mut value: BigInt, bits: u64) -> BigInt {
        if value.bits() >= bits {
            let half = BigInt::from(1) << (bits - 1);
            value += &half;
            value -= (&value >> bits) << bits;
            value -= half;
        }
        value
    }

    pub fn is_zero(&self, value: BigInt) -> bool {
        value.trailing_zeros().is_none_or(|zeros| zeros >= self.scale + self.width)
    }

    /// Whether a coefficient is half the modulus, where plus and minus are the same.
    pub fn is_half(&self, coefficient: &BigInt) -> bool {
        coefficient.trailing_zeros() == Some(self.scale + self.width - 1)
    }

    pub fn add(&mut self, monomial: Monomial, coefficient: BigInt) {
        let bits = self.scale + self.width;
        match self.terms.entry(monomial) {
            Entry::Occupied(mut entry) => {
                let sum = Self::reduce(std::mem::take(entry.get_mut()) + coefficient, bits);
                if sum.sign() == Sign::NoSign {
                    drop(entry.remove())
                } else {
                    drop(entry.insert(sum))
                }
            }
            Entry::Vacant(entry) => {
                let reduced = Self::reduce(coefficient, bits);
                if reduced.sign() == Sign::NoSign {
                    return;
                }
                for &gate in entry.key().iter().filter(|&&variable| variable >= self.first_gate) {
                    let holders = self.holders.entry(gate).or_default();
                    self.arrivals.extend(holders.is_empty().then_some(gate));
                    holders.push(entry.key().clone());
                }
                entry.insert(reduced);
            }
        }
    }

    /// The terms that have all of these gates, each without them.
    pub fn cofactor(&mut self, gates: &[Node]) -> Terms {
        let Some(holders) = self.holders.get_mut(&gates[0]) else { return Vec::new() };
        holders.retain(|monomial| self.terms.contains_key(monomial));
        holders.sort_unstable();
        holders.dedup();
        let having = holders.iter().filter(|own| gates[1..].iter().all(|gate| own.contains(gate)));
        let rest =
            |own: &Monomial| own.iter().copied().filter(|node| !gates.contains(node)).collect();
        having.map(|monomial| (rest(monomial), self.terms[monomial].clone())).collect()
    }

    /// The gates that occur.
    pub fn gates(&self) -> Vec<Node> {
        let is_live =
            |holders: &Vec<Monomial>| holders.iter().any(|own| self.terms.contains_key(own));
        self.holders.iter().filter(|(_, holders)| is_live(holders)).map(|(&gate, _)| gate).collect()
    }

    /// Subtracts the multiple of `zero`, a polynomial that is 0 on every input, which cancels the
    /// terms that have all gates of `pivot`. Its own coefficient of `pivot` is a power of two, up
    /// to sign. A coefficient of half the modulus counts as positive if `half_is_positive`.
    pub fn eliminate(
        &mut self,
        pivot: &[Node],
        zero: &[(Monomial, BigInt)],
        half_is_positive: bool,
        budget: &mut Budget,
    ) -> Result<(), Reason> {
        let divisor = zero.iter().find(|(monomial, _)| monomial[..] == *pivot).map(|term| &term.1);
        let divisor = divisor.ok_or(Reason::Unsuited)?;
        let exponent = divisor.trailing_zeros().ok_or(Reason::Unsuited)?;
        let mut cofactor = self.cofactor(pivot);
        let least =
            cofactor.iter().filter_map(|(_, coefficient)| coefficient.trailing_zeros()).min();
        if let Some(lacking) = least.and_then(|least| exponent.checked_sub(least + 1)) {
            let shift = (lacking + 1).next_multiple_of(SCALE_STEP);
            budget.spend(self.terms.len() / 4)?;
            self.scale += shift;
            self.terms.values_mut().for_each(|coefficient| *coefficient <<= shift);
            cofactor.iter_mut().for_each(|(_, coefficient)| *coefficient <<= shift);
        }
        for (rest, coefficient) in cofactor {
            if rest.iter().filter(|&&node| node >= self.first_gate).count()
                > budget.parameters.most_gate_factors
            {
                return Err(Reason::Unsuited);
            }
            let negates =
                (divisor.sign() == Sign::Plus) != (half_is_positive && self.is_half(&coefficient));
            let factor = (if negates { -coefficient } else { coefficient }) >> exponent;
            budget.spend(zero.len() * (1 + rest.len() / 4))?;
            for (monomial, own) in zero {
                self.add(product(&rest, monomial), &factor * own);
            }
            budget.admit_terms(self.terms.len())?;
        }
        if let [gate] = pivot {
            // The gate counts as an arrival if it comes back.
            self.cofactor(&[*gate]);
        }
        Ok(())
    }
}
