//! Cubes, their jobs, and the search that shares them among threads.

use fastlec_core::generate::{Arithmetic, Bug, Circuit, Operation};
use fastlec_core::{Engine, Job, Lit, Obligation, Stop};
use fastlec_oracle::{assert_answers, brute_force, random_obligation};
use fastlec_sat::cubes::{CubeJob, CubeOutcome, Partitioner, Splitting, replay};
use fastlec_sat::{Backend, Sat};

fn multiplier(width: usize, architecture: &str) -> Circuit {
    Arithmetic::unsigned(Operation::Multiply, width).circuit(architecture.parse().unwrap())
}

fn multiplier_miter(width: usize) -> Obligation {
    multiplier(width, "plain-array-ripple").miter(&multiplier(width, "booth4-dadda-koggestone"))
}

fn solve_elsewhere(job: &CubeJob) -> CubeOutcome {
    let received: CubeJob = serde_json::from_str(&serde_json::to_string(job).unwrap()).unwrap();
    received.run(f64::INFINITY, &Stop::default()).0
}

/// Whether `assignment` satisfies the cube and tells some pair apart.
fn hits(obligation: &Obligation, partitioner: &Partitioner, cube: &[Lit], at: &[bool]) -> bool {
    partitioner.xag().evaluate(at, cube).into_iter().all(|holds| holds)
        && obligation.pairs.iter().any(|&pair| obligation.is_counterexample(pair, at))
}

#[test]
fn a_simplified_cube_has_a_counterexample_exactly_if_brute_force_finds_one() {
    let mut outcomes = [0; 2];
    for seed in 0..400 {
        let obligation = random_obligation(seed, 6, 40);
        let inputs = obligation.xag.num_inputs();
        let partitioner = Sat::default().partitioner(&obligation, seed);
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut literal = |_| rng.choice(partitioner.xag().nodes()).unwrap().lit() ^ rng.bool();
        let cube: Vec<Lit> = (0..seed % 4).map(&mut literal).collect();
        let hits = |at: Vec<bool>| hits(&obligation, &partitioner, &cube, &at);
        let expected =
            (0..1 << inputs).any(|n| hits((0..inputs).map(|i| n >> i & 1 == 1).collect()));
        match partitioner.job(&cube).as_ref().map_or(CubeOutcome::Unsatisfiable, solve_elsewhere) {
            CubeOutcome::Satisfiable(set) => {
                assert!(hits((0..inputs).map(|input| set.contains(&input)).collect()), "{seed}");
            }
            outcome => assert!(outcome == CubeOutcome::Unsatisfiable && !expected, "{seed}"),
        }
        outcomes[usize::from(expected)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn a_job_of_version_one_runs_and_a_damaged_one_proves_nothing() {
    let stored = r#"{"version":1,"backend":"varisat","seed":0,"positions":[4,9],"cases":[2,4],
        "cnf":{"variables":3,"literals":[1,3,4],"ends":[1,2,3]}}"#;
    let run = |text: &str| solve_elsewhere(&serde_json::from_str(text).unwrap());
    assert_eq!(run(stored), CubeOutcome::Satisfiable(vec![9]));
    for (good, bad) in [
        (":1,", ":2,"),
        ("[1,3,4]", "[1,3,40]"),
        ("[2,4]", "[2,6]"),
        ("[1,2,3]", "[2,1,3]"),
        (":3,", ":99,"),
    ] {
        assert_eq!(run(&stored.replace(good, bad)), CubeOutcome::Unknown, "{bad}");
    }
}

#[test]
fn threads_agree_with_brute_force_on_miters_that_outlast_the_warm_up() {
    let gold = multiplier(6, "plain-array-ripple");
    let revised = multiplier(6, "booth4-dadda-koggestone");
    let faulty = revised.with_bug(Bug::Rare, 1).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    let settings = [
        (Backend::default(), Splitting::Structural, 2),
        (Backend::default(), Splitting::Random, 3),
        (Backend::Varisat, Splitting::Structural, 5),
    ];
    for (circuit, is_equal) in [(&revised, true), (&faulty, false)] {
        // One pair gets the shortest warm-up: the first that differs, or a middle bit.
        let mut miter = gold.miter(circuit);
        let bit = brute_force(&miter).iter().position(|equal| !equal);
        assert_eq!(bit.is_none(), is_equal);
        miter.pairs = vec![miter.pairs[7], miter.pairs[bit.unwrap_or(6)]];
        for (backend, splitting, threads) in settings {
            let mut job = Job::new(miter.clone());
            job.threads = threads;
            let sat = Sat::new(backend).with_splitting(splitting);
            let answers = pool.install(|| pollster::block_on(sat.solve(&job)));
            assert_answers(&miter, &answers, &format!("{backend:?} {splitting:?} {is_equal}"));
        }
    }
}

#[test]
fn a_replay_follows_the_times_that_it_is_given() {
    let partitioner = Sat::default().partitioner(&multiplier_miter(5), 0);
    let thirds = |cube: &[Lit]| 81.0 / 3f64.powi(cube.len() as i32);
    assert_eq!(replay(&partitioner, 1, thirds), 81.0);
    // The second worker takes 8 cubes of 3 s in turn. With a third, they share 16 of 1 s.
    assert_eq!(replay(&partitioner, 2, thirds), 24.0);
    assert_eq!(replay(&partitioner, 3, thirds), 8.0);
    // The root wins if no split helps.
    assert_eq!(replay(&partitioner, 3, |_| 5.0), 5.0);
    assert_eq!(replay(&partitioner, 7, |_| f64::INFINITY), f64::INFINITY);
}

#[test]
fn a_trace_is_a_whole_tree() {
    let trace = serde_json::to_value(fastlec_sat::trace(&multiplier_miter(4))).unwrap();
    let steps = trace.as_array().unwrap();
    let count = |outcome: &str| steps.iter().filter(|step| step["outcome"] == outcome).count();
    assert!(count("split") >= 3);
    assert_eq!((count("unsat"), steps.len()), (count("split") + 1, 2 * count("split") + 1));
}
