//! The miter and the options of each seed.

use fastlec::{Obligation, Options, Schedule};
use fastlec_core::generate::{Arithmetic, Bug, Circuit, Multiplier, Operation, random_logic};
use fastlec_oracle::random_obligation;
use fastrand::Rng;

const ENGINES: [&str; 4] = ["sat", "bdd", "es", "algebra"];
/// One case in so many runs on the GPU engine alone, whose start takes longer than a whole case.
const GPU_ODDS: u32 = 300;
/// Far above what any case needs. It turns a hang into a failure.
const TIMEOUT: f64 = 60.0;

pub fn case(seed: u64) -> (Obligation, Options) {
    let mut rng = Rng::with_seed(seed);
    (miter(&mut rng), options(&mut rng))
}

fn miter(rng: &mut Rng) -> Obligation {
    let [gold, mut revised] = match rng.u8(..4) {
        0 => return random_obligation(rng.u64(..), rng.usize(2..=16), rng.usize(5..90)),
        1 => {
            let logic = random_logic(rng.usize(20..200), rng.u64(..));
            [logic.restructured(rng.u64(..)), logic]
        }
        _ => arithmetic(rng),
    };
    if rng.bool() {
        revised = revised.restructured(rng.u64(..)).shuffled(rng.u64(..));
    }
    let bug = [None, None, None, Some(Bug::Rare), Some(Bug::Rare), Some(Bug::Gate)][rng.usize(..6)];
    gold.miter(&bug.and_then(|bug| revised.with_bug(bug, rng.u64(..))).unwrap_or(revised))
}

fn arithmetic(rng: &mut Rng) -> [Circuit; 2] {
    let (operation, widest) = [
        (Operation::Add, 8),
        (Operation::Multiply, 5),
        (Operation::Truncated, 7),
        (Operation::Square, 8),
        (Operation::MultiplyAdd, 4),
    ][rng.usize(..5)];
    let function = Arithmetic { operation, width: rng.usize(2..=widest), signed: rng.bool() };
    let architectures = Vec::from_iter(Multiplier::all());
    [(); 2].map(|()| function.circuit(*rng.choice(&architectures).unwrap()))
}

fn options(rng: &mut Rng) -> Options {
    let mut options = Options::default();
    let chosen = ENGINES.into_iter().filter(|_| rng.u8(..5) < 2);
    options.engines = chosen.map(str::to_owned).collect();
    if rng.u32(..GPU_ODDS) == 0 && cfg!(target_os = "linux") {
        options.engines = vec!["gpu".to_owned()];
    }
    options.schedule = [Schedule::Learned, Schedule::Select, Schedule::Even][rng.usize(..3)];
    options.threads = [1, 1, 2, 3, 4, 8][rng.usize(..6)].try_into().ok();
    (options.no_sweep, options.all_outputs) = (rng.u8(..3) == 0, rng.bool());
    (options.seed, options.timeout) = (rng.u64(..), Some(TIMEOUT));
    // It may never end by itself, and is not expected to.
    if options.engines == ["algebra"] {
        options.timeout = Some(0.05);
    }
    options
}
