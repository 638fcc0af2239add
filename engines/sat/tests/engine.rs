//! The engine's contract, on each back end.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fastlec_core::Clock;
use fastlec_core::{Answer, Engine, Job, Lit, Obligation, Pair, Reason, Xag};
use fastlec_oracle::{assert_answers, random_obligation};
use fastlec_sat::{Backend, Cnf, Sat};

#[cfg(cadical)]
const BACKENDS: [Backend; 2] = [Backend::Cadical, Backend::Varisat];
#[cfg(not(cadical))]
const BACKENDS: [Backend; 1] = [Backend::Varisat];

fn solve(backend: Backend, job: &Job) -> Vec<Answer> {
    pollster::block_on(Sat::new(backend).solve(job))
}

/// The low half of a product, row by row.
fn product(xag: &mut Xag, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let mut sum = vec![Lit::FALSE; a.len()];
    for (shift, &factor) in b.iter().enumerate() {
        let mut carry = Lit::FALSE;
        for (bit, &digit) in sum[shift..].iter_mut().zip(a) {
            let partial = xag.and(digit, factor);
            (*bit, carry) = xag.full_adder(*bit, partial, carry);
        }
    }
    sum
}

/// The claims that a·b and b·a agree, bit by bit: far beyond SAT at 16 bits.
fn commutativity(width: usize) -> Obligation {
    let mut xag = Xag::new(2 * width);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let (a, b) = inputs.split_at(width);
    let (left, right) = (product(&mut xag, a, b), product(&mut xag, b, a));
    Obligation::new(xag, left.into_iter().zip(right).map(|(x, y)| Pair(x, y)).collect())
}

#[test]
fn agrees_with_brute_force() {
    for backend in BACKENDS {
        for seed in 0..300 {
            let job = Job::new(random_obligation(seed, 2 + seed as usize % 11, 80));
            assert_answers(&job.obligation, &solve(backend, &job), &format!("{backend:?} {seed}"));
        }
    }
}

#[test]
fn takes_constants_inputs_and_repeated_pairs() {
    let xag = Xag::new(2);
    let (a, b) = (xag.input(0), xag.input(1));
    let (zero, one) = (Lit::FALSE, Lit::TRUE);
    let pairs = [(a, a), (a, !a), (a, b), (a, b), (one, zero), (one, one), (b, zero)];
    let job = Job::new(Obligation::new(xag, pairs.map(|(x, y)| Pair(x, y)).to_vec()));
    for backend in BACKENDS {
        assert_answers(&job.obligation, &solve(backend, &job), "trivial pairs");
        assert_eq!(solve(backend, &Job::new(Obligation::new(Xag::new(0), Vec::new()))), []);
    }
}

#[test]
fn spends_its_effort_on_the_easy_pairs_and_repeats() {
    let mut job = Job::new(commutativity(16));
    job.effort = 0.05;
    for backend in BACKENDS {
        let answers = solve(backend, &job);
        assert_eq!(answers[3], Answer::Proved);
        assert_eq!(answers[15], Answer::GaveUp(Reason::Effort));
        assert_eq!(answers, solve(backend, &job));
    }
}

#[test]
fn a_hard_pair_hides_no_later_counterexample() {
    let mut obligation = commutativity(16);
    let Pair(left, right) = obligation.pairs[15];
    let faulty = obligation.xag.and(right, obligation.xag.input(3));
    obligation.pairs = vec![Pair(left, right), Pair(right, faulty)];
    let mut job = Job::new(obligation);
    job.first_refutation_ends = true;
    for backend in BACKENDS {
        let answers = solve(backend, &job);
        assert!(matches!(answers[..], [Answer::GaveUp(Reason::Stopped), Answer::Refuted(_)]));
    }
}

#[test]
fn stops_in_the_middle_of_a_search() {
    for (backend, threads) in BACKENDS.into_iter().flat_map(|backend| [(backend, 1), (backend, 2)])
    {
        let polls = AtomicU32::new(0);
        let clock: Clock = Arc::new(move || polls.fetch_add(1, Ordering::Relaxed).into());
        let mut job = Job::new(commutativity(16));
        (job.stop, job.threads) = (job.stop.until(&clock, 200.0), threads);
        assert_eq!(solve(backend, &job)[15], Answer::GaveUp(Reason::Stopped));
    }
}

#[test]
fn writes_a_miter_as_dimacs() {
    let mut xag = Xag::new(2);
    let both = xag.and(xag.input(0), !xag.input(1));
    let cnf = Cnf::of_miter(&Obligation::new(xag, vec![Pair(both, Lit::FALSE)]));
    assert_eq!(cnf.to_string(), "p cnf 4 5\n-1 0\n-4 2 0\n-4 -3 0\n4 -2 3 0\n4 0\n");
}
