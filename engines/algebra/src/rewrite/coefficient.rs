//! Integers modulo 2^k, for any k.
//!
//! A value is stored shifted to the top of its limbs, so that plain wrapping arithmetic reduces it.
//! That suffices because a coefficient is only ever multiplied by a small plain integer.

use smallvec::{SmallVec, smallvec};

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Coefficient(SmallVec<[u64; 2]>);

impl Coefficient {
    /// 2^`exponent` modulo 2^`bits`, for an exponent below `bits`.
    pub(crate) fn power_of_two(exponent: usize, bits: usize) -> Coefficient {
        let mut limbs = smallvec![0; bits.div_ceil(64)];
        let position = exponent + padding(bits);
        limbs[position / 64] = 1 << (position % 64);
        Coefficient(limbs)
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.0.iter().all(|&limb| limb == 0)
    }

    #[inline]
    pub(crate) fn add(&mut self, other: &Coefficient) {
        let mut carry = false;
        for (limb, &addend) in self.0.iter_mut().zip(&other.0) {
            (*limb, carry) = limb.carrying_add(addend, carry);
        }
    }

    #[inline]
    pub(crate) fn times(&self, factor: i32) -> Coefficient {
        let mut product = Coefficient(SmallVec::from_slice(&self.0));
        // Negate as the complement plus one, with the one carried in already multiplied.
        let magnitude = u64::from(factor.unsigned_abs());
        let (mask, mut carry) = if factor < 0 { (u64::MAX, magnitude) } else { (0, 0) };
        for limb in &mut product.0 {
            (*limb, carry) = (*limb ^ mask).carrying_mul(magnitude, carry);
        }
        product
    }

    /// Whether it is negative in two's complement.
    pub(crate) fn is_negative(&self) -> bool {
        self.0.last().is_some_and(|&limb| limb >> 63 == 1)
    }

    /// The top 64 bits as a signed number, which is the value itself if `bits` is 64 or less.
    pub(crate) fn leading(&self, bits: usize) -> i64 {
        self.0.last().map_or(0, |&limb| limb as i64 >> 64usize.saturating_sub(bits))
    }
}

fn padding(bits: usize) -> usize {
    bits.next_multiple_of(64) - bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_matches_wrapping_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for bits in [1, 7, 63, 64, 65, 100, 128] {
            let (mut ours, mut plain) = (Coefficient::power_of_two(0, bits), 1i128);
            for _ in 0..2000 {
                let (factor, exponent) = (rng.i32(-9000..9000), rng.usize(..bits));
                ours = ours.times(factor);
                ours.add(&Coefficient::power_of_two(exponent, bits));
                plain = plain.wrapping_mul(factor.into()).wrapping_add(1 << exponent);
                let stored =
                    ours.0.iter().rev().fold(0, |high, &limb| high << 64 | u128::from(limb));
                assert_eq!(stored >> padding(bits), plain as u128 & u128::MAX >> (128 - bits));
            }
        }
    }

    #[test]
    fn doubling_reaches_zero_exactly_at_the_modulus() {
        for bits in [1, 64, 129, 300] {
            let mut value = Coefficient::power_of_two(0, bits).times(-1);
            for _ in 0..bits {
                assert!(!value.is_zero());
                value = value.times(2);
            }
            assert!(value.is_zero());
        }
    }
}
