//! Splitting the goals into regions that share little logic, so that threads can sweep them apart.

use crate::sweep::Parameters;
use crate::sweep::reduced::{Goal, Reduced};

/// Runs of neighbouring goals that reach about as many gates each, or none if they overlap much. A
/// huge miter gets more of them than there are threads, as a pass needs memory for all of its region.
pub(super) fn split<'a>(
    miter: &'a Reduced,
    threads: usize,
    parameters: &Parameters,
) -> Vec<&'a [Goal]> {
    let most = miter.goals.len().min(miter.xag.num_gates() / parameters.least_region_gates);
    let counts = [most / threads * threads, most.min(threads)];
    // Guides lie below all goals.
    let counts = counts.into_iter().filter(|&count| count > 1 && miter.guides.is_empty());
    counts
        .map(|count| split_into(miter, count, parameters))
        .find(|runs| runs.len() > 1)
        .unwrap_or_default()
}

fn split_into<'a>(miter: &'a Reduced, count: usize, parameters: &Parameters) -> Vec<&'a [Goal]> {
    let Reduced { xag, goals, .. } = miter;
    // For each node, the number of the latest run that has reached it.
    let mut reached_in = vec![0; xag.num_nodes()];
    let share = (xag.num_gates() as f64 * parameters.most_region_overlap.sqrt()) as usize / count;
    let (mut runs, mut start, mut size, mut total) = (Vec::new(), 0, 0, 0);
    for (index, goal) in goals.iter().enumerate() {
        let mut pending = goal.pair.sides().map(|side| side.node()).to_vec();
        while let Some(node) = pending.pop() {
            let run = runs.len() + 1;
            if xag.is_gate(node) && std::mem::replace(&mut reached_in[node.index()], run) != run {
                size += 1;
                pending.extend(xag.fanins(node).map(|fanin| fanin.node()));
            }
        }
        if (total + size) as f64 > parameters.most_region_overlap * xag.num_gates() as f64 {
            return Vec::new();
        }
        if index + 1 == goals.len() || size >= share && runs.len() + 1 < count {
            runs.push(&goals[start..=index]);
            (start, total, size) = (index + 1, total + size, 0);
        }
    }
    runs
}
