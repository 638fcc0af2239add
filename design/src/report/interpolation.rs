//! A formula for an output bus of a design that has only gates.
//!
//! Its coefficients are the finite differences of the bus at small values of the input buses. The
//! formula is kept if it then gives the bus on some hundred random inputs.

use fastlec_core::sweep::{Outcome, Proof};
use fastrand::Rng;
use num_bigint::{BigInt, Sign};

use super::Formula;
use crate::Miter;
use crate::buses::Bus;

/// With more input buses, the products of three of them take too many runs.
const MOST_BUSES: usize = 12;
const RANDOM_RUNS: usize = 128;

/// A value for each input bus, as its bits.
type Point = Vec<BigInt>;
/// The buses in a product, ascending, and its coefficient.
type Term = (Vec<usize>, BigInt);

impl Miter {
    /// The proved output buses of which a word-level engine has merged some bit.
    pub(super) fn interpolate_words(&self, proof: &Proof) -> Vec<Formula> {
        if proof.in_words.is_empty() {
            return Vec::new();
        }
        let is_merged = |&at: &usize| {
            proof.in_words.binary_search(&self.obligation().pairs[at].0.node()).is_ok()
        };
        let is_proved = |&at: &usize| proof.outcomes[at] == Outcome::Proved;
        let mut outputs = self.output_buses();
        outputs.retain(|bus| bus.bits.iter().any(is_merged) && bus.bits.iter().all(is_proved));
        let inputs = self.input_buses();
        if outputs.is_empty() || inputs.len() > MOST_BUSES {
            return Vec::new();
        }
        outputs
            .iter()
            .filter_map(|output| Function { miter: self, inputs: &inputs, output }.formula())
            .collect()
    }
}

/// One output bus as a function of the input buses, modulo its width.
struct Function<'a> {
    miter: &'a Miter,
    inputs: &'a [Bus],
    output: &'a Bus,
}

impl Function<'_> {
    fn formula(&self) -> Option<Formula> {
        let terms = self.terms();
        let mut rng = Rng::with_seed(0);
        let mut random = |bus: &Bus| {
            bus.bits.iter().fold(BigInt::ZERO, |high, _| 2 * high + u8::from(rng.bool()))
        };
        let points = Vec::from_iter(
            (0..RANDOM_RUNS).map(|_| Point::from_iter(self.inputs.iter().map(&mut random))),
        );
        let is_signed = self.signs(&terms);
        let mut runs = points.iter().zip(self.values(&points));
        runs.all(|(point, value)| self.wrapped(self.evaluate(&terms, &is_signed, point)) == value)
            .then(|| {
                let (name, top) = (&self.output.name, self.output.bits.len() - 1);
                let left = if name.ends_with(']') || top == 0 {
                    name.clone()
                } else {
                    format!("{name}[{top}:0]")
                };
                Formula {
                    text: format!("{left} = {}", self.spell(&terms, &is_signed)),
                    file: None,
                    line: None,
                }
            })
    }

    /// The constant, and the products of up to three different buses or of one with itself.
    fn terms(&self) -> Vec<Term> {
        let buses = self.inputs.len();
        let sets = (0..1usize << buses).filter(|set| set.count_ones() <= 3);
        let mut products = Vec::from_iter(
            sets.map(|set| Vec::from_iter((0..buses).filter(|at| set >> at & 1 == 1))),
        );
        products.sort_by_key(Vec::len);
        let point = |product: &[usize]| {
            Point::from_iter(
                (0..buses)
                    .map(|bus| BigInt::from(product.iter().filter(|&&own| own == bus).count())),
            )
        };
        let squares = Vec::from_iter(
            (0..buses).filter(|&bus| self.inputs[bus].bits.len() > 2).map(|bus| vec![bus, bus]),
        );
        let values = self
            .values(&Vec::from_iter(products.iter().chain(&squares).map(|product| point(product))));
        let mut terms: Vec<Term> = Vec::new();
        for (product, value) in products.iter().zip(&values) {
            let parts =
                terms.iter().filter(|(part, _)| part.iter().all(|bus| product.contains(bus)));
            terms.push((
                product.clone(),
                self.wrapped(value - parts.map(|term| &term.1).sum::<BigInt>()),
            ));
        }
        // On 0 and 1 a square is its bus. At 2 it is more by twice its coefficient.
        for (square, value) in squares.into_iter().zip(&values[products.len()..]) {
            let coefficient: BigInt =
                self.wrapped(value - &terms[0].1 - 2 * &terms[1 + square[0]].1) / 2;
            terms[1 + square[0]].1 -= &coefficient;
            terms.push((square, coefficient));
        }
        terms.retain(|(_, coefficient)| coefficient.sign() != Sign::NoSign);
        terms.sort_by(|(a, _), (b, _)| b.len().cmp(&a.len()).then(a.cmp(b)));
        terms
    }

    /// For each bus, whether the terms miss the value that its top bit gives, if that counts as positive.
    fn signs(&self, terms: &[Term]) -> Vec<bool> {
        let with_top = |bus: usize| {
            let mut point =
                Point::from_iter(self.inputs.iter().enumerate().map(|(at, own)| {
                    BigInt::from(if own.bits.len() > 8 { 2 * at + 1 } else { 1 })
                }));
            point[bus] = BigInt::from(1) << (self.inputs[bus].bits.len() - 1);
            point
        };
        let (points, unsigned) =
            (Vec::from_iter((0..self.inputs.len()).map(with_top)), vec![false; self.inputs.len()]);
        let runs = points.iter().zip(self.values(&points));
        runs.map(|(point, value)| self.wrapped(self.evaluate(terms, &unsigned, point)) != value)
            .collect()
    }

    fn evaluate(&self, terms: &[Term], is_signed: &[bool], point: &Point) -> BigInt {
        let number = |bus: usize| {
            let width = self.inputs[bus].bits.len();
            let is_negative = is_signed[bus] && point[bus].bit(width as u64 - 1);
            &point[bus] - (BigInt::from(u8::from(is_negative)) << width)
        };
        terms
            .iter()
            .map(|(product, coefficient)| {
                coefficient * product.iter().map(|&bus| number(bus)).product::<BigInt>()
            })
            .sum()
    }

    /// What the gates give at each point.
    fn values(&self, points: &[Point]) -> Vec<BigInt> {
        let miter = self.miter.obligation();
        let mut values = Vec::new();
        for batch in points.chunks(64) {
            let mut inputs = vec![0; miter.xag.num_inputs()];
            for (lane, point) in batch.iter().enumerate() {
                for (bus, value) in self.inputs.iter().zip(point) {
                    (0..)
                        .zip(&bus.bits)
                        .for_each(|(place, &at)| inputs[at] |= u64::from(value.bit(place)) << lane);
                }
            }
            let nodes = miter.xag.simulate(&inputs);
            let bits =
                Vec::from_iter(self.output.bits.iter().map(|&at| miter.pairs[at].0.word(&nodes)));
            let value = |lane: usize| {
                bits.iter().rfold(BigInt::ZERO, |high, bit| 2 * high + (bit >> lane & 1))
            };
            values.extend((0..batch.len()).map(|lane| self.wrapped(value(lane))));
        }
        values
    }

    /// The number nearest to zero that the bus cannot tell from this one.
    fn wrapped(&self, value: BigInt) -> BigInt {
        let width = self.output.bits.len();
        let shifted = &value + (BigInt::from(1) << (width - 1));
        value - (shifted >> width << width)
    }

    fn spell(&self, terms: &[Term], is_signed: &[bool]) -> String {
        let mut text = String::new();
        for (product, coefficient) in terms {
            let name = |&bus: &usize| match &self.inputs[bus].name {
                name if is_signed[bus] => format!("$signed({name})"),
                name => name.clone(),
            };
            let size = Some(coefficient.magnitude().to_string())
                .filter(|size| size != "1" || product.is_empty());
            text += match (text.is_empty(), coefficient.sign() == Sign::Minus) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &Vec::from_iter(size.into_iter().chain(product.iter().map(name))).join("*");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}
