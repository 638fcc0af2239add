//! Guessing the top bits that simulation cannot place, because they almost never move on their
//! own: the last carry of a long sum, the bit that only (−2ⁿ⁻¹)² tells from the sign, or a carry
//! that the size of the operands rules out.

use fastlec_core::xag::Sides;
use fastlec_core::{ConeWalker, Lit, Obligation};

use super::{Bit, Word};
use crate::Parameters;

/// The word with the pairs on top that hang on its last columns, if there are any.
pub(crate) fn with_rare_bits(
    obligation: &Obligation,
    word: &Word,
    parameters: &Parameters,
) -> Option<Word> {
    let mut used = Vec::new();
    let mut bits = bits_above(obligation, word, parameters)?;
    // Outputs come in their order, which is a better guide than their size.
    let next = (word.bits.last()?.pair? + 1..)
        .map_while(|pair| bits.iter().find(|bit| bit.pair == Some(pair)));
    let in_order: Vec<Bit> = next.copied().collect();
    if !in_order.is_empty() {
        bits = in_order;
    }
    bits.retain(|bit| {
        let is_free = |side: &Lit| !side.is_constant() && !used.contains(&side.node());
        let is_kept = bit.sides.iter().all(is_free);
        used.extend(bit.sides.iter().filter(|_| is_kept).map(|side| side.node()));
        is_kept
    });
    let (top, lower) = word.bits.split_last().filter(|_| !bits.is_empty())?;
    // Sums and products are zero on the all-zero input, which gives the polarities.
    let at_zero = obligation.xag.simulate(&vec![0; obligation.xag.num_inputs()]);
    let usual = lower.iter().rfind(|bit| bit.pair.is_some())?.sides[0].word(&at_zero);
    let aligned =
        |bit: Bit| if bit.sides[0].word(&at_zero) == usual { bit } else { bit.complemented() };
    let upper = std::iter::once(*top).chain(bits).map(aligned);
    Some(Word { bits: lower.iter().copied().chain(upper).collect() })
}

/// One circuit's side of the word, against zeros, with the bits on top that seem never to be set.
/// Those alone name a pair, each the claim that its bit is 0.
pub(crate) fn with_overflow(
    obligation: &Obligation,
    word: &Word,
    parameters: &Parameters,
) -> Option<Word> {
    let xag = &obligation.xag;
    let at_zero = xag.simulate(&vec![0; xag.num_inputs()]);
    let own_side = |bit: &Bit| Some(1 - bit.sides.iter().position(|side| side.is_constant())?);
    let mut sums = bits_above(obligation, word, parameters)?;
    sums.retain(|bit| {
        let [a, b] = bit.sides.map(|side| side.word(&at_zero));
        a == b && own_side(bit).is_some_and(|side| xag.is_xor(bit.sides[side].node()))
    });
    let side = own_side(sums.last()?)?;
    sums.retain(|bit| own_side(bit) == Some(side));
    // The XORs that others are built on belong to the tree.
    let inner = xag.reached_from(sums.iter().flat_map(|bit| xag.fanins(bit.sides[side].node())));
    sums.retain(|bit| !inner[bit.sides[side].node().index()]);
    let alone = |bit: Bit| {
        let own = bit.sides[side];
        Bit { sides: [own ^ (own.word(&at_zero) != 0), Lit::FALSE], ..bit }
    };
    let lower = word.bits.iter().map(|&bit| Bit { pair: None, ..bit });
    Some(Word { bits: lower.chain(sums).map(alone).collect() })
}

/// The pairs that could be further bits, by the number of gates that they add.
fn bits_above(obligation: &Obligation, word: &Word, parameters: &Parameters) -> Option<Vec<Bit>> {
    let xag = &obligation.xag;
    let mut walker = ConeWalker::default();
    let top = word.bits.last()?;
    let in_word = xag.reached_from(word.roots());
    let depths = xag.depths();
    let depth = |lit: Lit| depths[lit.node().index()];
    // Above one of the word's bits lies logic that reads the word.
    let mut reads_word = vec![false; xag.num_nodes()];
    word.roots().iter().for_each(|root| reads_word[root.node().index()] = !root.is_constant());
    for gate in xag.gates().filter(|gate| !in_word[gate.index()]) {
        reads_word[gate.index()] =
            xag.fanins(gate).iter().any(|fanin| reads_word[fanin.node().index()]);
    }
    let may_be_above = |side: &Lit| {
        let is_new = !reads_word[side.node().index()] && !in_word[side.node().index()];
        side.is_constant()
            || is_new && 2 * depth(*side) >= depth(top.sides[0]).min(depth(top.sides[1]))
    };
    let mut sides = Sides::new(xag);
    sides.add(top.sides);
    let mut found: Vec<(usize, Bit)> = Vec::new();
    for (index, pair) in obligation.pairs.iter().enumerate() {
        if pair.sides().iter().all(may_be_above)
            && let added = walker.nodes(xag, pair.sides(), |node| in_word[node.index()]).len()
            && added
                <= parameters.top_bit_gates + parameters.top_bit_gates_per_bit * word.bits.len()
            && let Some(sides) = sides.across(pair.sides())
        {
            found.push((added, Bit { sides, pair: Some(index) }));
        }
    }
    found.sort_by_key(|(added, _)| *added);
    Some(found.into_iter().map(|(_, bit)| bit).collect())
}
