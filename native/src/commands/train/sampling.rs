//! Sampling the sub-miters of one circuit for training.

use fastlec_core::{Obligation, Stop};
use fastrand::Rng;

use crate::commands::paper::virtual_sweep::VirtualSweep;

/// Up to this many inputs, exact simulation is so quick that no forecast is needed.
pub const TOO_FEW_INPUTS: usize = 22;
/// One sub-miter in this many is an easy one, which shows the model the other end of the scale.
const EASY_ODDS: usize = 4;

/// Up to `quota` sub-miters with enough inputs, most of them hard if the circuit has such.
pub fn sample(miter: &Obligation, quota: usize, rng: &mut Rng) -> anyhow::Result<Vec<Obligation>> {
    let mut sweep = VirtualSweep::of(miter, rng, &Stop::default())?;
    let mut candidates = std::mem::take(&mut sweep.candidates);
    rng.shuffle(&mut candidates);
    let mut sample = |is_hard: bool, count: usize| -> Vec<Obligation> {
        let fitting = candidates.iter().filter(|candidate| candidate.is_hard == is_hard);
        let sub_miters = fitting.map(|&candidate| sweep.sub_miter(candidate));
        sub_miters.filter(|one| one.xag.num_inputs() > TOO_FEW_INPUTS).take(count).collect()
    };
    let mut chosen = sample(true, quota - quota / EASY_ODDS);
    let room = (quota - chosen.len()).min(quota.div_ceil(2));
    chosen.extend(sample(false, room));
    Ok(chosen)
}
