//! Every back end against brute force, and the engine's side of the contract.

use fastlec_core::generate::{Arithmetic, Bug, Operation};
use fastlec_core::{Answer, Engine, Job, Lit, Obligation, Pair, Reason, Xag};
use fastlec_es::{Backend, Simulator};
use fastlec_oracle::{assert_answers, random_obligation};

fn engines() -> Vec<Simulator> {
    let forced = Backend::available().filter_map(Simulator::with_backend);
    forced.chain([Simulator::default()]).collect()
}

fn solve(engine: &Simulator, job: &Job) -> Vec<Answer> {
    pollster::block_on(engine.solve(job))
}

fn bits(value: u64, inputs: usize) -> Vec<bool> {
    (0..inputs).map(|input| value >> input & 1 == 1).collect()
}

/// The parity of some inputs, summed from either end, with one side wrong on `needle` alone.
fn parity_pair(xag: &mut Xag, inputs: &[Lit], needle: Option<u64>) -> Pair {
    let forwards = inputs.iter().fold(Lit::FALSE, |sum, &input| xag.xor(sum, input));
    let backwards = inputs.iter().rfold(Lit::FALSE, |sum, &input| xag.xor(sum, input));
    let fault = needle.map_or(Lit::FALSE, |needle| {
        let wanted = inputs.iter().zip(bits(needle, inputs.len()));
        wanted.fold(Lit::TRUE, |cube, (&input, value)| xag.and(cube, input ^ !value))
    });
    Pair(forwards, xag.xor(backwards, fault))
}

fn parities(inputs: usize, needles: impl IntoIterator<Item = Option<u64>>) -> Job {
    let mut xag = Xag::new(inputs);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let pairs = needles.into_iter().map(|needle| parity_pair(&mut xag, &inputs, needle)).collect();
    Job::new(Obligation::new(xag, pairs))
}

#[test]
fn every_back_end_agrees_with_brute_force() {
    for seed in 0..400 {
        let gates = [8, 60, 300, 2500][seed as usize % 4];
        let mut job = Job::new(random_obligation(seed, 1 + seed as usize % 17, gates));
        job.threads = 1 + seed as usize % 3;
        for engine in engines() {
            assert_answers(&job.obligation, &solve(&engine, &job), &format!("{seed} {engine:?}"));
        }
    }
}

#[test]
#[cfg(all(target_arch = "aarch64", unix))]
fn an_arm_processor_has_generated_code() {
    assert_eq!(Vec::from_iter(Backend::available()), [Backend::Interpreter, Backend::Neon]);
}

/// These are too wide for brute force, and have many stages.
#[test]
fn generated_code_agrees_with_the_interpreter() {
    let interpreter = Simulator::with_backend(Backend::Interpreter).unwrap();
    let product = Arithmetic::unsigned(Operation::Multiply, 10);
    let [gold, revised] = ["plain-array-ripple", "booth4-dadda-koggestone"]
        .map(|name| product.circuit(name.parse().unwrap()));
    let faulty = (0..6).map(|seed| revised.with_bug(Bug::Rare, seed).unwrap());
    for (position, circuit) in [revised.clone()].into_iter().chain(faulty).enumerate() {
        let job = Job::new(gold.miter(&circuit));
        let proved = |engine: &Simulator| {
            Vec::from_iter(solve(engine, &job).into_iter().map(|answer| answer == Answer::Proved))
        };
        let expected = proved(&interpreter);
        assert_eq!(expected.contains(&false), position > 0);
        for engine in engines() {
            assert_eq!(proved(&engine), expected, "circuit {position}, {engine:?}");
        }
    }
}

/// The frame is beyond the offsets in Arm's instructions, and the code beyond its short branches.
#[test]
fn a_frame_far_larger_than_the_registers_is_addressed_rightly() {
    let mut xag = Xag::new(14);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut signals: Vec<Lit> = xag.inputs().collect();
    while signals.len() < 6000 {
        let [a, b, c] = [0; 3].map(|_| signals[rng.usize(..signals.len())] ^ rng.bool());
        let product = xag.and(a, b);
        signals.push(xag.xor(product, c));
    }
    let pairs = [None, Some(0x1234)].map(|needle| {
        let Pair(a, b) = parity_pair(&mut xag, &signals, None);
        let Pair(c, d) = parity_pair(&mut xag, &signals[..14], needle);
        Pair(xag.xor(a, c), xag.xor(b, d))
    });
    let job = Job::new(Obligation::new(xag, pairs.to_vec()));
    for engine in engines() {
        assert_eq!(solve(&engine, &job), [Answer::Proved, Answer::Refuted(bits(0x1234, 14))]);
    }
}

#[test]
fn constants_and_inputs_may_be_sides() {
    let xag = Xag::new(2);
    let sides = [Lit::FALSE, Lit::TRUE, xag.input(0), !xag.input(0), xag.input(1)];
    for pair in sides.iter().flat_map(|&a| sides.map(|b| Pair(a, b))) {
        let job = Job::new(Obligation::new(xag.clone(), vec![pair]));
        for engine in engines() {
            assert_answers(&job.obligation, &solve(&engine, &job), &format!("{pair:?} {engine:?}"));
        }
    }
}

#[test]
fn a_single_failing_input_of_two_to_the_32_is_found() {
    // An emulated processor would take minutes for all of them.
    let inputs = if std::env::var_os("FASTLEC_EMULATED").is_some() { 25 } else { 32 };
    for needle in [0, 0x9E37_79B9, u64::MAX] {
        let mut job = parities(inputs, [Some(needle)]);
        job.threads = 2;
        for engine in engines() {
            assert_eq!(solve(&engine, &job), [Answer::Refuted(bits(needle, inputs))], "{engine:?}");
        }
    }
}

#[test]
fn refuted_pairs_drop_out_and_the_rest_go_on() {
    let needles =
        (0..1500u64).map(|pair| (pair % 3 > 0).then_some(pair * 2_654_435_761 % (1 << 21)));
    let answer =
        |needle: Option<u64>| needle.map_or(Answer::Proved, |at| Answer::Refuted(bits(at, 21)));
    let expected: Vec<Answer> = needles.clone().map(answer).collect();
    let mut job = parities(21, needles);
    job.threads = 2;
    for engine in engines() {
        assert!(solve(&engine, &job) == expected, "{engine:?}");
    }
}

#[test]
fn the_first_refutation_can_end_a_job() {
    let mut job = parities(60, [None, Some(0)]);
    job.first_refutation_ends = true;
    for engine in engines() {
        assert_eq!(
            solve(&engine, &job),
            [Answer::GaveUp(Reason::Stopped), Answer::Refuted(bits(0, 60))]
        );
    }
}

#[test]
fn each_pair_pays_only_for_its_own_support() {
    let mut xag = Xag::new(120);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let mut pairs = vec![parity_pair(&mut xag, &inputs[..60], Some(0))];
    pairs.extend(inputs.chunks(20).map(|part| parity_pair(&mut xag, part, None)));
    pairs.push(parity_pair(&mut xag, &inputs[95..115], Some(77)));
    let job = Job::new(Obligation::new(xag, pairs));
    for engine in engines() {
        let answers = solve(&engine, &job);
        assert_eq!(answers[0], Answer::Refuted(vec![false; 120]));
        assert_eq!(answers[1..7], [const { Answer::Proved }; 6]);
        let Answer::Refuted(at) = &answers[7] else { panic!("{:?}", answers[7]) };
        assert_eq!(at[95..115], bits(77, 20));
    }
}

#[test]
fn a_hopeless_job_is_declined() {
    let engine = Simulator::default();
    let mut job = parities(60, [None]);
    job.effort = 10.0;
    assert!(engine.estimate(&job.obligation).is_some_and(|seconds| seconds > 1e4));
    assert_eq!(solve(&engine, &job), job.give_up(Reason::Effort));
    for inputs in [65, 200] {
        let job = parities(inputs, [None]);
        assert_eq!(engine.estimate(&job.obligation), None);
        assert_eq!(solve(&engine, &job), job.give_up(Reason::Unsuited));
    }
}

#[test]
fn a_stopped_job_proves_nothing() {
    use std::sync::atomic::{AtomicU32, Ordering};
    for engine in engines() {
        let polls = AtomicU32::new(0);
        let clock: fastlec_core::Clock =
            std::sync::Arc::new(move || polls.fetch_add(1, Ordering::Relaxed).into());
        let mut job = parities(64, [None]);
        (job.threads, job.stop) = (2, job.stop.until(&clock, 10.0));
        assert_eq!(solve(&engine, &job), job.give_up(Reason::Stopped));
    }
}
