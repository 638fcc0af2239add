//! `--stats`, and the hidden `--tune`.

use crate::folder::{Folder, assert_contains};

const MULTIPLIERS: &str = "examples/multiplier-array.aig examples/multiplier-booth.aig -c 1";

#[test]
fn stats_name_each_phase_and_engine_and_agree_with_the_counts() {
    let folder = Folder::new();
    let report = folder.json(&format!("{MULTIPLIERS} --stats --proof saved"), 0);
    let rows = |table: &str| report["profile"][table].as_array().unwrap().iter();
    let has = |table, name| rows(table).any(|row| row["name"] == name && row["calls"] != 0);
    for phase in ["read", "build miter", "simulate", "words", "certificate", "save"] {
        assert!(has("phases", phase), "{phase} is not in {report}");
    }
    assert!(has("engines", "algebra"));
    let sum = |field: &str| rows("phases").map(|row| row[field].as_f64().unwrap()).sum::<f64>();
    let proved_by = report["statistics"]["proved_by"].as_object().unwrap();
    assert_eq!(sum("proved"), proved_by.values().map(|count| count.as_f64().unwrap()).sum::<f64>());
    assert!(sum("seconds") <= report["profile"]["seconds"].as_f64().unwrap());

    let text = folder.run(&format!("{MULTIPLIERS} --stats"), 0).out;
    assert_contains(&text, "c   words ");
    assert!(text.lines().rev().skip(1).all(|line| line.starts_with("c ")));
    assert!(folder.json(MULTIPLIERS, 0).get("profile").is_none());
}

#[test]
fn every_listed_default_is_a_setting_that_is_accepted_and_changes_nothing() {
    let folder = Folder::new();
    let list = folder.run("parameters", 0).out;
    let settings = list.lines().step_by(2).map(|line| line.split(' ').next().unwrap());
    let flags = String::from_iter(settings.map(|setting| format!(" --tune {setting}")));
    assert_contains(&flags, "sweep.first_effort=0.02");
    assert_contains(&flags, "algebra.least_xors=4");
    let statistics =
        |flags: &str| folder.json(&format!("{MULTIPLIERS}{flags}"), 0)["statistics"].take();
    assert_eq!(statistics(&flags), statistics(""));
    assert!(!folder.run("--help", 0).out.contains("--tune"));
}

#[test]
fn a_setting_reaches_the_sweep_or_the_engine() {
    let folder = Folder::new();
    folder.run("gen multiplier 12 -o m.aig", 0);
    let first_prover = |flags: &str| {
        let told = folder.run(&format!("m.aig -c 1 -v --engines algebra,es,sat {flags}"), 0).err;
        told.contains("by algebra")
    };
    assert!(first_prover("--tune sweep.largest_support=0"));
    assert!(!first_prover("--tune algebra.least_xor_share=1"));
    let rounds = |flags: &str| {
        folder.json(&format!("m.aig -c 1 --engines es {flags}"), 0)["statistics"]["rounds"].as_u64()
    };
    assert!(
        rounds("--tune sweep.first_effort=1e-6 --tune sweep.final_enumeration_factor=0")
            > rounds("")
    );
}

#[test]
fn a_bad_setting_says_what_is_allowed() {
    let folder = Folder::new();
    for (setting, message) in [
        ("sweep.partners=0", "`partners` takes a number from 1 to 1000, not `0`"),
        ("sweep.first_effort=NaN", "`first_effort` takes a number"),
        ("sweep.nothing=1", "there is no parameter `nothing`"),
        ("partners=1", "expected sweep.NAME=VALUE"),
    ] {
        assert_contains(&folder.run(&format!("{MULTIPLIERS} --tune {setting}"), 2).err, message);
    }
}
