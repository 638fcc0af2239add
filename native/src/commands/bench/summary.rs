//! The totals of a benchmark: solved counts, PAR2 and time ratios.

use super::results::{Row, Run};

/// For each tool that ran, the times of the instances that it solved, ascending.
pub fn solved_times(rows: &[Row]) -> impl Iterator<Item = (&'static str, Vec<f64>)> {
    rows.iter().take(1).flat_map(Row::runs).enumerate().map(|(index, (tool, _))| {
        let runs = rows.iter().filter_map(|row| row.runs().nth(index));
        let mut times: Vec<f64> = runs.filter_map(|(_, run)| run.solved_in()).collect();
        times.sort_by(f64::total_cmp);
        (tool, times)
    })
}

pub fn describe(rows: &[Row], limit: f64) -> String {
    let mut lines = Vec::new();
    for (tool, times) in solved_times(rows) {
        let (solved, all) = (times.len(), rows.len());
        let par2 = par2(&times, all, limit);
        lines.push(format!("{tool}: solved {solved} of {all} in {limit} s each, PAR2 {par2:.3} s"));
    }
    for (index, (peer, _)) in rows.iter().take(1).flat_map(|row| &row.peers).enumerate() {
        let times = rows.iter().map(|row| [&row.fastlec, &row.peers[index].1].map(Run::solved_in));
        lines.extend(ratio_lines(peer, &Vec::from_iter(times), limit));
    }
    for row in rows.iter().filter(|row| row.disagrees()) {
        lines.push(format!("DISAGREEMENT on {} (ABC matches ports by order)", row.name));
    }
    lines.join("\n") + "\n"
}

/// How FastLEC's times compare with a peer's, given the two for each instance.
fn ratio_lines(peer: &str, times: &[[Option<f64>; 2]], limit: f64) -> Vec<String> {
    let both: Vec<f64> = times.iter().filter_map(|&[ours, theirs]| Some(ours? / theirs?)).collect();
    let either: Vec<f64> = times
        .iter()
        .filter(|[ours, theirs]| ours.is_some() || theirs.is_some())
        .map(|[ours, theirs]| ours.unwrap_or(limit) / theirs.unwrap_or(limit))
        .collect();
    let line = |ratios: &[f64], which: &str| {
        let (mean, worst) = (geometric_mean(ratios), ratios.iter().copied().fold(0.0, f64::max));
        let count = ratios.len();
        format!(
            "fastlec / {peer}: geometric mean {mean:.3}, worst {worst:.3}, over the {count} {which}"
        )
    };
    let first = (!both.is_empty()).then(|| line(&both, "that both solved"));
    let second = (either.len() > both.len())
        .then(|| line(&either, "that either solved, a failure counted as the limit"));
    first.into_iter().chain(second).collect()
}

/// The mean time, with twice the limit for each instance left unsolved.
fn par2(solved: &[f64], instances: usize, limit: f64) -> f64 {
    let penalty = 2.0 * limit * (instances - solved.len()) as f64;
    (solved.iter().sum::<f64>() + penalty) / instances as f64
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unsolved_instance_costs_twice_the_limit() {
        assert_eq!(par2(&[1.0, 3.0], 3, 10.0), 8.0);
    }

    #[test]
    fn opposite_ratios_cancel() {
        assert!((geometric_mean(&[0.25, 4.0, 8.0]) - 2.0).abs() < 1e-12);
    }
}
