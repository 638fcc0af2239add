//! Guessing the top bits that simulation cannot place, because they almost never move on their
//! own: the last carry of a long sum, or the bit that only (−2ⁿ⁻¹)² tells from the sign.

use fastlec_core::xag::Sides;
use fastlec_core::{ConeWalker, Lit, Obligation};

use super::{Bit, Word};

/// A further bit adds few gates to a word, however wide: those of one more column.
const MOST_NEW_GATES: usize = 64;

/// The word with the pairs on top that hang on its last columns, if there are any.
pub(crate) fn extended(obligation: &Obligation, word: &Word) -> Option<Word> {
    let xag = &obligation.xag;
    let mut walker = ConeWalker::default();
    let (top, lower) = word.bits.split_last()?;
    let in_word = xag.reached_from(word.roots());
    let depths = xag.depths();
    let depth = |lit: Lit| depths[lit.node().index()];
    // Above one of the word's bits lies logic that reads the word.
    let mut is_taken = vec![false; xag.num_nodes()];
    word.roots().iter().for_each(|root| is_taken[root.node().index()] = !root.is_constant());
    for gate in xag.gates().filter(|gate| !in_word[gate.index()]) {
        is_taken[gate.index()] =
            xag.fanins(gate).iter().any(|fanin| is_taken[fanin.node().index()]);
    }
    let mut sides = Sides::new(xag);
    sides.add(top.sides);
    let mut found: Vec<(usize, Bit)> = Vec::new();
    for (index, pair) in obligation.pairs.iter().enumerate() {
        let is_new = |side: &Lit| !is_taken[side.node().index()] && !in_word[side.node().index()];
        let is_deep = |side: &Lit| 2 * depth(*side) >= depth(top.sides[0]).min(depth(top.sides[1]));
        if pair.sides().iter().all(|side| is_new(side) && is_deep(side))
            && let added = walker.nodes(xag, pair.sides(), |node| in_word[node.index()]).len()
            && added <= MOST_NEW_GATES + 8 * word.bits.len()
            && let Some(sides) = sides.across(pair.sides())
        {
            found.push((added, Bit { sides, pair: Some(index) }));
        }
    }
    found.sort_by_key(|(added, _)| *added);
    // Sums and products are zero on the all-zero input, which gives the polarities.
    let at_zero = xag.simulate(&vec![0; xag.num_inputs()]);
    let usual = lower.iter().rfind(|bit| bit.pair.is_some())?.sides[0].word(&at_zero);
    let aligned =
        |bit: Bit| if bit.sides[0].word(&at_zero) == usual { bit } else { bit.complemented() };
    let mut bits = [lower, &[aligned(*top)]].concat();
    for (_, bit) in found {
        if bit.sides.iter().all(|side| !is_taken[side.node().index()]) {
            bit.sides.iter().for_each(|side| is_taken[side.node().index()] = true);
            bits.push(aligned(bit));
        }
    }
    (bits.len() > word.bits.len()).then_some(Word { bits })
}
