//! Seeded random miters through every engine, schedule and thread count, against brute force and
//! ABC. `cargo xtask soak` runs many more of them.

mod cases;
#[path = "../liar.rs"]
mod liar;
mod shrink;
mod words;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering};

use fastlec::{Checker, Design, Lit, Miter, Obligation, Options, Verdict};
use fastlec_design::formats::{write_aag, write_aig};
use fastlec_oracle::brute_force;

const USUAL_SEEDS: Range<u64> = 0..600;
/// One miter in so many is certified, and one in so many goes to ABC.
const CERTIFIED: u64 = 3;
const SHOWN_TO_ABC: u64 = 25;

/// The miter as a design whose outputs must all be 0.
fn design(miter: &Obligation) -> Design {
    let mut xag = miter.xag.clone();
    let differences: Vec<Lit> = miter.pairs.iter().map(|pair| xag.xor(pair.0, pair.1)).collect();
    Design::unnamed(xag, &differences)
}

/// The verdict, or what is wrong with it.
fn judge(checker: &Checker, miter: &Obligation, certifies: bool) -> Result<Verdict, String> {
    let is_equal = !brute_force(miter).contains(&false);
    let miter = Miter::single(design(miter)).unwrap();
    let run = || match certifies {
        true => checker.certify(&miter),
        false => Ok((checker.check(&miter)?, None)),
    };
    let outcome = catch_unwind(AssertUnwindSafe(run)).map_err(|_| "it panics")?;
    let (report, certificate) = outcome.map_err(|error| error.to_string())?;
    if let Some(certificate) = certificate {
        let mut text = Vec::new();
        certificate.write(&mut text).unwrap();
        fastlec::verify(&miter, &text[..], u64::MAX).map_err(|why| format!("{why:?}"))?;
    }
    match report.verdict {
        _ if !report.warnings.is_empty() => Err(report.warnings.join("; ")),
        Verdict::Equivalent if !is_equal => Err("it gives a false proof".to_owned()),
        Verdict::NotEquivalent if is_equal => Err("it gives a false counterexample".to_owned()),
        verdict => Ok(verdict),
    }
}

fn abc_agrees(abc: &Path, miter: &Obligation, verdict: Verdict) -> bool {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("miter.aig"), write_aig(&design(miter))).unwrap();
    let script = ["-q", "read miter.aig; strash; orpos; dsat"];
    let output = Command::new(abc).current_dir(&folder).args(script).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    printed.contains("SATISFIABLE") && printed.contains("UNSAT") == (verdict == Verdict::Equivalent)
}

/// Saves the smallest miter found that fails too, and says so.
fn complain(seed: u64, options: &Options, fault: &str, smallest: &Obligation) -> ! {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("soak-{seed}.aag"));
    std::fs::write(&path, write_aag(&design(smallest))).unwrap();
    panic!("seed {seed}: {fault}\n  {options:?}\n  shrunk to {}", path.display())
}

fn try_seed(seed: u64, abc: Option<&Path>) -> Verdict {
    let (miter, options) = cases::case(seed);
    let checker = Checker::new(options.clone());
    // Algebra alone is incomplete. With any other engine, "unknown" means a hang.
    let judge = |miter: &Obligation| match judge(&checker, miter, seed.is_multiple_of(CERTIFIED)) {
        Ok(Verdict::Unknown) if options.engines != ["algebra"] => Err("it hangs".to_owned()),
        judged => judged,
    };
    let verdict = judge(&miter).unwrap_or_else(|fault| {
        eprintln!("seed {seed}: {fault}; shrinking it");
        let smallest = shrink::shrink(miter.clone(), |miter| judge(miter).is_err());
        complain(seed, &options, &fault, &smallest)
    });
    if let Some(abc) =
        abc.filter(|_| seed.is_multiple_of(SHOWN_TO_ABC) && verdict != Verdict::Unknown)
        && !abc_agrees(abc, &miter, verdict)
    {
        complain(seed, &options, "ABC disagrees", &miter);
    }
    verdict
}

/// Tries the seeds of `FASTLEC_SOAK`, or else the usual ones, on all cores. Returns which they were.
fn for_each_seed(usual: Range<u64>, try_seed: impl Fn(u64) + Sync) -> Range<u64> {
    let seeds = std::env::var("FASTLEC_SOAK").map_or(usual, |range| {
        let (first, end) = range.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    });
    let next = AtomicU64::new(seeds.start);
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let seed = next.fetch_add(1, Ordering::Relaxed)
                    && seeds.contains(&seed)
                {
                    try_seed(seed);
                }
            });
        }
    });
    seeds
}

#[test]
fn random_miters_get_the_verdict_of_brute_force_and_of_abc() {
    let abc = which::which("berkeley-abc").or_else(|_| which::which("abc")).ok();
    if abc.is_none() {
        assert!(std::env::var_os("CI").is_none(), "CI needs ABC");
        eprintln!("SKIPPED: the comparison with ABC, which is not on the PATH");
    }
    let counts = [Verdict::Equivalent, Verdict::NotEquivalent, Verdict::Unknown]
        .map(|verdict| (verdict, AtomicU64::new(0)));
    let seeds = for_each_seed(USUAL_SEEDS, |seed| {
        let verdict = try_seed(seed, abc.as_deref());
        let (_, count) = counts.iter().find(|(kind, _)| *kind == verdict).unwrap();
        count.fetch_add(1, Ordering::Relaxed);
    });
    println!("seeds {seeds:?}: {counts:?}");
    let quarter = (seeds.end - seeds.start) / 4;
    assert!(
        quarter < 25
            || counts[..2].iter().all(|(_, count)| count.load(Ordering::Relaxed) > quarter)
    );
}

#[test]
fn a_false_proof_is_caught_and_shrinks_to_a_few_gates() {
    let mut options = Options::default();
    (options.engines, options.no_sweep) = (vec!["liar".to_owned()], true);
    options.threads = 1.try_into().ok();
    let checker = Checker::new(options).engine(liar::Liar);
    let fails = |miter: &Obligation| judge(&checker, miter, false).is_err();
    let mut miters = (0..100).map(|seed| cases::case(seed).0);
    let large = miters.find(|miter| miter.xag.num_gates() > 100 && fails(miter)).unwrap();
    let small = shrink::shrink(large, fails);
    assert!(fails(&small) && small.xag.num_gates() <= 2, "{small:?}");
}
