//! Finding the adder whose sums are a word's bits.

use fastlec_core::{ConeWalker, Lit, Node, Xag};
use rustc_hash::FxHashSet;

use super::columns::{Adder, Column, polarities, readings};
use super::samples::{Samples, Values};

/// One circuit's bits of a word.
pub(super) struct Side {
    bits: Vec<Lit>,
    /// A gate on top that is never set, and so tells nothing about its column.
    overflow: Option<Node>,
}

impl Side {
    /// Side 0 or 1 of a word whose roots alternate between the two.
    pub(super) fn of(xag: &Xag, samples: &Samples, roots: &[Lit], side: usize) -> Side {
        let mut bits: Vec<Lit> = roots.iter().skip(side).step_by(2).copied().collect();
        let is_alone = roots.iter().skip(1 - side).step_by(2).all(|other| other.is_constant());
        let mut overflow = None;
        while let Some(top) =
            bits.pop_if(|top| is_alone && samples.of(*top).key() == Values::ZERO.key())
        {
            overflow = Some(top.node()).filter(|&node| xag.is_gate(node));
        }
        Side { bits, overflow }
    }
}

/// The adder that ends in the given bits. This needs no carry to exist as a node, so it finds
/// conditional-sum and carry-select adders too. It reads no column as one of `ruled_out`.
pub(super) fn below_word(
    xag: &Xag,
    samples: &Samples,
    Side { bits, overflow }: &Side,
    ruled_out: &[Column],
    most_carries: usize,
) -> Adder {
    let cone = ConeWalker::default().nodes(xag, bits.iter().copied(), |_| false);
    let gates = &cone[cone.partition_point(|&node| !xag.is_gate(node))..];
    let by_value = Samples::index(&cone, |node| samples.of(node.lit()).key());
    let by_half_sum = Samples::index(gates, |gate| {
        let [a, b] = xag.fanins(gate).map(|fanin| samples.of(fanin));
        a.xor(b).key()
    });
    // Each column that fits, with the one below it and the score of the run so far.
    let mut found: Vec<(Column, Option<usize>, usize)> = Vec::new();
    // The carries that may go into the next bit, those of the best runs first.
    let mut carries: Vec<(Values, Option<usize>)> = Vec::new();
    for &bit in bits.iter().filter(|bit| !bit.is_constant()) {
        let own_fanins = if xag.is_xor(bit.node()) { &xag.fanins(bit.node())[..] } else { &[] };
        let starts =
            [&Lit::FALSE].into_iter().chain(own_fanins).map(|&lit| (samples.of(lit), None));
        let mut fitting = Vec::new();
        for (carry, below) in carries.iter().copied().chain(starts) {
            let carry = carry.negated_if(carry.phase());
            let key = samples.of(bit).xor(carry).key();
            let own = own_fanins.iter().filter(|&&fanin| samples.of(fanin).key() == key);
            let options = (own.flat_map(|&fanin| readings(xag, fanin)))
                .chain(by_half_sum.get(key).iter().map(|&gate| xag.fanins(gate)))
                .chain((key == Values::ZERO.key()).then_some([Lit::FALSE; 2]))
                .chain(by_value.get(key).iter().map(|node| [node.lit(), Lit::FALSE]));
            let carry_in = (own_fanins.iter().map(|fanin| fanin.node()))
                .chain([Node::CONSTANT])
                .chain(by_value.get(carry.key()).iter().copied())
                .map(|node| node.lit() ^ samples.of(node.lit()).phase())
                .find(|&lit| samples.of(lit).key() == carry.key());
            let is_carried = below.is_some() && carry.key() != Values::ZERO.key();
            let has_carry = carry_in.is_some_and(|lit| lit.node() != bit.node());
            let score = |operands: [Lit; 2]| {
                let gain = if is_carried {
                    gain(has_carry, operands, Some(&bit) == bits.last())
                } else {
                    0
                };
                gain + below.map_or(0, |below: usize| found[below].2)
            };
            // The carry itself as an operand would fit any bit, and hand the same carry on.
            let is_the_carry =
                |operand: &Lit| is_carried && samples.of(*operand).key() == carry.key();
            let is_ruled_out = |operands: [Lit; 2]| {
                let nodes = operands.map(Lit::node);
                ruled_out.iter().any(|column| {
                    column.sum == bit.node() && column.operands.map(Lit::node) == nodes
                })
            };
            let options = options
                .filter(|&operands| !operands.iter().any(is_the_carry) && !is_ruled_out(operands));
            for (operands, out) in options.flat_map(|operands| polarities(samples, operands, carry))
            {
                let carries_out = by_value.get(out.key()).to_vec();
                let column =
                    Column { operands, sum: bit.node(), carry_in, flips: out.phase(), carries_out };
                let score = score(operands);
                fitting.push((out, (column, below.filter(|_| score > 0), score)));
            }
        }
        fitting.sort_by_key(|(_, (.., score))| std::cmp::Reverse(*score));
        let mut seen = FxHashSet::default();
        fitting.retain(|(out, _)| seen.insert(out.key()));
        carries.clear();
        for (out, entry) in fitting.into_iter().take(most_carries) {
            carries.push((out, Some(found.len())));
            found.push(entry);
        }
    }
    let best = (0..found.len()).rev().max_by_key(|&index| found[index].2);
    let never_carrying = carries.iter().find(|(out, _)| out.key() == Values::ZERO.key());
    let is_as_good = |&index: &usize| best.is_some_and(|best| found[best].2 == found[index].2);
    let top =
        overflow.and(never_carrying).and_then(|&(_, index)| index).filter(is_as_good).or(best);
    let mut adder: Adder = std::iter::successors(top, |&index| found[index].1)
        .map(|index| found[index].0.clone())
        .collect();
    if let Some(top) = adder.first_mut() {
        let carries = |sum: Node| xag.fanins(sum).map(Lit::node).into_iter().chain([sum]);
        top.carries_out = overflow.iter().copied().flat_map(carries).collect();
    }
    adder.reverse();
    adder
}

/// What a column adds to the score of its run of columns.
///
/// Two kinds of wrong run fit the simulated values too. One takes in the last row of the adder
/// tree, but the circuit has no nodes for its carries; so a carry that exists counts most. The other
/// adds a carry to a block's finished sum, and has one operand where an adder has two.
fn gain(has_carry: bool, operands: [Lit; 2], is_top: bool) -> usize {
    match operands.map(Lit::is_constant) {
        [true, true] if is_top => 11,
        [_, is_lone] => 1 + 6 * usize::from(has_carry) + 3 * usize::from(!is_lone),
    }
}
