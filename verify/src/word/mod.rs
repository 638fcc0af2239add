//! Rewriting the difference of two k-bit words, Σ 2ⁱ·(xᵢ − yᵢ), modulo 2ᵏ.
//!
//! Every step replaces a variable by a polynomial with the same value on every input. So the
//! polynomial always equals that difference, times a power of two that `lemma` may raise.

mod lemma;
mod range;

use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{FALSE, Graph, Lit, node};
use crate::meter::Meter;
use crate::{Checked, require, table};
pub use lemma::Lemma;

const MOST_BITS: usize = 1 << 14;
const MOST_LEAVES: usize = 16;

/// A product of different variables, ascending. A variable is 0 or 1, so it is its own square.
type Monomial = Rc<[u32]>;
/// Products of variables, each with a factor.
type Sum = Vec<(Vec<u32>, i64)>;

pub struct Word {
    pairs: Vec<[Lit; 2]>,
    /// The polynomial is 2 to this power times the difference.
    scale: usize,
    /// The modulus less 1. The modulus is 2ᵏ times that same power.
    mask: BigInt,
    /// Each coefficient is above 0 and below the modulus.
    terms: FxHashMap<Monomial, BigInt>,
    /// For each variable, the monomials that have it, among some that are gone.
    holders: FxHashMap<u32, Vec<Monomial>>,
    /// A variable stands for the node of its number or, if it is in here, for its complement.
    flipped: FxHashSet<u32>,
}

impl Word {
    pub fn new(pairs: Vec<[Lit; 2]>, meter: &mut Meter) -> Checked<Word> {
        require(pairs.len() <= MOST_BITS, "the word is too wide")?;
        let mask = (BigInt::from(1) << pairs.len()) - 1;
        let (terms, holders, flipped) = Default::default();
        let mut word = Word { pairs: pairs.clone(), scale: 0, mask, terms, holders, flipped };
        for (position, [x, y]) in pairs.into_iter().enumerate() {
            let weight = BigInt::from(1) << position;
            word.add_product(&[], &weight, &word.value_of(x), meter)?;
            word.add_product(&[], &-weight, &word.value_of(y), meter)?;
        }
        Ok(word)
    }

    fn meaning(&self, variable: u32) -> Lit {
        2 * variable + u32::from(self.flipped.contains(&variable))
    }

    fn value_of(&self, lit: Lit) -> Sum {
        match node(lit) {
            0 => vec![(vec![], lit.into())],
            variable if self.meaning(variable) == lit => vec![(vec![variable], 1)],
            variable => vec![(vec![], 1), (vec![variable], -1)],
        }
    }

    /// Replaces a gate's variable by the one multilinear polynomial of its table over a cut.
    pub fn put(&mut self, graph: &Graph, gate: Lit, cut: &[Lit], meter: &mut Meter) -> Checked {
        let sum = self.over_cut(graph, self.meaning(node(gate)), cut, meter)?;
        self.replace(node(gate), &sum, meter)
    }

    /// Replaces a literal's variable, given a literal that equals it.
    pub fn put_equal(&mut self, lit: Lit, equal: Lit, meter: &mut Meter) -> Checked {
        self.replace(node(lit), &self.value_of(equal ^ lit ^ self.meaning(node(lit))), meter)
    }

    fn over_cut(&self, graph: &Graph, lit: Lit, cut: &[Lit], meter: &mut Meter) -> Checked<Sum> {
        require(cut.len() <= MOST_LEAVES, "the cut is too wide for a polynomial")?;
        let leaves: Vec<Lit> = cut.iter().map(|&leaf| self.meaning(node(leaf))).collect();
        let cone = graph.cone(&[lit], &leaves, meter)?;
        let mut factors = table::values(&cone, meter)?;
        meter.spend(factors.len())?;
        // The Möbius transform: afterwards, row r has the factor of the leaves that are set in r.
        for leaf in 0..cut.len() {
            for row in (0..factors.len()).filter(|row| row >> leaf & 1 == 1) {
                factors[row] -= factors[row - (1 << leaf)];
            }
        }
        let variables = |row: usize| {
            let set = (0..cut.len()).filter(|leaf| row >> leaf & 1 == 1);
            set.map(|leaf| node(cut[leaf])).collect()
        };
        let rows = factors.into_iter().enumerate().filter(|&(_, factor)| factor != 0);
        Ok(rows.map(|(row, factor)| (variables(row), factor)).collect())
    }

    /// Replaces the variable of a ∧ b, where a ∨ b is known to hold, through a + b − 1.
    pub fn put_sum(&mut self, gate: u32, [a, b]: [Lit; 2], meter: &mut Meter) -> Checked {
        let sum = match self.flipped.contains(&gate) {
            false => [self.value_of(a), self.value_of(b), vec![(vec![], -1)]].concat(),
            true => [self.value_of(a ^ 1), self.value_of(b ^ 1)].concat(),
        };
        self.replace(gate, &sum, meter)
    }

    /// Lets a variable stand for the complement of what it stood for.
    pub fn flip(&mut self, lit: Lit, meter: &mut Meter) -> Checked {
        let variable = node(lit);
        if !self.flipped.remove(&variable) {
            self.flipped.insert(variable);
        }
        self.replace(variable, &vec![(vec![], 1), (vec![variable], -1)], meter)
    }

    fn replace(&mut self, variable: u32, sum: &Sum, meter: &mut Meter) -> Checked {
        let holders = self.holders.remove(&variable).unwrap_or_default();
        let taken: Vec<_> = holders.iter().filter_map(|key| self.terms.remove_entry(key)).collect();
        for (monomial, coefficient) in taken {
            let mut rest = monomial.to_vec();
            rest.retain(|&other| other != variable);
            self.add_product(&rest, &coefficient, sum, meter)?;
        }
        Ok(())
    }

    fn add_product(
        &mut self,
        variables: &[u32],
        coefficient: &BigInt,
        sum: &Sum,
        meter: &mut Meter,
    ) -> Checked {
        sum.iter().try_for_each(|(more, factor)| {
            self.add(times(variables, more), coefficient * factor, meter)
        })
    }

    fn add(&mut self, product: Vec<u32>, coefficient: BigInt, meter: &mut Meter) -> Checked {
        meter.spend(MOST_LEAVES + product.len() + (self.scale + self.pairs.len()) / 64)?;
        meter.admit(self.terms.len())?;
        let known = self.terms.remove_entry(product.as_slice());
        let is_new = known.is_none();
        let (monomial, before) = known.unwrap_or_else(|| (product.into(), BigInt::ZERO));
        // A negative number is masked as in two's complement.
        let after = (before + coefficient) & &self.mask;
        if after.sign() != Sign::NoSign {
            for &variable in monomial.iter().filter(|_| is_new) {
                self.holders.entry(variable).or_default().push(monomial.clone());
            }
            self.terms.insert(monomial, after);
        }
        Ok(())
    }

    /// The number from minus half the modulus to below half of it that a coefficient stands for.
    fn signed(&self, coefficient: &BigInt) -> BigInt {
        let is_negative = coefficient.bits() == self.mask.bits();
        if is_negative { coefficient - &self.mask - 1 } else { coefficient.clone() }
    }

    /// Two k-bit numbers that are congruent modulo 2ᵏ have the same bits.
    pub fn conclude_zero(self) -> Checked<Vec<[Lit; 2]>> {
        require(self.terms.is_empty(), "the polynomial is not zero")?;
        Ok(self.pairs)
    }

    /// A word that is congruent to a number from 0 to below 2^`bits` has no higher bit set.
    pub fn conclude_below(self, bits: usize) -> Checked<Vec<[Lit; 2]>> {
        require(self.pairs.iter().all(|&[_, y]| y == FALSE), "the second word is not zero")?;
        require(self.scale == 0, "the polynomial has been scaled")?;
        let largest: BigInt = self.terms.values().sum();
        require(largest.bits() <= bits as u64, "the polynomial may reach the bound")?;
        Ok(self.pairs.into_iter().skip(bits).collect())
    }
}

/// The product of two monomials.
fn times(a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut product = [a, b].concat();
    product.sort_unstable();
    product.dedup();
    product
}
