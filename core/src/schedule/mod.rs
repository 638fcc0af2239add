//! Sharing threads among engines. A schedule changes the time of a run, never its verdict.

mod race;

use serde::{Deserialize, Serialize};

use crate::engine::{Obligation, Registry};

pub use race::{Settlement, race};

/// One engine's forecast for an obligation, and the threads that it gets.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Share {
    /// The engine's name.
    pub engine: String,
    /// The seconds that it is expected to need on one thread.
    pub seconds: f64,
    /// Its threads; none if it sits this one out.
    pub threads: usize,
}

/// Who runs an obligation.
#[derive(Clone, Default, PartialEq, Debug, Serialize, Deserialize)]
pub struct Plan {
    /// A share for each engine that can take the obligation.
    pub shares: Vec<Share>,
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

/// Makes a [`Plan`] for each obligation.
#[derive(Clone, Default)]
pub struct Scheduler {}

impl Scheduler {
    /// Gives a thread each to the engines that expect to be fastest, and the rest to the first.
    pub fn plan(&self, obligation: &Obligation, registry: &Registry, resources: Resources) -> Plan {
        let mut shares: Vec<Share> = registry
            .engines()
            .iter()
            .filter_map(|engine| {
                Some(Share {
                    engine: engine.name().to_owned(),
                    seconds: engine.estimate(obligation)?,
                    threads: 0,
                })
            })
            .collect();
        shares.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let racers = shares.len().min(resources.threads);
        for (rank, share) in shares.iter_mut().take(racers).enumerate() {
            share.threads = 1 + if rank == 0 { resources.threads - racers } else { 0 };
        }
        Plan { shares }
    }
}
