//! A virtual sweep: it merges each candidate pair as though it were proved, and so finds the
//! sub-miters that a real one would have to prove, without proving them.

use std::collections::HashMap;

use anyhow::Context;
use fastlec_core::engine::{Finding, Search};
use fastlec_core::{ConeWalker, Engine, Lit, Obligation, Pair, Stop, Xag};
use fastlec_sat::Sat;
use fastrand::Rng;

/// The earlier members of its class that a node is compared with.
const RIVALS: usize = 4;
const WORDS_OF_PATTERNS: usize = 240;

/// A pair that the sweep merged.
#[derive(Clone, Copy)]
pub struct Candidate {
    pair: Pair,
    /// Whether a few conflicts left it undecided.
    #[cfg_attr(not(feature = "tools"), expect(dead_code, reason = "only training reads it"))]
    pub is_hard: bool,
}

pub struct VirtualSweep {
    merged: Xag,
    /// In topological order.
    pub candidates: Vec<Candidate>,
    walker: ConeWalker,
}

impl VirtualSweep {
    /// Sweeps `miter`, or as much of it as comes before `stop` fires.
    pub fn of(miter: &Obligation, rng: &mut Rng, stop: &Stop) -> anyhow::Result<VirtualSweep> {
        let mut session = Sat::default().session().context("SAT has no incremental solver")?;
        let source = miter.xag.cone(&miter.roots()).xag;
        let signatures = signatures(&source, rng);
        let mut merged = Xag::new(source.num_inputs());
        let (mut copies, mut candidates): (Vec<Lit>, _) = (Vec::new(), Vec::new());
        let mut classes: HashMap<u64, Vec<Lit>> = HashMap::new();
        for node in source.nodes().take_while(|_| !stop.is_requested()) {
            let (hash, phase) = signatures[node.index()];
            let is_gate = source.is_gate(node);
            let copy = if is_gate { merged.copy_gate(&source, node, &copies) } else { node.lit() };
            let (own, class) = (copy ^ phase, classes.entry(hash).or_default());
            let is_known = class.contains(&own);
            let mut rivals = class.iter().take(if is_known { 0 } else { RIVALS });
            let found = rivals.find_map(|&rival| {
                let pair = Pair(rival, own);
                match session.compare(&merged, pair, Search::Brief, stop) {
                    Finding::Differ(_) => None,
                    finding => Some(Candidate { pair, is_hard: finding == Finding::Undecided }),
                }
            });
            copies.push(found.map_or(copy, |candidate| candidate.pair.0 ^ phase));
            candidates.extend(found);
            if found.is_none() && !is_known {
                class.push(own);
            }
        }
        Ok(VirtualSweep { merged, candidates, walker: ConeWalker::default() })
    }

    /// The cones of a candidate's two sides, with all earlier candidates merged.
    pub fn sub_miter(&mut self, candidate: Candidate) -> Obligation {
        Obligation::from_cone(self.walker.extract(&self.merged, &candidate.pair.sides(), |_| false))
    }
}

/// For each node, a hash of its values up to complement, and its value on the first pattern.
fn signatures(xag: &Xag, rng: &mut Rng) -> Vec<(u64, bool)> {
    let mut signatures = vec![(0u64, false); xag.num_nodes()];
    for round in 0..WORDS_OF_PATTERNS {
        // Biased patterns reach the long carries that uniform ones miss.
        let pattern = |_| {
            let rare = (0..=round % 4).fold(u64::MAX, |word, _| word & rng.u64(..));
            if round % 8 < 4 { rare } else { !rare }
        };
        let words = xag.simulate(&(0..xag.num_inputs()).map(pattern).collect::<Vec<u64>>());
        for ((hash, phase), word) in signatures.iter_mut().zip(words) {
            *phase |= round == 0 && word & 1 == 1;
            let word = if *phase { !word } else { word };
            *hash = (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
    }
    signatures
}
