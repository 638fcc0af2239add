//! Checking an operator that was read off gates, and finding the rest of its result.
//!
//! Neither a carry chain nor probing is sure of the lowest and the highest bits of a word.

use super::reference;
use super::samples::{Samples, Values};
use crate::engine::{Operator, Word};
use crate::xag::{ConeWalker, Lit, Node, Xag};

/// The bits that are looked for at a time, above those that the operator has.
const BITS_ABOVE: usize = 8;
/// The nodes with the values of one bit that are looked at.
const MOST_ALIKE: usize = 32;
/// The operands whose top is in doubt, for which all combinations of readings are tried.
const MOST_UNSURE: usize = 2;
/// The signals that are tried as a word's sign, and the bits that may select among its modes.
const MOST_SIGNS: usize = 3;
const MOST_MODE_BITS: usize = 4;

/// The circuit that an operator was read off.
pub(crate) struct Source<'a> {
    pub xag: &'a Xag,
    pub samples: Samples<'a>,
    /// Nodes that have a use of their own, whatever else reads them.
    pub outputs: Vec<Node>,
}

impl Source<'_> {
    /// The operator with every result bit that the circuit has next to those that it came with, unless
    /// one of those is wrong.
    pub fn complete(&self, operator: Operator) -> Option<Operator> {
        // How a word goes on above its top bit does not show below the next bit of the result.
        let width = operator.dropped_bits + operator.result.bits.len();
        let unsure =
            (0..operator.operands.len()).filter(|&at| operator.operands[at].bits.len() == width);
        let mut readings = vec![operator.clone()];
        for at in unsure.take(MOST_UNSURE) {
            let word = &operator.operands[at];
            let turned = Word { is_signed: !word.is_signed, ..word.clone() };
            let signed = self.signs_of(word, &operator).into_iter().map(|sign| Word {
                bits: [&word.bits[..], &[sign]].concat(),
                is_signed: true,
                name: None,
            });
            let known = readings.len();
            for other in [turned].into_iter().chain(signed) {
                readings.extend_from_within(..known);
                readings
                    .iter_mut()
                    .rev()
                    .take(known)
                    .for_each(|own| own.operands[at] = other.clone());
            }
        }
        readings
            .into_iter()
            .rev()
            .filter_map(|own| self.extend(own))
            .max_by_key(|own| own.result.bits.len())
    }

    /// The signals that may extend a word which is signed in some modes only, as in a processor's
    /// multiplier. They imply its top bit, and read besides only a few bits that are no operands.
    fn signs_of(&self, word: &Word, operator: &Operator) -> Vec<Lit> {
        let is_operand = |node: Node| {
            operator.operands.iter().flat_map(|own| &own.bits).any(|bit| bit.node() == node)
        };
        let (mut walker, top) = (ConeWalker::default(), word.bits[word.bits.len() - 1]);
        let implies = |own: Values, other: Values| own.iter().zip(other).all(|(a, b)| a & !b == 0);
        let is_sign = |own: &Lit| {
            own.node() != top.node() && implies(self.samples.of(*own), self.samples.of(top)) && {
                let leaves = walker.extract(self.xag, &[*own], is_operand).leaves;
                (2..=1 + MOST_MODE_BITS).contains(&leaves.len())
                    && leaves.iter().filter(|&&leaf| is_operand(leaf)).count() == 1
            }
        };
        self.xag
            .gates()
            .flat_map(|node| [node.lit(), !node.lit()])
            .filter(is_sign)
            .take(MOST_SIGNS)
            .collect()
    }

    fn extend(&self, mut operator: Operator) -> Option<Operator> {
        let known = operator.result.bits.clone();
        operator.result.bits.extend([Lit::FALSE; BITS_ABOVE]);
        let twin = reference(&operator, &self.samples);
        let values = Vec::from_iter(twin.bits.iter().map(|&bit| twin.recipe.values(bit)));
        let (below, rest) = values.split_at(operator.dropped_bits);
        let (within, above) = rest.split_at(known.len());
        if within.iter().zip(&known).any(|(values, &bit)| *values != self.samples.of(bit)) {
            return None;
        }
        let mut bits = Vec::from_iter(
            below.iter().rev().map_while(|values| self.samples.matches(values).next()),
        );
        operator.dropped_bits -= bits.len();
        bits.reverse();
        bits.extend(known);
        let found = above
            .iter()
            .map_while(|values| self.next_bit(values, &bits).map(|bit| bits.push(bit)))
            .count();
        operator.result.bits = bits;
        if found == BITS_ABOVE { self.extend(operator) } else { Some(operator) }
    }

    /// The top bits of a signed word are all alike, and so are some gates inside them. Each of those
    /// bits has more gates below it than the last.
    fn next_bit(&self, values: &Values, lower: &[Lit]) -> Option<Lit> {
        let mut walker = ConeWalker::default();
        let with_cone = |bit: Lit| (bit, walker.nodes(self.xag, [bit], |_| false));
        let alike = Vec::from_iter(self.samples.matches(values).take(MOST_ALIKE).map(with_cone));
        let is_inside = |bit: Lit| {
            !self.outputs.contains(&bit.node())
                && alike
                    .iter()
                    .any(|(own, cone)| *own != bit && cone.binary_search(&bit.node()).is_ok())
        };
        let free = alike.iter().filter(|(bit, _)| !lower.contains(bit) && !is_inside(*bit));
        free.min_by_key(|(_, cone)| cone.len()).map(|&(bit, _)| bit)
    }
}
