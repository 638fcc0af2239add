//! The words that the calculus tries to prove: the sums of each carry chain, with their partners.

use std::cmp::Reverse;

use fastlec_core::{Answer, ConeWalker, Job, Lit, Node, Xag};
use rustc_hash::FxHashMap;

use crate::Parameters;
use crate::adders::chains::Chain;
use crate::words::{Bit, Word};

pub(super) struct Goal {
    pub word: Word,
    /// The size of its cone.
    pub gates: usize,
}

/// The words to try, from the lowest up: those of the chains, `others`, and lone pairs at the top.
pub(super) fn list(
    job: &Job,
    answers: &[Answer],
    chains: &[Chain],
    others: Vec<Word>,
    parameters: &Parameters,
) -> Vec<Goal> {
    let (xag, pairs) = (&job.obligation.xag, &job.obligation.pairs);
    let is_open = |at: usize| !answers[at].is_settled() && job.settled.binary_search(&at).is_err();
    let depths = xag.depths();
    let mut goals = of_chains(job, answers, chains, parameters);
    goals.extend(others.into_iter().map(|word| vec![word]));
    goals.sort_by_cached_key(|ways| {
        ways[ways.len() - 1].roots().iter().map(|root| depths[root.node().index()]).max()
    });
    // A settled word is proved again only for the sake of those above it.
    while goals.pop_if(|ways| !ways[0].pairs().any(is_open)).is_some() {}
    let mut walker = ConeWalker::default();
    let mut goals = Vec::from_iter(
        goals.into_iter().flatten().filter_map(|word| measure(xag, word, &mut walker, parameters)),
    );
    let depth =
        |at: usize| pairs[at].sides().map(|side| depths[side.node().index()]).into_iter().min();
    let mut open =
        Vec::from_iter((0..pairs.len()).filter(|&at| is_open(at) && pairs[at].0 != pairs[at].1));
    open.sort_by_key(|&at| Reverse(depth(at)));
    let lone = |at: usize| Word { bits: vec![Bit { sides: pairs[at].sides(), pair: Some(at) }] };
    // The top bits of a word that cannot overflow are all equal, so that a chain may pair them wrongly.
    let mut sizes: FxHashMap<Node, usize> = FxHashMap::default();
    pairs
        .iter()
        .flat_map(|pair| pair.sides())
        .for_each(|side| *sizes.entry(side.node()).or_default() += 1);
    let is_sign = |side: &Lit| xag.is_xor(side.node()) && sizes[&side.node()] > 1;
    let signs = open
        .iter()
        .filter(|&&at| pairs[at].sides().iter().all(is_sign))
        .take(2 * parameters.lone_goals);
    let gates = goals.iter().map(|goal| goal.gates).max();
    goals.extend(signs.filter_map(|&at| Some(Goal { word: lone(at), gates: gates? / 2 })));
    goals.extend(
        open.iter()
            .take(parameters.lone_goals)
            .filter_map(|&at| measure(xag, lone(at), &mut walker, parameters)),
    );
    goals
}

/// The word as a goal, unless a solver would do better on it.
fn measure(
    xag: &Xag,
    word: Word,
    walker: &mut ConeWalker,
    parameters: &Parameters,
) -> Option<Goal> {
    let sides = [0, 1]
        .map(|side| walker.nodes(xag, word.bits.iter().map(|bit| bit.sides[side]), |_| false));
    let shared = sides[0].iter().filter(|node| sides[1].binary_search(node).is_ok()).count();
    let gates = sides[0].len() + sides[1].len() - shared;
    let own = gates - shared;
    let is_large = own
        >= parameters.least_gates_per_bit * word.bits.len().max(parameters.least_pairs)
        || 4 * own > xag.num_gates();
    // Two words that share most of their logic differ only near the top.
    (is_large && 4 * own > gates).then_some(Goal { word, gates })
}

/// Each word comes with the ways to try it, the fullest first.
fn of_chains(
    job: &Job,
    answers: &[Answer],
    chains: &[Chain],
    parameters: &Parameters,
) -> Vec<Vec<Word>> {
    let (xag, pairs) = (&job.obligation.xag, &job.obligation.pairs);
    let is_refuted = |at: usize| matches!(answers[at], Answer::Refuted(_));
    // The chains in which each node is a sum, and in which column.
    let mut places: FxHashMap<Node, Vec<(usize, usize)>> = FxHashMap::default();
    for (number, chain) in chains.iter().enumerate() {
        let sums =
            chain.columns.iter().enumerate().filter_map(|(at, column)| Some((column.sum?, at)));
        for (sum, at) in sums.chain(chain.tops.iter().map(|&top| (top, chain.columns.len()))) {
            places.entry(sum.node()).or_default().push((number, at));
        }
    }
    let is_read = xag.reached_from(xag.gates().flat_map(|gate| xag.fanins(gate)));
    let mut partners: FxHashMap<Node, Vec<Bit>> = FxHashMap::default();
    for (at, pair) in pairs.iter().enumerate().filter(|&(at, _)| !is_refuted(at)) {
        for sides in [[pair.0, pair.1], [pair.1, pair.0]] {
            partners.entry(sides[0].node()).or_default().push(Bit { sides, pair: Some(at) });
        }
    }
    let depths = xag.depths();
    let mut goals = Vec::new();
    for (number, chain) in chains.iter().enumerate() {
        let options = |lit: Lit| partners.get(&lit.node()).into_iter().flatten();
        let shifts = |bit: &Bit, at: usize| {
            let theirs = places.get(&bit.sides[1].node()).into_iter().flatten();
            theirs.map(move |&(other, column)| (other, column.wrapping_sub(at)))
        };
        // A sign bit, or one that almost never moves, shares its class with others. Its true partner
        // is an output, or else stands in the other chain where those of the other bits do.
        let mut votes: FxHashMap<(usize, usize), usize> = FxHashMap::default();
        for (at, column) in chain.columns.iter().enumerate() {
            for shift in column.sum.into_iter().flat_map(options).flat_map(|bit| shifts(bit, at)) {
                *votes.entry(shift).or_default() += 1;
            }
        }
        let bit = |lit: Lit, at: usize| {
            let rank = |bit: &&Bit| {
                let other = bit.sides[1].node();
                let support = shifts(bit, at).filter_map(|shift| votes.get(&shift)).max();
                let support = support.filter(|&&votes| votes >= parameters.least_chain_columns);
                (other == Node::CONSTANT, Reverse(support), is_read[other.index()])
            };
            let is_foreign = |bit: &&Bit| shifts(bit, at).all(|(other, _)| other != number);
            let best = *options(lit).filter(is_foreign).min_by_key(rank)?;
            Some(if best.sides[0] == lit { best } else { best.complemented() })
        };
        let sums = chain.columns.iter().enumerate().map(|(at, column)| bit(column.sum?, at));
        let mut bits = Vec::from_iter(sums);
        bits.push(chain.tops.iter().find_map(|&top| bit(top, chain.columns.len())));
        // The carry out of the last column with a sum may be the top bit itself.
        for (below, column) in chain.columns.iter().enumerate() {
            let ends_word = below + 1 == chain.columns.len()
                || bits[below].is_some() && bits[below + 1..].iter().all(Option::is_none);
            if bits[below + 1].is_none() && ends_word {
                bits[below + 1] = column.carries.iter().find_map(|&carry| bit(carry, below + 1));
                break;
            }
        }
        let runs =
            bits.split(Option::is_none).map(|run| Vec::from_iter(run.iter().flatten().copied()));
        let runs = Vec::from_iter(runs.filter(|run| !run.is_empty()));
        let count = runs.len();
        for (position, mut bits) in runs.into_iter().enumerate() {
            // A sign bit that is repeated adds nothing.
            bits.dedup_by_key(|bit| bit.pair);
            let is_output = bits.last().is_some_and(|top| !is_read[top.sides[0].node().index()]);
            let is_word = bits.len() >= parameters.least_chain_columns;
            if is_output && (is_word || chain.looks_ahead && position + 1 == count)
                || is_word && chain.looks_ahead
            {
                let longer = with_neighbours(job, &bits, &depths, is_refuted);
                let longer = (longer.len() > bits.len()).then_some(Word { bits: longer });
                goals.push(longer.into_iter().chain([Word { bits }]).collect());
            }
        }
    }
    goals
}

/// If the bits are outputs in their order, the same with the neighbouring outputs that may belong
/// to their word. Its lowest bits need no adder, and its highest may have lost their carries.
fn with_neighbours(
    job: &Job,
    bits: &[Bit],
    depths: &[u32],
    is_refuted: impl Fn(usize) -> bool,
) -> Vec<Bit> {
    let pairs = &job.obligation.pairs;
    let places = Vec::from_iter(bits.iter().filter_map(|bit| bit.pair));
    if places.len() < 2 || places.windows(2).any(|two| two[0] + 1 != two[1]) {
        return bits.to_vec();
    }
    let (first, last) = (places[0], places[places.len() - 1]);
    let side = usize::from(pairs[first].0.node() != bits[0].sides[0].node());
    let is_inverted = pairs[first].sides()[side] != bits[0].sides[0];
    let bit = |at: usize| {
        let sides = [side, 1 - side].map(|side| pairs[at].sides()[side] ^ is_inverted);
        Bit { sides, pair: Some(at) }
    };
    let depth = |at: usize| depths[bit(at).sides[0].node().index()];
    let lower =
        (0..first).rev().take_while(|&at| !is_refuted(at) && depth(at) <= depth(first)).last();
    let upper =
        (last + 1..pairs.len()).take_while(|&at| !is_refuted(at) && 2 * depth(at) > depth(last));
    let is_read = |at: usize| {
        let (xag, node) = (&job.obligation.xag, bit(at).sides[0].node());
        xag.gates()
            .skip_while(|&gate| gate <= node)
            .any(|gate| xag.fanins(gate).iter().any(|own| own.node() == node))
    };
    let upper = upper.take_while(|&at| !is_read(at)).last();
    (lower.unwrap_or(first)..=upper.unwrap_or(last)).map(bit).collect()
}
