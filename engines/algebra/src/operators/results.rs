//! Finding the bits of a polynomial's value, their order and their polarity, from any one of them.
//!
//! The third differences of a polynomial of degree 2 are 0. So those of its low bits leave a small
//! *residue* that the higher bits must cancel, and its parity names the next bit. Below a bit in the
//! middle of a word the residue is not known, but if it is even, it is 0 nine times in ten. That
//! names the next two bits, and three bits fix the residue exactly.

use fastlec_core::{Lit, Node, Xag};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::differences::{Differences, Numbers, Samples};

/// Some bits of a result, from the lowest up. They may all be complemented, and so may the top one.
pub(super) struct Slice {
    pub bits: Vec<Lit>,
    /// Whether it is a polynomial itself, and not one that has been rounded down.
    pub is_whole: bool,
}

impl Slice {
    /// Itself, and then with ever more bits taken off its ends. Those are the least sure: a gate that
    /// differs from a bit only in some partial products has the same differences.
    pub fn trimmings(&self, least_bits: usize) -> impl Iterator<Item = Slice> {
        let ends = [0, 4, 8, 16].into_iter().flat_map(|low| [(low, 0), (low, 1), (low, 3)]);
        ends.filter(move |(low, high)| low + high + least_bits <= self.bits.len()).map(
            |(low, high)| Slice {
                bits: self.bits[low..self.bits.len() - high].to_vec(),
                is_whole: self.is_whole && low == 0,
            },
        )
    }
}

pub(super) struct Results {
    /// The differences of each node.
    differences: Vec<Numbers>,
    /// The gates, the likeliest bits first, with the parity of their differences.
    gates: Vec<(Node, Samples)>,
    by_parity: FxHashMap<Samples, Vec<Node>>,
    /// For each seed, how many variables it reads.
    supports: FxHashMap<Node, usize>,
    /// The value of each node when all variables are 0.
    at_zero: Vec<u64>,
}

impl Results {
    pub fn new(xag: &Xag, seeds: &[Node]) -> Results {
        let cubes = Differences::new(xag, 3, &mut Rng::with_seed(0));
        let differences = Vec::from_iter(xag.nodes().map(|node| cubes.of(node.lit())));
        let mut is_listed = Vec::from_iter(xag.nodes().map(|node| !xag.is_gate(node)));
        let supports = FxHashMap::from_iter(seeds.iter().copied().zip(support_sizes(xag, seeds)));
        let mut seeds = seeds.to_vec();
        seeds.sort_by_key(|seed| supports[seed]);
        let gates = seeds.into_iter().chain(xag.gates().rev());
        let gates = gates.filter(|gate| !std::mem::replace(&mut is_listed[gate.index()], true));
        let gates = Vec::from_iter(gates.map(|gate| (gate, differences[gate.index()].parity())));
        let mut by_parity: FxHashMap<Samples, Vec<Node>> = FxHashMap::default();
        for &(gate, parity) in
            gates.iter().filter(|(gate, parity)| *parity != 0 || supports.contains_key(gate))
        {
            by_parity.entry(parity).or_default().push(gate);
        }
        Results {
            differences,
            gates,
            by_parity,
            supports,
            at_zero: xag.simulate(&vec![0; xag.num_inputs()]),
        }
    }

    fn of(&self, bit: Lit) -> Numbers {
        let own = self.differences[bit.node().index()];
        if bit.is_complemented() { own.negated() } else { own }
    }

    /// The word that has this bit.
    pub fn word_with(&self, seed: Node) -> Option<Slice> {
        let second = self.successor(seed)?;
        let third = self.successor(second)?;
        let (mut bits, mut above, mut below) = [0, 1, 2, 3].into_iter().find_map(|signs| {
            let bits = vec![seed.lit(), second.lit() ^ (signs & 1 == 1), third.lit() ^ (signs > 1)];
            let sum = bits
                .iter()
                .rfold(Numbers::default(), |sum, &bit| sum.doubled().plus(&self.of(bit)));
            let above = sum.plus(&Numbers::constant(4)).halved().halved().halved();
            let below = above.doubled().doubled().doubled().plus(&sum.negated());
            self.leads_on(&above).then_some((bits, above, below))
        })?;
        while let Some(bit) = self.bit_above(&above, &bits) {
            let was_wide = is_wide(&above);
            above = above.plus(&self.of(bit)).halved();
            bits.push(bit);
            if was_wide && above.is_zero() {
                break;
            }
        }
        while let Some(bit) = self.bit_below(&below, &bits) {
            below = below.doubled().plus(&self.of(!bit));
            bits.insert(0, bit);
        }
        Some(Slice { bits, is_whole: below.is_zero() })
    }

    /// The gate that most looks like the next bit, if the residue below this one is mostly small.
    fn successor(&self, bit: Node) -> Option<Node> {
        let own = &self.differences[bit.index()];
        let (even, expected) = (!own.parity(), own.halved().parity());
        let misses = |parity: Samples| ((parity ^ expected) & even).count_ones();
        // A gate with no differences at all misses only where some are expected.
        let of_constant = Some(misses(0)).filter(|&count| count >= Samples::BITS / 16)?;
        let &(next, parity) = self.gates.iter().min_by_key(|(_, parity)| misses(*parity))?;
        (2 * misses(parity) < of_constant).then_some(next)
    }

    fn leads_on(&self, residue: &Numbers) -> bool {
        residue.parity() != 0 && self.by_parity.contains_key(&residue.parity())
    }

    fn bit_above(&self, residue: &Numbers, word: &[Lit]) -> Option<Lit> {
        let gates = self.by_parity.get(&residue.parity())?;
        let mut gates = gates.iter().filter(|&&gate| word.iter().all(|bit| bit.node() != gate));
        // A carry seldom reaches the high bits of a wide addend, but each of those reads one more variable.
        let support = self.supports.get(&word.last()?.node());
        let is_next = |gate: &&Node| {
            support.is_some_and(|below| self.supports.get(gate) == Some(&(below + 1)))
        };
        // Where the differences do not tell a polarity, the bit is likely 0 when the one below it is.
        let below = word.last()?.word(&self.at_zero);
        let is_unlike = |bit: Lit| bit.word(&self.at_zero) != below;
        if residue.parity() == 0 {
            return gates.find(is_next).map(|gate| gate.lit() ^ is_unlike(gate.lit()));
        }
        // Gates that differ by a partial product have one parity, but only the true bit leads on.
        let next = |bit: Lit| residue.plus(&self.of(bit)).halved();
        // A word may run on into the logic that reads its top bit, so one that can end there does.
        let rank = |bit: &Lit| {
            (
                !(is_wide(residue) && next(*bit).is_zero()),
                !self.leads_on(&next(*bit)),
                is_unlike(*bit),
            )
        };
        let bit = gates.clone().flat_map(|gate| [gate.lit(), !gate.lit()]).min_by_key(rank)?;
        // The sign bits of a word are too much alike to be told apart here.
        let is_rival = |gate: &&Node| {
            **gate != bit.node()
                && self.supports.get(gate) == self.supports.get(&bit.node())
                && [gate.lit(), !gate.lit()].iter().any(|&own| self.of(own) == self.of(bit))
        };
        let may_be_sign = next(bit).is_zero() || next(!bit).is_zero();
        (!may_be_sign || gates.find(is_rival).is_none()).then_some(bit)
    }

    /// The bit that leaves the smallest residue below it. A wrong one leaves over twice as much.
    fn bit_below(&self, residue: &Numbers, word: &[Lit]) -> Option<Lit> {
        let (doubled, most) = (residue.doubled(), residue.support().count_ones());
        let size = |bit: Lit| {
            let below = doubled.plus(&self.of(!bit));
            (below.beyond_one().count_ones(), below.support().count_ones())
        };
        let bits = self.gates.iter().flat_map(|(gate, _)| [gate.lit(), !gate.lit()]);
        let best = bits.min_by_key(|&bit| size(bit))?;
        let is_new = word.iter().all(|bit| bit.node() != best.node());
        (3 * size(best).0 < most && is_new).then_some(best)
    }
}

/// Whether a residue shows in so many samples that no bit cancels it by chance.
fn is_wide(residue: &Numbers) -> bool {
    residue.support().count_ones() >= Samples::BITS / 8
}

/// How many inputs each of these nodes reaches.
fn support_sizes(xag: &Xag, nodes: &[Node]) -> Vec<usize> {
    let mut sizes = vec![0; nodes.len()];
    for first in (0..xag.num_inputs()).step_by(64) {
        let mut sets = vec![0u64; xag.num_nodes()];
        (first..xag.num_inputs().min(first + 64)).for_each(|at| sets[1 + at] = 1 << (at - first));
        for gate in xag.gates() {
            let [a, b] = xag.fanins(gate).map(|fanin| sets[fanin.node().index()]);
            sets[gate.index()] = a | b;
        }
        sizes
            .iter_mut()
            .zip(nodes)
            .for_each(|(size, node)| *size += sets[node.index()].count_ones() as usize);
    }
    sizes
}
