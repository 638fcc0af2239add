//! Timing an enumerating engine on a small multiplier, to correct its estimates for this machine.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::engine::{Answer, Engine, Job};
use crate::generate::{Arithmetic, Multiplier, Operation};
use crate::stop::Clock;

/// The least estimate, in seconds, that makes a probe long enough to time.
const PROBE: f64 = 0.015;
/// A probe is cut off after this many times its estimate, and a correction never exceeds it.
const LARGEST_CORRECTION: f64 = 16.0;

/// Whether a probe would pay: the run is long beside it, and near enough to being chosen.
pub fn matters(seconds: f64, cutoff: f64) -> bool {
    seconds.min(cutoff) >= 30.0 * PROBE && seconds <= LARGEST_CORRECTION * cutoff
}

pub struct Calibration {
    clock: Clock,
    known: Mutex<BTreeMap<String, f64>>,
}

impl Calibration {
    pub fn new(clock: Clock) -> Calibration {
        Calibration { clock, known: Mutex::default() }
    }

    /// The real seconds that the engine takes for each second that it estimates.
    pub fn slowness(&self, engine: &dyn Engine) -> f64 {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(engine.name().to_owned()).or_insert_with(|| self.probe(engine).unwrap_or(1.0))
    }

    fn probe(&self, engine: &dyn Engine) -> Option<f64> {
        let (gold, revised) = (Multiplier::all().next()?, Multiplier::all().last()?);
        let (mut job, estimate) = (10..=20).find_map(|width| {
            let product = Arithmetic::unsigned(Operation::Multiply, width);
            let miter = product.circuit(gold).miter(&product.circuit(revised));
            let estimate = engine.estimate(&miter).filter(|&seconds| seconds >= PROBE)?;
            Some((Job::new(miter), estimate))
        })?;
        // The first run may pay for starting a device, so it counts only if it is the faster.
        let runs = (0..2).filter_map(|_| {
            let start = (self.clock)();
            job.stop =
                crate::Stop::default().until(&self.clock, start + LARGEST_CORRECTION * estimate);
            let answers = pollster::block_on(engine.solve(&job));
            let ran = job.stop.is_requested() || answers.iter().all(Answer::is_settled);
            ran.then(|| (self.clock)() - start)
        });
        let seconds = runs.min_by(f64::total_cmp)?;
        Some((seconds / estimate).clamp(1.0 / LARGEST_CORRECTION, LARGEST_CORRECTION))
    }
}
