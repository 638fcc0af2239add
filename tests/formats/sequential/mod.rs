//! Designs whose registers do not pair one to one.

mod machines;
mod reports;

use fastlec::{CexFormat, Checker, Loader, Matching, Miter, Options, Verdict};
use fastrand::Rng;

use machines::{Change, Machine};

/// `FASTLEC_SOAK=0..20000` tries other seeds.
fn seeds() -> std::ops::Range<u64> {
    let range = std::env::var("FASTLEC_SOAK").unwrap_or("0..400".to_owned());
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn verdicts_agree_with_a_search_of_the_product_machine() {
    let library =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/formats/cases/registers/cells.lib");
    let loader = Loader::default().liberty(library).unwrap();
    let mut options = Options::default();
    options.threads = Some(std::num::NonZeroUsize::MIN);
    let (checker, mut counts) = (Checker::new(options), [0; 2]);
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let change =
            [Change::Recoded, Change::Retimed, Change::Gated, Change::Shuffled][seed as usize % 4];
        let [gold, mut revised] = Machine::pair(&mut rng, change);
        assert!(gold.equals(&revised), "seed {seed}: the test's own change is faulty");
        if rng.bool() {
            revised.plant_fault(&mut rng);
        }
        let (has_reset, is_equal) = (rng.bool(), gold.equals(&revised));
        let texts = [gold, revised].map(|machine| machine.verilog(has_reset));
        let [gold, revised] =
            texts.each_ref().map(|text| loader.parse("top.v", text.as_bytes()).unwrap());
        let matching =
            if has_reset { Matching::default().reset("rst") } else { Matching::default() };
        let miter = Miter::new(gold, revised, &matching).unwrap();
        let (report, certificate) = checker.certify(&miter).unwrap();
        let expected = if is_equal { Verdict::Equivalent } else { Verdict::NotEquivalent };
        assert_eq!(
            report.verdict,
            expected,
            "seed {seed}, {change:?}:\n{}\n{report}",
            texts.join("\n")
        );
        counts[usize::from(is_equal)] += 1;
        if let Some(certificate) = certificate {
            let mut text = Vec::new();
            certificate.write(&mut text).unwrap();
            assert!(fastlec::verify(&miter, &text[..], u64::MAX).is_ok(), "seed {seed}");
        }
        if let Some(counterexample) = report.counterexample {
            let witness = miter.write_counterexample(&counterexample, CexFormat::Witness);
            let replayed = miter.replay_file("witness", witness.as_bytes()).unwrap();
            assert!(!replayed.differences.is_empty(), "seed {seed}");
        }
    }
    println!("{} pairs differ, and {} are equivalent", counts[0], counts[1]);
    assert!(counts.iter().all(|&count| count > 0));
}
