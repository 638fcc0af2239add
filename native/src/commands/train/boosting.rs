//! Fitting gradient-boosted trees with smartcore, and judging them on circuits they have not seen.

use std::collections::BTreeMap;

use fastlec_core::schedule::Features;
use fastlec_core::schedule::forest::{Forest, Tree};
use indicatif::ProgressBar;
use serde::Deserialize;
use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::xgboost::{XGRegressor, XGRegressorParameters};

use super::table::{Column, Table, rounded};

pub const FOLDS: usize = 10;
/// A run that reached the cap is taken to need this many caps. Times spread over many orders of
/// magnitude, so most runs that miss the cap miss it by far.
pub const CAPPED_FACTOR: f64 = 100.0;
/// The fewest rows in a leaf.
const SMALLEST_LEAF: usize = 8;

/// The hyperparameters of the paper that smartcore has.
#[derive(Clone, Copy)]
pub struct Settings {
    pub learning_rate: f64,
    pub depth: u16,
    pub subsample: f64,
    pub lambda: f64,
    pub trees: usize,
}

pub struct Sample {
    pub features: Features,
    /// The base-10 logarithm of the seconds.
    pub label: f64,
    pub fold: usize,
}

/// The rows of the table, in order, with one engine's times.
pub struct Dataset {
    pub samples: Vec<Sample>,
    seed: u64,
}

/// smartcore keeps its trees private, but serialises them.
#[derive(Deserialize)]
struct Fitted {
    regressors: Vec<FittedTree>,
}

#[derive(Deserialize)]
struct FittedTree {
    left: Option<Box<FittedTree>>,
    right: Option<Box<FittedTree>>,
    value: f64,
    threshold: f64,
    split_feature_idx: usize,
}

impl Dataset {
    /// All sub-miters of one circuit fall into one fold.
    pub fn new(table: &Table, engine: Column, seed: u64) -> Dataset {
        let mut circuits = Vec::from_iter(table.circuits());
        fastrand::Rng::with_seed(seed).shuffle(&mut circuits);
        let folds: BTreeMap<&str, usize> = circuits.into_iter().zip((0..FOLDS).cycle()).collect();
        let samples = table.rows().iter().map(|row| Sample {
            features: row.features,
            label: row.timing(engine).seconds.unwrap_or(CAPPED_FACTOR * row.cap).log10(),
            fold: folds[row.circuit.as_str()],
        });
        Dataset { samples: samples.collect(), seed }
    }

    /// A regressor of the folds that pass a test.
    pub fn fit(&self, settings: Settings, folds: impl Fn(usize) -> bool) -> anyhow::Result<Forest> {
        let samples = || self.samples.iter().filter(|sample| folds(sample.fold));
        let rows: Vec<&[f64]> = samples().map(|sample| &sample.features.0[..]).collect();
        let labels: Vec<f64> = samples().map(|sample| sample.label).collect();
        let base = rounded(self.mean(&folds));
        let parameters = XGRegressorParameters::default()
            .with_learning_rate(settings.learning_rate)
            .with_max_depth(settings.depth)
            .with_subsample(settings.subsample)
            .with_lambda(settings.lambda)
            .with_n_estimators(settings.trees)
            .with_min_child_weight(SMALLEST_LEAF)
            .with_base_score(base)
            .with_seed(self.seed);
        let regressor = XGRegressor::fit(&DenseMatrix::from_2d_array(&rows)?, &labels, parameters)?;
        let Fitted { regressors } = serde_json::from_slice(&serde_json::to_vec(&regressor)?)?;
        let convert = |tree: &FittedTree| tree.convert(&rows, settings.learning_rate);
        Ok(Forest { base, trees: regressors.iter().map(convert).collect() })
    }

    /// For each sample, the prediction of a regressor that was fitted without its fold.
    pub fn cross_validate(
        &self,
        settings: Settings,
        bar: &ProgressBar,
    ) -> anyhow::Result<Vec<f64>> {
        let fits = bar.wrap_iter(0..FOLDS).map(|left_out| self.fit(settings, |f| f != left_out));
        let forests = fits.collect::<anyhow::Result<Vec<Forest>>>()?;
        Ok(self
            .samples
            .iter()
            .map(|sample| forests[sample.fold].predict(&sample.features))
            .collect())
    }

    /// For each sample, the best constant for the other folds.
    pub fn held_out_means(&self) -> Vec<f64> {
        let means: Vec<f64> = (0..FOLDS).map(|left_out| self.mean(|f| f != left_out)).collect();
        self.samples.iter().map(|sample| means[sample.fold]).collect()
    }

    fn mean(&self, folds: impl Fn(usize) -> bool) -> f64 {
        mean(self.samples.iter().filter(|sample| folds(sample.fold)).map(|sample| sample.label))
    }
}

/// The mean, or 0 of nothing.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

impl FittedTree {
    /// The same tree with the learning rate applied, and with the covers that SHAP values need.
    fn convert(&self, rows: &[&[f64]], learning_rate: f64) -> Tree {
        let (Some(left), Some(right)) = (&self.left, &self.right) else {
            let value = (learning_rate * self.value * 1e4).round() / 1e4;
            return Tree::Leaf(value, rows.len().max(1) as f64);
        };
        // It lies midway between values of five digits, so six keep it between them.
        let threshold = format!("{:.5e}", self.threshold).parse().unwrap_or(self.threshold);
        let (low, high): (Vec<&[f64]>, Vec<&[f64]>) =
            rows.iter().partition(|row| row[self.split_feature_idx] <= threshold);
        let children = [left.convert(&low, learning_rate), right.convert(&high, learning_rate)];
        Tree::Split(self.split_feature_idx, threshold, Box::new(children))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_converted_forest_predicts_what_it_was_fitted_to() {
        let sample = |index: usize| {
            let mut features = Features([0.0; Features::COUNT]);
            (features.0[3], features.0[17]) = ((index % 7) as f64, (index % 5) as f64);
            let label = f64::from(index % 7 > 2) - 2.0 * f64::from(index % 5 > 3);
            Sample { features, label, fold: index % FOLDS }
        };
        let data = Dataset { samples: (0..350).map(sample).collect(), seed: 0 };
        let settings =
            Settings { learning_rate: 0.3, depth: 3, subsample: 1.0, lambda: 0.0, trees: 50 };
        let forest = data.fit(settings, |_| true).unwrap();
        for Sample { features, label, .. } in &data.samples {
            assert!((forest.predict(features) - label).abs() < 1e-3);
        }
        assert!(forest.trees.iter().all(|tree| tree.cover() == 350.0));
    }
}
