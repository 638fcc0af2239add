//! One fuzz target for all parsers. The variable `PARSER` picks the one to feed.

#![no_main]

#[expect(dead_code, reason = "the library uses the rest")]
#[path = "../native/src/checkpoint/format.rs"]
mod checkpoint;
#[path = "../native/src/commands/check/kepler/config.rs"]
mod config;
#[path = "../native/src/verifier/conversion.rs"]
mod conversion;

use std::sync::LazyLock;

use fastlec_core::Obligation;
use fastlec_core::schedule::{Features, Model};
use fastlec_design::formats::{self, ReadOptions};
use fastlec_design::{Design, Matching, Miter};

const LIBRARY: &[u8] = include_bytes!("../examples/cells.lib");
const NETLIST: &[u8] = include_bytes!("../tests/formats/cases/adder-mapped.v");
const NAMED: [&[u8]; 2] = [
    include_bytes!("../tests/formats/cases/mask.blif"),
    include_bytes!("../tests/formats/cases/mask-renamed.blif"),
];
const CHECKPOINTED: &[u8] = include_bytes!("../tests/cli/fixtures/distributive.aag");
const CERTIFIED: &[u8] = include_bytes!("../tests/cli/fixtures/multiplier.aag");
const CHECKER_EFFORT: u64 = 200_000;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match PARSER.as_str() {
    "liberty" => liberty(bytes),
    "map" => map(bytes),
    "model" => model(bytes),
    "checkpoint" => checkpoint(bytes),
    "certificate" => certificate(bytes),
    "config" => config(bytes),
    extension => circuit(extension, bytes),
});

fn design(bytes: &[u8]) -> Design {
    formats::read("fixture", bytes, &ReadOptions::default()).unwrap()
}

fn obligation(bytes: &[u8]) -> Obligation {
    Miter::single(design(bytes)).unwrap().obligation().clone()
}

/// A design is refused by name, or can be matched with itself.
fn circuit(extension: &str, bytes: &[u8]) {
    static OPTIONS: LazyLock<ReadOptions> = LazyLock::new(|| {
        let mut options = ReadOptions::default();
        options.liberty.add("cells.lib", LIBRARY).unwrap();
        options
    });
    let name = format!("fuzzed.{extension}");
    match formats::read(&name, bytes, &OPTIONS) {
        Ok(design) => drop(Miter::new(design.clone(), design, &Matching::default())),
        Err(error) => assert_eq!(error.file(), Some(name.as_str())),
    }
}

/// A cell is understood only when a netlist uses it.
fn liberty(bytes: &[u8]) {
    let mut options = ReadOptions::default();
    if options.liberty.add("fuzzed.lib", bytes).is_ok() {
        drop(formats::read("netlist.v", NETLIST, &options));
    }
}

/// Both small formats that name the ports of a design: maps and counterexamples.
fn map(bytes: &[u8]) {
    static DESIGNS: LazyLock<[Design; 2]> = LazyLock::new(|| NAMED.map(design));
    let [gold, revised] = DESIGNS.clone();
    if let Ok(matching) = Matching::default().with_map("fuzzed.map", bytes) {
        drop(Miter::new(gold.clone(), revised, &matching));
    }
    let miter = Miter::single(gold).unwrap();
    if let Ok(assignment) = miter.read_counterexample("fuzzed.cex", bytes) {
        miter.simulate(&assignment);
    }
}

/// A flow's file is refused by name, or read.
fn config(bytes: &[u8]) {
    if let Err(error) = config::parse("fuzzed.yml", bytes) {
        assert!(error.starts_with("fuzzed.yml:"), "{error}");
    }
}

/// A model that loads gives usable forecasts.
fn model(bytes: &[u8]) {
    static FEATURES: LazyLock<Features> = LazyLock::new(|| Features::of(&obligation(CERTIFIED)));
    if let Ok(model) = Model::from_json(&String::from_utf8_lossy(bytes)) {
        for engine in model.regressors().keys() {
            assert!(model.seconds(engine, &FEATURES).is_some_and(f64::is_finite));
        }
    }
}

/// The text is tried as it is, and with a true seal, which no fuzzer would find.
fn checkpoint(bytes: &[u8]) {
    static MITER: LazyLock<Obligation> = LazyLock::new(|| obligation(CHECKPOINTED));
    let digest = checkpoint::digest(&MITER);
    let body = String::from_utf8_lossy(bytes);
    let body = body.split("sha256").next().unwrap_or_default();
    for text in [bytes, (body.to_owned() + &checkpoint::seal(body)).as_bytes()] {
        if let Ok(content) = checkpoint::parse(text, &digest, &MITER) {
            let again = checkpoint::render(checkpoint::VERSION, &digest, &content);
            assert_eq!(checkpoint::parse(again.as_bytes(), &digest, &MITER), Ok(content));
        }
    }
}

/// No text proves a false claim. The claim is taken from the text, so that the fuzzer can steer it.
fn certificate(bytes: &[u8]) {
    static MITER: LazyLock<Obligation> = LazyLock::new(|| obligation(CERTIFIED));
    let xag = &MITER.xag;
    let claim = claimed_pair(bytes)
        .filter(|sides| sides.iter().all(|&side| (side as usize) < 2 * xag.num_nodes()));
    let claim = claim.unwrap_or([0, 1]);
    let miter = fastlec_verify::Miter { pairs: vec![claim], ..conversion::for_checker(&MITER) };
    if fastlec_verify::verify(&miter, bytes, CHECKER_EFFORT).is_ok() {
        let patterns = &fastlec_core::xag::LANE_PATTERNS[..xag.num_inputs()];
        let words = xag.simulate(patterns);
        let [a, b] =
            claim.map(|side| words[side as usize / 2] ^ u64::from(side & 1).wrapping_neg());
        assert_eq!(a, b, "a false claim was accepted");
    }
}

/// The first pair of the last step that proves any.
fn claimed_pair(bytes: &[u8]) -> Option<[u32; 2]> {
    let proves = |line: &&str| {
        ["twin", "table", "diagram", "equal", "word"]
            .iter()
            .any(|keyword| line.starts_with(keyword))
    };
    let mut words = std::str::from_utf8(bytes).ok()?.lines().rfind(proves)?.split(' ').skip(1);
    Some([words.next()?.parse().ok()?, words.next()?.parse().ok()?])
}
