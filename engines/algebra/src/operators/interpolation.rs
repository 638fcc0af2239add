//! Asking a circuit for the coefficients of a result, by setting its variables one and two at a time.
//!
//! If the result lacks its low bits, the light terms do not show. They follow from the heavy ones,
//! since the weight of a partial product is that of one bit times that of the other.

use std::collections::BTreeMap;

use fastlec_core::engine::{Operator, Word};
use fastlec_core::{Lit, Xag};
use fastrand::Rng;
use num_bigint::{BigInt, Sign};

use super::results::Slice;
use super::{Quadratic, factorise};
use crate::budget::Budget;

/// Rounding may add 1 to a coefficient or take 1 from it, so those below 2 to the this are not trusted.
const LEAST_EXPONENT: u64 = 2;
/// The words of random patterns on which the light bits and the constant are judged.
const RANDOM_WORDS: usize = 4;
/// The addends and products of one sum.
const MOST_TERMS: usize = 64;

/// The operator that computes a slice of `whole`, whose inputs are the variables.
pub(super) fn operator(whole: &Xag, slice: Slice, budget: &mut Budget) -> Option<Operator> {
    let cone = whole.cone(&slice.bits);
    let (variables, mut result) =
        (cone.xag.num_inputs(), Circuit { xag: cone.xag, bits: cone.roots });
    let words = variables * variables / 128 + RANDOM_WORDS * variables;
    budget
        .spend(
            words * (result.xag.num_gates() + 64 * result.bits.len())
                / budget.parameters.nodes_per_probing_tick,
        )
        .ok()?;
    // A number is rather 0 than −1 when all its operands are 0.
    let at_zero = result.xag.evaluate(&vec![false; variables], &result.bits);
    let is_complemented = 2 * at_zero.iter().filter(|&&bit| bit).count() > at_zero.len();
    result.bits.iter_mut().for_each(|bit| *bit = *bit ^ is_complemented);
    let leaves =
        Vec::from_iter([Lit::FALSE].into_iter().chain(cone.leaves.iter().map(|leaf| leaf.lit())));
    let bits = slice.bits.iter().map(|&bit| bit ^ is_complemented);
    // Room for the weights of the bits that the slice lacks.
    let scale = variables as u64;
    let mut sum = factorise(result.polynomial(slice.is_whole, scale)?)?;
    sum.rename(&leaves);
    sum.operator(bits, scale).filter(is_plausible)
}

/// A constant as wide as the result makes up for top bits that are not the result's own. And a count of
/// very many bits has no tree that a twin could follow.
fn is_plausible(operator: &Operator) -> bool {
    let width = operator.dropped_bits + operator.result.bits.len();
    let is_wide_constant =
        |word: &Word| word.bits.len() + 1 >= width && word.bits.iter().all(|bit| bit.is_constant());
    operator.operands.len() <= 2 * MOST_TERMS && !operator.operands.iter().any(is_wide_constant)
}

struct Circuit {
    xag: Xag,
    bits: Vec<Lit>,
}

/// The bits of one factor, each with the exponent of its weight and whether that is negative.
type Factor = Vec<(usize, i64, bool)>;

impl Circuit {
    /// The result for each of 64 patterns.
    fn values(&self, inputs: &[u64]) -> Vec<BigInt> {
        let words = self.xag.simulate(inputs);
        let value = |lane: usize| {
            let mut number = BigInt::ZERO;
            for (at, bit) in self.bits.iter().enumerate().rev() {
                number.set_bit(at as u64, bit.word(&words) >> lane & 1 == 1);
            }
            number
        };
        (0..64).map(value).collect()
    }

    /// The result with just the variables of each pair set.
    fn at_pairs(&self, pairs: &[[usize; 2]]) -> Vec<BigInt> {
        let batch = |pairs: &[[usize; 2]]| {
            let mut inputs = vec![0; self.xag.num_inputs()];
            for (lane, pair) in pairs.iter().enumerate() {
                pair.iter().for_each(|&at| inputs[at] |= 1 << lane);
            }
            self.values(&inputs).into_iter().take(pairs.len())
        };
        pairs.chunks(64).flat_map(batch).collect()
    }

    /// The polynomial in which the result's lowest bit has the weight 2 to the `scale`.
    fn polynomial(&self, is_whole: bool, scale: u64) -> Option<Quadratic> {
        let (variables, lit) = (self.xag.num_inputs(), |at: usize| self.xag.input(at));
        let mut polynomial = Quadratic::zero(scale + self.bits.len() as u64);
        let at_zero = self.values(&vec![0; variables]).swap_remove(0);
        polynomial.add(Lit::TRUE, Lit::TRUE, &at_zero << scale);
        let singles = self.at_pairs(&Vec::from_iter((0..variables).map(|at| [at, at])));
        for (at, value) in singles.iter().enumerate() {
            polynomial.add(Lit::TRUE, lit(at), (value - &at_zero) << scale);
        }
        let pairs = Vec::from_iter((0..variables).flat_map(|j| (0..j).map(move |i| [i, j])));
        let mut trusted = vec![Vec::new(); variables];
        for (&[i, j], value) in pairs.iter().zip(self.at_pairs(&pairs)) {
            let weight =
                polynomial.wrapped((value - &singles[i] - &singles[j] + &at_zero) << scale);
            if is_whole {
                polynomial.add(lit(i), lit(j), weight);
            } else if weight.magnitude().count_ones() == 1 && weight.bits() > scale + LEAST_EXPONENT
            {
                let (exponent, is_negative) =
                    (weight.bits() as i64 - 1, weight.sign() == Sign::Minus);
                trusted[i].push((j, exponent, is_negative));
                trusted[j].push((i, exponent, is_negative));
            }
        }
        let products = self.products(&trusted)?;
        // What shows neither alone nor in a product is taken for the low bits of an addend.
        let is_factor = |at: usize| products.iter().flatten().flatten().any(|bit| bit.0 == at);
        let mut light = Vec::from_iter(
            (0..variables).filter(|&at| !is_whole && singles[at] == at_zero && !is_factor(at)),
        );
        light.sort_by_cached_key(|&at| self.influence(at));
        for (at, exponent) in light.into_iter().rev().zip((0..scale).rev()) {
            polynomial.add(Lit::TRUE, lit(at), BigInt::from(1) << exponent);
        }
        for [a, b] in products {
            for (&(i, first, s), &(j, second, t)) in
                a.iter().flat_map(|x| b.iter().map(move |y| (x, y)))
            {
                let weight = BigInt::from(if s == t { 1 } else { -1 })
                    << u64::try_from(first + second).ok()?;
                polynomial.add(lit(i), lit(j), weight);
            }
        }
        let rounding = self.rounding(&polynomial, scale)?;
        polynomial.add(Lit::TRUE, Lit::TRUE, rounding);
        Some(polynomial)
    }

    /// The factors of each product, given each variable's partners in heavy terms.
    fn products(&self, partners: &[Factor]) -> Option<Vec<[Factor; 2]>> {
        let mut places: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
        let mut products: Vec<[Factor; 2]> = Vec::new();
        for first in (0..partners.len()).filter(|&at| !partners[at].is_empty()) {
            let (mut factors, mut pending) =
                (<[Factor; 2]>::default(), vec![(0, (first, 0, false))]);
            while let Some((side, bit @ (at, exponent, is_negative))) = pending.pop() {
                if places.contains_key(&at) {
                    continue;
                }
                places.insert(at, (products.len(), side));
                factors[side].push(bit);
                // The heaviest term may be half the modulus, which has either sign, so it goes last.
                let mut others = partners[at].clone();
                others.sort_unstable_by_key(|&(_, both, _)| -both);
                pending.extend(others.iter().map(|&(other, both, sign)| {
                    (1 - side, (other, both - exponent, sign != is_negative))
                }));
            }
            products.extend((!factors[0].is_empty()).then_some(factors));
        }
        // A bit that has only light terms lies below the others of its factor.
        let mut light = BTreeMap::new();
        for gate in self.xag.gates().filter(|&gate| !self.xag.is_xor(gate)) {
            let [a, b] = self.xag.fanins(gate).map(|fanin| fanin.node().index() - 1);
            for [own, other] in [[a, b], [b, a]] {
                if let Some(&(product, side)) = places.get(&other)
                    && own < partners.len()
                    && !places.contains_key(&own)
                {
                    light.insert(own, (product, 1 - side));
                }
            }
        }
        let mut light = Vec::from_iter(light);
        light.sort_by_cached_key(|&(at, _)| self.influence(at));
        for (at, (product, side)) in light.into_iter().rev() {
            let factor = &mut products[product][side];
            let &(_, lowest, is_negative) = factor.iter().min_by_key(|bit| bit.1)?;
            factor.push((at, lowest - 1, is_negative));
        }
        Some(products)
    }

    /// Words of random patterns, the same in each call.
    fn random_inputs(&self) -> [Vec<u64>; RANDOM_WORDS] {
        let mut rng = Rng::with_seed(0);
        std::array::from_fn(|_| self.xag.inputs().map(|_| rng.u64(..)).collect())
    }

    /// How far the result moves when a variable does.
    fn influence(&self, variable: usize) -> BigInt {
        let modulus = Quadratic::zero(self.bits.len() as u64);
        let moves = self.random_inputs().into_iter().flat_map(|mut inputs| {
            let before = self.values(&inputs);
            inputs[variable] = !inputs[variable];
            self.values(&inputs).into_iter().zip(before)
        });
        moves
            .map(|(after, before)| BigInt::from(modulus.wrapped(after - before).into_parts().1))
            .sum()
    }

    /// The roundest constant with which the polynomial, rounded down, is the result. There is none if the
    /// result is no such polynomial.
    fn rounding(&self, polynomial: &Quadratic, scale: u64) -> Option<BigInt> {
        let mut gaps = Vec::new();
        for inputs in self.random_inputs() {
            let words = [&[0], &inputs[..]].concat();
            for (lane, value) in self.values(&inputs).into_iter().enumerate() {
                let own = polynomial.value(|lit| lit.word(&words) >> lane & 1 == 1);
                gaps.push(polynomial.wrapped((value << scale) - own));
            }
        }
        let (least, most) =
            (gaps.iter().max()?, gaps.iter().min()? + (BigInt::from(1) << scale) - 1);
        (0..=scale).rev().map(|zeros| &most >> zeros << zeros).find(|constant| constant >= least)
    }
}
