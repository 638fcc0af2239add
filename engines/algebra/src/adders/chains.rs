//! Finding every carry chain of a graph, from the bottom up, wherever its operands come from.
//!
//! `peel` reads the lowest columns off one carry, and `walk` adds those above it.

use fastlec_core::{Lit, Node, Reason, Xag};
use fastrand::Rng;

use super::peel::Peeler;
use super::selected::SelectedSums;
use super::walk::Walk;
use crate::Parameters;
use crate::budget::Budget;

/// An adder or a comparator, as simulation suggests it.
pub(crate) struct Chain {
    pub(crate) carry_in: Lit,
    /// From the lowest up.
    pub(crate) columns: Vec<ChainColumn>,
    /// The XORs that read the last carry. One of them may be the top bit of the sum.
    pub(crate) tops: Vec<Lit>,
    /// Whether a carry is not simply the majority of its column's pins.
    pub(crate) looks_ahead: bool,
}

impl Chain {
    /// Whether it is a real adder. The cells of a tree make short chains by chance, in which columns
    /// of one operand and of two alternate.
    fn is_real(&self, parameters: &Parameters) -> bool {
        let is_lone = |column: &ChainColumn| column.operands[1].is_constant();
        let runs = self.columns.split(|column| !is_lone(column)).map(<[_]>::len);
        let alike =
            runs.fold(self.columns.iter().filter(|column| !is_lone(column)).count(), usize::max);
        let has_sum = |column: &ChainColumn| column.sum.is_some();
        let is_like_next = |two: &[ChainColumn]| has_sum(&two[0]) == has_sum(&two[1]);
        let is_regular = self.columns.windows(2).all(is_like_next)
            && self.columns.windows(2).skip(1).all(|two| is_lone(&two[0]) == is_lone(&two[1]));
        alike
            >= if is_regular {
                parameters.least_word_columns
            } else {
                parameters.least_mixed_columns
            }
    }

    /// Its sums and carries.
    pub(crate) fn signals(&self) -> impl Iterator<Item = Lit> {
        self.columns
            .iter()
            .flat_map(|column| column.sum.iter().chain(&column.carries))
            .chain(&self.tops)
            .copied()
    }
}

pub(crate) struct ChainColumn {
    /// The second is a constant if the column has only one.
    pub(crate) operands: [Lit; 2],
    pub(crate) sum: Option<Lit>,
    /// Whether the sum is picked from two by a multiplexer, and so is no XOR of the carry.
    pub(crate) is_selected: bool,
    pub(crate) carries: Vec<Lit>,
}

pub(crate) fn find(xag: &Xag, budget: &mut Budget) -> Result<Vec<Chain>, Reason> {
    let mut readers = vec![Vec::new(); xag.num_nodes()];
    for gate in xag.gates() {
        xag.fanins(gate).iter().for_each(|fanin| readers[fanin.node().index()].push(gate));
    }
    budget.extend(budget.parameters.chain_ticks_per_gate * xag.num_gates());
    let peeler = Peeler::new(xag, &readers, &budget.parameters);
    let selected = SelectedSums::new(xag, &readers, budget.parameters.operand_readers);
    let (mut rng, mut chains) = (Rng::with_seed(0), Vec::new());
    let mut is_explained = vec![false; xag.num_nodes()];
    let is_summand = |gate: &Node| readers[gate.index()].iter().any(|&reader| xag.is_xor(reader));
    let ands = || xag.gates().filter(|&gate| !xag.is_xor(gate));
    // An adder is entered at its lowest carry that feeds a sum, and a comparator at its result.
    for seed in ands().filter(is_summand).chain(ands().rev().filter(|gate| !is_summand(gate))) {
        if is_explained[seed.index()] {
            continue;
        }
        let least = if is_summand(&seed) { 1 } else { budget.parameters.least_chain_columns };
        let (below, inner) = peeler.peel(seed, least, &mut rng, budget)?;
        inner
            .iter()
            .filter(|gate| !is_summand(gate))
            .for_each(|gate| is_explained[gate.index()] = true);
        let Some((carry_in, operands)) = below else { continue };
        let mut walk = Walk::new(xag, &readers, &mut rng, carry_in);
        operands.into_iter().for_each(|operands| walk.push(operands));
        while walk.extend(&selected) {
            budget.spend(std::mem::take(&mut walk.visits) / 2)?;
        }
        budget.spend(walk.visits / 2)?;
        let chain = walk.finish(budget.parameters.majority_gates, &mut is_explained);
        chains.extend(chain.is_real(&budget.parameters).then_some(chain));
    }
    Ok(chains)
}
