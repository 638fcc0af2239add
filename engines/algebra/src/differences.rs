//! Finite differences of each node over random subcubes of the inputs.
//!
//! In a sample, every input is a constant or follows one of d free bits. The difference of a
//! function is its alternating sum over the 2ᵈ corners, and is zero for any polynomial of degree
//! below d. Differences are linear, so those of a word's bits, each with its weight, sum to zero.

use fastlec_core::{Lit, Node, Xag};
use fastrand::Rng;

/// One bit for each sample.
pub(crate) type Samples = u128;

/// Differences lie within ±2ᵈ⁻¹ and residues within ±2ᵈ, so this serves up to d = 6.
const PLANES: usize = 8;

/// A small signed number for each sample, in two's complement, one plane of bits at a time.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Numbers([Samples; PLANES]);

impl Numbers {
    /// The same positive number in every sample.
    pub(crate) fn constant(value: u8) -> Numbers {
        Numbers(std::array::from_fn(|plane| Samples::from(value >> plane & 1).wrapping_neg()))
    }

    /// The samples in which it is not 0.
    pub(crate) fn support(&self) -> Samples {
        self.0.iter().fold(0, |any, plane| any | plane)
    }

    /// The samples in which it is not −1, 0 or 1.
    pub(crate) fn beyond_one(&self) -> Samples {
        let is_minus_one = self.0.iter().fold(Samples::MAX, |all, plane| all & plane);
        self.halved().support() & !is_minus_one
    }

    pub(crate) fn doubled(&self) -> Numbers {
        self.plus(self)
    }

    pub(crate) fn parity(&self) -> Samples {
        self.0[0]
    }

    pub(crate) fn is_zero(&self) -> bool {
        *self == Numbers::default()
    }

    pub(crate) fn halved(&self) -> Numbers {
        Numbers(std::array::from_fn(|plane| self.0[(plane + 1).min(PLANES - 1)]))
    }

    pub(crate) fn negated(&self) -> Numbers {
        let mut negated = Numbers(self.0.map(|plane| !plane));
        negated.count(Samples::MAX, false);
        negated
    }

    pub(crate) fn plus(&self, other: &Numbers) -> Numbers {
        let mut carry = 0;
        Numbers(std::array::from_fn(|plane| {
            let (a, b) = (self.0[plane], other.0[plane]);
            let sum = a ^ b ^ carry;
            carry = a & b | carry & (a ^ b);
            sum
        }))
    }

    fn count(&mut self, bits: Samples, down: bool) {
        let mut carry = bits;
        for plane in &mut self.0 {
            *plane ^= carry;
            carry &= if down { *plane } else { !*plane };
        }
    }
}

pub(crate) struct Differences {
    /// Each node's values, for each corner.
    corners: Vec<Vec<[u64; 2]>>,
}

impl Differences {
    pub(crate) fn new(xag: &Xag, dimensions: usize, rng: &mut Rng) -> Differences {
        let mut corners = vec![vec![[0; 2]; xag.num_nodes()]; 1 << dimensions];
        // In some samples most inputs are 1, so that the top bits of long sums move.
        let dense = Samples::MAX >> 104;
        for input in xag.inputs() {
            let held_high = dense & (rng.u128(..) | rng.u128(..) & rng.u128(..));
            let base = rng.u128(..) | held_high;
            let mut unassigned = !held_high;
            let follows: Vec<Samples> = (0..dimensions)
                .map(|_| {
                    let chosen = unassigned & rng.u128(..) & (rng.u128(..) | rng.u128(..));
                    unassigned &= !chosen;
                    chosen
                })
                .collect();
            for (corner, values) in corners.iter_mut().enumerate() {
                let moved = follows.iter().enumerate().filter(|(bit, _)| corner >> bit & 1 == 1);
                let value = moved.fold(base, |value, (_, samples)| value ^ samples);
                values[input.node().index()] = [value as u64, (value >> 64) as u64];
            }
        }
        corners.iter_mut().for_each(|values| xag.simulate_blocks(values));
        Differences { corners }
    }

    fn values(&self, node: Node) -> impl Iterator<Item = Samples> {
        let join = |[low, high]: [u64; 2]| Samples::from(high) << 64 | Samples::from(low);
        self.corners.iter().map(move |values| join(values[node.index()]))
    }

    /// The lowest bit of the node's differences.
    pub(crate) fn parity(&self, node: Node) -> Samples {
        self.values(node).fold(0, |parity, value| parity ^ value)
    }

    pub(crate) fn of(&self, lit: Lit) -> Numbers {
        let mut sum = Numbers::default();
        for (corner, value) in self.values(lit.node()).enumerate() {
            sum.count(value, (corner.count_ones() % 2 == 1) != lit.is_complemented());
        }
        sum
    }
}
