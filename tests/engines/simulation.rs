//! Exact simulation on the command line.

use fastlec_es::Backend;

use crate::{Outcome, Pair};

#[test]
fn a_bug_on_one_input_of_two_to_the_32_is_found_and_replayed() {
    let pair = Pair::generate("adder 16 --bug rare --seed 7");
    pair.check("--engines es --cex witness").expect(1, "s Not Equivalent.");
    pair.command("sim gold.aig revised.aig witness").assert().code(1);
    pair.command("sim gold.aig gold.aig witness").assert().code(0);
}

#[test]
fn the_benchmark_has_a_rate_for_each_back_end_and_no_more_registers_than_the_paper() {
    let outcome = Outcome::of(&mut Pair::generate("adder 1").command("bench --es --timeout 0.1"));
    outcome.expect(0, "GPU: ");
    let numbers = |row: &str| -> Vec<f64> {
        let line = outcome.out.lines().find_map(|line| line.strip_prefix(row));
        let line = line.unwrap_or_else(|| panic!("no row `{row}` in\n{}", outcome.out));
        line.split_whitespace().filter_map(|word| word.parse().ok()).collect()
    };
    for row in
        Backend::available().map(Backend::name).chain(["baseline", "gpu stream", "gpu shader"])
    {
        assert!(matches!(numbers(row)[..], [.., rate, _, _] if rate > 0.0), "{}", outcome.out);
    }
    for width in [8, 12, 16, 24, 32] {
        let row = numbers(&format!("{width} x {width}"));
        assert!(matches!(row[..], [_, ours, papers, _] if ours <= papers), "{}", outcome.out);
    }
}
