//! The yardstick: a plain interpreter with one 64-bit word for each AND node, evaluated in turn.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::Instant;

use fastlec_core::{Lit, Obligation};

/// An AIGER literal: twice the node, plus one if inverted.
type Code = u32;

/// A miter as an and-inverter graph, in which an XOR is three nodes.
pub struct Baseline {
    inputs: usize,
    ands: Vec<[Code; 2]>,
    pairs: Vec<[Code; 2]>,
}

impl Baseline {
    pub fn new(obligation: &Obligation) -> Baseline {
        let xag = &obligation.xag;
        let inputs = xag.num_inputs();
        let (mut ands, mut known) = (Vec::new(), HashMap::new());
        let mut and = |a: Code, b: Code| -> Code {
            *known.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                ands.push([a, b]);
                2 * (inputs + ands.len()) as Code
            })
        };
        let mut codes: Vec<Code> = (0..=inputs as Code).map(|node| 2 * node).collect();
        let code = |codes: &[Code], lit: Lit| {
            codes[lit.node().index()] ^ Code::from(lit.is_complemented())
        };
        let reached = xag.reached_from(obligation.roots());
        for gate in xag.gates() {
            let [a, b] = xag.fanins(gate).map(|fanin| code(&codes, fanin));
            codes.push(if !reached[gate.index()] {
                0
            } else if xag.is_xor(gate) {
                let (both, neither) = (and(a, b), and(a ^ 1, b ^ 1));
                and(both ^ 1, neither ^ 1)
            } else {
                and(a, b)
            });
        }
        let pairs = obligation.pairs.iter().map(|pair| pair.sides().map(|side| code(&codes, side)));
        Baseline { inputs, ands, pairs: pairs.collect() }
    }

    pub fn num_ands(&self) -> usize {
        self.ands.len()
    }

    /// Patterns a second, measured for this long.
    pub fn rate(&self, seconds: f64) -> f64 {
        const ROUNDS_PER_CLOCK_READING: u32 = 64;
        let mut words = vec![0u64; 1 + self.inputs + self.ands.len()];
        let mut rng = fastrand::Rng::with_seed(0);
        let (start, mut patterns) = (Instant::now(), 0.0);
        loop {
            for _ in 0..ROUNDS_PER_CLOCK_READING {
                words[1..=self.inputs].fill_with(|| rng.u64(..));
                black_box(self.differences(&mut words));
                patterns += f64::from(u64::BITS);
            }
            let elapsed = start.elapsed().as_secs_f64();
            if elapsed >= seconds {
                return patterns / elapsed;
            }
        }
    }

    /// The lanes in which a pair differs, given the words of the inputs.
    fn differences(&self, words: &mut [u64]) -> u64 {
        let value = |words: &[u64], code: Code| {
            words[code as usize / 2] ^ u64::from(code & 1).wrapping_neg()
        };
        for (node, &[a, b]) in (1 + self.inputs..).zip(&self.ands) {
            words[node] = value(words, a) & value(words, b);
        }
        self.pairs.iter().fold(0, |any, &[a, b]| any | value(words, a) ^ value(words, b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_computes_the_miter() {
        for seed in 0..50 {
            let obligation = fastlec_oracle::random_obligation(seed, 5, 40);
            let baseline = Baseline::new(&obligation);
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut words = vec![0; 1 + baseline.inputs + baseline.num_ands()];
            words[1..=baseline.inputs].fill_with(|| rng.u64(..));
            let values = obligation.xag.simulate(&words[1..=baseline.inputs]);
            let differences =
                obligation.pairs.iter().map(|pair| pair.0.word(&values) ^ pair.1.word(&values));
            assert_eq!(
                baseline.differences(&mut words),
                differences.fold(0, |any, word| any | word)
            );
        }
    }
}
