//! A sum of regression trees over the features: what gradient boosting leaves behind.

use serde::{Deserialize, Serialize};

use super::Features;

/// The deepest tree that is accepted. It bounds the recursion of the walks over a tree.
const MAX_DEPTH: usize = 32;

/// A regressor whose prediction is `base` plus one leaf of each tree.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Forest {
    /// The prediction before any tree.
    pub base: f64,
    /// The trees.
    pub trees: Vec<Tree>,
}

/// A regression tree.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub enum Tree {
    /// What it adds to the prediction, and how many training rows end here.
    #[serde(rename = "leaf")]
    Leaf(f64, f64),
    /// An index into [`Features::NAMES`], a threshold, and the subtrees for values up to the
    /// threshold and above it.
    #[serde(rename = "split")]
    Split(usize, f64, Box<[Tree; 2]>),
}

impl Forest {
    /// The prediction for one obligation.
    pub fn predict(&self, features: &Features) -> f64 {
        self.base + self.trees.iter().map(|tree| tree.predict(features)).sum::<f64>()
    }

    /// What is wrong with it, if a walk over it could fail.
    pub(super) fn defect(&self) -> Option<String> {
        let mut trees = self.trees.iter().enumerate();
        trees.find_map(|(index, tree)| Some(format!("tree {index} {}", tree.defect(0)?)))
    }
}

impl Tree {
    fn predict(&self, features: &Features) -> f64 {
        let mut tree = self;
        loop {
            match tree {
                Tree::Leaf(value, _) => return *value,
                Tree::Split(feature, threshold, children) => {
                    tree = &children[usize::from(features.0[*feature] > *threshold)];
                }
            }
        }
    }

    /// How many training rows pass through it.
    pub fn cover(&self) -> f64 {
        match self {
            Tree::Leaf(_, cover) => *cover,
            Tree::Split(_, _, children) => children.iter().map(Tree::cover).sum(),
        }
    }

    fn defect(&self, depth: usize) -> Option<String> {
        match self {
            Tree::Leaf(_, cover) => (*cover <= 0.0).then(|| "has a leaf without cover".into()),
            Tree::Split(feature, ..) if *feature >= Features::COUNT => {
                Some(format!("tests feature {feature}, but the last is {}", Features::COUNT - 1))
            }
            Tree::Split(..) if depth == MAX_DEPTH => Some(format!("is deeper than {MAX_DEPTH}")),
            Tree::Split(_, _, children) => {
                children.iter().find_map(|child| child.defect(depth + 1))
            }
        }
    }
}
