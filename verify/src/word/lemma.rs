//! Subtracting a multiple of a polynomial that is 0 on every input.
//!
//! Any multiple would leave the value as it is. So soundness rests only on where such a polynomial
//! comes from: a table, a proved [`Lemma`], or a product with one.

use num_bigint::{BigInt, Sign};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{MOST_BITS, Word, times};
use crate::graph::{Graph, Lit, node};
use crate::meter::Meter;
use crate::{Checked, require};

/// The scale grows in steps of this many bits, as each step touches every term.
const SCALE_STEP: usize = 32;

/// A polynomial over the integers.
pub(super) type Exact = FxHashMap<Vec<u32>, BigInt>;

/// A polynomial that is 0 on every input.
pub struct Lemma {
    pub(super) zero: Exact,
    /// The variables that stood for complements when it was proved.
    pub(super) flipped: FxHashSet<u32>,
}

impl Word {
    /// Uses that 2·`carry` + `sum` equals its polynomial over a cut, to remove `pivot`. If that is
    /// not the literal that its variable stands for, half the modulus counts as positive.
    pub fn use_cell(
        &mut self,
        graph: &Graph,
        [carry, sum, pivot]: [Lit; 3],
        cut: &[Lit],
        meter: &mut Meter,
    ) -> Checked {
        let mut zero = Exact::default();
        for (lit, weight) in [(carry, 2), (sum, 1)] {
            for (terms, sign) in
                [(self.value_of(lit), 1), (self.over_cut(graph, lit, cut, meter)?, -1)]
            {
                for (variables, factor) in terms {
                    *zero.entry(times(&variables, &[])).or_default() += sign * weight * factor;
                }
            }
        }
        zero.retain(|_, coefficient| coefficient.sign() != Sign::NoSign);
        self.eliminate(&[node(pivot)], &zero, pivot != self.meaning(node(pivot)), meter)
    }

    /// Uses a lemma U − P to remove the monomial `pivot`. If U is given, as the part on the variables
    /// `squared`, the lemma is first multiplied by U + P.
    pub fn use_lemma(
        &mut self,
        lemma: &Lemma,
        pivot: &[Lit],
        squared: &[Lit],
        meter: &mut Meter,
    ) -> Checked {
        meter.spend(self.flipped.len() + pivot.len())?;
        require(lemma.flipped == self.flipped, "the lemma has other variables flipped")?;
        let pivot = times(&Vec::from_iter(pivot.iter().map(|&lit| node(lit))), &[]);
        if squared.is_empty() {
            return self.eliminate(&pivot, &lemma.zero, false, meter);
        }
        let squared: FxHashSet<u32> = squared.iter().map(|&lit| node(lit)).collect();
        let mut zero = Exact::default();
        for (left, a) in &lemma.zero {
            meter.spend(lemma.zero.len() * (1 + left.len() + a.bits() as usize / 64))?;
            meter.admit(zero.len())?;
            let a =
                if matches!(left[..], [only] if squared.contains(&only)) { a.clone() } else { -a };
            lemma
                .zero
                .iter()
                .for_each(|(right, b)| *zero.entry(times(left, right)).or_default() += &a * b);
        }
        self.eliminate(&pivot, &zero, false, meter)
    }

    fn eliminate(
        &mut self,
        pivot: &[u32],
        zero: &Exact,
        half_is_positive: bool,
        meter: &mut Meter,
    ) -> Checked {
        let divisor = zero.get(pivot).filter(|divisor| divisor.magnitude().count_ones() == 1);
        let divisor = divisor.ok_or("the pivot's coefficient is no power of two")?;
        let (exponent, first) =
            (divisor.bits() as usize - 1, pivot.first().ok_or("the pivot is empty")?);
        let holders = self.holders.entry(*first).or_default();
        meter.spend(holders.len() * pivot.len())?;
        holders.retain(|monomial| self.terms.contains_key(monomial));
        holders.sort_unstable();
        holders.dedup();
        let mut having = holders.clone();
        having.retain(|monomial| pivot.iter().all(|variable| monomial.contains(variable)));
        let least =
            having.iter().filter_map(|monomial| self.terms[monomial].trailing_zeros()).min();
        self.scale_up(least.map_or(0, |least| exponent.saturating_sub(least as usize)), meter)?;

        let half = (&self.mask + 1) / 2;
        let lift = |own: &BigInt| {
            if half_is_positive && *own == half { own.clone() } else { self.signed(own) }
        };
        let factors =
            Vec::from_iter(having.iter().map(|monomial| -lift(&self.terms[monomial]) / divisor));
        for (monomial, factor) in having.iter().zip(factors) {
            let mut rest = monomial.to_vec();
            rest.retain(|variable| !pivot.contains(variable));
            zero.iter()
                .try_for_each(|(more, own)| self.add(times(&rest, more), &factor * own, meter))?;
        }
        Ok(())
    }

    /// Multiplies the polynomial and its modulus by 2 to at least this power.
    fn scale_up(&mut self, bits: usize, meter: &mut Meter) -> Checked {
        if bits > 0 {
            let shift = bits.next_multiple_of(SCALE_STEP);
            self.scale += shift;
            require(self.scale <= MOST_BITS, "the word is too wide")?;
            meter.spend(self.terms.len() * (1 + self.scale / 64))?;
            self.mask = ((&self.mask + 1) << shift) - 1;
            self.terms.values_mut().for_each(|coefficient| *coefficient <<= shift);
        }
        Ok(())
    }
}
