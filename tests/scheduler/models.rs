//! Model files: the built-in one, a stored one, damaged ones and foolish ones.

use fastlec::Model;
use fastlec_core::generate::{Arithmetic, Operation};
use fastlec_core::schedule::Features;

use crate::{Folder, assert_contains};

const VERSION_ONE: &str = include_str!("version-1.model");

#[test]
fn a_file_of_version_one_predicts_what_it_says() {
    let model = Model::from_json(VERSION_ONE).unwrap();
    let with_inputs = |inputs| model.seconds("sat", &Features([inputs; Features::COUNT])).unwrap();
    assert!((with_inputs(24.0) - 0.01).abs() < 1e-12 && (with_inputs(25.0) - 10.0).abs() < 1e-12);
    assert_eq!(model.seconds("bdd", &Features([0.0; Features::COUNT])), None);
    assert_eq!(model.enumeration().seconds(1000.0, 25.0), 0.0003 * 1000.0 * 4.0);
    assert_eq!(Model::from_json(&model.to_json()).unwrap(), model);
}

#[test]
fn the_built_in_model_knows_that_products_are_harder_than_sums() {
    let features = |operation, bit: usize| {
        let [gold, revised] = ["plain-array-ripple", "plain-dadda-koggestone"]
            .map(|name| Arithmetic::unsigned(operation, 20).circuit(name.parse().unwrap()));
        let miter = gold.miter(&revised);
        Features::of(&fastlec::Obligation::from_cone(miter.xag.cone(&miter.pairs[bit].sides())))
    };
    let (sum, product) = (features(Operation::Add, 19), features(Operation::Multiply, 19));
    for engine in ["sat", "bdd"] {
        let seconds = |features| Model::built_in().seconds(engine, features).unwrap();
        let (sum, product) = (seconds(&sum), seconds(&product));
        assert!(sum < 0.05 && product > 1.0, "{engine}: {sum} s and {product} s");
    }
}

#[test]
fn a_damaged_or_later_model_is_refused_with_its_name_and_the_cause() {
    let folder = Folder::with_miters(3);
    let later = r#"{"format":"fastlec-model","version":2,"networks":[]}"#;
    let table = [
        (String::new(), "damaged"),
        (VERSION_ONE[..150].to_owned(), "damaged: EOF while parsing"),
        (VERSION_ONE.replace("fastlec-model", "other"), "its format is not `fastlec-model`"),
        (VERSION_ONE.replace("[0,24.5", "[32,24.5"), "for `sat`, tree 0 tests feature 32"),
        (VERSION_ONE.replace("30.0", "0.0"), "a leaf without cover"),
        (VERSION_ONE.replace("-1.0,\"", "null,\""), "damaged: invalid type: null"),
        (later.to_owned(), "format version 2, and this FastLEC reads version 1"),
    ];
    for (text, cause) in table {
        folder.write("mine.json", &text);
        let message = folder.output("good.aig --model mine.json", 2);
        assert_contains(&message, "mine.json");
        assert_contains(&message, cause);
    }
}

#[test]
fn a_model_that_predicts_nonsense_changes_no_verdict() {
    let folder = Folder::with_miters(5);
    let constant =
        |value: f64| format!(r#"{{"base":{value:e},"trees":[{{"leaf":[{value:e},1]}}]}}"#);
    for (sat, bdd) in [(1e308, 1e308), (-1e308, 1e308), (1e308, -1e308), (-1e308, -1e308)] {
        let (sat, bdd) = (constant(sat), constant(bdd));
        let model = format!(
            r#"{{"format":"fastlec-model","version":1,"enumeration":{{"alpha":-1,"beta":1e300}},
                "regressors":{{"sat":{sat},"bdd":{bdd},"es":{sat}}}}}"#
        );
        folder.write("fool.json", &model);
        for flags in ["-c 1 --no-sweep", "-c 2 --no-sweep", "-c 5 --no-sweep", "-c 2"] {
            folder.output(&format!("good.aig --model fool.json --engines sat,bdd {flags}"), 0);
            folder.output(&format!("bad.aig --model fool.json --engines sat,bdd {flags}"), 1);
        }
    }
}
