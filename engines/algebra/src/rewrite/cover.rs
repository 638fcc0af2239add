//! Covering the graph with rules: the choice of a cut for each node that the rewriting will meet.
//!
//! An adder's outputs go together over its inputs, so that their non-linear terms cancel at once.
//! Other nodes take in the gates that only they use. Where those read a decoder, such as Booth's,
//! the cut goes on down to the few inputs behind it: as free variables, its one-hot outputs would
//! make a term for each of their subsets.

use fastlec_core::{ConeWalker, Gate, Lit, Node, Reason, Xag};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cells::{Leaves, adder_inputs};
use super::exclusion::Exclusion;
use super::rule::{MOST_LEAVES, Rule};
use crate::Parameters;
use crate::budget::Budget;

/// A decoder's output has at most this many inputs behind it, as that of Booth radix 16 does.
const DECODER_INPUTS: usize = 5;

type Support = SmallVec<[Node; DECODER_INPUTS]>;

/// Rules that share their leaves and are applied together.
pub(super) type Group = Vec<Rule>;

struct Coverer<'a> {
    parameters: Parameters,
    xag: &'a Xag,
    adder_inputs: Vec<Option<Leaves>>,
    /// For each node, whether it is an OR of exclusive signals that no adder accounts for.
    is_sum: Vec<bool>,
    readers: Vec<u32>,
    small_supports: Vec<Option<Support>>,
    walker: ConeWalker,
}

pub(super) fn cover(xag: &Xag, roots: &[Lit], budget: &mut Budget) -> Result<Vec<Group>, Reason> {
    let mut coverer = Coverer::new(xag, roots, budget.parameters);
    let mut is_needed = vec![false; xag.num_nodes()];
    roots.iter().for_each(|root| is_needed[root.node().index()] = true);
    let mut groups: Vec<Group> = Vec::new();
    let mut group_over: FxHashMap<Vec<Node>, usize> = FxHashMap::default();
    for gate in xag.gates().rev() {
        if is_needed[gate.index()] {
            let rule = coverer.rule(gate);
            budget.spend(2 * rule.cost())?;
            budget.grant_rule();
            rule.leaves.iter().for_each(|leaf| is_needed[leaf.index()] = true);
            let mut group = groups.len();
            if coverer.adder_inputs[gate.index()].is_some() {
                group = *group_over.entry(rule.leaves.clone()).or_insert(group);
            }
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(rule);
        }
    }
    Ok(groups)
}

impl<'a> Coverer<'a> {
    fn new(xag: &'a Xag, roots: &[Lit], parameters: Parameters) -> Coverer<'a> {
        let mut readers = vec![0; xag.num_nodes()];
        for lit in xag.gates().flat_map(|gate| xag.fanins(gate)).chain(roots.iter().copied()) {
            readers[lit.node().index()] += 1;
        }
        let mut small_supports: Vec<Option<Support>> = Vec::with_capacity(xag.num_nodes());
        for node in xag.nodes() {
            small_supports.push(if xag.is_gate(node) {
                let [a, b] =
                    xag.fanins(node).map(|fanin| small_supports[fanin.node().index()].as_ref());
                a.zip(b).and_then(|(a, b)| {
                    let mut union: Support = a
                        .iter()
                        .chain(b.iter().filter(|input| !a.contains(input)))
                        .copied()
                        .collect();
                    union.sort_unstable();
                    (union.len() <= DECODER_INPUTS).then_some(union)
                })
            } else {
                Some(Support::from_slice(&[node]))
            });
        }
        let adder_inputs = adder_inputs(xag, parameters.cuts_per_node);
        let mut exclusion = Exclusion::new(xag);
        let is_sum = |node: Node| {
            adder_inputs[node.index()].is_none() && exclusion.linear_nor(node).is_some()
        };
        Coverer {
            parameters,
            xag,
            is_sum: xag.nodes().map(is_sum).collect(),
            adder_inputs,
            readers,
            small_supports,
            walker: ConeWalker::default(),
        }
    }

    fn rule(&mut self, gate: Node) -> Rule {
        if let Some(leaves) = &self.adder_inputs[gate.index()] {
            return Rule::new(self.xag, gate, &self.through_products(leaves), &mut self.walker);
        }
        if let Some(cut) = self.cut_behind_decoders(gate) {
            let rule = Rule::new(self.xag, gate, &cut, &mut self.walker);
            if rule.leaves.len() <= self.parameters.uncounted_rule_leaves
                || rule.terms(Node::lit).len() <= self.parameters.most_decoded_terms
            {
                return rule;
            }
        }
        if self.is_sum[gate.index()] {
            return Rule::linear_nor(self.xag, gate, &mut self.walker);
        }
        Rule::new(self.xag, gate, &self.through_products(&self.plain_cut(gate)), &mut self.walker)
    }

    /// The cut with each partial product, an AND of two inputs, replaced by those inputs.
    ///
    /// Both circuits read a partial product. If it were a variable, it could be substituted only
    /// after the readers in both, and the terms that cancel through it would stay until then.
    fn through_products(&self, cut: &[Node]) -> Vec<Node> {
        let behind = |&leaf: &Node| match self.xag.gate(leaf) {
            Gate::And(a, b) if !self.xag.is_gate(a.node()) && !self.xag.is_gate(b.node()) => {
                [a.node(), b.node()]
            }
            _ => [leaf; 2],
        };
        cut.iter().flat_map(behind).collect()
    }

    fn is_private(&self, node: Node) -> bool {
        self.xag.is_gate(node)
            && self.readers[node.index()] == 1
            && self.adder_inputs[node.index()].is_none()
    }

    /// The cut behind the gate's private gates and the decoders that they read, if they read any.
    fn cut_behind_decoders(&self, gate: Node) -> Option<Vec<Node>> {
        let mut cut = Vec::new();
        let mut pending = self.xag.fanins(gate).map(Lit::node).to_vec();
        let (mut gates, mut has_decoder) = (0, false);
        while let Some(node) = pending.pop() {
            let is_busy = self.xag.is_gate(node)
                && self.readers[node.index()] >= self.parameters.decoder_readers;
            match &self.small_supports[node.index()] {
                Some(inputs) if is_busy => {
                    has_decoder = true;
                    cut.extend_from_slice(inputs);
                }
                _ if self.is_private(node) && gates < self.parameters.most_decoded_gates => {
                    gates += 1;
                    pending.extend(self.xag.fanins(node).map(Lit::node));
                }
                _ => cut.push(node),
            }
        }
        cut.sort_unstable();
        cut.dedup();
        // A leaf that the other leaves determine would only add terms that cancel later.
        let all = cut.clone();
        cut.retain(|&leaf| {
            let is_determined = |inputs: &Support| inputs.iter().all(|input| all.contains(input));
            !self.xag.is_gate(leaf)
                || !self.small_supports[leaf.index()].as_ref().is_some_and(is_determined)
        });
        (has_decoder && cut.len() <= MOST_LEAVES).then_some(cut)
    }

    fn plain_cut(&self, gate: Node) -> Vec<Node> {
        let mut cut = self.xag.fanins(gate).map(Lit::node).to_vec();
        for _ in 0..self.parameters.plain_gates {
            let added = |leaf: Node| {
                self.xag.fanins(leaf).iter().filter(|fanin| !cut.contains(&fanin.node())).count()
            };
            let options = cut
                .iter()
                .copied()
                .filter(|&leaf| self.is_private(leaf) && !self.is_sum[leaf.index()]);
            match options.map(|leaf| (added(leaf), leaf)).min() {
                Some((added, leaf)) if cut.len() + added - 1 <= self.parameters.plain_leaves => {
                    cut.retain(|&kept| kept != leaf);
                    cut.extend(self.xag.fanins(leaf).map(Lit::node));
                    cut.sort_unstable();
                    cut.dedup();
                }
                _ => break,
            }
        }
        cut
    }
}
