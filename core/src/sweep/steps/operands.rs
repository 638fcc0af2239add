//! Operands: the candidates that hold only because of how an operator's operands are related go.
//!
//! In a Montgomery reduction, the low bits of p − t·q are all 0, since t is made of p. So many nodes
//! are equal for a reason that no solver finds, and they hide each node's real partner. Those that a
//! solver does merge take the two circuits further apart. So simulation gives any values to the operands
//! and to the cells above them, in both circuits alike. If the outputs still agree, the proof does not
//! need the relation, nor the candidates that rest on it. These are cut points, but for simulation alone.

use std::cell::LazyCell;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Progress, Step};
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::patterns::{Block, fill_block};
use crate::sweep::reduced::Reduced;
use crate::sweep::signatures::Signatures;
use crate::sweep::state::Sweep;
use crate::twin;
use crate::xag::{Lit, Node};

/// One signal, as the equal literals that the circuits have for it. They ascend.
type Signal = Vec<Lit>;

#[derive(Default)]
pub(in crate::sweep) struct Operands {
    /// How many signals there were at the last turn.
    signals: usize,
}

impl Step for Operands {
    const NAME: &'static str = "operands";

    fn terms(_: &Parameters) -> Terms {
        Terms::default()
    }

    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let (operands, parameters) = (open_operands(sweep), sweep.parameters());
        let nodes = sweep.miter.xag.num_nodes();
        let seconds = ((operands.len() + parameters.most_free_sums) * nodes) as f64
            * parameters.seconds_per_block;
        // Each failed try drops a signal, and most are the first that a rarer pattern rules out.
        let tries = (parameters.freeing_effort * sweep.budget.effort() / seconds) as usize;
        if operands.is_empty() || tries == 0 {
            return Progress::Stuck;
        }
        let mut free = common_signals(&sweep.miter, &operands, parameters.most_free_sums);
        if std::mem::replace(&mut self.signals, free.len()) == free.len() {
            return Progress::Stuck;
        }
        let (miter, rng) = (&mut sweep.miter, &mut sweep.rng);
        for attempt in 0..tries.min(free.len()) {
            sweep.budget.charge_overhead(seconds);
            if let Some(signatures) =
                refine(miter, &mut free, parameters.first_blocks, attempt == 0, rng)
            {
                let candidates = |own: &Signatures| {
                    own.classes().iter().map(|class| class.len() - 1).sum::<usize>()
                };
                sweep.has_deep_candidates |= candidates(&miter.signatures)
                    >= candidates(&signatures) + parameters.least_deep_candidates;
                miter.signatures = signatures;
                break;
            }
        }
        Progress::Stuck
    }
}

/// The signatures after `count` blocks with the signals free. If that tells a goal's sides apart, there
/// are none, and `free` loses the signals that are to blame. Synthesis may have let gates read past
/// those, or have used how they are related.
fn refine(
    miter: &Reduced,
    free: &mut Vec<Signal>,
    count: usize,
    is_first: bool,
    rng: &mut Rng,
) -> Option<Signatures> {
    let (mut signatures, mut blocks) =
        (miter.signatures.clone(), vec![Block::default(); miter.xag.num_nodes()]);
    for index in 0..count {
        let mut values = vec![Block::default(); free.len()];
        fill_block(&mut blocks[1..=miter.xag.num_inputs()], index, rng);
        fill_block(&mut values, index, rng);
        let mut forced = Vec::from_iter(std::mem::take(free).into_iter().zip(values));
        let must_show = is_first && index == 0;
        let agrees = !must_show && simulate(miter, &mut blocks, &forced).is_some();
        if !agrees {
            keep_harmless(miter, &mut blocks, &mut forced, must_show);
            simulate(miter, &mut blocks, &forced);
        }
        *free = forced.into_iter().map(|(signal, _)| signal).collect();
        if !agrees && index > 0 {
            return None;
        }
        miter.xag.nodes().for_each(|node| signatures.fold_in(node, &blocks[node.index()]));
    }
    Some(signatures)
}

/// Keeps the forced signals that tell no goal's sides apart, the latest first. One that never shows at
/// a goal passes that test for no reason, so it is dropped too if it `must_show`.
fn keep_harmless(
    miter: &Reduced,
    blocks: &mut [Block],
    forced: &mut Vec<(Signal, Block)>,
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

/// The operands that other logic computes, of the trees that only one circuit has.
fn open_operands(sweep: &Sweep<'_>) -> Vec<Node> {
    let (original, miter) = (sweep.ledger.original, &sweep.miter);
    let (image, circuits) =
        (|bit: &Lit| miter.image_of(*bit).map(Lit::node), LazyCell::new(|| miter.membership()));
    let open = twin::trees(&original.operators, &original.xag).filter(|own| {
        own.result.bits.iter().filter_map(image).any(|bit| circuits.is_exclusive(bit))
    });
    let operands = open.flat_map(|own| &own.operands).flat_map(|word| &word.bits);
    let mut bits = Vec::from_iter(operands.chain(&sweep.aids.products).filter_map(image));
    bits.retain(|&bit| miter.xag.is_gate(bit));
    bits.sort_unstable();
    bits.dedup();
    bits
}

/// Those of the operands that both circuits have, and up to `most_sums` such sums above them. They ascend.
fn common_signals(miter: &Reduced, operands: &[Node], most_sums: usize) -> Vec<Signal> {
    let (circuits, heads) = (miter.membership(), miter.signatures.heads());
    let classes = FxHashMap::from_iter(
        miter.signatures.classes().into_iter().map(|class| (class[0].node(), class)),
    );
    let signal = |head: Node| match classes.get(&head) {
        Some(class) => {
            (class.len() == 2 && circuits.joins([class[0], class[1]])).then(|| class.clone())
        }
        None => (!circuits.is_exclusive(head)).then(|| vec![head.lit()]),
    };
    let firsts =
        operands.iter().map(|bit| heads[bit.index()]).filter(|&head| miter.xag.is_gate(head));
    let mut signals = Vec::from_iter(firsts.filter_map(signal));
    let Some(lowest) = signals.iter().map(|own| own[0].node()).min() else { return signals };
    let is_sum =
        |gate: &Node| *gate > lowest && miter.xag.is_xor(*gate) && heads[gate.index()] == *gate;
    let sums = Vec::from_iter(miter.xag.gates().filter(is_sum).filter_map(signal));
    signals.extend(sums.iter().step_by(1 + sums.len() / most_sums).cloned());
    signals.sort_unstable();
    signals.dedup();
    signals
}

/// Simulates with some signals forced to other values. Returns the values of the goals, unless the two
/// sides of one differ, or else those that the gates of a forced signal would have had.
fn simulate(
    miter: &Reduced,
    blocks: &mut [Block],
    forced: &[(Signal, Block)],
) -> Option<Vec<Block>> {
    let members = forced
        .iter()
        .enumerate()
        .flat_map(|(at, (signal, _))| signal.iter().map(move |&lit| (lit, at)));
    let mut members = Vec::from_iter(members);
    members.sort_unstable();
    let (mut members, mut computed) = (members.into_iter().peekable(), vec![None; forced.len()]);
    for gate in miter.xag.gates() {
        let mut block = miter.xag.gate_block(gate, blocks);
        if let Some((lit, at)) = members.next_if(|(lit, _)| lit.node() == gate) {
            let own = block.map(|word| word ^ lit.mask());
            (*computed[at].get_or_insert(own) == own).then_some(())?;
            block = forced[at].1.map(|word| word ^ lit.mask());
        }
        blocks[gate.index()] = block;
    }
    let values = |lit: Lit| blocks[lit.node().index()].map(|word| word ^ lit.mask());
    miter
        .goals
        .iter()
        .map(|goal| Some(values(goal.pair.0)).filter(|own| *own == values(goal.pair.1)))
        .collect()
}
