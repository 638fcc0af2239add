//! `fastlec train`, from circuits to a model that a check accepts.

use crate::{Folder, assert_contains};

const TRAIN: &str = "train -o out --cap 0.01 --per-circuit 2 --trials 2";
const SHIPPED_TABLE: &str = include_str!("../../models/times.csv");

#[test]
fn trains_resumes_and_feeds_a_check() {
    let folder = Folder::with_miters(4);
    folder.output(&format!("{TRAIN} --generated 4 --no-fit"), 0);
    assert!(!folder.has("out/model.json"));
    let begun = folder.read("out/times.csv");
    assert!(begun.lines().count() > 4);

    // An interruption leaves half a line.
    let cut = &begun[..begun.len() - 9];
    folder.write("out/times.csv", cut);
    let printed = folder.output(&format!("{TRAIN} --generated 14 good.aig"), 0);
    let table = folder.read("out/times.csv");
    assert!(table.starts_with(&cut[..cut.rfind('\n').unwrap()]), "timed rows are kept");
    assert_contains(&printed, &format!("{} sub-miters", table.lines().count() - 1));
    for row in table.lines().skip(1) {
        let fields: Vec<&str> = row.split(',').collect();
        assert!(fields.len() == 41 && fields[3].parse::<u32>().unwrap() > 22, "{row}");
    }
    assert_contains(&folder.read("out/card.md"), "| | model | constant | analytic estimate |");

    let model = folder.read("out/model.json");
    folder.output(&format!("{TRAIN} --generated 14"), 0);
    assert_eq!((folder.read("out/times.csv"), folder.read("out/model.json")), (table, model));
    folder.output("good.aig --model out/model.json --engines sat,bdd --no-sweep", 0);
}

#[test]
fn the_shipped_table_loads_and_is_the_one_on_the_card() {
    let folder = Folder::with_miters(2);
    folder.write("out/times.csv", SHIPPED_TABLE);
    let printed = folder.output("train -o out --no-fit", 0);
    let words: Vec<&str> = printed.split(' ').collect();
    let (rows, circuits) = (words[0], words[3]);
    assert!(rows.parse::<usize>().unwrap() >= 2000);
    assert_contains(
        include_str!("../../models/card.md"),
        &format!("| all | {circuits} | {rows} |"),
    );
}

#[test]
fn a_foreign_or_damaged_table_is_refused_and_left_alone() {
    let folder = Folder::with_miters(2);
    let mut lines = SHIPPED_TABLE.lines();
    let (header, row) = (lines.next().unwrap(), lines.next().unwrap());
    let (start, _) = row.rsplit_once(',').unwrap();
    let table = [
        ("name,seconds\nmine,1".to_owned(), "times.csv:1: these are not the columns"),
        (format!("{header}\n2{}\n", &row[1..]), "times.csv:2: the row has version 2"),
        (format!("{header}\n{row}\n{start},soon\n"), "times.csv:3: es_seconds is `soon`"),
        (format!("{header}\n1,short\n"), "times.csv:2"),
    ];
    for (text, cause) in table {
        folder.write("out/times.csv", &text);
        assert_contains(&folder.output("train -o out", 2), cause);
        assert_eq!(folder.read("out/times.csv"), text);
    }
}

#[test]
fn says_what_is_missing() {
    let folder = Folder::with_miters(2);
    assert_contains(
        &folder.output("train -o out good.aig", 2),
        "from 10 circuits, and there are 0",
    );
    assert_contains(&folder.output("train -o out absent.aig", 2), "absent.aig");
    assert_contains(&folder.output("train -o out --cap 0", 2), "--cap must be above 0");
    assert_contains(&folder.output("train -o good.aig", 2), "good.aig: cannot make this folder");
}
