//! The paper tool's command line.

use crate::{Folder, assert_contains};

const MODES: &str = "ES pES BDD pBDD SAT pSAT gpuES SAT_sweeping BDD_sweeping ES_sweeping \
    pES_sweeping pSAT_sweeping pBDD_sweeping hybrid_sweeping p_hybrid_sweeping half_sweeping \
    schedule_sweeping gpu_sweeping PPE_sweeping";

#[test]
fn every_mode_is_listed_and_gives_both_verdicts() {
    let folder = Folder::with_miters(4);
    let listed = folder.output("--modes", 0);
    assert!(listed.lines().map(|line| &line[2..]).eq(MODES.split(' ')));
    for mode in MODES.split(' ') {
        let flags = format!("-m {mode} -c 2 -t 60 -v 1 -p seed 7");
        assert_contains(&folder.output(&format!("-i good.aig {flags}"), 0), "\ns Equivalent.\n");
        assert_contains(&folder.output(&format!("{flags} -i bad.aig"), 1), "\ns Not Equivalent.\n");
    }
}

#[test]
fn flags_have_the_tools_defaults_and_long_names() {
    let folder = Folder::with_miters(4);
    assert_contains(&folder.output("-i good.aig -c 3", 0), "c mode ES: engines es, threads 1\n");
    let long = "--input good.aig --mode pSAT --cores 3 --timeout 9.5 --param seed -1";
    assert_contains(&folder.output(long, 0), "c mode pSAT: engines sat, threads 3\n");
    assert_eq!(folder.output("-i good.aig -v 0", 0), "s Equivalent.\n");
    let lines = |level: u32| folder.output(&format!("-i good.aig -v {level}"), 0).lines().count();
    assert!(lines(2) > lines(1));
    assert_contains(&folder.output("-i good.aig -p es_bv_bits 12", 0), "es_bv_bits has no effect");
    assert_contains(&Folder::with_miters(24).output("-i good.aig -m SAT -t 0.05", 3), "s Unknown.");
}

#[test]
fn exports_each_sub_miter_in_three_forms() {
    let folder = Folder::with_miters(4);
    let keys = "-p log_sub_aiger 1 -p log_sub_cnfs true -p log_features 1 -p vis 1";
    folder.output(&format!("-i good.aig -m SAT_sweeping {keys} -p log_dir logs/new"), 0);
    let table = folder.read("logs/new/good_features.csv");
    assert!(table.starts_with("version,sub_miter,num_PIs,num_gates,") && table.lines().count() > 8);
    for (number, row) in (1..).zip(table.lines().skip(1)) {
        assert!(row.starts_with(&format!("1,{number},")) && row.split(',').count() == 34);
        folder.output(&format!("logs/new/good_{number}.aig -c 1"), 0);
        let cnf = folder.read(&format!("logs/new/good_{number}.cnf"));
        let header = cnf.lines().next().unwrap();
        assert!(header.starts_with("p cnf "));
        assert!(header.ends_with(&format!(" {}", cnf.lines().count() - 1)));
    }
    assert_contains(&folder.read("logs/new/good_scores.svg"), "Structural score");

    folder.output("-i good.aig -p log_sub_cnfs 1 -p log_sub_aiger false", 0);
    assert!(folder.has("good_1.cnf") && !folder.has("good_1.aig"));
}

#[test]
fn bad_usage_is_named() {
    let folder = Folder::with_miters(2);
    let table = [
        ("-m SAT", "--input"),
        ("-i absent.aig", "absent.aig: cannot read it"),
        ("-i good.aig -m sweeping", "the modes are ES, pES"),
        ("-i good.aig -c 0", "--cores"),
        ("-i good.aig -t 0", "timeout must be above 0"),
        ("-i good.aig -p seed", "2 values"),
        ("-i good.aig -p seed x", "-p seed is `x`"),
        ("-i good.aig -p vis yes", "-p vis is `yes`"),
        ("-i good.aig -p vis 1 -p log_dir bad.aig", "bad.aig: cannot make this folder"),
    ];
    for (line, cause) in table {
        assert_contains(&folder.output(line, 2), cause);
    }
}
