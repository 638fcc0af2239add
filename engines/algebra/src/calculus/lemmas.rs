//! Lemmas: an inner word equals a polynomial exactly, and not just modulo its width.
//!
//! A lemma starts from the word's top bit alone. Rewriting shows that bit congruent, modulo 2, to
//! the word's polynomial less its lower bits, over the bit's weight. If the range of that holds only
//! two whole numbers, the parity tells which it is. So one test finds the word, and whether it is
//! signed, and whether it can overflow.

use std::rc::Rc;

use fastlec_core::certificate::{Conclusion, Inference, Rewrite};
use fastlec_core::{Lit, Node, Pair, Reason};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Calculus;
use super::polynomial::{Polynomial, Terms, product, terms_of};
use super::range::{self, Bounds};
use super::rewriting::Rewriting;
use crate::rewrite::Monomial;

/// What has been found out about the word below a top bit.
pub(super) struct Lemma {
    /// From the top down, each with half the weight of the last.
    pub bits: Vec<Node>,
    /// All sums that its polynomial has because a carry has brought them in. None is a top bit.
    pub low_bits: Vec<Node>,
    /// A polynomial that is 0 on every input, unless the word may overflow.
    pub zero: Option<Terms>,
}

impl Calculus<'_> {
    /// Rewrites until `is_done` has a result, using the lemmas of operand words from the top down.
    /// It goes below the words that are proved only if it has to.
    pub(super) fn rewrite_until<T>(
        &mut self,
        own: &mut Rewriting,
        mut is_done: impl FnMut(&mut Self, &Rewriting) -> Result<Option<T>, Reason>,
    ) -> Result<Option<T>, Reason> {
        let mut tried: FxHashSet<Node> = FxHashSet::default();
        loop {
            self.expand(own)?;
            if let Some(result) = is_done(self, own)? {
                return Ok(Some(result));
            }
            let mut bits = own.polynomial.gates();
            self.budget.spend(bits.len())?;
            bits.sort_unstable_by_key(|&bit| (self.cells.rank(bit), bit));
            loop {
                let Some(top) = bits.pop() else {
                    if !std::mem::take(&mut own.holds_proved_bits) {
                        return Ok(None);
                    }
                    own.polynomial.arrivals = own.polynomial.gates();
                    break;
                };
                // The gates that read the lowest bits of a word are often simplified past those bits.
                let is_factor =
                    own.polynomial.cofactor(&[top]).iter().any(|(rest, _)| !rest.is_empty());
                if is_factor && self.has_few_inputs(top) {
                    self.put(own, top, &self.logic_cut(top))?;
                    break;
                }
                let scale = own.polynomial.scale;
                let mut has_fraction = || {
                    own.polynomial
                        .cofactor(&[top])
                        .iter()
                        .any(|(_, weight)| weight.trailing_zeros() < Some(scale))
                };
                if tried.contains(&top)
                    || own.low_bits.contains(&top) && has_fraction()
                    || self.is_held(own, top)
                {
                    continue;
                }
                let is_used = self.use_lemma(own, top)?;
                // A word that its lemma has removed may come back as an operand of another.
                if !is_used || !own.polynomial.cofactor(&[top]).is_empty() {
                    let lemma = self.lemma(top)?;
                    tried.extend(lemma.bits.iter().chain(&lemma.low_bits));
                }
                if is_used {
                    // A carry that has waited for its lemma is expanded if that leaves some of it.
                    own.polynomial.arrivals.push(top);
                    break;
                }
            }
        }
    }

    /// Replaces the word below `top` by its polynomial, and says whether there is a lemma for that.
    pub(super) fn use_lemma(&mut self, own: &mut Rewriting, top: Node) -> Result<bool, Reason> {
        let lemma = self.lemma(top)?;
        let Some(zero) = &lemma.zero else { return Ok(false) };
        let mut present = lemma.bits.clone();
        present.retain(|&bit| !own.polynomial.cofactor(&[bit]).is_empty());
        let mut is_squared = false;
        if let [.., next, lowest] = present[..]
            && let pivot = product(&[next], &[lowest])
            && !own.polynomial.cofactor(&pivot).is_empty()
        {
            is_squared = true;
            let literals = |nodes: &[Node]| nodes.iter().map(|node| node.lit()).collect();
            own.log.push(Rewrite::Lemma {
                top: top.lit(),
                pivot: literals(&pivot),
                squared: literals(&present),
            });
            self.budget.spend(zero.len().saturating_pow(2))?;
            self.budget.admit_terms(zero.len().saturating_pow(2) / 2)?;
            own.polynomial.eliminate(
                &pivot,
                &difference_of_squares(zero, &present),
                false,
                self.budget,
            )?;
        }
        present.retain(|&bit| !own.polynomial.cofactor(&[bit]).is_empty());
        let Some(lowest) = lowest_of_top_slice(&mut own.polynomial, zero, &present) else {
            return Ok(is_squared);
        };
        own.log.push(Rewrite::Lemma {
            top: top.lit(),
            pivot: vec![lowest.lit()],
            squared: Vec::new(),
        });
        own.polynomial.eliminate(&[lowest], zero, false, self.budget)?;
        own.low_bits.extend(lemma.low_bits.iter().filter(|bit| !present.contains(bit)));
        let variables = zero.iter().flat_map(|(monomial, _)| monomial);
        own.staying.extend(variables.filter(|bit| !self.proved_bits.contains(bit)));
        Ok(true)
    }

    pub(super) fn lemma(&mut self, top: Node) -> Result<Rc<Lemma>, Reason> {
        if let Some(known) = self.lemmas.get(&top) {
            return Ok(known.clone());
        }
        // This stands in while the lemma is sought, and keeps the search from needing itself.
        let none = Rc::new(Lemma { bits: vec![top], low_bits: Vec::new(), zero: None });
        if self.depth >= self.budget.parameters.most_nested_lemmas {
            return Ok(none);
        }
        self.lemmas.insert(top, none.clone());
        self.depth += 1;
        let lemma = match self.prove_lemma(top) {
            Err(Reason::Unsuited) => Ok(none),
            outcome => outcome.map(Rc::new),
        };
        self.depth -= 1;
        self.lemmas.remove(&top);
        self.lemmas.extend(lemma.clone().map(|lemma| (top, lemma)));
        lemma
    }

    fn prove_lemma(&mut self, top: Node) -> Result<Lemma, Reason> {
        let pairs = vec![Pair(top.lit(), Lit::FALSE)];
        let mut own = self.begin(&pairs);
        own.holds_proved_bits &= !self.proved_bits.contains(&top);
        self.expand(&mut own)?;
        let bits = word_below(top, &own);
        // Most words that overflow do so on many inputs, and need no lemmas of their operands to show it.
        let values = range::sampled(&own.polynomial.terms, |node| self.samples[node.index()] as u8);
        let spread = values.iter().max().zip(values.iter().min()).map(|(most, least)| most - least);
        if spread > Some(BigInt::from(1) << own.polynomial.scale) {
            return Ok(Lemma { bits, low_bits: own.low_bits, zero: None });
        }
        let bounds = self.rewrite_until(&mut own, |calculus, own| {
            let (terms, scale) = (&own.polynomial.terms, own.polynomial.scale);
            let [least, greatest] = range::interval(terms);
            let lower: BigInt = (least + greatest) >> (scale + 1);
            range::within(terms, &[(&lower - 1) << scale, (lower + 2) << scale], calculus.budget)
        })?;
        let is_gone = own.polynomial.cofactor(&[top]).is_empty();
        let Some(Bounds { least, splits, .. }) = bounds.filter(|_| is_gone) else {
            return Ok(Lemma { bits, low_bits: own.low_bits, zero: None });
        };
        // The polynomial is `lower` or one more, and has the parity of the top bit.
        let scale = own.polynomial.scale;
        let lower: BigInt = -(-least >> scale);
        let mut zero = own.polynomial.terms;
        let value = terms_of(top.lit() ^ lower.bit(0), BigInt::from(1) << scale);
        for (monomial, coefficient) in value.into_iter().chain([(Monomial::new(), lower << scale)])
        {
            *zero.entry(monomial).or_default() -= coefficient;
        }
        let weight = |bit: Node| zero.get(&Monomial::from_slice(&[bit])).map(BigInt::magnitude);
        let is_power = |bit: &Node| weight(*bit).is_some_and(|weight| weight.count_ones() == 1);
        let bits = bits.into_iter().take_while(is_power).collect();
        let conclusion = Conclusion::Exact(splits.into_iter().map(Node::lit).collect());
        self.proofs.push(Inference::Word { pairs, rewrites: own.log, conclusion });
        Ok(Lemma { bits, low_bits: own.low_bits, zero: Some(zero.into_iter().collect()) })
    }
}

/// The last of `bits`, from the top down, up to which the polynomial has them as one number. Its
/// coefficients are the most exact, since the modulus may have cut off those of the bits above it.
fn lowest_of_top_slice(polynomial: &mut Polynomial, zero: &Terms, bits: &[Node]) -> Option<Node> {
    let weight =
        |bit: Node| zero.iter().find(|(monomial, _)| monomial[..] == [bit]).map(|term| &term.1);
    let mut continues = |upper: Node, lower: Node| {
        let ratio = weight(upper)? / weight(lower)?;
        let cofactor = polynomial.cofactor(&[lower]);
        let fits = |(rest, own): &(Monomial, BigInt)| {
            let other = polynomial.terms.get(&product(rest, &[upper]));
            polynomial.is_zero(own * &ratio - other.unwrap_or(&BigInt::ZERO))
        };
        Some(cofactor.iter().all(fits))
    };
    let steps = bits.windows(2).take_while(|two| continues(two[0], two[1]) == Some(true)).count();
    bits.get(steps).copied()
}

/// `top`, and the sums that its carries have brought in, for as long as their weights halve.
fn word_below(top: Node, own: &Rewriting) -> Vec<Node> {
    let mut by_weight: FxHashMap<u64, Node> = FxHashMap::default();
    for &bit in &own.low_bits {
        let weight = own.polynomial.terms.get(&Monomial::from_slice(&[bit]));
        if let Some(weight) = weight.filter(|weight| weight.magnitude().count_ones() == 1) {
            by_weight.entry(weight.bits() - 1).or_insert(bit);
        }
    }
    let lower = (0..own.polynomial.scale).rev().map_while(|exponent| by_weight.get(&exponent));
    std::iter::once(top).chain(lower.copied()).collect()
}

/// U² − P², where `zero` is U − P and U is its part on `bits`.
///
/// A square needs this. A bit times itself is that bit, so a square no longer shows its two factors,
/// and putting P for U in it would not give P².
fn difference_of_squares(zero: &Terms, bits: &[Node]) -> Terms {
    let mut terms: FxHashMap<Monomial, BigInt> = FxHashMap::default();
    for (left, a) in zero {
        let is_in_word = matches!(left[..], [only] if bits.contains(&only));
        let a = if is_in_word { a.clone() } else { -a };
        zero.iter()
            .for_each(|(right, b)| *terms.entry(product(left, right)).or_default() += &a * b);
    }
    terms.into_iter().filter(|(_, coefficient)| *coefficient != BigInt::ZERO).collect()
}
