use crate::{Folder, assert_contains};

fn has_abc() -> bool {
    let found = ["berkeley-abc", "abc"].into_iter().any(|name| which::which(name).is_ok());
    if !found {
        assert!(std::env::var_os("CI").is_none(), "CI needs ABC");
        eprintln!("SKIPPED: ABC is not on the PATH");
    }
    found
}

#[test]
fn a_folder_gives_a_table_a_summary_and_a_plot() {
    let folder = Folder::new();
    folder.write("set/README.md", "not a circuit");
    folder.run("gen adder 8 -o set/easy.aig").success();
    folder.run("gen multiplier 32 --revised booth8-wallace -o set/hard.aig").success();
    folder.run("gen adder 8 --bug -o set/wrong.aag").success();
    // SAT alone cannot prove the multipliers, so this also shows that flags are passed on.
    let line = "bench set -t 3 -c 1 --engines sat --no-abc --csv runs.csv --plot cactus.svg";
    assert_contains(&folder.output(line, 0), "fastlec: solved 2 of 3 in 3 s each, PAR2 ");
    let csv = folder.read("runs.csv");
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["version", "instance", "tool", "verdict", "seconds", "peak_mb", "limit"]);
    assert_eq!(rows[1][..4], ["1", "easy.aig", "fastlec", "equivalent"]);
    assert_eq!(rows[2][..4], ["1", "hard.aig", "fastlec", "unknown"]);
    assert_eq!(rows[3][..4], ["1", "wrong.aag", "fastlec", "not_equivalent"]);
    assert!(rows[2][4].parse::<f64>().unwrap() >= 3.0);
    assert!(!cfg!(unix) || (1.0..2000.0).contains(&rows[1][5].parse::<f64>().unwrap()));
    assert_contains(&folder.read("cactus.svg"), "instances solved, of 3");
}

#[test]
fn abc_runs_beside_and_a_disagreement_is_flagged() {
    if !has_abc() {
        return;
    }
    let folder = Folder::new();
    folder.run("gen multiplier 3 -o a.aag b;quit.aig").success();
    folder.run("gen adder 4 --bug -o wrong.aig").success();
    folder.write("and.blif", ".model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n");
    folder.write("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    folder.write("list", "# pairs\r\na.aag b;quit.aig\r\n\r\nwrong.aig\r\nand.blif and.bench");
    let agreed = folder.output("bench --pairs list", 0);
    assert_contains(&agreed, "abc: solved 3 of 3");
    assert_contains(&agreed, "over the 3 that both solved");

    // ABC pairs the shuffled inputs by position, FastLEC by name.
    folder.run("gen copy a.aag --shuffle -o shuffled.aig").success();
    folder.write("list", "a.aag shuffled.aig");
    assert_contains(&folder.output("bench --pairs list", 1), "DISAGREEMENT on a.aag shuffled.aig");
    folder.run("bench --pairs list --match order").success();
}

#[test]
fn bad_instances_are_named() {
    let folder = Folder::new();
    folder.write("list", "\nabsent.aig other.aig");
    assert_contains(&folder.output("bench --pairs list", 2), "list:2: absent.aig: there is no");
    assert_contains(&folder.output("bench .", 2), "it holds no circuit");
    folder.write("cut.aag", "aag 3 2 0 1 1\n2\n");
    assert_contains(&folder.output("bench . --no-abc", 1), "fastlec: error: ");
}

/// Makes the script the program `peer`.
#[cfg(unix)]
fn install_peer(folder: &Folder, script: &str) {
    folder.write("script", script);
    // A file that this process wrote may still be open in the child of another test.
    let mut install = std::process::Command::new("install");
    install.args(["-m", "755"]).args(["script", "peer"].map(|name| folder.0.path().join(name)));
    assert!(install.status().unwrap().success());
}

#[cfg(unix)]
#[test]
fn kepler_formal_gets_both_netlists_and_the_library_and_is_held_to_its_status() {
    let folder = Folder::new();
    folder.write("cells.lib", include_str!("../../examples/cells.lib"));
    folder.write("a.v", include_str!("../../examples/mac-netlist.v"));
    folder.write("list", "a.v a.v");
    let line = "bench --pairs list --no-abc --kepler ./peer --liberty cells.lib --csv runs.csv";
    for (status, code, verdict) in [
        ("equivalent", 0, "equivalent"),
        ("different", 1, "not_equivalent"),
        ("partially_proved", 0, "unknown"),
        ("unsupported", 0, "error"),
    ] {
        let finds = "test -f \"$3\" && test -f \"$4\" && test -f \"$6\"";
        install_peer(
            &folder,
            &format!("#!/bin/sh\n{finds} && echo kepler-formal status: {status}\n"),
        );
        assert_contains(&folder.output(line, code), "fastlec: solved 1 of 1");
        assert_contains(&folder.read("runs.csv"), &format!(",kepler-formal,{verdict},"));
    }
    folder.write("list", "a.v");
    assert_contains(&folder.output(line, 2), "compares only two Verilog netlists");
}

#[cfg(unix)]
#[test]
fn a_named_abc_counts_with_the_better_of_its_two_checks() {
    let folder = Folder::new();
    folder.run("gen adder 4 -o a.aig b.aig").success();
    folder.write("list", "a.aig b.aig");
    assert_contains(&folder.output("bench --pairs list --abc ./absent", 2), "cannot run it as ABC");
    for (stronger, plain, solved) in [
        ("equivalent", "undecided", 1),
        ("refused", "equivalent", 1),
        ("undecided", "undecided", 0),
    ] {
        let script = format!(
            "#!/bin/sh\ncase $3 in *-x\\ -C\\ 10000*) echo Networks are {stronger};; *) echo Networks are {plain};; esac\n"
        );
        install_peer(&folder, &script);
        assert_contains(
            &folder.output("bench --pairs list --abc ./peer", 0),
            &format!("abc: solved {solved} of 1"),
        );
    }
}
