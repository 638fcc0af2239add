//! Reading words off the differences, from the lowest bit up.
//!
//! A product or a sum of products is a polynomial of low degree in the inputs, whatever circuit
//! computes it. So the differences of its lowest bits leave a residue that the higher bits must
//! cancel, and the parity of that residue names the next bit. That gives the members of a word,
//! their order and their polarity, with no look at names or structure.

use fastlec_core::{Lit, Xag};
use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::{Bit, Word};
use crate::Parameters;
use crate::differences::{Differences, Numbers, Samples};

/// A bit of a word in the making.
struct Link {
    bit: Bit,
    below: Option<usize>,
    /// The number of pairs in the word up to here.
    pairs: usize,
    /// Like `pairs`, but a pair that no gate reads counts twice. Nodes inside the adder tree may fit
    /// the differences as well as a low output bit does, and this lets the output win.
    score: usize,
    length: usize,
    /// Whether it leaves no residue, which settles the polarities of the top bits.
    is_closed: bool,
}

struct Search<'a> {
    parameters: &'a Parameters,
    differences: &'a Differences,
    classes: &'a Classes,
    /// The bits that have a given parity, pairs first.
    choices: FxHashMap<Samples, Vec<Bit>>,
    /// The best score with which each residue has been reached.
    visited: FxHashMap<Numbers, usize>,
    known: FxHashMap<Lit, Numbers>,
    is_read: &'a [bool],
    links: Vec<Link>,
    most_bits: usize,
    steps_left: usize,
}

/// The best word that starts at each possible lowest bit, if it has enough pairs; the best first.
/// `is_read` tells which nodes the circuits' own gates read.
pub(super) fn find(
    xag: &Xag,
    is_read: &[bool],
    differences: &Differences,
    classes: &Classes,
    parameters: &Parameters,
) -> Vec<Word> {
    let mut choices: FxHashMap<Samples, Vec<Bit>> = FxHashMap::default();
    // Both sides may share a bit's node, most often at the low end.
    let shared = xag.gates().map(|gate| Bit::shared(gate.lit()));
    for bit in classes.best_bits().into_iter().chain(shared) {
        choices.entry(differences.parity(bit.sides[0].node())).or_default().push(bit);
    }
    let starts = choices.remove(&0).unwrap_or_default();
    let mut search = Search {
        parameters,
        differences,
        classes,
        choices,
        visited: FxHashMap::default(),
        known: FxHashMap::default(),
        is_read,
        links: Vec::new(),
        most_bits: 4 * xag.num_inputs() + 8,
        steps_left: parameters.chain_steps_per_node * xag.num_nodes(),
    };
    let mut found: Vec<_> =
        starts.into_iter().filter_map(|start| search.best_from(start)).collect();
    found.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
    found.into_iter().map(|(_, word)| word).collect()
}

impl Search<'_> {
    fn best_from(&mut self, start: Bit) -> Option<(usize, Word)> {
        let first = self.links.len();
        let mut pending = vec![(start, None, Numbers::default())];
        while self.steps_left > 0
            && let Some((bit, below, residue)) = pending.pop()
        {
            let length = 1 + below.map_or(0, |below: usize| self.links[below].length);
            let walked = if bit.pair.is_some() { length / 32 } else { 0 };
            self.steps_left = self.steps_left.saturating_sub(1 + walked);
            // A sign bit fits again and again, and would lengthen the word for nothing.
            if bit.pair.is_some() && self.chain(below).any(|lower| lower.pair == bit.pair) {
                continue;
            }
            let below_pairs = below.map_or(0, |below: usize| self.links[below].pairs);
            if bit.pair.is_none() && below_pairs > self.parameters.most_pairs_below_shared {
                continue;
            }
            let residue = residue.plus(&self.differences_of(bit.sides[0])).halved();
            let pairs = below_pairs + usize::from(bit.pair.is_some());
            let score = below.map_or(0, |below| self.links[below].score) + self.worth(bit);
            let goes_on = length < self.most_bits
                && !residue.is_zero()
                && self.visited.get(&residue).is_none_or(|&best| best < score);
            if goes_on || bit.pair.is_some() {
                self.links.push(Link {
                    bit,
                    below,
                    pairs,
                    score,
                    length,
                    is_closed: residue.is_zero(),
                });
            }
            if goes_on {
                self.visited.insert(residue, score);
                let here = Some(self.links.len() - 1);
                pending.extend(
                    self.next_bits(&residue).into_iter().rev().map(|bit| (bit, here, residue)),
                );
            }
        }
        let top = (first..self.links.len())
            .rev()
            .max_by_key(|&link| (self.links[link].score, self.links[link].is_closed))?;
        let mut bits: Vec<Bit> = self.chain(Some(top)).collect();
        bits.reverse();
        (self.links[top].pairs >= self.parameters.least_pairs)
            .then_some((self.links[top].score, Word { bits }))
    }

    fn worth(&self, bit: Bit) -> usize {
        let is_read = |side: &Lit| self.is_read.get(side.node().index()) == Some(&true);
        bit.pair.map_or(0, |_| if bit.sides.iter().any(is_read) { 1 } else { 2 })
    }

    fn differences_of(&mut self, lit: Lit) -> Numbers {
        *self.known.entry(lit).or_insert_with(|| self.differences.of(lit))
    }

    /// The bits from a link down.
    fn chain(&self, top: Option<usize>) -> impl Iterator<Item = Bit> {
        std::iter::successors(top, |&link| self.links[link].below).map(|link| self.links[link].bit)
    }

    /// The bits that could cancel the parity of a residue, likeliest first.
    fn next_bits(&self, residue: &Numbers) -> Vec<Bit> {
        if residue.parity() == 0 {
            // A sign bit may look as simple as a lowest bit, but it cancels all that is left.
            let closing =
                self.classes.with_differences(residue).first().map(|bit| bit.complemented());
            return vec![closing.unwrap_or(Bit::shared(Lit::FALSE))];
        }
        let bits = self
            .choices
            .get(&residue.parity())
            .into_iter()
            .flatten()
            .take(self.parameters.choices_per_bit);
        // Only the bit after it will tell which polarity is right.
        bits.flat_map(|&bit| [bit, bit.complemented()]).collect()
    }
}
