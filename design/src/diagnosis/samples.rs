//! Simulating both designs on the counterexamples, their neighbours and random patterns.

use fastrand::Rng;

use crate::Miter;
use crate::replay::{Replay, broadcast};
use fastlec_core::xag::Lit;

const WORDS: usize = 4;
/// The gates to simulate, summed over the rounds.
const BUDGET: usize = 100_000;
const MAX_ROUNDS: usize = 16;

pub(crate) struct Samples {
    /// For each point, whether some pattern made it differ.
    pub differs: Vec<bool>,
    /// A word for each input of the miter, of 64 patterns that all fail. Some may repeat.
    pub(super) failing: Vec<[u64; 1]>,
    /// For each node of each design, a hash of its values. That of the complement is its inverse.
    signatures: [Vec<u64>; 2],
}

impl Samples {
    pub fn take(miter: &Miter, counterexamples: &[Vec<bool>]) -> Samples {
        let mut replay = Replay::<WORDS>::new(miter);
        let mut samples = Samples {
            differs: vec![false; miter.points.len()],
            failing: counterexamples[0].iter().map(|&value| [broadcast(value)]).collect(),
            signatures: replay.blocks.each_ref().map(|blocks| vec![0; blocks.len()]),
        };
        let nodes = replay.blocks[0].len() + replay.blocks[1].len();
        let rounds = (BUDGET * super::patience(miter) / nodes).clamp(1, MAX_ROUNDS);
        let (mut rng, mut kept) = (Rng::with_seed(0), 1);
        for round in 0..rounds {
            let inputs = patterns(&counterexamples[round % counterexamples.len()], &mut rng);
            replay.run(miter, &inputs);
            // Far patterns first: they tell more signals apart than the neighbours do.
            for word in (0..WORDS).rev() {
                let mut lanes = 0;
                for (point, differs) in miter.points.iter().zip(&mut samples.differs) {
                    let failures = replay.failures(point, word);
                    *differs |= failures != 0;
                    lanes |= failures;
                }
                for lane in (0..64).filter(|lane| lanes >> lane & 1 == 1).take(32.min(64 - kept)) {
                    for ([failing], input) in samples.failing.iter_mut().zip(&inputs) {
                        *failing = *failing & !(1 << kept) | (input[word] >> lane & 1) << kept;
                    }
                    kept += 1;
                }
            }
            samples.absorb(&replay, round == 0);
        }
        samples
    }

    fn absorb(&mut self, replay: &Replay<WORDS>, is_first: bool) {
        for (signatures, blocks) in self.signatures.iter_mut().zip(&replay.blocks) {
            for (signature, block) in signatures.iter_mut().zip(blocks) {
                // The lowest bit is the node's value on the first pattern, which fixes its phase.
                let phase = broadcast(if is_first { block[0] } else { *signature } & 1 == 1);
                let mix = |hash: u64, word: &u64| {
                    let product =
                        u128::from(hash ^ word ^ phase ^ 0x243f_6a88) * 0x9e37_79b9_7f4a_7c15;
                    product as u64 ^ (product >> 64) as u64
                };
                let earlier = if is_first { 0 } else { *signature ^ phase };
                *signature = block.iter().fold(earlier, mix) << 1 ^ phase;
            }
        }
    }

    /// Equal for two literals that agreed on every pattern, and all but certainly for no others.
    pub(super) fn signature(&self, side: usize, lit: Lit) -> u64 {
        self.signatures[side][lit.node().index()] ^ lit.mask()
    }
}

/// Words that flip one input of `centre`, an eighth of them, a quarter, and half. The very first
/// pattern is `centre` itself.
fn patterns(centre: &[bool], rng: &mut Rng) -> Vec<[u64; WORDS]> {
    let mut inputs = Vec::with_capacity(centre.len());
    for &value in centre {
        let [a, b, c, d, e, f] = std::array::from_fn(|_| rng.u64(..));
        inputs.push([0, a & b & c, d & e, f].map(|flips| flips ^ broadcast(value)));
    }
    for lane in (1..64).filter(|_| !centre.is_empty()) {
        inputs[rng.u32(..centre.len() as u32) as usize][0] ^= 1 << lane;
    }
    inputs
}
