//! The paper's rules, as tables. A row has the forecasts for SAT, BDD and ES on one thread, and
//! then their threads.

use fastlec_core::schedule::allocation::{Allocation, Forecasts, allocate, even, select};

const CUTOFF: f64 = 100.0;
const DENSE: f64 = 0.5;
const SPARSE: f64 = 0.1;

fn on_cpu([search, diagram, enumeration]: [f64; 3], xor_score: f64) -> Forecasts {
    let [search, diagram, enumeration] = [search, diagram, enumeration].map(Some);
    Forecasts { search, diagram, enumeration, device: None, xor_score }
}

fn with_gpu(seconds: [f64; 3], xor_score: f64) -> Forecasts {
    Forecasts { device: Some(seconds[2] / 128.0), ..on_cpu(seconds, xor_score) }
}

fn seats([search, diagram, enumeration]: [usize; 3], device: bool) -> Allocation {
    Allocation { search, diagram, enumeration, device }
}

#[test]
fn one_thread_goes_by_the_xor_score() {
    let table = [
        (on_cpu([1.0, 0.01, 0.1], SPARSE), seats([0, 0, 1], false)),
        (on_cpu([1.0, 0.01, 10.0], DENSE), seats([0, 0, 1], false)),
        (on_cpu([99.0, 0.01, 10.0], SPARSE), seats([1, 0, 0], false)),
        (on_cpu([99.0, 0.01, 151.0], DENSE), seats([1, 0, 0], false)),
        (with_gpu([99.0, 0.01, 1e3], DENSE), seats([0, 0, 0], true)),
        (with_gpu([99.0, 0.01, 1e3], SPARSE), seats([1, 0, 0], false)),
        (with_gpu([99.0, 0.01, 10.0], DENSE), seats([0, 0, 1], false)),
    ];
    for (forecasts, expected) in table {
        assert_eq!(allocate(&forecasts, 1, CUTOFF), expected, "{forecasts:?}");
    }
}

#[test]
fn several_threads_without_a_gpu() {
    let table = [
        (2, [9.0, 1.0, 0.2], [0, 0, 2]),
        (2, [9.0, 99.0, 20.0], [1, 0, 1]),
        (2, [9.0, 1.0, 20.0], [1, 1, 0]),
        (2, [9.0, 5.0, 2.0], [1, 0, 1]),
        (2, [9.0, 99.0, 301.0], [2, 0, 0]),
        (2, [9.0, 1.0, 301.0], [1, 1, 0]),
        // ES takes 0.1 s, and then 10 s on all threads: ρ is a tenth of SAT's seconds.
        (32, [9.0, 1.0, 3.2], [0, 0, 32]),
        (32, [4.9, 1.0, 320.0], [30, 1, 1]),
        (32, [4.9, 99.0, 320.0], [31, 0, 1]),
        (32, [5.0, 4.0, 320.0], [16, 0, 16]),
        (32, [5.0, 3.9, 320.0], [15, 1, 16]),
        (32, [20.0, 1.0, 320.0], [15, 1, 16]),
        (32, [20.1, 1.0, 320.0], [1, 1, 30]),
        (32, [20.1, 99.0, 320.0], [1, 0, 31]),
        // ES is feasible up to 1.5 cutoffs.
        (32, [1e3, 1e3, 4800.0], [1, 0, 31]),
        (32, [1e3, 1e3, 4801.0], [32, 0, 0]),
        (32, [1e3, 1.0, 4801.0], [31, 1, 0]),
        (128, [9.0, 1.0, 12.8], [0, 0, 128]),
        (128, [4.9, 1.0, 1280.0], [126, 1, 1]),
        (128, [10.0, 1.0, 1280.0], [63, 1, 64]),
        (128, [20.1, 1.0, 1280.0], [1, 1, 126]),
        (128, [20.1, 99.0, 1e6], [128, 0, 0]),
    ];
    for (threads, seconds, expected) in table {
        let found = allocate(&on_cpu(seconds, SPARSE), threads, CUTOFF);
        assert_eq!(found, seats(expected, false), "{seconds:?} on {threads}");
    }
}

#[test]
fn several_threads_with_a_gpu() {
    let table = [
        (2, [9.0, 99.0, 1e3], [1, 1, 0], true),
        (2, [9.0, 99.0, 12.0], [1, 0, 1], false),
        (32, [9.0, 99.0, 13.0], [31, 1, 0], true),
        (32, [9.0, 99.0, 12.0], [1, 0, 31], false),
        (32, [9.0, 99.0, 1e6], [32, 0, 0], false),
        (128, [9.0, 99.0, 1e4], [127, 1, 0], true),
        (128, [9.0, 99.0, 12.0], [0, 0, 128], false),
    ];
    for (threads, seconds, expected, device) in table {
        let found = allocate(&with_gpu(seconds, SPARSE), threads, CUTOFF);
        assert_eq!(found, seats(expected, device), "{seconds:?} on {threads}");
    }
}

#[test]
fn the_variants_ignore_the_forecasts_of_sat_and_bdd() {
    for seconds in [[1e-3, 1e6, 50.0], [1e6, 1e-3, 50.0]] {
        assert_eq!(select(&on_cpu(seconds, DENSE), 32, CUTOFF), seats([0, 0, 32], false));
        assert_eq!(select(&on_cpu(seconds, SPARSE), 32, CUTOFF), seats([32, 0, 0], false));
        assert_eq!(even(&on_cpu(seconds, DENSE), 32), seats([15, 1, 16], false));
        assert_eq!(even(&on_cpu(seconds, DENSE), 2), seats([1, 0, 1], false));
    }
}

#[test]
fn no_rule_hands_out_more_threads_than_there_are_or_any_to_a_missing_engine() {
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..20_000 {
        let [search, diagram, enumeration, device] =
            [(); 4].map(|()| (rng.u8(..4) > 0).then(|| 10f64.powf(8.0 * rng.f64() - 3.0)));
        let forecasts = Forecasts { search, diagram, enumeration, device, xor_score: rng.f64() };
        let threads = rng.usize(1..6);
        let (learned, selected) =
            (allocate(&forecasts, threads, CUTOFF), select(&forecasts, threads, CUTOFF));
        for given in [learned, selected, even(&forecasts, threads)] {
            let seats = [given.search, given.diagram, given.enumeration];
            assert!(seats.iter().sum::<usize>() <= threads, "{forecasts:?} on {threads}");
            let mut claims = seats.into_iter().zip([search, diagram, enumeration]);
            assert!(claims.all(|(seats, forecast)| seats == 0 || forecast.is_some()));
            assert!(!given.device || device.is_some());
        }
    }
}
