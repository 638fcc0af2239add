//! TreeSHAP against the definition of Shapley values.

use fastlec_core::schedule::Features;
use fastlec_core::schedule::forest::{Forest, Tree};
use fastrand::Rng;

const PLAYERS: usize = 5;

fn random_tree(depth: usize, rng: &mut Rng) -> Tree {
    if depth == 0 || rng.u8(..6) == 0 {
        return Tree::Leaf(rng.f64() - 0.5, rng.u8(1..50).into());
    }
    let children = [(); 2].map(|()| random_tree(depth - 1, rng));
    Tree::Split(rng.usize(..PLAYERS), rng.f64(), Box::new(children))
}

/// The mean prediction when only the features in the bit set `known` are known.
fn worth(tree: &Tree, features: &Features, known: usize) -> f64 {
    match tree {
        Tree::Leaf(value, _) => *value,
        Tree::Split(feature, threshold, children) if known >> feature & 1 == 1 => {
            worth(&children[usize::from(features.0[*feature] > *threshold)], features, known)
        }
        Tree::Split(_, _, children) => {
            let weighted =
                children.iter().map(|child| child.cover() * worth(child, features, known));
            weighted.sum::<f64>() / tree.cover()
        }
    }
}

#[test]
fn values_are_those_of_the_definition_and_sum_to_the_prediction() {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let forest =
            Forest { base: 0.7, trees: (0..3).map(|_| random_tree(6, &mut rng)).collect() };
        let features = Features([(); Features::COUNT].map(|()| rng.f64()));
        let worth = |known| forest.trees.iter().map(|t| worth(t, &features, known)).sum::<f64>();
        let attribution = forest.attribute(&features);
        for player in 0..PLAYERS {
            let coalitions = (0usize..1 << PLAYERS).filter(|known| known >> player & 1 == 0);
            let gains = coalitions.map(|known| {
                let size = known.count_ones() as usize;
                let weight = factorial(size) * factorial(PLAYERS - 1 - size) / factorial(PLAYERS);
                weight * (worth(known | 1 << player) - worth(known))
            });
            assert!(
                (attribution.contributions[player] - gains.sum::<f64>()).abs() < 1e-9,
                "{seed}"
            );
        }
        let total = attribution.expected + attribution.contributions.iter().sum::<f64>();
        assert!((total - forest.predict(&features)).abs() < 1e-9, "{seed}");
    }
}
