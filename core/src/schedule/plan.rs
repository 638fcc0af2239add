//! Who runs an obligation, on how many threads, in what order and for how long.

use serde::{Deserialize, Serialize};

/// One engine's forecast for an obligation, and the threads that it gets.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Share {
    /// The engine's name.
    pub engine: String,
    /// The seconds that it is expected to need on one thread.
    pub seconds: f64,
    /// Its threads in its first turn; none if it sits this one out.
    pub threads: usize,
}

/// One engine's part in a turn.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The engine's name.
    pub engine: String,
    /// Its threads.
    pub threads: usize,
    /// Its nominal seconds on each thread, where they are not simply the job's.
    pub effort: Option<f64>,
}

/// Who runs an obligation.
#[derive(Clone, Default, PartialEq, Debug, Serialize, Deserialize)]
pub struct Plan {
    /// A share for each engine that can take the obligation, the fastest forecast first.
    pub shares: Vec<Share>,
    /// The runs of one turn race each other, and the next turn gets the pairs that they leave
    /// open. Without any turns, all shares that have threads race once with the job's effort.
    #[serde(default)]
    pub turns: Vec<Vec<Run>>,
}

impl Plan {
    pub(super) fn turns_or_shares(&self) -> Vec<Vec<Run>> {
        if !self.turns.is_empty() {
            return self.turns.clone();
        }
        let running = self.shares.iter().filter(|share| share.threads > 0);
        let run = |share: &Share| Run {
            engine: share.engine.clone(),
            threads: share.threads,
            effort: None,
        };
        vec![running.map(run).collect()]
    }
}

/// What there is to share.
#[derive(Clone, Copy, Debug)]
pub struct Resources {
    /// CPU threads.
    pub threads: usize,
    /// The nominal seconds after which the attempt is given up; possibly infinite.
    pub cutoff: f64,
    /// How many times these pairs have come back unsettled.
    pub attempt: u32,
}
