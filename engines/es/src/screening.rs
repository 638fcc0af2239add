//! Refuting the plainly different pairs on random patterns, before anything is compiled for them.

use fastlec_core::{Answer, Obligation};

const WORDS: usize = 8;

/// Enters a counterexample for each pair that differs on one of a few hundred random patterns.
pub(crate) fn screen(obligation: &Obligation, seed: u64, answers: &mut [Answer]) {
    let xag = &obligation.xag;
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut values = vec![[0; WORDS]; xag.num_nodes()];
    for input in xag.inputs() {
        values[input.node().index()] = std::array::from_fn(|_| rng.u64(..));
    }
    xag.simulate_blocks(&mut values);
    for (answer, pair) in answers.iter_mut().zip(&obligation.pairs) {
        let difference = |word: usize| {
            let [a, b] = pair.sides().map(|side| values[side.node().index()][word] ^ side.mask());
            a ^ b
        };
        if let Some(word) = (0..WORDS).find(|&word| difference(word) != 0) {
            let lane = difference(word).trailing_zeros();
            let bits =
                xag.inputs().map(|input| values[input.node().index()][word] >> lane & 1 == 1);
            *answer = Answer::Refuted(bits.collect());
        }
    }
}
