//! `--proof` and `fastlec verify`.

use fastlec::{Checker, Design, Matching, Miter, Options};
use fastlec_core::Host;
use fastlec_core::generate::{Arithmetic, Bug, Circuit, Operation};
use fastlec_core::sweep::{MergeLog, certify};

use crate::folder::{Folder, assert_contains};
use crate::liar::Liar;

const MITER: &str = include_str!("fixtures/multiplier.aag");
const VERSION_1: [&str; 2] = [
    include_str!("fixtures/multiplier-algebra.certificate"),
    include_str!("fixtures/multiplier-sat.certificate"),
];

#[test]
fn version_1_is_read() {
    let folder = Folder::new();
    folder.write("miter.aag", MITER);
    for certificate in VERSION_1 {
        folder.write("saved", certificate);
        assert_eq!(folder.run("verify miter.aag --proof saved", 0).out, "s Verified.\n");
    }
}

#[test]
fn every_kind_of_proof_gives_a_certificate_that_fails_for_a_faulty_circuit() {
    let folder = Folder::new();
    for (recipe, flags, step) in [
        ("multiplier 24 --revised booth4-dadda-koggestone --shuffle", "", "\nflip "),
        ("mac 12 --signed --revised plain-wallace-sklansky", "", "\nword "),
        ("logic 5000", "-c 1", "\nclause "),
        ("logic 5000", "-c 3", "\nclause "),
        ("multiplier 8", "--engines es", "\ntable "),
        ("adder 200 --revised koggestone", "--engines bdd --no-sweep", "\nequal "),
        ("multiplier 7", "--engines sat --no-sweep -c 2", "\ntable "),
    ] {
        folder.run(&format!("gen {recipe} -o a.aig b.aig"), 0);
        folder.run(&format!("a.aig b.aig {flags} -t 120 --proof saved"), 0);
        assert_contains(&folder.read("saved"), step);
        folder.run("verify a.aig b.aig --proof saved", 0);
        folder.run("gen copy b.aig --bug -o faulty.aig", 0);
        assert_contains(&folder.run("verify a.aig faulty.aig --proof saved", 1).out, "s Rejected.");
    }
}

#[test]
fn designs_are_read_and_matched_as_for_a_check() {
    let folder = Folder::new();
    for designs in [
        "adder.blif adder-mapped.v --liberty cells.lib",
        "mask.blif mask-renamed.blif --map mask.map",
        "toggle.aag toggle.blif",
    ] {
        folder.run(&format!("{designs} --proof saved"), 0);
        folder.run(&format!("verify {designs} --proof saved"), 0);
    }
}

#[test]
fn only_a_proof_leaves_a_file() {
    let folder = Folder::new();
    folder.run("gen multiplier 24 -o hard.aig", 0);
    folder.run("examples/adder.v examples/adder-bug.v --proof saved", 1);
    folder.run("hard.aig --engines sat -t 0.2 --proof saved", 3);
    assert_contains(
        &folder.run("hard.aig --proof saved --checkpoint other", 2).err,
        "cannot be used",
    );
    assert_contains(&folder.run("hard.aig --proof hard.aig", 2).err, "not overwritten");
    assert_contains(&folder.run("verify hard.aig --proof saved", 2).err, "saved: cannot read it");
    assert_contains(
        &folder.run("verify hard.aig --proof and.blif", 1).out,
        "and.blif:1: it is not a",
    );
}

fn miter(gold: &Circuit, revised: &Circuit) -> Miter {
    let [gold, revised] = [gold, revised].map(|circuit| Design::from_circuit(circuit.clone()));
    Miter::new(gold, revised, &Matching::default()).unwrap()
}

fn multipliers(width: usize) -> [Circuit; 2] {
    let product = Arithmetic::unsigned(Operation::Multiply, width);
    ["plain", "booth4-dadda-koggestone"].map(|name| product.circuit(name.parse().unwrap()))
}

fn certificate(miter: &Miter, engines: &str) -> String {
    let mut options = Options::default();
    (options.engines, options.threads) = (vec![engines.to_owned()], 1.try_into().ok());
    let mut text = Vec::new();
    Checker::new(options).certify(miter).unwrap().1.unwrap().write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// A damaged certificate may still be a proof, since some steps have evidence to spare. So the
/// damage is tried on a faulty miter too, which nothing may prove.
#[test]
fn no_dropped_or_altered_step_proves_what_is_false() {
    let [gold, revised] = multipliers(4);
    let (sound, faulty) =
        (miter(&gold, &revised), miter(&gold, &revised.with_bug(Bug::Gate, 1).unwrap()));
    let holds = |miter: &Miter, lines: &[&str]| {
        fastlec::verify(miter, lines.join("\n").as_bytes(), 1 << 24).is_ok()
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for engines in ["algebra", "sat", "es"] {
        let text = certificate(&sound, engines);
        let lines = Vec::from_iter(text.lines().filter(|line| !line.starts_with("miter")));
        assert!(holds(&sound, &lines) && !holds(&faulty, &lines));
        let mut rejected = 0;
        for _ in 0..300 {
            let at = rng.usize(1..lines.len());
            let mut words = Vec::from_iter(lines[at].split(' ').map(str::to_owned));
            let word = rng.choice(&mut words).unwrap();
            *word =
                word.parse::<u32>().map_or(String::new(), |n| (n ^ 1 << rng.u8(..3)).to_string());
            for replacement in ["", &words.join(" ")] {
                let mut damaged = lines.clone();
                damaged[at] = replacement;
                assert!(!holds(&faulty, &damaged), "{engines}: line {at} as `{replacement}`");
                rejected += usize::from(!holds(&sound, &damaged));
            }
        }
        assert!(rejected > 300, "{engines}: only {rejected} of 600 were rejected");
    }
}

#[test]
fn long_searches_and_diagrams_give_evidence_too() {
    let is_from_lrat = |line: &str| {
        let groups = Vec::from_iter(line.split(':').map(str::trim));
        line.starts_with("equal") && groups[1] == groups[2] && groups[1].contains(' ')
    };
    let is_diagram = |line: &str| line.starts_with("diagram");
    for (engine, width, is_expected) in
        [("sat", 7, is_from_lrat as fn(&str) -> bool), ("bdd", 6, is_diagram)]
    {
        let [gold, revised] = multipliers(width);
        let miter = miter(&gold, &revised);
        // With an empty log and no other engine, this one has to prove each output.
        let host = Host::new(fastlec::default_registry().select(&[engine.to_owned()]).unwrap());
        let options = Options::default();
        let outcome = certify(miter.obligation(), MergeLog::default(), &options, &host);
        let mut text = Vec::new();
        pollster::block_on(outcome).unwrap().write(&mut text).unwrap();
        assert!(String::from_utf8_lossy(&text).lines().any(is_expected), "{engine}");
        assert_eq!(fastlec::verify(&miter, &text[..], u64::MAX), Ok(()), "{engine}");
    }
}

#[test]
fn a_false_proof_gets_no_certificate() {
    let [gold, revised] = multipliers(5);
    let faulty = miter(&gold, &revised.with_bug(Bug::Rare, 1).unwrap());
    let mut options = Options::default();
    (options.engines, options.no_sweep) = (vec!["liar".to_owned()], true);
    let checker = Checker::new(options).engine(Liar);
    assert_eq!(checker.check(&faulty).unwrap().verdict, fastlec::Verdict::Equivalent);
    assert_eq!(checker.certify(&faulty).unwrap_err().kind(), fastlec::ErrorKind::Internal);
}
