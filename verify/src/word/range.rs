//! Conclusions from the range of a word's polynomial.
//!
//! Read with signed coefficients and without its scale, the polynomial differs from the difference
//! of the words by a multiple of 2ᵏ. So on every input it is a whole number.

use num_bigint::{BigInt, Sign};

use super::Word;
use super::lemma::{Exact, Lemma};
use crate::graph::{FALSE, Lit, node};
use crate::meter::Meter;
use crate::{Checked, require};

const MOST_NESTED_SPLITS: usize = 1 << 10;

impl Word {
    /// The only whole number between −1 and 1 is 0, so the words are congruent, and equal.
    pub fn conclude_within(self, splits: &[Lit], meter: &mut Meter) -> Checked<Vec<[Lit; 2]>> {
        let ends = self.whole_range(splits, meter)?;
        require(ends == [BigInt::ZERO, BigInt::ZERO], "the difference may be other than 0")?;
        Ok(self.pairs)
    }

    /// A number that is n or n + 1, and has the parity of the word's one bit, is n plus a literal.
    /// Returns that equation, and the bit's node.
    pub fn conclude_exact(self, splits: &[Lit], meter: &mut Meter) -> Checked<(u32, Lemma)> {
        let [[bit, FALSE]] = self.pairs[..] else { return Err("a lemma needs one bit against 0") };
        let [least, greatest] = self.whole_range(splits, meter)?;
        require(greatest <= &least + 1, "the word may overflow")?;
        let mut zero = self.lifted();
        *zero.entry(Vec::new()).or_default() -= &least << self.scale;
        for (variables, factor) in self.value_of(bit ^ Lit::from(least.bit(0))) {
            *zero.entry(variables).or_default() -= BigInt::from(factor) << self.scale;
        }
        Ok((node(bit), Lemma { zero, flipped: self.flipped }))
    }

    /// A k-bit number is its polynomial less n·2ᵏ, if that lies between n·2ᵏ and the next multiple.
    pub fn conclude_fits(self, meter: &mut Meter) -> Checked<Lemma> {
        require(
            self.scale == 0 && self.pairs.iter().all(|&[_, y]| y == FALSE),
            "a lemma needs a plain word against 0",
        )?;
        let [least, greatest] =
            self.whole_range(&[FALSE], meter)?.map(|end| end >> self.pairs.len());
        require(least == greatest, "the word may overflow")?;
        let mut zero = self.lifted();
        *zero.entry(Vec::new()).or_default() -= least << self.pairs.len();
        for (position, &[bit, _]) in self.pairs.iter().enumerate() {
            for (variables, factor) in self.value_of(bit) {
                *zero.entry(variables).or_default() -= BigInt::from(factor) << position;
            }
        }
        Ok(Lemma { zero, flipped: self.flipped })
    }

    fn lifted(&self) -> Exact {
        self.terms.iter().map(|(monomial, own)| (monomial.to_vec(), self.signed(own))).collect()
    }

    /// The least and the greatest whole number that the polynomial may be. `splits` is a tree in
    /// preorder: a variable with its cases 0 and 1, or false for a leaf.
    fn whole_range(&self, splits: &[Lit], meter: &mut Meter) -> Checked<[BigInt; 2]> {
        let (mut pending, mut leaves) = (vec![self.lifted()], Vec::new());
        for variable in splits.iter().map(|&lit| node(lit)) {
            let terms = pending.pop().ok_or("there are too many splits")?;
            meter.spend(terms.keys().map(|own| 1 + own.len() + self.scale / 64).sum())?;
            require(pending.len() < MOST_NESTED_SPLITS, "the splits are nested too deeply")?;
            meter.admit(pending.len() * terms.len())?;
            if variable == node(FALSE) {
                leaves.push([Sign::Minus, Sign::Plus].map(|sign| extreme(&terms, sign)));
            } else {
                pending.extend([true, false].map(|value| restrict(&terms, variable, value)));
            }
        }
        let least = leaves.iter().map(|[least, _]| least).min().filter(|_| pending.is_empty());
        let greatest = leaves.iter().map(|[_, greatest]| greatest).max();
        let (least, greatest) = least.zip(greatest).ok_or("a case of the splits is missing")?;
        // A shift rounds down.
        Ok([-(-least >> self.scale), greatest >> self.scale])
    }
}

/// The constant plus all coefficients of one sign, since each monomial is 0 or 1.
fn extreme(terms: &Exact, sign: Sign) -> BigInt {
    terms
        .iter()
        .filter(|(monomial, own)| monomial.is_empty() || own.sign() == sign)
        .map(|term| term.1)
        .sum()
}

fn restrict(terms: &Exact, variable: u32, value: bool) -> Exact {
    let mut restricted = Exact::default();
    for (monomial, coefficient) in terms.iter().filter(|(own, _)| value || !own.contains(&variable))
    {
        let rest = monomial.iter().copied().filter(|&other| other != variable).collect();
        *restricted.entry(rest).or_default() += coefficient;
    }
    restricted
}
