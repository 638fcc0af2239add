//! A model-based search for hyperparameters, in the manner of SMAC: a random forest learns the
//! loss from the trials so far, and the next trial is where it may well be lowest.

use fastlec_core::schedule::forest::Tree;
use fastrand::Rng;
use indicatif::ProgressBar;
use smartcore::ensemble::random_forest_regressor::{
    RandomForestRegressor, RandomForestRegressorParameters,
};
use smartcore::linalg::basic::matrix::DenseMatrix;

use super::boosting::{Dataset, FOLDS, Settings, mean};

/// A trial fits on the other folds and is judged on this many: a tenth of the cost of all ten.
pub const JUDGING_FOLDS: usize = FOLDS / 2;
/// The leaves that double a trial's loss. A model is parsed in each run that needs it.
const LEAVES_THAT_DOUBLE: f64 = 20_000.0;
const SURROGATE_TREES: u64 = 12;
const CANDIDATES: usize = 400;

/// A point of the search space, each coordinate from 0 to 1.
type Point = [f64; 5];

/// Tried first, so that a search of any length ends with something sensible.
const FIRST_POINT: Point = [0.7, 0.2, 0.6, 0.3, 0.35];

/// The paper's ranges. It also tunes colsample and alpha, which smartcore does not have.
fn settings([rate, depth, subsample, lambda, trees]: Point) -> Settings {
    Settings {
        learning_rate: 0.01 * 30f64.powf(rate),
        depth: 3 + (7.0 * depth).round() as u16,
        subsample: 0.5 + 0.5 * subsample,
        lambda: 10.0 * lambda,
        trees: (50.0 * 10f64.powf(trees)).round() as usize,
    }
}

pub fn tune(
    data: &Dataset,
    trials: usize,
    seed: u64,
    bar: &ProgressBar,
) -> anyhow::Result<Settings> {
    let loss = |point| {
        let forest = data.fit(settings(point), |fold| fold >= JUDGING_FOLDS)?;
        let judged = data.samples.iter().filter(|sample| sample.fold < JUDGING_FOLDS);
        let error = mean(judged.map(|one| (forest.predict(&one.features) - one.label).powi(2)));
        bar.inc(1);
        Ok(error * (1.0 + forest.trees.iter().map(leaves).sum::<f64>() / LEAVES_THAT_DOUBLE))
    };
    Ok(settings(minimise(loss, trials, &mut Rng::with_seed(seed))?))
}

fn leaves(tree: &Tree) -> f64 {
    match tree {
        Tree::Leaf(..) => 1.0,
        Tree::Split(_, _, children) => children.iter().map(leaves).sum(),
    }
}

fn minimise(
    mut loss: impl FnMut(Point) -> anyhow::Result<f64>,
    trials: usize,
    rng: &mut Rng,
) -> anyhow::Result<Point> {
    let (mut points, mut losses) = (Vec::new(), Vec::new());
    let (mut best, mut least) = (FIRST_POINT, f64::INFINITY);
    for trial in 0..trials {
        let point = match trial {
            0 => FIRST_POINT,
            _ if trial < (trials / 3).max(4) => best.map(|_| rng.f64()),
            _ => propose(&points, &losses, best, rng)?,
        };
        let value = loss(point)?;
        if value < least {
            (best, least) = (point, value);
        }
        points.push(point.to_vec());
        losses.push(value);
    }
    Ok(best)
}

/// Among random points and neighbours of the best, the one with the lowest confidence bound.
fn propose(
    points: &[Vec<f64>],
    losses: &[f64],
    best: Point,
    rng: &mut Rng,
) -> anyhow::Result<Point> {
    let mut candidate = |index: usize| {
        let near = |at: f64, draw: f64| (at + 0.4 * (draw - 0.5)).clamp(0.0, 1.0);
        best.map(|at| if index.is_multiple_of(4) { rng.f64() } else { near(at, rng.f64()) })
    };
    let candidates: Vec<Point> = (0..CANDIDATES).map(&mut candidate).collect();
    let unknown = DenseMatrix::from_2d_vec(&candidates.iter().map(|at| at.to_vec()).collect())?;
    let (known, losses) = (DenseMatrix::from_2d_vec(&points.to_vec())?, losses.to_vec());
    // The trees are fitted one by one, because their disagreement is the uncertainty.
    let mut opinions: Vec<Vec<f64>> = Vec::new();
    for _ in 0..SURROGATE_TREES {
        let one_tree = RandomForestRegressorParameters::default().with_n_trees(1).with_m(4);
        let tree = RandomForestRegressor::fit(&known, &losses, one_tree.with_seed(rng.u64(..)))?;
        opinions.push(tree.predict(&unknown)?);
    }
    let bound = |index: usize| {
        let centre = mean(opinions.iter().map(|opinion| opinion[index]));
        centre - mean(opinions.iter().map(|opinion| (opinion[index] - centre).powi(2))).sqrt()
    };
    let chosen = (0..CANDIDATES).min_by(|&a, &b| bound(a).total_cmp(&bound(b)));
    Ok(chosen.map_or(best, |index| candidates[index]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_corners_are_the_papers_ranges() {
        let (low, high) = (settings([0.0; 5]), settings([1.0; 5]));
        assert_eq!((low.depth, high.depth, low.trees, high.trees), (3, 10, 50, 500));
        assert_eq!((low.subsample, high.subsample, low.lambda, high.lambda), (0.5, 1.0, 0.0, 10.0));
        assert!(low.learning_rate == 0.01 && (high.learning_rate - 0.3).abs() < 1e-12);
    }

    #[test]
    fn the_search_beats_as_many_random_trials() {
        let bowl = |point: Point| point.iter().map(|at| (at - 0.85).powi(2)).sum::<f64>();
        let (mut searched, mut drawn) = (0.0, 0.0);
        for seed in 0..8 {
            let mut rng = Rng::with_seed(seed);
            searched += bowl(minimise(|point| Ok(bowl(point)), 40, &mut rng).unwrap());
            drawn += (0..40).map(|_| bowl([0.0; 5].map(|_| rng.f64()))).fold(9.0, f64::min);
        }
        assert!(searched < drawn / 2.0, "{searched} against {drawn}");
    }
}
