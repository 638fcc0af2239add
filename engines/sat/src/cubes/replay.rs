//! Simulating more workers than the machine has, from the measured times of single cubes.

use fastlec_core::Lit;

use super::Partitioner;
use super::tree::{TaskId, Tree};

/// The time at which `workers` would close the tree, if each cube takes `seconds` of it, which may
/// be infinite. The root runs unaided on the first worker, and the master takes no time.
pub fn replay(
    partitioner: &Partitioner,
    workers: usize,
    mut seconds: impl FnMut(&[Lit]) -> f64,
) -> f64 {
    let mut tree = Tree::new(workers);
    let mut running = vec![(seconds(&[]), TaskId::ROOT)];
    let mut now = 0.0;
    while !tree.is_closed(TaskId::ROOT) {
        while running.len() < workers
            && let Some(task) = tree.start_or_split(|cube| partitioner.variable(cube))
        {
            running.push((now + seconds(&tree.cube(task)), task));
        }
        match running.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(&(end, task)) if end.is_finite() => {
                now = end;
                tree.close(task);
            }
            _ => return f64::INFINITY,
        }
        running.retain(|&(_, task)| !tree.is_closed(task));
    }
    now
}
