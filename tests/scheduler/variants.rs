//! `fastlec bench --variants`.

use crate::{Folder, assert_contains};

#[test]
fn an_unsolved_miter_costs_every_schedule_twice_the_limit() {
    let folder = Folder::with_miters(24);
    let text = folder.output("bench --variants schedules good.aig --engines sat,bdd -t 0.05", 0);
    for name in ["learned", "select", "even", "hindsight"] {
        let line = format!("{name}: solved 0 of 1 in 0.05 s each, PAR2 0.100 s, 1.00 times");
        assert_contains(&text, &line);
    }
}

#[test]
fn each_variant_gets_a_time() {
    let folder = Folder::with_miters(4);
    for (which, columns) in [("schedules", 4), ("splitting", 3)] {
        let line = format!("bench --variants {which} good.aig --engines sat,es -c 2");
        let text = folder.output(&line, 0);
        let cells = text.lines().nth(1).unwrap().split_whitespace();
        assert_eq!(cells.filter(|cell| cell.parse::<f64>().is_ok()).count(), columns, "{text}");
    }
}
