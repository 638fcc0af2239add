//! Saving a run and taking it up again.

use std::time::Duration;

use fastrand::Rng;
use sha2::{Digest, Sha256};

use crate::folder::{Folder, assert_contains};

const MITER: &str = include_str!("fixtures/distributive.aag");
const VERSION_1: &str = include_str!("fixtures/distributive.checkpoint");

/// The lines of a checkpoint, without the seal.
fn body(checkpoint: &str) -> &str {
    &checkpoint[..checkpoint.rfind("sha256").unwrap()]
}

fn sealed(body: &str) -> String {
    format!("{body}sha256 {:x}\n", Sha256::digest(body))
}

#[test]
fn version_1_is_read_and_spares_the_engines() {
    let folder = Folder::new();
    folder.write("miter.aag", MITER);
    folder.write("saved", VERSION_1);
    let statistics = &folder.json("miter.aag --checkpoint saved", 0)["statistics"];
    assert_eq!(statistics["rounds"], 0);
    assert_eq!(folder.read("saved"), VERSION_1);
    assert_eq!(folder.json("miter.aag --checkpoint fresh", 0)["statistics"]["rounds"], 1);
    assert_eq!(
        folder.read("fresh").lines().take(2).collect::<Vec<_>>(),
        VERSION_1.lines().take(2).collect::<Vec<_>>()
    );
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_kept() {
    let folder = Folder::new();
    folder.write("miter.aag", MITER);
    folder.write("gate.aag", MITER.replace("12 2 4", "12 2 5"));
    folder.write("output.aag", MITER.replace("\n23\n", "\n22\n"));
    let refuse = |miter: &str, checkpoint: &[u8], cause: &str| {
        folder.write("saved", checkpoint);
        assert_contains(&folder.run(&format!("{miter} --checkpoint saved"), 2).err, cause);
        assert_eq!(std::fs::read(folder.path("saved")).unwrap(), checkpoint);
    };
    for miter in ["gate.aag", "output.aag"] {
        refuse(miter, VERSION_1.as_bytes(), "for other circuits");
    }
    for (text, cause) in [
        ("some notes".to_owned(), "not a checkpoint"),
        (sealed(&body(VERSION_1).replace("checkpoint 1", "checkpoint 3")), "version"),
        (sealed(&format!("{}2 4\n", body(VERSION_1))), "false"),
        (sealed(&format!("{}2 99999999999\n", body(VERSION_1))), "damaged"),
    ] {
        refuse("miter.aag", text.as_bytes(), cause);
    }
    for at in 0..VERSION_1.len() {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        refuse("miter.aag", &bytes[..at], "checkpoint");
        bytes[at] ^= 1;
        refuse("miter.aag", &bytes, "checkpoint");
    }
}

#[test]
fn any_part_of_a_checkpoint_leads_to_the_same_answers() {
    let folder = Folder::new();
    let mut rng = Rng::with_seed(1);
    let mut resumed = 0;
    for seed in 0..8 {
        let (bug, code) = [("", 0), ("--bug rare", 1)][seed % 2];
        folder
            .run(&format!("gen multiplier 6 --restructure --seed {seed} {bug} -o a.aig b.aig"), 0);
        let line = format!("a.aig b.aig --all-outputs --engines sat,es -c 1 --checkpoint {seed}");
        let expected = folder.json(&line, code)["outputs"].clone();
        let whole = folder.read(&seed.to_string());
        for tenths in [1, 5, 9, 10] {
            let lines = body(&whole).split_inclusive('\n').enumerate();
            let kept = lines.filter(|&(at, _)| at < 2 || rng.u8(..10) < tenths);
            folder.write(&seed.to_string(), sealed(&String::from_iter(kept.map(|line| line.1))));
            let report = folder.json(&line, code);
            assert_eq!(report["outputs"], expected);
            resumed += report["statistics"]["proved_by"]["checkpoint"].as_u64().unwrap_or(0);
        }
    }
    assert!(resumed > 0);
}

#[test]
fn a_run_killed_at_20_random_moments_ends_with_the_right_verdict() {
    let folder = Folder::new();
    let mut rng = Rng::with_seed(2);
    for (bug, code) in [("", 0), ("--bug rare", 1)] {
        folder.run(&format!("gen multiplier 15 {bug} -o a.aig b.aig"), 0);
        let line = format!("a.aig b.aig --engines sat,es -c 1 --checkpoint saved{code}");
        for _ in 0..20 {
            let mut child = folder.spawn(&line);
            std::thread::sleep(Duration::from_millis(rng.u64(..250)));
            child.kill().unwrap();
            assert!(child.wait().unwrap().code().is_none_or(|ended| ended == code));
        }
        folder.run(&line, code);
    }
}

#[test]
fn a_long_enumeration_or_search_saves_cubes_and_resumes_from_them() {
    let folder = Folder::new();
    for (name, recipe) in [("es", "multiplier 19"), ("sat", "multiplier 11")] {
        folder.run(&format!("gen {recipe} -o {name}.aig"), 0);
        let line = format!("{name}.aig --engines {name} --no-sweep --checkpoint {name}");
        let mut child = folder.spawn(&format!("{line} -c 1"));
        let saved = folder.await_cube(name);
        child.kill().unwrap();
        child.wait().unwrap();

        // Each sibling along the way to the cube completes the cover.
        let words = Vec::from_iter(saved.split(' '));
        let siblings = (2..words.len()).map(|at| {
            format!("{} {}\n", words[..at].join(" "), words[at].parse::<u32>().unwrap() ^ 1)
        });
        let mut siblings = Vec::from_iter(siblings);
        let header = String::from_iter(folder.read(name).split_inclusive('\n').take(2));
        let resume = |siblings: &[String], limit: u32, code: i32| {
            folder.write(name, sealed(&format!("{header}{saved}\n{}", siblings.concat())));
            folder.run(&format!("{line} -c 2 -t {limit}"), code);
        };
        resume(&siblings, 3600, 0);
        siblings.remove(0);
        resume(&siblings, 1, 3);
    }
}
