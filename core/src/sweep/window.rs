//! Windows: small cuts over which a pair is equal whatever the cut's nodes do.
//!
//! After synthesis, most pairs differ in a few dozen gates over nodes that are merged already.
//! Those gates are often XORs, which a clause learner finds hard and enumeration does not. A
//! difference inside a window is no counterexample, since the circuit may never give the cut those
//! values; it only says where the window must grow.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::Parameters;
use super::patterns::{Block, sparse_word};
use crate::engine::Pair;
use crate::xag::{Cone, ConeWalker, Cutter, Lit, Node, Xag};

/// The words of random patterns on which a window is tried.
const SAMPLE_WORDS: usize = 16;
/// The mark of a node that both sides of the pair reach.
const BOTH: u8 = 3;

/// The most leaves of a window that is to be enumerated, and of any window.
#[derive(Clone, Copy)]
pub(super) struct Widths {
    pub(super) narrow: usize,
    pub(super) wide: usize,
}

/// Where the two cones of a pair part.
pub(super) struct Parting {
    /// The nodes that both sides reach, and that a gate of just one side reads.
    nodes: Vec<Node>,
    own_gates: usize,
    /// Whether one side lies in the other's cone.
    pub(super) is_nested: bool,
}

/// Finds windows in one growing graph.
pub(super) struct Windows<'a> {
    parameters: &'a Parameters,
    walker: ConeWalker,
    cutter: Cutter,
    depths: Vec<u32>,
    /// Each node's values under some real inputs.
    values: Vec<Block>,
    /// Which sides of the pair reach each node; zero between calls.
    sides: Vec<u8>,
    /// Nodes visited, as a measure of the time taken.
    ticks: usize,
}

impl<'a> Windows<'a> {
    pub(super) fn new(parameters: &'a Parameters) -> Windows<'a> {
        let (walker, cutter, depths, values, sides) = Default::default();
        Windows { parameters, walker, cutter, depths, values, sides, ticks: 0 }
    }

    /// The nominal seconds spent so far.
    pub(super) fn spent(&self) -> f64 {
        self.ticks as f64 * self.parameters.seconds_per_window_tick
    }

    /// A window in which random patterns do not tell the sides apart.
    pub(super) fn find(
        &mut self,
        xag: &Xag,
        pair: Pair,
        widths: Widths,
        rng: &mut Rng,
    ) -> Option<Cone> {
        let parting = self.parting(xag, pair);
        self.find_below(xag, pair, parting, widths, rng)
    }

    /// The same for a pair whose parting is known.
    pub(super) fn find_below(
        &mut self,
        xag: &Xag,
        pair: Pair,
        parting: Parting,
        widths: Widths,
        rng: &mut Rng,
    ) -> Option<Cone> {
        let parameters = self.parameters;
        let mut tops =
            (parting.own_gates <= parameters.window_own_gates).then_some(parting.nodes)?;
        self.catch_up(xag, rng);
        let top = self.depths[pair.0.node().index()].min(self.depths[pair.1.node().index()]);
        let mut is_narrow = true;
        for _ in 0..parameters.window_growths {
            self.ticks += parameters.window_ticks_per_top * tops.len();
            let is_deep = |node: Node| self.depths[node.index()] + parameters.window_reach < top;
            let narrow = is_narrow
                .then(|| self.cutter.narrowest(xag, &tops, is_deep, widths.narrow))
                .flatten();
            is_narrow = narrow.is_some();
            let cut = narrow.or_else(|| {
                near_cut(&mut self.cutter, xag, &tops, parameters.window_near, widths.wide)
            })?;
            let window =
                self.walker.extract(xag, &pair.sides(), |node| cut.binary_search(&node).is_ok());
            self.ticks += parameters.window_ticks_per_node * window.xag.num_nodes();
            let patterns: Vec<[u64; SAMPLE_WORDS]> =
                window.leaves.iter().map(|_| sample(rng)).collect();
            let Some(failing) = failing_assignment(&window, &patterns) else {
                return Some(window);
            };
            let suspects = self.suspects(xag, &window, &failing);
            if suspects.is_empty() {
                return None;
            }
            tops = window.leaves.iter().copied().filter(|leaf| !suspects.contains(leaf)).collect();
            tops.extend(suspects.iter().flat_map(|&suspect| xag.fanins(suspect)).map(Lit::node));
        }
        None
    }

    fn catch_up(&mut self, xag: &Xag, rng: &mut Rng) {
        for node in xag.nodes().skip(self.depths.len()) {
            let (depth, values) = if xag.is_gate(node) {
                let [a, b] = xag.fanins(node).map(|fanin| self.depths[fanin.node().index()]);
                (1 + a.max(b), xag.gate_block(node, &self.values))
            } else {
                (0, std::array::from_fn(|_| if node == Node::CONSTANT { 0 } else { rng.u64(..) }))
            };
            self.depths.push(depth);
            self.values.push(values);
        }
    }

    pub(super) fn parting(&mut self, xag: &Xag, pair: Pair) -> Parting {
        self.sides.resize(xag.num_nodes(), 0);
        let mut reached = Vec::new();
        for (root, side) in pair.sides().into_iter().zip([1, 2]) {
            let mut pending = vec![root.node()];
            while let Some(node) = pending.pop() {
                let sides = &mut self.sides[node.index()];
                if *sides & side == 0 {
                    reached.extend((*sides == 0).then_some(node));
                    *sides |= side;
                    if xag.is_gate(node) {
                        pending.extend(xag.fanins(node).map(Lit::node));
                    }
                }
            }
        }
        self.ticks += 2 * reached.len();
        let is_own = |node: &Node| xag.is_gate(*node) && self.sides[node.index()] != BOTH;
        let own: Vec<Node> = reached.iter().copied().filter(is_own).collect();
        let read = own.iter().flat_map(|&gate| xag.fanins(gate)).chain(pair.sides());
        let mut parting: Vec<Node> = read.map(Lit::node).filter(|node| !is_own(node)).collect();
        parting.sort_unstable();
        parting.dedup();
        let is_nested = pair.sides().iter().any(|side| self.sides[side.node().index()] == BOTH);
        reached.iter().for_each(|node| self.sides[node.index()] = 0);
        Parting { nodes: parting, own_gates: own.len(), is_nested }
    }

    /// The leaves behind which a window should grow, given an assignment on which it fails.
    ///
    /// These are the gates that depend on other leaves: when all leaves have values that the
    /// circuit can give them, flipping such a gate alone tells the sides apart. If there is none,
    /// they are the deeper half of the gates whose flip would mend the failing assignment.
    fn suspects(&mut self, xag: &Xag, window: &Cone, failing: &[bool]) -> Vec<Node> {
        self.ticks += window.leaves.len() * window.xag.num_nodes();
        let gates =
            || window.leaves.iter().copied().enumerate().filter(|&(_, leaf)| xag.is_gate(leaf));
        let mut real: Vec<Block> =
            window.leaves.iter().map(|leaf| self.values[leaf.index()]).collect();
        let mut bound = Vec::new();
        for (position, leaf) in gates() {
            real[position] = real[position].map(|word| !word);
            bound.extend((differences(window, &real) != Block::default()).then_some(leaf));
            real[position] = self.values[leaf.index()];
        }
        if !bound.is_empty() {
            return bound;
        }
        let mut critical = Vec::new();
        for chunk in gates().collect::<Vec<_>>().chunks(64) {
            let mut flipped: Vec<[u64; 1]> =
                failing.iter().map(|&value| [u64::from(value).wrapping_neg()]).collect();
            for (lane, &(position, _)) in chunk.iter().enumerate() {
                flipped[position][0] ^= 1 << lane;
            }
            let [differing] = differences(window, &flipped);
            let mends = chunk.iter().enumerate().filter(|(lane, _)| differing >> lane & 1 == 0);
            critical.extend(mends.map(|(_, &(_, leaf))| leaf));
        }
        critical.sort_by_key(|leaf| std::cmp::Reverse(self.depths[leaf.index()]));
        critical.truncate(critical.len().div_ceil(2));
        critical
    }
}

/// The narrowest cut within `depth` gates of `tops`.
fn near_cut(
    cutter: &mut Cutter,
    xag: &Xag,
    tops: &[Node],
    depth: usize,
    most: usize,
) -> Option<Vec<Node>> {
    if tops.len() > 2 * most {
        return None;
    }
    let mut near: FxHashSet<Node> = tops.iter().copied().collect();
    let mut layer = tops.to_vec();
    for _ in 1..depth {
        let fanins =
            layer.iter().filter(|&&node| xag.is_gate(node)).flat_map(|&gate| xag.fanins(gate));
        layer = fanins.map(Lit::node).filter(|&node| near.insert(node)).collect();
    }
    cutter.narrowest(xag, tops, |node| !near.contains(&node), most)
}

/// Uniform patterns, and some that lean to one value or the other.
fn sample(rng: &mut Rng) -> [u64; SAMPLE_WORDS] {
    std::array::from_fn(|word| match word % 4 {
        0 => sparse_word(rng, 2) ^ 0x5555_5555_5555_5555,
        _ => rng.u64(..),
    })
}

/// One of the leaves' patterns under which the window's roots differ.
fn failing_assignment(window: &Cone, patterns: &[[u64; SAMPLE_WORDS]]) -> Option<Vec<bool>> {
    let (word, lanes) =
        differences(window, patterns).into_iter().enumerate().find(|&(_, lanes)| lanes != 0)?;
    Some(patterns.iter().map(|words| words[word] >> lanes.trailing_zeros() & 1 == 1).collect())
}

/// The lanes in which the window's roots differ, given the values of its leaves.
fn differences<const WORDS: usize>(window: &Cone, leaves: &[[u64; WORDS]]) -> [u64; WORDS] {
    let mut blocks = vec![[0; WORDS]; window.xag.num_nodes()];
    blocks[1..=leaves.len()].copy_from_slice(leaves);
    window.xag.simulate_blocks(&mut blocks);
    let [a, b] = [0, 1].map(|side| window.roots[side]);
    std::array::from_fn(|word| {
        blocks[a.node().index()][word] ^ a.mask() ^ blocks[b.node().index()][word] ^ b.mask()
    })
}
