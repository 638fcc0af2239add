//! The flags that steer a run.

use serde_json::Value;

use crate::folder::{Folder, assert_contains};

/// A folder with `miter.aig`, of two multipliers.
fn multipliers(width: u32) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("gen multiplier {width} -o miter.aig"), 0);
    folder
}

fn events(folder: &Folder, line: &str) -> Vec<Value> {
    folder.run(&format!("{line} --events events.jsonl"), 0);
    folder.read("events.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_timeout_gives_unknown() {
    let folder = multipliers(32);
    let printed = folder.run("miter.aig --engines sat --timeout 0.2", 3);
    assert!(printed.out.ends_with("c the time ran out\ns Unknown.\n"), "{}", printed.out);
}

#[test]
fn only_the_chosen_engine_proves() {
    let folder = multipliers(5);
    for engine in ["sat", "bdd", "es"] {
        let report = folder.json(&format!("miter.aig --no-sweep --engines {engine}"), 0);
        let provers = report["statistics"]["proved_by"].as_object().unwrap();
        assert_eq!(provers.keys().collect::<Vec<_>>(), [engine]);
        assert_eq!(report["statistics"]["obligations"], 1);
    }
}

#[test]
fn the_schedule_and_the_threads_reach_the_plan() {
    let folder = multipliers(6);
    let threads = |flags: &str| -> Vec<u64> {
        let events = events(&folder, &format!("miter.aig --no-sweep --engines sat,bdd,es {flags}"));
        let sent = events.iter().find(|event| event["event"] == "obligation_sent").unwrap();
        let first_turn = sent["plan"]["turns"][0].as_array().unwrap().iter();
        first_turn.map(|run| run["threads"].as_u64().unwrap()).collect()
    };
    assert_eq!(threads("--schedule even -c 3"), [1, 1, 1]);
    assert_eq!(threads("--schedule select -c 2"), [2]);
}

#[test]
fn one_thread_and_one_seed_repeat_a_run() {
    let folder = multipliers(8);
    let untimed = || {
        let mut events = events(&folder, "miter.aig -c 1 --seed 7");
        for event in &mut events {
            event.as_object_mut().unwrap().remove("at");
        }
        events
    };
    let first = untimed();
    assert_eq!(first[0], serde_json::json!({ "event": "started", "version": 1 }));
    assert!(first.iter().any(|event| event["event"] == "merged"));
    assert_eq!(first, untimed());
}

#[test]
fn the_seed_chooses_the_patterns() {
    let folder = Folder::new();
    folder.run("gen adder 32 --bug gate -o miter.aig", 0);
    let found = |seed: u32| folder.run(&format!("miter.aig -c 1 --seed {seed}"), 1).out;
    assert!((1..8).any(|seed| found(seed) != found(0)));
}

#[test]
fn verbose_tells_the_steps_on_standard_error() {
    let folder = multipliers(6);
    let printed = folder.run("miter.aig -v --no-sweep --engines es -c 1", 0);
    assert_contains(&printed.err, "goes to es x1");
    assert_contains(&printed.err, "refuted, by es");
    assert_eq!(printed.out, folder.run("miter.aig", 0).out);
}

#[test]
fn a_bad_option_is_refused_with_its_cause() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--engines sat,magic", "there is no engine `magic`; the engines are sat"),
        ("--timeout 0", "above 0 seconds"),
        ("--timeout NaN", "above 0 seconds"),
        ("--threads 0", "--threads"),
        ("--threads 100000", "above the limit"),
        ("--memory plenty", "expected a size"),
        ("--memory 512", "at least 16M"),
        ("--schedule fastest", "learned"),
        ("--model and.blif", "and.blif"),
        ("--map mask.map", "--map needs two designs"),
        ("and.blif cells.lib", "`cells.lib` is a third"),
        ("--top nothing", "no such module"),
    ] {
        assert_contains(&folder.run(&format!("zero.aag {flags}"), 2).err, cause);
    }
    assert_contains(&folder.run("", 2).err, "Usage:");
}

#[test]
fn the_timeout_holds_even_while_a_file_is_awaited() {
    let folder = Folder::new();
    let mut child = folder.spawn("- --timeout 0.05 --events log");
    let _never_closed = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!(output.stdout, b"c the time ran out\ns Unknown.\n");
    assert_contains(&folder.read("log"), "started");
}
