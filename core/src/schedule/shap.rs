//! Exact Shapley values of a forest's prediction (TreeSHAP: Lundberg, Erion and Lee).
//!
//! A feature that is left out of a coalition follows both branches of a split, weighted by their
//! training rows. A leaf's weight is then a product with one factor for each feature on its path:
//! `cold`, the share of rows that pass the feature's tests, when it is left out, and `hot`,
//! whether this obligation passes them, when it is in. The Shapley value of such a product comes
//! from the coefficients of the polynomial Π(cold + hot·z), one for each size of coalition.

use super::Features;
use super::forest::{Forest, Tree};

/// A prediction taken apart: `expected` and the `contributions` add up to it.
#[derive(Clone, PartialEq, Debug)]
pub struct Attribution {
    /// The mean prediction over the training rows.
    pub expected: f64,
    /// What each feature adds, in the order of [`Features::NAMES`].
    pub contributions: [f64; Features::COUNT],
}

#[derive(Clone, Copy)]
struct Factor {
    feature: usize,
    cold: f64,
    hot: f64,
}

impl Forest {
    /// The Shapley value of each feature for one obligation.
    pub fn attribute(&self, features: &Features) -> Attribution {
        let mut sum = Attribution { expected: self.base, contributions: [0.0; Features::COUNT] };
        for tree in &self.trees {
            descend(tree, features, &[], &mut sum);
        }
        sum
    }
}

fn descend(tree: &Tree, features: &Features, path: &[Factor], sum: &mut Attribution) {
    let (feature, threshold, children) = match tree {
        Tree::Leaf(value, _) => return credit(*value, path, sum),
        Tree::Split(feature, threshold, children) => (*feature, *threshold, children),
    };
    let taken = usize::from(features.0[feature] > threshold);
    let covers = [children[0].cover(), children[1].cover()];
    for (side, child) in children.iter().enumerate() {
        let mut path = path.to_vec();
        let position = path.iter().position(|factor| factor.feature == feature);
        let mut factor =
            position.map_or(Factor { feature, cold: 1.0, hot: 1.0 }, |at| path.remove(at));
        factor.cold *= covers[side] / (covers[0] + covers[1]);
        factor.hot *= f64::from(side == taken);
        path.push(factor);
        descend(child, features, &path, sum);
    }
}

fn credit(value: f64, path: &[Factor], sum: &mut Attribution) {
    sum.expected += value * path.iter().map(|factor| factor.cold).product::<f64>();
    for factor in path {
        let mut by_size = vec![1.0];
        for other in path.iter().filter(|other| other.feature != factor.feature) {
            by_size.push(0.0);
            for size in (1..by_size.len()).rev() {
                by_size[size] = by_size[size] * other.cold + by_size[size - 1] * other.hot;
            }
            by_size[0] *= other.cold;
        }
        // Among d features, a coalition of k others weighs k!·(d − 1 − k)! / d!.
        let (mut weight, mut mean) = (1.0 / path.len() as f64, 0.0);
        for (size, coefficient) in by_size.iter().enumerate() {
            mean += weight * coefficient;
            weight *= (size + 1) as f64 / (path.len() - 1 - size).max(1) as f64;
        }
        sum.contributions[factor.feature] += value * (factor.hot - factor.cold) * mean;
    }
}
