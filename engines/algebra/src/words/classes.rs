//! The pairs that simulation cannot tell apart, and which of them is likeliest to be a word's bit.
//!
//! A class may hold more than a bit's two sides, because a signal inside an adder can pass for
//! its sum. So pairs come first whose nodes no other member of the class is built on.

use fastlec_core::{Lit, Node, Pair, Xag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Bit;
use crate::differences::{Differences, Numbers};

/// Bits by their differences, in the polarity that has the lesser of the two.
pub(super) struct Classes(FxHashMap<Numbers, Vec<Bit>>);

impl Classes {
    pub(super) fn new(xag: &Xag, pairs: &[Pair], differences: &Differences, depth: u32) -> Classes {
        let mut classes: FxHashMap<Numbers, Vec<Bit>> = FxHashMap::default();
        for (index, pair) in pairs.iter().enumerate() {
            let (bit, own) =
                (Bit { sides: pair.sides(), pair: Some(index) }, differences.of(pair.0));
            if !own.is_zero() {
                let key = own.min(own.negated());
                classes.entry(key).or_default().push(if key == own {
                    bit
                } else {
                    bit.complemented()
                });
            }
        }
        for class in classes.values_mut().filter(|class| class.len() > 1) {
            let members: FxHashSet<Node> =
                class.iter().flat_map(|bit| bit.sides).map(Lit::node).collect();
            let inner: FxHashSet<Node> =
                members.iter().flat_map(|&member| nearby_below(xag, member, depth)).collect();
            class.sort_by_cached_key(|bit| {
                bit.sides.iter().filter(|side| inner.contains(&side.node())).count()
            });
        }
        Classes(classes)
    }

    /// The likeliest bit of each class, in the order of the obligation.
    pub(super) fn best_bits(&self) -> Vec<Bit> {
        let mut bits: Vec<Bit> = self.0.values().map(|class| class[0]).collect();
        bits.sort_unstable_by_key(|bit| bit.pair);
        bits
    }

    /// The bits that have exactly these differences, likeliest first.
    pub(super) fn with_differences(&self, differences: &Numbers) -> Vec<Bit> {
        match self.0.get(differences) {
            Some(class) => class.clone(),
            None => self
                .0
                .get(&differences.negated())
                .into_iter()
                .flatten()
                .map(|bit| bit.complemented())
                .collect(),
        }
    }
}

fn nearby_below(xag: &Xag, top: Node, depth: u32) -> Vec<Node> {
    let mut found = Vec::new();
    let mut layer = vec![top];
    for _ in 0..depth {
        let gates = layer.iter().filter(|&&node| xag.is_gate(node));
        layer = gates.flat_map(|&gate| xag.fanins(gate)).map(Lit::node).collect();
        layer.sort_unstable();
        layer.dedup();
        found.extend_from_slice(&layer);
    }
    found
}
