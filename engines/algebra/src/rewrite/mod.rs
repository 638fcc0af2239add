//! Backward rewriting: replacing each variable by its rule until only inputs are left.
//!
//! Any order that takes a node after its readers gives the same remainder, but the size on the way
//! differs by orders of magnitude. So each ready step is priced, and the cheapest is made first.
//! Dynamic order and phase follow Konrad and Scholl's DynPhaseOrderOpt.

pub(crate) mod cells;
mod coefficient;
mod cover;
mod exclusion;
mod log;
mod polynomial;
mod rule;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use fastlec_core::{Lit, Node, Reason, Xag};

use crate::budget::Budget;
use coefficient::Coefficient;
use cover::Group;
pub(crate) use exclusion::Exclusion;
pub(crate) use log::Log;
pub(crate) use polynomial::Monomial;
use polynomial::{Change, Polynomial};
pub(crate) use rule::Rule;

/// What is left of a word.
pub(crate) enum Remainder {
    Zero,
    /// It is not zero when just these inputs are set.
    NonZeroAt(Vec<Node>),
}

/// One step: the rules that were applied, and then the variables that changed phase.
#[derive(Default)]
pub(crate) struct Move<'a> {
    rules: Vec<&'a Rule>,
    flips: Vec<Node>,
}

impl Move<'_> {
    pub(crate) fn substituted(&self) -> Vec<Node> {
        self.rules.iter().map(|rule| rule.node).collect()
    }
}

/// Sees the polynomial at the start, and after each step.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Move, &Polynomial);

/// Reduces Σ 2ⁱ·(`roots[2i]` − `roots[2i+1]`), modulo two to the number of pairs.
pub(crate) fn reduce(
    xag: &Xag,
    roots: &[Lit],
    budget: &mut Budget,
    observe: Observer,
) -> Result<Remainder, Reason> {
    let polynomial = over_inputs(xag, roots, budget, observe)?;
    // With just the inputs of a shortest monomial set, every other term is zero.
    Ok(match polynomial.monomials().min_by_key(|&monomial| (monomial.len(), monomial)) {
        Some(shortest) => Remainder::NonZeroAt(shortest.to_vec()),
        None => Remainder::Zero,
    })
}

/// Whether the sum that [`reduce`] forms is shown to lie from 0 to below 2^`exponent`.
pub(crate) fn is_below(
    xag: &Xag,
    roots: &[Lit],
    exponent: usize,
    budget: &mut Budget,
    observe: Observer,
) -> Result<bool, Reason> {
    Ok(over_inputs(xag, roots, budget, observe)?.is_below(exponent))
}

fn over_inputs(
    xag: &Xag,
    roots: &[Lit],
    budget: &mut Budget,
    observe: Observer,
) -> Result<Polynomial, Reason> {
    let mut polynomial = word_polynomial(xag, roots);
    observe(&Move::default(), &polynomial);
    let groups = cover::cover(xag, roots, budget)?;
    let mut agenda = Agenda::new(xag, &groups, &polynomial);
    while let Some((expected, index)) = agenda.pop() {
        let group = &groups[index];
        budget.spend(group.iter().map(Rule::cost).sum())?;
        let rules = Vec::from_iter(group.iter().filter(|rule| polynomial.count(rule.node) > 0));
        let substitutions = Vec::from_iter(rules.iter().map(|rule| rule.substitution(&polynomial)));
        let change = polynomial.price(&substitutions, budget)?;
        let growth = polynomial.growth(&change);
        if growth > budget.parameters.harmless_growth.max(expected) && agenda.has_cheaper(growth) {
            agenda.push(index, growth);
            continue;
        }
        let touched: Vec<Node> = change.variables().collect();
        polynomial.apply(change);
        budget.admit_terms(polynomial.len())?;
        let mut flips = Vec::new();
        for &leaf in group[0].leaves.iter().filter(|&&leaf| xag.is_gate(leaf) && !rules.is_empty())
        {
            if polynomial.count(leaf) > 1 && polynomial.flip_if_smaller(leaf, budget)? {
                flips.push(leaf);
            }
        }
        budget.grant_rule();
        agenda.finish(index, &touched, &polynomial);
        if !rules.is_empty() {
            observe(&Move { rules, flips }, &polynomial);
        }
    }
    debug_assert!(polynomial.monomials().flatten().all(|&variable| !xag.is_gate(variable)));
    Ok(polynomial)
}

fn word_polynomial(xag: &Xag, roots: &[Lit]) -> Polynomial {
    let bits = roots.len() / 2;
    let mut word = Change::default();
    for (index, root) in roots.iter().enumerate() {
        let weight = Coefficient::power_of_two(index / 2, bits).times([1, -1][index % 2]);
        if root.is_complemented() {
            word.add(Monomial::new(), weight.clone());
        }
        if !root.is_constant() {
            let sign = if root.is_complemented() { -1 } else { 1 };
            word.add(Monomial::from_slice(&[root.node()]), weight.times(sign));
        }
    }
    let mut polynomial = Polynomial::new(xag, bits);
    polynomial.apply(word);
    polynomial
}

/// The groups whose readers are all done, by the growth expected of them.
struct Agenda<'a> {
    groups: &'a [Group],
    group_of: Vec<Option<usize>>,
    waiting_readers: Vec<u32>,
    ready: BTreeSet<(i64, Reverse<Node>, usize)>,
    expected: Vec<Option<i64>>,
}

impl<'a> Agenda<'a> {
    fn new(xag: &Xag, groups: &'a [Group], polynomial: &Polynomial) -> Agenda<'a> {
        let mut group_of = vec![None; xag.num_nodes()];
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|rule| group_of[rule.node.index()] = Some(index));
        }
        let mut waiting_readers = vec![0; groups.len()];
        for read in groups
            .iter()
            .flat_map(|group| &group[0].leaves)
            .filter_map(|leaf| group_of[leaf.index()])
        {
            waiting_readers[read] += 1;
        }
        let mut agenda = Agenda {
            groups,
            group_of,
            waiting_readers,
            ready: BTreeSet::new(),
            expected: vec![None; groups.len()],
        };
        for index in 0..groups.len() {
            if agenda.waiting_readers[index] == 0 {
                agenda.push_unpriced(index, polynomial);
            }
        }
        agenda
    }

    fn pop(&mut self) -> Option<(i64, usize)> {
        let (expected, _, index) = self.ready.pop_first()?;
        self.expected[index] = None;
        Some((expected, index))
    }

    fn has_cheaper(&self, growth: i64) -> bool {
        self.ready.first().is_some_and(|&(expected, ..)| expected < growth)
    }

    fn push(&mut self, index: usize, expected: i64) {
        let latest = Reverse(self.groups[index][0].node);
        if let Some(old) = self.expected[index].replace(expected) {
            self.ready.remove(&(old, latest, index));
        }
        self.ready.insert((expected, latest, index));
    }

    /// Queues a group by a hopeful guess, which is low for a group in few terms.
    fn push_unpriced(&mut self, index: usize, polynomial: &Polynomial) {
        let extra_terms = |rule: &Rule| polynomial.count(rule.node).saturating_sub(1) as i64;
        self.push(index, self.groups[index].iter().map(extra_terms).sum::<i64>() / 2);
    }

    fn finish(&mut self, index: usize, touched: &[Node], polynomial: &Polynomial) {
        for leaf in &self.groups[index][0].leaves {
            if let Some(read) = self.group_of[leaf.index()] {
                self.waiting_readers[read] -= 1;
                if self.waiting_readers[read] == 0 {
                    self.push_unpriced(read, polynomial);
                }
            }
        }
        let mut stale: Vec<usize> =
            touched.iter().filter_map(|variable| self.group_of[variable.index()]).collect();
        stale.retain(|&group| self.expected[group].is_some());
        stale.sort_unstable();
        stale.dedup();
        stale.into_iter().for_each(|group| self.push_unpriced(group, polynomial));
    }
}
