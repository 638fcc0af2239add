//! What each back end is expected to cost. The constants were fitted on one core of an AMD EPYC
//! (Zen 3; Zen 5 for AVX-512); they are nominal, so that the same job always gets the same treatment.

use fastlec_program::{Ranking, Shape};

use crate::backend::Backend;

const NANOSECOND: f64 = 1e-9;

/// Up to this many inputs, simulating the graph as it stands beats compiling it.
pub(crate) const DIRECT_INPUTS: usize = 14;

/// The seconds that simulating a graph as it stands takes.
pub(crate) fn direct_seconds(inputs: usize, gates: usize) -> f64 {
    let rounds = (inputs.saturating_sub(9) as f64).exp2();
    (500.0 + gates as f64 * (4.0 + 6.0 * rounds)) * NANOSECOND
}

/// A back end's costs, in nanoseconds.
struct Rates {
    /// To load any program.
    fixed: f64,
    /// To compile one gate.
    compile: f64,
    /// To evaluate one gate on one slot's lanes.
    evaluate: f64,
}

impl Rates {
    fn of(backend: Backend) -> Rates {
        let (fixed, compile, evaluate) = match backend {
            Backend::Interpreter if Backend::Avx512.is_available() => (5e3, 90.0, 3.0),
            Backend::Interpreter if Backend::Avx2.is_available() => (5e3, 130.0, 6.5),
            Backend::Interpreter => (5e3, 130.0, 13.0),
            Backend::Simd128 => (2e6, 3000.0, 0.25),
            // NEON has not been timed. An instruction is taken to cost what one of AVX2 does.
            Backend::Avx2 | Backend::Neon => (30e3, 150.0, 0.17),
            Backend::Avx512 => (30e3, 300.0, 0.1),
        };
        Rates { fixed, compile, evaluate }
    }
}

/// How a pass is to be run, and what that should take on one thread.
#[derive(Clone, Copy)]
pub(crate) struct Forecast {
    pub backend: Backend,
    pub shape: Shape,
    pub set_up_seconds: f64,
    pub run_seconds: f64,
}

impl Forecast {
    pub fn new(backend: Backend, ranking: &Ranking, patterns: f64) -> Forecast {
        let rates = Rates::of(backend);
        let lanes = backend.lane_inputs();
        let steps = (patterns / f64::from(1u32 << lanes)).max(1.0);
        Forecast {
            backend,
            shape: Shape { lanes, looped: usize::MAX },
            set_up_seconds: (rates.fixed + rates.compile * ranking.gates() as f64) * NANOSECOND,
            run_seconds: steps * (ranking.gates_per_step() + 10.0) * rates.evaluate * NANOSECOND,
        }
    }

    /// The forecast of the back end that should finish first.
    pub fn best(ranking: &Ranking, patterns: f64) -> Forecast {
        let forecast = |backend| Forecast::new(backend, ranking, patterns);
        Backend::available().map(forecast).fold(forecast(Backend::Interpreter), |best, other| {
            if other.seconds(1) < best.seconds(1) { other } else { best }
        })
    }

    pub fn seconds(&self, threads: usize) -> f64 {
        self.set_up_seconds + self.run_seconds / threads.max(1) as f64
    }
}
