//! A node as a function of a cut, and the one multilinear polynomial of that function.
//!
//! Going through the truth table removes at once every monomial that would vanish inside the cut.
//! Every rule is computed here from the gates, so a bad choice of cut cannot make one false.

use fastlec_core::xag::LANE_PATTERNS;
use fastlec_core::{ConeWalker, Lit, Node, Xag};

use super::polynomial::{Monomial, Polynomial, Substitution};

pub(super) const MOST_LEAVES: usize = 14;

pub(crate) struct Rule {
    pub(super) node: Node,
    /// Ascending.
    pub(crate) leaves: Vec<Node>,
    table: Vec<u64>,
    /// A row that the circuit never produces, and that counts as −1 to make the rule linear.
    void_row: Option<usize>,
}

impl Rule {
    /// The rule of `node` over `cut`, which must separate it from the inputs.
    pub(crate) fn new(xag: &Xag, node: Node, cut: &[Node], walker: &mut ConeWalker) -> Rule {
        let cone = walker.nodes(xag, [node.lit()], |inner| cut.contains(&inner));
        let is_leaf = |inner: &Node| cut.contains(inner) || !xag.is_gate(*inner);
        let leaves: Vec<Node> = cone.iter().copied().filter(is_leaf).collect();
        assert!(leaves.len() <= MOST_LEAVES && !leaves.contains(&node));
        let width = (1usize << leaves.len()).div_ceil(64);
        let mut words: Vec<u64> = Vec::with_capacity(cone.len() * width);
        for inner in &cone {
            if let Ok(position) = leaves.binary_search(inner) {
                let high = |word: usize| ((word >> (position - 6) & 1) as u64).wrapping_neg();
                words.extend((0..width).map(|word| {
                    LANE_PATTERNS.get(position).copied().unwrap_or_else(|| high(word))
                }));
                continue;
            }
            let fanins = xag.fanins(*inner);
            let rows = fanins.map(|fanin| width * cone.partition_point(|&n| n < fanin.node()));
            for word in 0..width {
                let [a, b] = [0, 1].map(|pin| words[rows[pin] + word] ^ fanins[pin].mask());
                words.push(if xag.is_xor(*inner) { a ^ b } else { a & b });
            }
        }
        Rule { node, leaves, table: words.split_off(words.len() - width), void_row: None }
    }

    /// `1 − x − y`, for a gate `¬x ∧ ¬y` whose `x` and `y` are never both true.
    pub(super) fn linear_nor(xag: &Xag, gate: Node, walker: &mut ConeWalker) -> Rule {
        let fanins = xag.fanins(gate);
        let rule = Rule::new(xag, gate, &fanins.map(Lit::node), walker);
        let is_set = |leaf: &Node| usize::from(fanins.contains(&!leaf.lit()));
        let row = rule.leaves.iter().enumerate().map(|(position, leaf)| is_set(leaf) << position);
        Rule { void_row: Some(row.sum()), ..rule }
    }

    /// The rule in the phases that the variables of `polynomial` have now.
    pub(super) fn substitution(&self, polynomial: &Polynomial) -> Substitution {
        (self.node, self.terms(|variable| polynomial.meaning(variable)))
    }

    pub(crate) fn terms(&self, meaning: impl Fn(Node) -> Lit) -> Vec<(Monomial, i32)> {
        let is_flipped = |node: Node| usize::from(meaning(node).is_complemented());
        let flips: usize =
            self.leaves.iter().enumerate().map(|(i, &leaf)| is_flipped(leaf) << i).sum();
        let is_own_flipped = is_flipped(self.node) == 1;
        let value = |row: usize| {
            let bit = (self.table[row / 64] >> (row % 64) & 1) as i32;
            let value = if self.void_row == Some(row) { -1 } else { bit };
            if is_own_flipped { 1 - value } else { value }
        };
        let mut coefficients: Vec<i32> =
            (0..1 << self.leaves.len()).map(|row| value(row ^ flips)).collect();
        // The Möbius transform: each coefficient is the difference that its last variable makes.
        for position in 0..self.leaves.len() {
            for block in coefficients.chunks_exact_mut(2 << position) {
                let (without, with) = block.split_at_mut(1 << position);
                with.iter_mut().zip(without).for_each(|(with, without)| *with -= *without);
            }
        }
        let monomial = |row: usize| {
            let present = self.leaves.iter().enumerate().filter(|(i, _)| row >> i & 1 == 1);
            present.map(|(_, &leaf)| leaf).collect()
        };
        let terms =
            coefficients.into_iter().enumerate().filter(|&(_, coefficient)| coefficient != 0);
        terms.map(|(row, coefficient)| (monomial(row), coefficient)).collect()
    }

    /// Whether it rests on two signals that are never both set.
    pub(super) fn is_sum(&self) -> bool {
        self.void_row.is_some()
    }

    /// The ticks that making the terms costs.
    pub(super) fn cost(&self) -> usize {
        4 + 4 * self.table.len()
    }
}
