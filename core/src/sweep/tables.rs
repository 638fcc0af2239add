//! Truth tables over small cuts, which prove most pairs in a few microseconds.
//!
//! A mapper or a rewriter changes a few dozen gates at a time, over a handful of signals. So a cut
//! grows downwards from a pair, one gate at a time, until the two sides agree on every value of its
//! leaves. Unlike the search for a [window](super::window), this never looks at more than a few
//! hundred nodes.

use super::Parameters;
use crate::engine::Pair;
use crate::xag::{LANE_PATTERNS, Lit, Node, Xag};

const WORDS: usize = 4;
type Block = [u64; WORDS];
/// The leaves whose values vary within one block.
const BLOCK_LEAVES: usize = LANE_PATTERNS.len() + WORDS.ilog2() as usize;
/// The mark of a node that both sides of the pair reach.
const BOTH: u8 = 3;
const ABSENT: u16 = u16::MAX;
/// Room for the members of a cut and for its gates.
const MEMBERS: usize = 1024;

/// A node at or above the cut.
#[derive(Clone, Copy)]
struct Member {
    node: Node,
    depth: u32,
    sides: u8,
}

/// A gate above the cut, over the members' places.
#[derive(Clone, Copy)]
struct Operation {
    node: Node,
    place: u16,
    operands: [u16; 2],
    fanins: [Lit; 2],
}

/// Which leaf a cut grows behind.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Growth {
    /// One that only one side reaches, as the sides mostly read the same signals.
    Unshared,
    /// The deepest, for when one side has looked behind a signal that both read.
    Deepest,
}

/// Finds cuts in one growing graph.
pub(super) struct Tables<'a> {
    parameters: &'a Parameters,
    depths: Vec<u32>,
    /// Each node's place among the members; absent between calls.
    places: Vec<u16>,
    members: Vec<Member>,
    leaves: Vec<u16>,
    /// In topological order.
    operations: Vec<Operation>,
    /// For each place, its values: random ones while it is a leaf.
    samples: Vec<u64>,
    random: Vec<u64>,
    blocks: Vec<Block>,
    /// Gates evaluated and leaves looked at, as a measure of the time taken.
    ticks: usize,
}

impl<'a> Tables<'a> {
    pub(super) fn new(parameters: &'a Parameters) -> Tables<'a> {
        let mut rng = fastrand::Rng::with_seed(0);
        Tables {
            parameters,
            depths: Vec::new(),
            places: Vec::new(),
            members: Vec::new(),
            leaves: Vec::new(),
            operations: Vec::new(),
            samples: Vec::new(),
            random: (0..MEMBERS).map(|place| if place == 0 { 0 } else { rng.u64(..) }).collect(),
            blocks: Vec::new(),
            ticks: 0,
        }
    }

    /// The nominal seconds spent so far.
    pub(super) fn spent(&self) -> f64 {
        self.ticks as f64 * self.parameters.seconds_per_table_tick
    }

    /// Whether the sides agree on every value of some small cut.
    pub(super) fn prove(&mut self, xag: &Xag, pair: Pair) -> bool {
        self.places.resize(xag.num_nodes(), ABSENT);
        for node in xag.nodes().skip(self.depths.len()) {
            let below = || xag.fanins(node).map(|fanin| self.depths[fanin.node().index()]);
            let [a, b] = if xag.is_gate(node) { below().map(|depth| depth + 1) } else { [0; 2] };
            self.depths.push(a.max(b));
        }
        [Growth::Unshared, Growth::Deepest].into_iter().any(|growth| {
            let is_proved = self.grow(xag, pair, growth);
            self.members.iter().for_each(|member| self.places[member.node.index()] = ABSENT);
            is_proved
        })
    }

    /// The cut of the last pair that was proved.
    pub(super) fn cut(&self) -> impl Iterator<Item = Node> {
        self.leaves.iter().map(|&place| self.members[usize::from(place)].node)
    }

    fn grow(&mut self, xag: &Xag, pair: Pair, growth: Growth) -> bool {
        let parameters = self.parameters;
        self.members.clear();
        self.operations.clear();
        self.samples.clear();
        self.reach(Node::CONSTANT, BOTH);
        self.leaves.clear();
        let roots = [self.reach(pair.0.node(), 1), self.reach(pair.1.node(), 2)].map(usize::from);
        let (flip, mut tries) = (pair.0.mask() ^ pair.1.mask(), parameters.table_tries);
        while self.operations.len() < parameters.table_gates
            && self.leaves.len() <= parameters.table_reach
            && tries > 0
            && let Some(position) = self.next_leaf(xag, growth)
        {
            self.expand(xag, position);
            if self.leaves.len() <= parameters.table_leaves && self.agree_on_samples(roots, flip) {
                if self.agree_everywhere(roots, flip) {
                    return true;
                }
                tries -= 1;
            }
        }
        false
    }

    /// The place of a node, which becomes a leaf if it is new.
    fn reach(&mut self, node: Node, sides: u8) -> u16 {
        let place = &mut self.places[node.index()];
        if *place == ABSENT {
            *place = self.members.len() as u16;
            self.leaves.push(*place);
            self.samples.push(self.random[self.members.len()]);
            self.members.push(Member { node, depth: self.depths[node.index()], sides });
        }
        self.members[usize::from(*place)].sides |= sides;
        *place
    }

    /// The position among the leaves of the gate to look behind. One that adds no leaf goes first.
    fn next_leaf(&mut self, xag: &Xag, growth: Growth) -> Option<usize> {
        self.ticks += 2 * self.leaves.len();
        let rank = |(position, &place): (usize, &u16)| {
            let Member { node, depth, sides } = self.members[usize::from(place)];
            let is_known = |fanin: &Lit| self.places[fanin.node().index()] != ABSENT;
            let is_free = xag.is_gate(node).then(|| xag.fanins(node).iter().all(is_known))?;
            Some((is_free, growth == Growth::Unshared && sides != BOTH, depth, position))
        };
        self.leaves.iter().enumerate().filter_map(rank).max().map(|(.., position)| position)
    }

    fn expand(&mut self, xag: &Xag, position: usize) {
        let place = self.leaves.swap_remove(position);
        let Member { node, sides, .. } = self.members[usize::from(place)];
        let fanins = xag.fanins(node);
        let operands = fanins.map(|fanin| self.reach(fanin.node(), sides));
        let later = self.operations.partition_point(|other| other.node < node);
        self.operations.insert(later, Operation { node, place, operands, fanins });
    }

    fn agree_on_samples(&mut self, [a, b]: [usize; 2], flip: u64) -> bool {
        self.ticks += self.operations.len();
        evaluate(&self.operations, self.samples.as_chunks_mut::<1>().0);
        self.samples[a] ^ self.samples[b] == flip
    }

    fn agree_everywhere(&mut self, [a, b]: [usize; 2], flip: u64) -> bool {
        self.blocks.resize(self.members.len(), [0; WORDS]);
        (0..1usize << self.leaves.len().saturating_sub(BLOCK_LEAVES)).all(|block| {
            for (position, &place) in self.leaves.iter().enumerate() {
                self.blocks[usize::from(place)] =
                    std::array::from_fn(|word| match position.checked_sub(LANE_PATTERNS.len()) {
                        None => LANE_PATTERNS[position],
                        Some(bit) => (((block * WORDS + word) as u64) >> bit & 1).wrapping_neg(),
                    });
            }
            self.ticks += self.members.len();
            evaluate(&self.operations, &mut self.blocks);
            (0..WORDS).all(|word| self.blocks[a][word] ^ self.blocks[b][word] == flip)
        })
    }
}

#[inline]
fn evaluate<const N: usize>(operations: &[Operation], values: &mut [[u64; N]]) {
    for &Operation { place, operands, fanins, .. } in operations {
        let [x, y] = operands.map(|operand| values[usize::from(operand)]);
        let is_xor = u64::from(Xag::are_xor_fanins(fanins)).wrapping_neg();
        values[usize::from(place)] = std::array::from_fn(|word| {
            let (x, y) = (x[word] ^ fanins[0].mask(), y[word] ^ fanins[1].mask());
            (x & y) ^ (is_xor & (x | y))
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{brute_force, random_obligation};
    use crate::xag::ConeWalker;

    #[test]
    fn a_table_proves_only_equal_pairs_and_most_of_them_over_a_true_cut() {
        let (mut equal, mut proved, mut parameters) = (0, 0, Parameters::DEFAULT);
        parameters.table_tries = 1000;
        for seed in 0..300 {
            let obligation = random_obligation(seed, 3 + seed as usize % 11, 25);
            let (xag, mut tables) = (&obligation.xag, Tables::new(&parameters));
            let pairs = obligation.pairs.iter().zip(brute_force(&obligation));
            for (&pair, is_equal) in pairs.filter(|(pair, _)| pair.0.node() != pair.1.node()) {
                equal += usize::from(is_equal);
                if tables.prove(xag, pair) {
                    assert!(is_equal, "seed {seed}");
                    let cut = Vec::from_iter(tables.cut());
                    let cone =
                        ConeWalker::default().nodes(xag, pair.sides(), |node| cut.contains(&node));
                    assert!(
                        cone.iter().all(|node| xag.is_gate(*node) || cut.contains(node)),
                        "seed {seed}"
                    );
                    proved += 1;
                }
            }
        }
        assert!(equal > 100 && 10 * proved > 9 * equal, "{proved} of {equal}");
    }

    #[test]
    fn a_difference_in_one_row_of_the_widest_table_is_found() {
        let width = Parameters::DEFAULT.table_leaves;
        for row in [0, 1 << 6, 1 << 8, (1 << width) - 1] {
            let mut xag = Xag::new(width);
            let lits = Vec::from_iter(
                xag.inputs().enumerate().map(|(at, lit)| lit ^ (row >> at & 1 == 0)),
            );
            let all = lits.iter().fold(Lit::TRUE, |all, &lit| xag.and(all, lit));
            let mut parameters = Parameters::DEFAULT;
            parameters.table_tries = 1000;
            assert!(!Tables::new(&parameters).prove(&xag, Pair(all, Lit::FALSE)), "row {row}");
        }
    }
}
