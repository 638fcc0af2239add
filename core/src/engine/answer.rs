//! What an engine says about one pair.

use serde::{Deserialize, Serialize};

/// The outcome for one pair.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    /// The two sides agree on every input.
    Proved,
    /// They differ on this assignment, which has one value for each input of the obligation.
    Refuted(Vec<bool>),
    /// Neither was shown.
    GaveUp(Reason),
}

impl Answer {
    /// Whether the pair was proved or refuted.
    pub fn is_settled(&self) -> bool {
        !matches!(self, Answer::GaveUp(_))
    }
}

/// Why a pair was left open.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// The job's effort was spent. More might settle the pair.
    Effort,
    /// The job's memory would not do.
    Memory,
    /// The job was cancelled, timed out, or ended at another pair's counterexample.
    Stopped,
    /// The method does not apply, whatever the effort.
    Unsuited,
    /// The engine or its device misbehaved.
    Fault,
}
