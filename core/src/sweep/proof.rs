//! What a run established about each pair of a miter.
//!
//! One input often refutes thousands of outputs, so an outcome refers to its counterexample and
//! does not hold it.

use super::Statistics;
use crate::engine::{Answer, Reason};
use crate::xag::Node;

/// What a run established.
#[derive(Clone, Debug)]
pub struct Proof {
    /// An outcome for each pair of the miter.
    pub outcomes: Vec<Outcome>,
    pub(super) patterns: Patterns,
    /// How the work went.
    pub statistics: Statistics,
    /// The nodes that a word-level engine has proved equal to others, ascending.
    #[doc(hidden)]
    pub in_words: Vec<Node>,
    /// The nodes below open pairs that only one circuit has, ascending.
    #[doc(hidden)]
    pub unmatched: Vec<Node>,
}

/// The result for one pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The two sides agree on every input.
    Proved,
    /// They differ on the counterexample with this number.
    Refuted(usize),
    /// Neither was shown.
    GaveUp(Reason),
}

/// Counterexamples, 64 to a word.
#[derive(Clone, Debug, Default)]
pub(super) struct Patterns {
    /// For each 64, a word for each input.
    batches: Vec<Vec<u64>>,
    count: usize,
}

impl Patterns {
    /// Adds one, and returns its number.
    pub(super) fn add(&mut self, values: impl ExactSizeIterator<Item = bool>) -> usize {
        let (batch, lane) = (self.count / 64, self.count % 64);
        self.batches.resize_with(batch + 1, || vec![0; values.len()]);
        for (word, value) in self.batches[batch].iter_mut().zip(values) {
            *word |= u64::from(value) << lane;
        }
        self.count += 1;
        self.count - 1
    }
}

impl Proof {
    /// Each counterexample, as a value for each input.
    pub fn counterexamples(&self) -> impl ExactSizeIterator<Item = Vec<bool>> {
        (0..self.patterns.count).map(|number| self.counterexample(number))
    }

    /// The counterexamples from `64 * batch` on, as a word for each input.
    pub fn pattern_words(&self, batch: usize) -> &[u64] {
        &self.patterns.batches[batch]
    }

    /// The outcomes as an engine would give them, each with its own counterexample.
    pub fn answers(&self) -> Vec<Answer> {
        let answer = |outcome: &Outcome| match *outcome {
            Outcome::Proved => Answer::Proved,
            Outcome::Refuted(number) => Answer::Refuted(self.counterexample(number)),
            Outcome::GaveUp(reason) => Answer::GaveUp(reason),
        };
        self.outcomes.iter().map(answer).collect()
    }

    fn counterexample(&self, number: usize) -> Vec<bool> {
        self.pattern_words(number / 64).iter().map(|word| word >> (number % 64) & 1 == 1).collect()
    }
}
