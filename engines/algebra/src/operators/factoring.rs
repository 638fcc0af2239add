//! From a polynomial over bits to a sum of products of words.
//!
//! A product of words shows as a grid of terms whose weights double along each side. The lowest
//! term of the grid names the lowest bit of both words, and their other terms name the rest.

use std::collections::BTreeMap;

use fastlec_core::engine::{Operator, OperatorKind, Word};
use fastlec_core::{Lit, Node};
use num_bigint::{BigInt, Sign};

use crate::rewrite::Monomial;

/// A polynomial of degree 2 over literals, modulo a power of two.
#[derive(Clone)]
pub(crate) struct Quadratic {
    /// By their two literals, ascending. True fills the place of one that is missing.
    terms: BTreeMap<[Lit; 2], BigInt>,
    bits: u64,
    /// Whether the lowest columns had terms that fit no product, and have been dropped. Related
    /// partial products make false cells there.
    has_false_corner: bool,
}

pub(crate) struct SumOfProducts {
    /// Two for each product, with those that are added first.
    factors: Vec<Word>,
    added: usize,
    /// The exponent of the weight of its lowest bit.
    unit: u64,
    /// Whether it is the complement of the polynomial's number.
    is_complemented: bool,
    /// Whether its top bit is complemented besides. The gates do not tell that from a constant.
    turns_top: bool,
}

impl SumOfProducts {
    /// Puts the factors' bits into another graph.
    pub(super) fn rename(&mut self, map: &[Lit]) {
        self.factors
            .iter_mut()
            .flat_map(|own| &mut own.bits)
            .for_each(|bit| *bit = bit.through(map));
    }

    /// The operator with these result bits, of which the lowest has the weight 2 to the `scale`.
    pub fn operator(self, result: impl Iterator<Item = Lit>, scale: u64) -> Option<Operator> {
        let mut bits = Vec::from_iter(result.map(|bit| bit ^ self.is_complemented));
        *bits.last_mut()? = *bits.last()? ^ self.turns_top;
        Some(Operator {
            kind: OperatorKind::SumOfProducts { added: self.added },
            operands: self.factors,
            result: word(bits, false),
            dropped_bits: usize::try_from(scale.checked_sub(self.unit)?).ok()?,
            file: "".into(),
            line: 0,
        })
    }
}

/// Two words, and the weight of their product.
type Product = ([Word; 2], BigInt);

/// The lowest columns, in which terms may be false.
const CORNER_COLUMNS: u64 = 4;
/// Each has four readings, and all their combinations are tried.
const ADDENDS_READ_TOGETHER: usize = 5;
const CONSTANT: [Lit; 2] = [Lit::TRUE; 2];

fn word(bits: Vec<Lit>, is_signed: bool) -> Word {
    Word { bits, is_signed, name: None }
}

fn constant(value: &BigInt) -> Word {
    let is_signed = value.sign() == Sign::Minus;
    word(
        (0..value.bits() + u64::from(is_signed)).map(|at| Lit::FALSE ^ value.bit(at)).collect(),
        is_signed,
    )
}

impl Quadratic {
    /// Zero, modulo 2 to the `bits`.
    pub(super) fn zero(bits: u64) -> Quadratic {
        Quadratic { terms: BTreeMap::new(), bits, has_false_corner: false }
    }

    /// The value where these literals are true, as the residue that is nearest to 0.
    pub(super) fn value(&self, is_true: impl Fn(Lit) -> bool) -> BigInt {
        let present = self.terms.iter().filter(|(key, _)| key.iter().all(|&lit| is_true(lit)));
        self.wrapped(present.map(|(_, weight)| weight).sum())
    }

    /// The terms over the given literal of each node, unless one has a higher degree.
    pub fn new(
        terms: impl IntoIterator<Item = (Monomial, BigInt)>,
        bits: u64,
        literal: impl Fn(Node) -> Lit,
    ) -> Option<Quadratic> {
        let mut quadratic = Quadratic::zero(bits);
        let parts = |node: Option<&Node>| match node.map(|&node| literal(node)) {
            Some(lit) if lit.is_complemented() => vec![(Lit::TRUE, 1), (lit, -1)],
            lit => vec![(lit.unwrap_or(Lit::TRUE), 1)],
        };
        for (monomial, weight) in terms {
            if monomial.len() > 2 {
                return None;
            }
            for (a, first) in parts(monomial.first()) {
                parts(monomial.get(1))
                    .into_iter()
                    .for_each(|(b, second)| quadratic.add(a, b, &weight * first * second));
            }
        }
        Some(quadratic)
    }

    pub(super) fn wrapped(&self, value: BigInt) -> BigInt {
        let shifted = &value + (BigInt::from(1) << (self.bits - 1)) - 1;
        value - (shifted >> self.bits << self.bits)
    }

    pub(super) fn add(&mut self, a: Lit, b: Lit, weight: BigInt) {
        let key = if a == b { [Lit::TRUE, a] } else { [a.min(b), a.max(b)] };
        let sum = self.terms.remove(&key).unwrap_or_default() + weight;
        let sum = self.wrapped(sum);
        if sum.sign() != Sign::NoSign && key[0] != Lit::FALSE {
            self.terms.insert(key, sum);
        }
    }

    fn weight(&self, a: Lit, b: Lit) -> BigInt {
        self.terms.get(&[a.min(b), a.max(b)]).cloned().unwrap_or_default()
    }

    fn subtract(&mut self, ([a, b], weight): &Product) {
        let value = |word: &Word, at: usize| {
            BigInt::from(if word.is_signed && at + 1 == word.bits.len() { -1 } else { 1 }) << at
        };
        for (i, &x) in a.bits.iter().enumerate() {
            b.bits
                .iter()
                .enumerate()
                .for_each(|(j, &y)| self.add(x, y, -weight * value(a, i) * value(b, j)));
        }
    }

    /// The literals that `bit` is multiplied by, the lightest first.
    fn partners(&self, bit: Lit) -> Vec<Lit> {
        let other = |&[a, b]: &[Lit; 2]| if b == bit { Some(a) } else { (a == bit).then_some(b) };
        let mut partners =
            Vec::from_iter(self.terms.keys().filter_map(other).filter(|lit| !lit.is_constant()));
        partners.sort_by_cached_key(|&partner| self.weight(bit, partner).trailing_zeros());
        partners
    }

    /// The product of two words that has the lightest term of degree 2.
    fn lightest_product(&self) -> Option<Product> {
        let products = self.terms.iter().filter(|([a, _], _)| !a.is_constant());
        let (&[lightest, _], _) = products.min_by_key(|(_, weight)| weight.trailing_zeros())?;
        // The very lowest terms may be missing, so the words are read off a row and a column above.
        let y = *self.partners(lightest).get(2)?;
        let a = self.partners(y);
        let x = *a.get(2)?;
        let b = self.partners(x);
        let is_signed = |bits: &[Lit], other: Lit| {
            self.weight(bits[bits.len() - 1], other).sign() != self.weight(bits[0], other).sign()
        };
        if a.iter().any(|bit| b.contains(bit)) {
            // In a square each product of two bits comes twice, and a bit is no partner of its own.
            let mut bits = a.clone();
            bits.insert(
                b.iter()
                    .position(|&bit| bit == y)
                    .map(|at| at + usize::from(a.iter().position(|&bit| bit == x) <= Some(at)))?
                    .min(a.len()),
                y,
            );
            let weight = self.weight(bits[1], bits[2]) >> 4;
            let root = word(bits, is_signed(&a, y));
            return Some(([root.clone(), root], weight));
        }
        let weight = self.weight(x, b[0]) >> 2;
        let factor = |mut bits: Vec<Lit>, [lowest, other]: [Lit; 2]| {
            // If the result is cut off, the top bits show only beside the lowest bit of the other factor.
            let weight_below = |bit: Lit| self.weight(bit, lowest);
            let is_next = |bits: &[Lit], own: Lit| {
                weight_below(own).trailing_zeros()
                    == weight_below(bits[bits.len() - 1]).trailing_zeros().map(|zeros| zeros + 1)
            };
            let known = bits.len();
            while let Some(&next) = self.partners(lowest).iter().find(|&&own| is_next(&bits, own)) {
                bits.push(next);
            }
            if bits.len() > known {
                return word(bits, false);
            }
            // The hidden 1 of a floating-point number leaves the other factor's bits by themselves.
            let has_one =
                self.weight(Lit::TRUE, other) == self.weight(bits[0], other) << bits.len();
            let is_signed = !has_one && is_signed(&bits, other);
            bits.extend(has_one.then_some(Lit::TRUE));
            word(bits, is_signed)
        };
        let [of_a, of_b] = [[b[0], y], [a[0], x]];
        Some(([factor(a, of_a), factor(b, of_b)], weight))
    }

    /// The word that has the lightest term of degree 1, in whose bits the weights double.
    fn lightest_addend(&self) -> Option<Product> {
        let terms = || self.terms.iter().filter(|(key, _)| **key != CONSTANT);
        let (&[_, lowest], weight) = terms().min_by_key(|(_, weight)| weight.trailing_zeros())?;
        let (mut bits, weight) = (vec![lowest], weight.clone());
        loop {
            let next = self.wrapped(&weight << bits.len());
            let found = terms().filter(|(_, own)| own.magnitude() == next.magnitude());
            // Of two words with one weight, the bit that follows is likelier the nearer node.
            let Some((&[_, bit], own)) =
                found.min_by_key(|([_, bit], _)| bit.code().abs_diff(bits[bits.len() - 1].code()))
            else {
                return Some(([word(bits, false), constant(&1.into())], weight));
            };
            bits.push(bit ^ (*own != next));
        }
    }

    /// Takes out all terms of degree 2 as products. `lightest` is the least exponent of any term.
    fn take_products(&mut self, lightest: u64) -> Option<Vec<Product>> {
        let degree_two =
            |own: &Quadratic| own.terms.keys().filter(|[a, _]| !a.is_constant()).count();
        let drop_below = |own: &mut Quadratic, exponent| {
            own.terms
                .retain(|&key, weight| key == CONSTANT || weight.trailing_zeros() >= Some(exponent))
        };
        let mut products = Vec::new();
        while let Some(product) = self.lightest_product() {
            let before = degree_two(self);
            self.subtract(&product);
            // Terms that make no carry into the word are not in its polynomial.
            drop_below(self, lightest);
            if degree_two(self) + product.0[0].bits.len() + product.0[1].bits.len() > before {
                return None;
            }
            products.push(product);
        }
        self.has_false_corner = degree_two(self) > 0;
        if self.has_false_corner {
            drop_below(self, lightest + CORNER_COLUMNS);
        }
        (degree_two(self) == 0).then_some(products)
    }

    /// Whether a sum of these addends has a plainer constant when it is read as its complement.
    fn is_plainer_complemented(&self, addends: &[Product]) -> bool {
        let ends = [Sign::Minus, Sign::Plus].map(|sign| {
            let extreme = |([addend, _], weight): &Product| (weight << addend.bits.len()) - weight;
            let sum: BigInt =
                addends.iter().filter(|(_, weight)| weight.sign() == sign).map(extreme).sum();
            sum + self.weight(Lit::TRUE, Lit::TRUE)
        });
        let unit =
            addends.iter().map(|(_, weight)| weight.magnitude()).min().cloned().unwrap_or_default();
        let [plain, complemented] = [ends[0].clone(), -&ends[1] - BigInt::from(unit)]
            .map(|offset| self.wrapped(offset << 1));
        complemented == BigInt::ZERO && plain != BigInt::ZERO
    }

    /// An addend may be read complemented, and with its top bit as a sign. Each reading moves the
    /// constant. This takes those that leave the plainest, and returns it.
    fn choose_readings(&self, addends: &mut [Product], offset: BigInt) -> BigInt {
        let readings = |choice: usize| {
            let reading = move |(at, ([addend, _], weight)): (usize, &Product)| {
                reread(addend, weight, [1, 0].map(|bit| choice >> (2 * at + bit) & 1 == 1))
            };
            Vec::from_iter(addends.iter().enumerate().map(reading))
        };
        let moved = |readings: &[(Word, BigInt, BigInt)]| {
            readings.iter().fold(offset.clone(), |sum, (.., more)| sum + more)
        };
        let cost = |readings: &Vec<(Word, BigInt, BigInt)>| {
            let negated = readings.iter().filter(|(_, weight, _)| {
                weight.sign() == Sign::Minus && weight.magnitude().count_ones() == 1
            });
            // The constant's top bit says nothing, as it may be the polarity of the word's.
            (negated.count(), roughness(&self.wrapped(moved(readings) << 1)))
        };
        let best = (0..1 << (2 * addends.len())).map(readings).min_by_key(cost).unwrap_or_default();
        let offset = moved(&best);
        for (([addend, _], weight), (word, turned, _)) in addends.iter_mut().zip(best) {
            (*addend, *weight) = (word, turned);
        }
        offset
    }

    /// The same over the complement of a literal, if the terms have that instead.
    fn turn_to(&mut self, lit: Lit) {
        if let Some(weight) = self.terms.remove(&[Lit::TRUE, !lit]) {
            self.add(Lit::TRUE, lit, -&weight);
            self.add(Lit::TRUE, Lit::TRUE, weight);
        }
    }
}

/// How far a constant is from being plain: the places at which its digits change.
fn roughness(value: &BigInt) -> usize {
    (0..=value.bits()).filter(|&at| value.bit(at) != (at > 0 && value.bit(at - 1))).count()
}

/// The polynomial as a sum of products, if it is one.
pub(crate) fn factorise(mut rest: Quadratic) -> Option<SumOfProducts> {
    let weights = rest.terms.iter().filter(|(key, _)| **key != CONSTANT);
    let lightest = weights.filter_map(|(_, weight)| weight.trailing_zeros()).min()?;
    let mut products = rest.take_products(lightest)?;
    let first_addend = products.len();
    while let Some(addend) = rest.lightest_addend() {
        addend.0[0].bits.iter().for_each(|&bit| rest.turn_to(bit));
        rest.subtract(&addend);
        products.push(addend);
    }
    let mut offset = rest.weight(Lit::TRUE, Lit::TRUE);
    let unit = products.iter().filter_map(|(_, weight)| weight.trailing_zeros()).min()?;
    // The complement of a number is −1 less that number.
    let is_negative = |(_, weight): &Product| weight.sign() == Sign::Minus;
    let is_complemented = match first_addend {
        0 => rest.is_plainer_complemented(&products),
        _ => products[..first_addend].iter().all(is_negative),
    };
    if is_complemented {
        products.iter_mut().for_each(|(_, weight)| *weight = -&*weight);
        offset = -offset - (BigInt::from(1) << lightest);
    }
    for addends in products[first_addend..].chunks_mut(ADDENDS_READ_TOGETHER) {
        offset = rest.choose_readings(addends, offset);
    }
    let [offset, turned] =
        [BigInt::ZERO, BigInt::from(1) << (rest.bits - 1)].map(|more| rest.wrapped(&offset + more));
    let turns_top = turned.magnitude() < offset.magnitude();
    let offset = if turns_top { turned } else { offset };
    if offset != BigInt::ZERO
        && (!rest.has_false_corner || offset.bits() > lightest + CORNER_COLUMNS + 1)
    {
        products
            .push(([constant(&(offset >> unit)), constant(&1.into())], BigInt::from(1) << unit));
    }
    let mut terms = products
        .into_iter()
        .map(|(factors, weight)| with_weight(factors, weight >> unit))
        .collect::<Option<Vec<_>>>()?;
    terms.sort_by_key(|(is_subtracted, _)| *is_subtracted);
    let added = terms.iter().filter(|(is_subtracted, _)| !is_subtracted).count();
    Some(SumOfProducts {
        factors: terms.into_iter().flat_map(|(_, factors)| factors).collect(),
        added,
        unit,
        is_complemented,
        turns_top,
    })
}

/// Whether a product is subtracted, and its factors with the rest of the weight taken in.
fn with_weight([mut a, b]: [Word; 2], weight: BigInt) -> Option<(bool, [Word; 2])> {
    if weight.magnitude().count_ones() > 1 {
        return (b.bits == [Lit::TRUE]).then(|| (false, [a, constant(&weight)]));
    }
    a.bits.splice(0..0, vec![Lit::FALSE; weight.trailing_zeros()? as usize]);
    Some((weight.sign() == Sign::Minus, [a, b]))
}

/// An addend with all bits complemented, or with its top bit read the other way, or both. With it
/// come its weight and the constant that keep the value.
fn reread(
    addend: &Word,
    weight: &BigInt,
    [complements, turns_sign]: [bool; 2],
) -> (Word, BigInt, BigInt) {
    let (mut addend, mut weight, mut more, top) =
        (addend.clone(), weight.clone(), BigInt::ZERO, addend.bits.len() - 1);
    if complements {
        more += if addend.is_signed { -&weight } else { (&weight << (top + 1)) - &weight };
        addend.bits.iter_mut().for_each(|bit| *bit = !*bit);
        weight = -weight;
    }
    if turns_sign {
        more += if addend.is_signed { -&weight << top } else { &weight << top };
        (addend.bits[top], addend.is_signed) = (!addend.bits[top], !addend.is_signed);
    }
    (addend, weight, more)
}
