//! Random word-level expressions against rewritings of them, half of which have a fault of range.

mod expression;
mod lowering;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastlec::{Checker, Lit, Obligation, Options, Tuning, Verdict, Xag};
use fastlec_core::generate::Multiplier;
use fastlec_core::{Answer, Job, Pair};
use fastlec_oracle::brute_force;
use fastrand::Rng;

use expression::Expression;
use lowering::{Fault, Lowering, Number};

const USUAL_SEEDS: std::ops::Range<u64> = 0..1000;
/// The inputs of all operands together, which brute force has to cover.
const SMALL_INPUTS: usize = 12;
/// One miter in so many goes through a sweep as well, and is certified.
const SWEPT: u64 = 7;

/// The miter of a seed, and whether it has a fault. A fault need not show.
fn miter(seed: u64, inputs: usize) -> (Obligation, bool) {
    let mut rng = Rng::with_seed(seed);
    let fault = [Fault::Narrow, Fault::MissedSign, Fault::Overflow][rng.usize(..3)];
    let architectures = Vec::from_iter(Multiplier::all());
    loop {
        let operands = rng.usize(2..=3);
        let mut xag = Xag::new(inputs - inputs % operands);
        let bits = Vec::from_iter(xag.inputs());
        let words = bits.chunks(inputs / operands).map(|bits| Number::input(bits, rng.bool()));
        let words = Vec::from_iter(words);
        let depth = rng.usize(2..=3);
        let gold = Expression::random(&mut rng, operands, depth);
        let revised = gold.rewritten(&mut rng);
        let fault = (seed % 2 == 1).then(|| (fault, rng.usize(..3)));
        let [gold, revised] = [(gold, None), (revised, fault)].map(|(expression, fault)| {
            let architecture = *rng.choice(&architectures).unwrap();
            let mut lowering = Lowering { xag: &mut xag, inputs: &words, architecture, fault };
            let number = lowering.lower(&expression);
            lowering.fault.is_none().then_some(number)
        });
        // An expression without a place for the fault is drawn again.
        let Some((gold, revised)) = gold.zip(revised) else { continue };
        let width = gold.signed_width().max(revised.signed_width());
        let sides = gold.extended(width).into_iter().zip(revised.extended(width));
        let roots: Vec<Lit> = sides.flat_map(<[Lit; 2]>::from).collect();
        return (Obligation::from_cone(xag.cone(&roots)), fault.is_some());
    }
}

/// The algebra's own answers, with the effort that a sweep first gives it. No long simulation finds
/// a rare fault before it, and plain rewriting has no time to expand everything.
fn algebra_alone(miter: &Obligation) -> Vec<Answer> {
    let registry = fastlec::default_registry();
    let engine = registry.engines().iter().find(|engine| engine.name() == "algebra").unwrap();
    let mut job = Job::new(miter.clone());
    job.effort = 1.5 * engine.estimate(miter).unwrap_or(0.001);
    pollster::block_on(engine.solve(&job))
}

fn swept(miter: &Obligation, seed: u64) -> Result<Verdict, String> {
    // Enumeration would settle so few inputs at once, so it waits until words have had their turn.
    let (mut options, mut tuning) = (Options::default(), Tuning::default());
    tuning.set("sweep.largest_support=0").unwrap();
    options.engines = ["algebra", "es", "sat"].map(str::to_owned).to_vec();
    (options.threads, options.seed, options.timeout) = (1.try_into().ok(), seed, Some(60.0));
    crate::judge(&Checker::new(options).tuned(tuning), miter, true)
}

#[test]
fn rewritten_expressions_get_the_verdict_of_brute_force() {
    let [equal, different, by_algebra] = [const { AtomicU64::new(0) }; 3];
    let seeds = crate::for_each_seed(USUAL_SEEDS, |seed| {
        let (miter, has_fault) = miter(seed, SMALL_INPUTS);
        let truths = brute_force(&miter);
        let is_equal = !truths.contains(&false);
        assert!(is_equal || has_fault, "seed {seed}: a rewriting is wrong");
        let answers = algebra_alone(&miter);
        for (answer, is_equal) in answers.iter().zip(truths) {
            assert!(!answer.is_settled() || is_equal == (*answer == Answer::Proved), "seed {seed}");
        }
        if seed.is_multiple_of(SWEPT) {
            let expected = if is_equal { Verdict::Equivalent } else { Verdict::NotEquivalent };
            assert_eq!(swept(&miter, seed), Ok(expected), "seed {seed}");
        }
        if is_equal { &equal } else { &different }.fetch_add(1, Relaxed);
        let mut answered = miter.pairs.iter().zip(&answers);
        let is_proved = answered.any(|(Pair(a, b), answer)| a != b && *answer == Answer::Proved);
        by_algebra.fetch_add(is_proved.into(), Relaxed);
    });
    println!(
        "words {seeds:?}: {equal:?} equal, {different:?} not; algebra proves bits in {by_algebra:?}"
    );
    let tenth = (seeds.end - seeds.start) / 10;
    let counts = [equal, different, by_algebra].map(AtomicU64::into_inner);
    assert!(tenth < 10 || counts.iter().all(|&count| count > tenth));
}

#[test]
fn at_full_width_a_fault_on_one_input_is_never_called_equivalent() {
    let mut proofs = 0;
    for seed in (0..40).step_by(2) {
        let (Obligation { mut xag, mut pairs, .. }, _) = miter(seed, 48);
        let right = Obligation::new(xag.clone(), pairs.clone());
        proofs += usize::from(algebra_alone(&right).iter().all(|answer| *answer == Answer::Proved));
        let mut rng = Rng::with_seed(seed);
        let one_input = xag.inputs().fold(Lit::TRUE, |all, input| xag.and(all, input ^ rng.bool()));
        let at = rng.usize(..pairs.len());
        pairs[at].1 = xag.xor(pairs[at].1, one_input);
        assert_ne!(algebra_alone(&Obligation::new(xag, pairs))[at], Answer::Proved, "seed {seed}");
    }
    assert!(proofs > 0, "the faults were planted in nothing that the algebra proves");
}
