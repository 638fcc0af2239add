//! Proving a miter.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::engine::{Answer, Job, Obligation};
use crate::host::Host;
use crate::options::Options;
use crate::schedule::{Resources, race};

/// What a run established.
#[derive(Clone, Debug)]
pub struct Proof {
    /// An answer for each pair of the miter.
    pub answers: Vec<Answer>,
    /// How the work went.
    pub statistics: Statistics,
}

/// Counts of what a run did.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Passes over the open candidates.
    pub rounds: u32,
    /// Obligations sent to the engines.
    pub obligations: u64,
    /// Candidate pairs told apart by a counterexample.
    pub refinements: u64,
    /// Pairs proved, by engine.
    pub proved_by: BTreeMap<String, u64>,
}

/// Answers each pair of `miter`. The caller has applied `options.threads` and `options.engines`
/// to `host`.
pub async fn prove(miter: &Obligation, options: &Options, host: &Host<'_>) -> Proof {
    let cone = miter.xag.cone(&miter.roots());
    let leaves = cone.leaves.clone();
    let mut job = Job::new(Obligation::from_cone(cone));
    job.first_refutation_ends = !options.all_outputs;
    job.seed = options.seed;
    job.stop = host.stop.until(&host.clock, options.timeout.unwrap_or(f64::INFINITY));
    let resources = Resources { threads: host.threads, cutoff: f64::INFINITY, attempt: 0 };
    let plan = host.scheduler.plan(&job.obligation, &host.registry, resources);
    let lift = |answer| match answer {
        Answer::Refuted(values) => {
            let mut assignment = vec![false; miter.xag.num_inputs()];
            for (leaf, value) in leaves.iter().zip(values) {
                assignment[leaf.index() - 1] = value;
            }
            Answer::Refuted(assignment)
        }
        other => other,
    };
    let settlements = race(&host.registry, &plan, &job).await;
    Proof {
        answers: settlements.into_iter().map(|best| lift(best.answer)).collect(),
        statistics: Statistics::default(),
    }
}
