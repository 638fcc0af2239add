//! Grouping pairs by support, so that each group is settled in one pass over its own inputs.

use std::sync::Arc;

use super::ranking::{Support, supports};
use super::{Layout, Ranking};
use fastlec_core::engine::{Answer, Obligation, Pair};

/// Up to this many inputs, one pass over all of them is cheaper than setting up several.
const ONE_PASS_INPUTS: usize = 20;

/// Some pairs of an obligation, as an obligation over only the inputs that they reach.
pub struct Pass {
    /// The pairs and their cone.
    pub obligation: Arc<Obligation>,
    /// The position of each pair in the whole obligation.
    pub pairs: Vec<usize>,
    /// The position of each input in the whole obligation.
    inputs: Vec<usize>,
}

impl Pass {
    /// The passes that settle the pairs at `positions`, those with the most inputs first. A pair
    /// that cannot be enumerated is in none.
    pub fn plan(whole: &Arc<Obligation>, positions: &[usize]) -> Vec<Pass> {
        let inputs = whole.xag.num_inputs();
        if inputs > Support::BITS as usize {
            return Vec::new();
        }
        let groups = group(whole, positions, &supports(&whole.xag));
        let to_pass = |Group { support, pairs }| {
            if pairs.len() == whole.pairs.len() && size(support) == inputs {
                return Pass { obligation: whole.clone(), pairs, inputs: (0..inputs).collect() };
            }
            let roots: Vec<_> = pairs.iter().flat_map(|&at| whole.pairs[at].sides()).collect();
            let cone = whole.xag.cone(&roots);
            let inputs = cone.leaves.iter().map(|leaf| leaf.index() - 1).collect();
            Pass { obligation: Arc::new(Obligation::from_cone(cone)), pairs, inputs }
        };
        groups.into_iter().filter(Group::is_enumerable).map(to_pass).collect()
    }

    /// Enters this pass's answers among those to the whole obligation.
    pub fn report(&self, answers: Vec<Answer>, whole: &Obligation, all: &mut [Answer]) {
        for (mut answer, &position) in answers.into_iter().zip(&self.pairs) {
            if let Answer::Refuted(assignment) = &mut answer {
                let mut widened = vec![false; whole.xag.num_inputs()];
                for (&input, &value) in self.inputs.iter().zip(assignment.iter()) {
                    widened[input] = value;
                }
                *assignment = widened;
            }
            all[position] = answer;
        }
    }

    /// The patterns in the passes for the pairs at `positions`, of an obligation that is one pass.
    pub fn patterns_needed(obligation: &Obligation, positions: &[usize]) -> f64 {
        let groups = group(obligation, positions, &supports(&obligation.xag));
        groups.iter().map(|group| patterns(group.support)).sum()
    }
}

/// How much there is to enumerate in an obligation.
pub struct Workload {
    /// The patterns of all passes together.
    pub patterns: f64,
    /// The loop order of the pass with the most inputs.
    pub ranking: Ranking,
}

impl Workload {
    /// Measures an obligation, or returns `None` if one of its pairs cannot be enumerated.
    pub fn of(obligation: &Obligation) -> Option<Workload> {
        let inputs = obligation.xag.num_inputs();
        if inputs > Support::BITS as usize {
            return None;
        }
        let mut supports = supports(&obligation.xag);
        let groups = group(obligation, &Vec::from_iter(0..obligation.pairs.len()), &supports);
        let widest = groups.first().map_or(0, |group| group.support);
        if size(widest) > Layout::MAX_INPUTS {
            return None;
        }
        supports.drain(..=inputs);
        supports.retain(|support| support & !widest == 0);
        let inputs = (0..inputs).filter(|input| widest >> input & 1 == 1).collect();
        Some(Workload {
            patterns: groups.iter().map(|group| patterns(group.support)).sum(),
            ranking: Ranking::of_gates(supports, inputs),
        })
    }
}

struct Group {
    support: Support,
    pairs: Vec<usize>,
}

impl Group {
    fn is_enumerable(&self) -> bool {
        size(self.support) <= Layout::MAX_INPUTS
    }
}

/// Puts each pair, widest first, into the first group where it adds no more patterns than it would
/// need alone.
fn group(obligation: &Obligation, positions: &[usize], supports: &[Support]) -> Vec<Group> {
    let mut pairs: Vec<(Support, usize)> =
        positions.iter().map(|&at| (support_of(obligation.pairs[at], supports), at)).collect();
    pairs.sort_by_key(|&(support, _)| std::cmp::Reverse(size(support)));
    let mut groups: Vec<Group> = Vec::new();
    for (support, position) in pairs {
        let has_room = |group: &&mut Group| {
            let union = group.support | support;
            let fits =
                size(union) <= ONE_PASS_INPUTS.max(size(support) + 1).max(size(group.support));
            fits && size(union) <= Layout::MAX_INPUTS
        };
        match groups.iter_mut().find(has_room) {
            Some(group) => {
                group.support |= support;
                group.pairs.push(position);
            }
            None => groups.push(Group { support, pairs: vec![position] }),
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(size(group.support)));
    groups.iter_mut().for_each(|group| group.pairs.sort_unstable());
    groups
}

fn support_of(Pair(a, b): Pair, supports: &[Support]) -> Support {
    supports[a.node().index()] | supports[b.node().index()]
}

fn size(support: Support) -> usize {
    support.count_ones() as usize
}

fn patterns(support: Support) -> f64 {
    (size(support) as f64).exp2()
}
