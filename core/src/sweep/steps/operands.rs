//! Operands: the candidates that hold only because of how an operator's operands are related go.
//!
//! In a Montgomery reduction, the low bits of p − t·q are all 0, since t is made of p. So many nodes
//! are equal for a reason that no solver finds, and they hide each node's real partner. Once both
//! circuits share the operands, simulation may give those any values. If the outputs still agree,
//! the proof does not need the relation, nor the candidates that rest on it. The operands are
//! cut points, but for simulation alone.

use fastrand::Rng;

use super::{Progress, Step};
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::patterns::{Block, fill_block};
use crate::sweep::reduced::Reduced;
use crate::sweep::signatures::Signatures;
use crate::sweep::state::{Role, Sweep};
use crate::twin;
use crate::xag::{Lit, Node};

#[derive(Default)]
pub(in crate::sweep) struct Operands {
    /// How many operand bits were shared at the last turn.
    shared: usize,
}

impl Step for Operands {
    const NAME: &'static str = "operands";

    fn terms(_: &Parameters) -> Terms {
        Terms::default()
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let (mut free, parameters) = (shared_operands(sweep), sweep.parameters());
        let seconds =
            (free.len() * sweep.miter.xag.num_nodes()) as f64 * parameters.seconds_per_block;
        if seconds > sweep.budget.effort()
            || std::mem::replace(&mut self.shared, free.len()) == free.len()
        {
            return Progress::Stuck;
        }
        let (miter, rng) = (&mut sweep.miter, &mut sweep.rng);
        // Each failed try drops a bit, and most are the first that a rarer pattern rules out.
        let tries = (parameters.freeing_effort * sweep.budget.effort() / seconds) as usize;
        for _ in 0..tries.min(free.len()) {
            sweep.budget.charge_overhead(seconds);
            if let Some(signatures) = refine(miter, &mut free, parameters.first_blocks, rng) {
                miter.signatures = signatures;
                break;
            }
        }
        Progress::Stuck
    }
}

/// The signatures after `count` blocks with the bits free. If that tells a goal's sides apart, there
/// are none, and `free` loses the bits that are to blame. Synthesis may have let gates read past
/// those, or have used how they are related.
fn refine(
    miter: &Reduced,
    free: &mut Vec<Node>,
    count: usize,
    rng: &mut Rng,
) -> Option<Signatures> {
    let (mut signatures, mut blocks) =
        (miter.signatures.clone(), vec![Block::default(); miter.xag.num_nodes()]);
    for index in 0..if free.is_empty() { 0 } else { count } {
        let mut values = vec![Block::default(); free.len()];
        fill_block(&mut blocks[1..=miter.xag.num_inputs()], index, rng);
        fill_block(&mut values, index, rng);
        let mut forced = Vec::from_iter(free.iter().copied().zip(values));
        let agrees = simulate(miter, &mut blocks, &forced).is_some();
        if !agrees || index == 0 {
            keep_harmless(miter, &mut blocks, &mut forced, index == 0);
            *free = forced.iter().map(|&(bit, _)| bit).collect();
            simulate(miter, &mut blocks, &forced).filter(|_| index == 0)?;
        }
        miter.xag.nodes().for_each(|node| signatures.fold_in(node, &blocks[node.index()]));
    }
    Some(signatures)
}

/// Keeps the forced bits that tell no goal's sides apart, the latest first. A bit that never shows at
/// a goal passes that test for no reason, so it is dropped too if it `must_show`.
fn keep_harmless(
    miter: &Reduced,
    blocks: &mut [Block],
    forced: &mut Vec<(Node, Block)>,
    must_show: bool,
) {
    let mut goals = simulate(miter, blocks, &[]);
    for at in (0..forced.len()).rev() {
        match simulate(miter, blocks, &forced[at..]) {
            changed @ Some(_) if !must_show || changed != goals => goals = changed,
            _ => _ = forced.remove(at),
        }
    }
}

/// The gates that both circuits have, and that are operands of a tree that only one has. Ascending.
fn shared_operands(sweep: &Sweep<'_>) -> Vec<Node> {
    let original = sweep.ledger.original;
    let mut operators = twin::trees(&original.operators, &original.xag).peekable();
    if operators.peek().is_none() {
        return Vec::new();
    }
    let (miter, circuits) = (&sweep.miter, sweep.miter.membership());
    let image = |bit: &Lit| miter.image_of(*bit).map(Lit::node);
    let open = operators.filter(|own| {
        own.result.bits.iter().filter_map(image).any(|bit| circuits.is_exclusive(bit))
    });
    let mut bits = Vec::from_iter(
        open.flat_map(|own| &own.operands).flat_map(|word| &word.bits).filter_map(image),
    );
    if let Role::Bridged(products) = &sweep.role {
        bits.extend(products.iter().filter_map(image));
    }
    bits.retain(|&bit| miter.xag.is_gate(bit) && !circuits.is_exclusive(bit));
    bits.sort_unstable();
    bits.dedup();
    bits
}

/// Simulates with some gates, which ascend, forced to other values. Returns the values of the
/// goals, unless the two sides of one differ.
fn simulate(miter: &Reduced, blocks: &mut [Block], forced: &[(Node, Block)]) -> Option<Vec<Block>> {
    let mut forced = forced.iter().peekable();
    for gate in miter.xag.gates() {
        let own = forced.next_if(|(bit, _)| *bit == gate).map(|&(_, values)| values);
        blocks[gate.index()] = own.unwrap_or_else(|| miter.xag.gate_block(gate, blocks));
    }
    let values = |lit: Lit| blocks[lit.node().index()].map(|word| word ^ lit.mask());
    miter
        .goals
        .iter()
        .map(|goal| Some(values(goal.pair.0)).filter(|own| *own == values(goal.pair.1)))
        .collect()
}
