//! The cubes in which no pair of an obligation differs.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use fastlec_core::Lit;

/// Literals of an obligation that all hold, in the order in which it was split on them.
pub type Cube = Vec<Lit>;

/// Each cube comes with the digest of its obligation. Two halves are kept as their whole.
#[derive(Default)]
pub struct Closed {
    cubes: Mutex<BTreeSet<(String, Cube)>>,
    changes: AtomicUsize,
}

impl Closed {
    fn cubes(&self) -> MutexGuard<'_, BTreeSet<(String, Cube)>> {
        self.cubes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn all(&self) -> BTreeSet<(String, Cube)> {
        self.cubes().clone()
    }

    pub fn add(&self, digest: &str, cube: &[Lit]) {
        if self.covers(digest, cube) {
            return;
        }
        let mut cubes = self.cubes();
        let mut whole = cube;
        while let Some((&last, parent)) = whole.split_last()
            && cubes.contains(&(digest.to_owned(), [parent, &[!last]].concat()))
        {
            whole = parent;
        }
        cubes.retain(|(other, inner)| other != digest || !inner.starts_with(whole));
        cubes.insert((digest.to_owned(), whole.to_vec()));
        self.changes.fetch_add(1, Ordering::Release);
    }

    /// How often the cubes have changed.
    pub fn changes(&self) -> usize {
        self.changes.load(Ordering::Acquire)
    }

    /// Whether the cube, or one that it was split from, is closed.
    pub fn covers(&self, digest: &str, cube: &[Lit]) -> bool {
        let cubes = self.cubes();
        (0..=cube.len()).any(|length| cubes.contains(&(digest.to_owned(), cube[..length].to_vec())))
    }

    /// Whether the cube, or one that was split from it, is closed.
    pub fn touches(&self, digest: &str, cube: &[Lit]) -> bool {
        let cubes = self.cubes();
        let next = cubes.range((digest.to_owned(), cube.to_vec())..).next();
        next.is_some_and(|(other, inner)| other == digest && inner.starts_with(cube))
    }
}

#[cfg(test)]
mod tests {
    use fastlec_core::Node;

    use super::*;

    #[test]
    fn a_cube_is_covered_exactly_when_the_added_ones_fill_it() {
        const DEPTH: usize = 4;
        let cube = |point: usize, length: usize| -> Cube {
            (0..length).map(|at| Node::from_index(at + 1).lit() ^ (point >> at & 1 == 1)).collect()
        };
        let mut ends = [0; 2];
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (closed, mut added) = (Closed::default(), Vec::new());
            closed.add("other", &[]);
            for _ in 0..rng.usize(..24) {
                added.push(cube(rng.usize(..), rng.usize(2..=DEPTH)));
                closed.add("own", &added[added.len() - 1]);
                let asked = cube(rng.usize(..), rng.usize(..=DEPTH));
                let points = (0..1 << DEPTH).map(|point| cube(point, DEPTH));
                let is_filled = (points.filter(|point| point.starts_with(&asked)))
                    .all(|point| added.iter().any(|cube| point.starts_with(cube)));
                assert_eq!(closed.covers("own", &asked), is_filled, "seed {seed}");
                let has_piece = added.iter().any(|cube| cube.starts_with(&asked));
                assert!(is_filled || closed.touches("own", &asked) == has_piece, "seed {seed}");
            }
            ends[usize::from(closed.covers("own", &[]))] += 1;
        }
        assert!(ends.iter().all(|&count| count > 30), "both ends should be common: {ends:?}");
    }
}
