//! The counterexamples that are not yet in the signatures, packed into one word of patterns.
//!
//! Simulating the whole miter for each one would cost more than finding it. So they gather here,
//! several to a lane where they name different inputs, and a node is evaluated under them only
//! when a solver is about to be asked about it. A full word goes to the signatures at once.

use fastrand::Rng;

use super::patterns::{BLOCK_WORDS, Block, sparse_word};
use crate::engine::Pair;
use crate::xag::{Lit, Node, Xag};

const LANES: u32 = 64;

#[derive(Clone, Copy, Default)]
struct Evaluation {
    word: u64,
    /// The number of counterexamples, ever, that `word` reflects.
    version: usize,
}

pub(super) struct Counterexamples {
    values: Vec<u64>,
    /// For each input, the lanes in which a counterexample fixes it.
    fixed: Vec<u64>,
    lane: u32,
    evaluations: Vec<Evaluation>,
    /// For each version, the lane that was being filled; and the first version of this word.
    lanes: Vec<u32>,
    first_version: usize,
    stack: Vec<Node>,
}

impl Counterexamples {
    pub(super) fn new(inputs: usize, rng: &mut Rng) -> Counterexamples {
        Counterexamples {
            values: (0..inputs).map(|_| rng.u64(..)).collect(),
            fixed: vec![0; inputs],
            lane: 0,
            evaluations: Vec::new(),
            lanes: vec![0],
            first_version: 1,
            stack: Vec::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lanes.len() == self.first_version
    }

    /// Whether the next counterexample might find no lane.
    pub(super) fn is_full(&self) -> bool {
        self.lane + 1 == LANES
    }

    /// Adds a counterexample, given as true literals of inputs.
    pub(super) fn add(&mut self, cube: &[Lit]) {
        debug_assert!(!self.is_full());
        let position = |lit: &Lit| lit.node().index() - 1;
        let clashes = |lit: &Lit| {
            let wrong = !(self.values[position(lit)] ^ lit.mask());
            (wrong & self.fixed[position(lit)]) >> self.lane & 1 == 1
        };
        self.lane += u32::from(cube.iter().any(clashes));
        let bit = 1 << self.lane;
        for lit in cube {
            self.fixed[position(lit)] |= bit;
            self.values[position(lit)] = self.values[position(lit)] & !bit | !lit.mask() & bit;
        }
        self.lanes.push(self.lane);
    }

    /// Moves the counterexamples into the inputs' blocks, beside near neighbours of each.
    pub(super) fn drain_into(&mut self, inputs: &mut [Block], rng: &mut Rng) {
        let fixed_bits: u32 = self.fixed.iter().map(|lanes| lanes.count_ones()).sum();
        let counterexamples = (self.lanes.len() - self.first_version).max(1);
        // About one flip in each counterexample.
        let rarity = (fixed_bits as usize / counterexamples).max(2).ilog2() as usize;
        for ((block, value), fixed) in inputs.iter_mut().zip(&mut self.values).zip(&mut self.fixed)
        {
            block[0] = *value;
            for word in &mut block[1..BLOCK_WORDS] {
                let flips = if *fixed == 0 { 0 } else { sparse_word(rng, rarity) };
                *word = *value ^ (flips & *fixed | rng.u64(..) & !*fixed);
            }
            (*value, *fixed) = (rng.u64(..), 0);
        }
        (self.lane, self.first_version) = (0, self.lanes.len());
    }

    /// Whether some pattern here tells the sides apart. `xag` may only grow between calls.
    pub(super) fn separate(&mut self, xag: &Xag, Pair(a, b): Pair) -> bool {
        if self.is_empty() {
            return false;
        }
        self.evaluations.resize(xag.num_nodes(), Evaluation::default());
        let later = self.evaluate(xag, b);
        // Lanes that were closed when `a` was last evaluated often suffice, and cost nothing.
        let Evaluation { word, version } = self.evaluations[a.node().index()];
        let closed = if version >= self.first_version { (1 << self.lanes[version]) - 1 } else { 0 };
        (word ^ a.mask() ^ later) & closed != 0 || self.evaluate(xag, a) != later
    }

    fn evaluate(&mut self, xag: &Xag, root: Lit) -> u64 {
        let version = self.lanes.len() - 1;
        self.evaluations[Node::CONSTANT.index()].version = version;
        self.stack.push(root.node());
        while let Some(&node) = self.stack.last() {
            let word = if self.evaluations[node.index()].version == version {
                self.evaluations[node.index()].word
            } else if xag.is_gate(node) {
                let fanins = xag.fanins(node);
                let [x, y] = fanins.map(|fanin| self.evaluations[fanin.node().index()]);
                if x.version != version || y.version != version {
                    self.stack.push(fanins[usize::from(x.version == version)].node());
                    continue;
                }
                let (x, y) = (x.word ^ fanins[0].mask(), y.word ^ fanins[1].mask());
                if xag.is_xor(node) { x ^ y } else { x & y }
            } else {
                self.values[node.index() - 1]
            };
            self.evaluations[node.index()] = Evaluation { word, version };
            self.stack.pop();
        }
        self.evaluations[root.node().index()].word ^ root.mask()
    }
}
