//! Random netlists, with each verdict held against Icarus Verilog.
//!
//! A seed gives a circuit and two spellings of it, one of which may have a fault. If they are called
//! equivalent, a random simulation must show no mismatch. If not, there must be a fault, and the
//! counterexample must show in the simulator. `FASTLEC_DIFFERENTIAL=0..20000` chooses the seeds.

mod circuit;
mod spelling;
mod storage;

use std::collections::BTreeMap;
use std::ops::Range;

use fastlec::{Checker, Error, Matching, Miter, Options, OutputKind, Report, Verdict};
use fastlec_design::formats::{self, ReadOptions};
use fastrand::Rng;

use crate::flows::{has_tools, simulate};
use crate::folder::Folder;
use circuit::{CONTROLS, Circuit};
use spelling::Spelled;

const MODELS: &str = include_str!("models.v");
const USUAL_SEEDS: Range<u64> = 0..600;
/// The pairs in one run of the simulator.
const BATCH: usize = 50;
/// The moves of an input in the simulation of a pair that is called equivalent.
const STEPS: usize = 100;

/// How every pair is matched. The oracle loads any state, whether or not it can be reached.
fn matching() -> Matching {
    Matching::default().combinational(true)
}

struct Pair {
    seed: u64,
    sides: [Spelled; 2],
    outputs: usize,
    has_fault: bool,
}

impl Pair {
    fn new(seed: u64) -> Pair {
        let rng = &mut Rng::with_seed(seed);
        let circuit = Circuit::random(rng);
        let (mut circuits, has_fault) = ([circuit.clone(), circuit], rng.u32(..3) > 0);
        if has_fault {
            circuits[rng.usize(..2)].plant_fault(rng);
        }
        let sides = [0, 1].map(|side| spelling::spell(&circuits[side], seed, side == 0, rng));
        Pair { seed, sides, outputs: circuits[0].outputs.len(), has_fault }
    }

    fn check(&self) -> Result<(Miter, Report), Error> {
        let [gold, revised] = [(0, "gold.v"), (1, "revised.v")].map(|(side, file)| {
            let mut options = ReadOptions::default();
            options.liberty.add("cells.lib", self.sides[side].library.as_bytes())?;
            formats::read(file, self.sides[side].netlist.as_bytes(), &options)
        });
        let miter = Miter::new(gold?, revised?, &matching())?;
        let mut options = Options::default();
        options.threads = Some(std::num::NonZeroUsize::MIN);
        let report = Checker::new(options).check(&miter)?;
        Ok((miter, report))
    }

    /// Both sides and their bench, which starts from the counterexample or else at random.
    fn simulation(&self, miter: &Miter, report: &Report) -> String {
        let (mut rng, example) = (Rng::with_seed(!self.seed), report.counterexample.as_ref());
        let values = example.iter().flat_map(|example| example.assignment.iter().enumerate());
        let values: BTreeMap<String, bool> =
            values.map(|(at, &value)| (miter.input_name(at), value)).collect();
        let mut number = |names: &[String]| {
            let bits =
                names.iter().map(|name| values.get(name).copied().unwrap_or_else(|| rng.bool()));
            bits.rev().fold(0, |number, bit| number << 1 | usize::from(bit))
        };
        let blanks = [
            ("DATA", number(&self.sides[0].data_names)),
            ("CONTROLS", number(&CONTROLS.map(String::from))),
            ("STATE", number(&Vec::from_iter((0..8).map(|index| format!("q{index}"))))),
            ("OUTSIDE", number(&["pad".to_owned()])),
            ("STEPS", if example.is_some() { 0 } else { STEPS }),
            ("WIDTH", self.outputs),
            ("SEED", self.seed as usize),
        ];
        let fill =
            |text: String, (blank, value): &(&str, usize)| text.replace(blank, &value.to_string());
        let bench = blanks.iter().fold(include_str!("bench.v").to_owned(), fill);
        format!("{}{}{bench}", self.sides[0].simulated, self.sides[1].simulated)
    }

    /// What became of the pair, given the words that its bench printed, or why that is wrong.
    fn judge(&self, report: &Report, seen: &[&str]) -> Result<&'static str, String> {
        let saw = |words: &[&str]| words.iter().any(|word| seen.contains(word));
        if saw(&["lost"]) {
            return Err("the simulation lost a state".to_owned());
        }
        let example = match (report.verdict, &report.counterexample) {
            // Clocks are left out, since two that are tied off need not be tied alike.
            (Verdict::Equivalent, _)
                if saw(&["output", "state", "initial", "forced", "level", "next"]) =>
            {
                return Err("it is called equivalent".to_owned());
            }
            (Verdict::Equivalent, _) if self.has_fault => {
                return Ok("proved, with a harmless fault");
            }
            (Verdict::Equivalent, _) => return Ok("proved, without a fault"),
            (Verdict::NotEquivalent, Some(example)) if self.has_fault => example,
            _ => return Err(format!("it has no fault, or no verdict:\n{report}")),
        };
        // A difference in a control changes what a register shows, and so all that follows from it.
        let shows = |kind| match kind {
            OutputKind::Output => saw(&["output", "state"]),
            OutputKind::NextState => saw(&["next", "state", "clock", "forced", "level"]),
            OutputKind::Clock => saw(&["clock"]),
            OutputKind::AsyncControl => saw(&["forced"]),
            OutputKind::LevelSensitivity => saw(&["level"]),
            OutputKind::ResetValue => saw(&["initial"]),
            _ => false,
        };
        match example.differences.iter().all(|difference| shows(difference.kind)) {
            true => Ok("refuted, and shown"),
            // Its controls read its state, so by the specification it may show any value.
            false if saw(&["toggles"]) => Ok("refuted, with a flip-flop that inverts itself"),
            false => Err(format!("the counterexample does not show:\n{report}")),
        }
    }

    /// Saves the pair's files, and returns a line that says where they are and what is wrong.
    fn save(&self, simulation: &str, complaint: &str) -> String {
        let folder = format!("{}/differential/{}", env!("CARGO_TARGET_TMPDIR"), self.seed);
        std::fs::create_dir_all(&folder).unwrap();
        let write =
            |name: &str, text: &str| std::fs::write(format!("{folder}/{name}"), text).unwrap();
        for (name, side) in ["gold", "revised"].iter().zip(&self.sides) {
            write(&format!("{name}.v"), &side.netlist);
            write(&format!("{name}.lib"), &side.library);
        }
        write("simulation.v", &format!("{MODELS}{simulation}"));
        format!("{folder}: {complaint}")
    }
}

#[test]
fn every_verdict_holds_in_icarus_verilog() {
    if !has_tools() {
        return;
    }
    let seeds = std::env::var("FASTLEC_DIFFERENTIAL").map_or(USUAL_SEEDS, |range| {
        let (first, end) = range.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    });
    let (folder, mut counts, mut failures) = (Folder::new(), BTreeMap::new(), Vec::new());
    for batch in Vec::from_iter(seeds).chunks(BATCH) {
        let (mut text, mut checked) = (MODELS.to_owned(), Vec::new());
        for pair in batch.iter().map(|&seed| Pair::new(seed)) {
            match pair.check() {
                Ok((miter, report)) => {
                    let simulation = pair.simulation(&miter, &report);
                    text += &simulation;
                    checked.push((pair, report, simulation));
                }
                Err(error) => failures.push(pair.save("", &error.to_string())),
            }
        }
        folder.write("batch.v", text);
        let printed = simulate(&folder, "batch.v");
        let lines = Vec::from_iter(printed.lines().map(|line| Vec::from_iter(line.split(' '))));
        for (pair, report, simulation) in checked {
            let seen = &lines.iter().find(|words| words[0] == pair.seed.to_string()).unwrap()[1..];
            match pair.judge(&report, seen) {
                Ok(outcome) => *counts.entry(outcome).or_insert(0) += 1,
                Err(why) => {
                    failures.push(pair.save(&simulation, &format!("saw {seen:?}, but {why}")))
                }
            }
        }
    }
    println!("{counts:#?}");
    assert!(failures.is_empty(), "{} pairs failed:\n{}", failures.len(), failures.join("\n"));
}
