//! `fastlec explain`.

use crate::{Folder, assert_contains};

const SCHEDULED: &str = "--engines sat,bdd --no-sweep -c 1";

#[test]
fn an_obligations_shap_values_sum_to_the_forecast_that_was_used() {
    let folder = Folder::with_miters(5);
    let account = folder.json(&format!("explain good.aig {SCHEDULED} --json --plot shap.svg"), 0);
    assert_eq!((&account["version"], &account["verdict"]), (&1.into(), &"equivalent".into()));
    let obligation = &account["obligations"][0];
    assert_eq!(obligation["features"].as_object().unwrap().len(), 32);
    assert_eq!(obligation["features"]["num_PIs"], 10.0);
    let shares = obligation["plan"]["shares"].as_array().unwrap();
    assert!(shares.len() == 2 && shares.iter().any(|one| one["engine"] == obligation["winner"]));
    for share in shares {
        let shap = &obligation["shap"][share["engine"].as_str().unwrap()];
        let values = shap["values"].as_object().unwrap().values();
        let sum: f64 = values.chain([&shap["expected"]]).map(|v| v.as_f64().unwrap()).sum();
        assert!((sum - share["seconds"].as_f64().unwrap().log10()).abs() < 1e-9);
    }
    assert_eq!(folder.read("shap.svg").matches("<circle").count(), 2 * 9);
}

#[test]
fn the_text_names_each_part_and_the_exit_code_is_the_verdict() {
    let folder = Folder::with_miters(5);
    let text = folder.output(&format!("explain bad.aig {SCHEDULED}"), 1);
    for part in ["obligation 0:", "num_PIs 10", "forecast", "why sat", "turn 1", "winner"] {
        assert_contains(&text, part);
    }
    folder.write("zero.aag", "aag 0 0 0 1 0\n0\n");
    assert_contains(
        &folder.output("explain zero.aag --plot none.svg", 0),
        "no obligation was hard",
    );
}

#[test]
fn splits_are_measured_simulated_and_drawn() {
    let folder = Folder::with_miters(4);
    let line = "explain good.aig --splits --candidates 4 --workers 1,8";
    let study = &folder.json(&format!("{line} --json --plot splits.svg"), 0)["splits"];
    let candidates = study["candidates"].as_array().unwrap();
    let scores = Vec::from_iter(candidates.iter().map(|one| one["score"].as_f64().unwrap()));
    assert!(scores.len() == 4 && scores.is_sorted_by(|a, b| a >= b) && scores[0] > scores[3]);
    assert_eq!(study["simulated"][0]["speedup"], 1.0);
    assert!(study["simulated"][1]["speedup"].as_f64().unwrap() >= 1.0);
    assert_contains(&folder.read("splits.svg"), "Measured speed-up");
    let text = folder.output(&format!("{line} {SCHEDULED} --obligation 0"), 0);
    assert_contains(&text, "splits of obligation 0");
    assert_contains(&text, "simulated on 8 workers");
}

#[test]
fn refuses_what_it_cannot_study_or_write() {
    let folder = Folder::with_miters(5);
    let table = [
        ("bad.aig --splits", "has a counterexample"),
        ("good.aig --splits --cap 0.00001", "raise --cap"),
        ("good.aig --splits --obligation 99", "no obligation 99"),
        ("good.aig --plot good.aig", "not overwritten"),
        ("good.aig --workers 8", "--splits"),
    ];
    for (line, cause) in table {
        assert_contains(&folder.output(&format!("explain {line}"), 2), cause);
    }
}
