//! Simulation: nodes that agree on many random patterns, up to complement, become candidates.
//!
//! Most nodes that are not equal differ on some of the first few thousand patterns, and so do the
//! outputs of most faulty circuits. So the provers see little but true equalities. The idea is that
//! of Mishchenko et al., "FRAIGs: a unifying representation for logic synthesis and verification",
//! 2005.

use super::{Progress, Step};
use crate::event::Event;
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::patterns::{Block, fill_block};
use crate::sweep::state::Sweep;
use crate::threads::fan_out;

#[derive(Default)]
pub(in crate::sweep) struct Simulate {
    has_formed_classes: bool,
}

impl Step for Simulate {
    const NAME: &'static str = "simulate";

    fn terms(parameters: &Parameters) -> Terms {
        Terms { share: parameters.simulate_share, refund: 1.0, ..Terms::default() }
    }

    /// Simulates a fixed number of patterns at first, and later as many as the balance buys.
    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        let (parameters, xag) = (sweep.parameters(), &sweep.miter.xag);
        let (inputs, nodes) = (xag.num_inputs(), xag.num_nodes());
        let seconds_per_block = parameters.seconds_per_block
            * (nodes + parameters.nodes_per_random_input * inputs) as f64;
        let is_first = !std::mem::replace(&mut self.has_formed_classes, true);
        let count = if is_first {
            sweep.budget.charge_success(parameters.first_blocks as f64 * seconds_per_block);
            parameters.first_blocks
        } else {
            let seconds = sweep.budget.balance().min(parameters.longest_simulation);
            // With few inputs, further patterns would only repeat the earlier ones.
            let useful = parameters.first_blocks.max(1 << inputs.min(30) >> 6);
            let count = useful.min((seconds / seconds_per_block) as usize);
            sweep.budget.charge_overhead(count as f64 * seconds_per_block);
            count
        };
        let threads = (sweep.host.threads.min(count))
            .min(nodes * count / parameters.least_thread_blocks)
            .min(parameters.most_simulated_gates / nodes)
            .max(1);
        let (miter, generator, stop) = (&sweep.miter, &sweep.rng, sweep.stop.child());
        let ends_at_witness = !sweep.ledger.wants_all_outputs;
        let parts = fan_out(threads, |thread| {
            let (mut rng, mut signatures) = (generator.clone(), miter.signatures.clone());
            let (mut blocks, mut witnesses) = (vec![Block::default(); nodes], Vec::new());
            let mut is_refuted = vec![false; miter.goals.len()];
            for index in (0..count).take_while(|_| !stop.is_requested()) {
                // Each thread draws every block, so that a seed gives the same classes on any number.
                fill_block(&mut blocks[1..=inputs], index, &mut rng);
                if index % threads != thread {
                    continue;
                }
                signatures.absorb(&miter.xag, &mut blocks);
                witnesses.extend(miter.new_witnesses_in(&blocks, &mut is_refuted));
                if ends_at_witness && !witnesses.is_empty() {
                    stop.request();
                }
            }
            (signatures, witnesses, rng)
        });
        for (thread, (signatures, witnesses, rng)) in parts.into_iter().enumerate() {
            match thread {
                0 => (sweep.miter.signatures, sweep.rng) = (signatures, rng),
                _ => sweep.miter.signatures.refine_by(&signatures),
            }
            sweep.book_witnesses(&witnesses);
        }
        if sweep.is_over() {
            return Progress::Stuck;
        }
        if is_first {
            sweep.host.emit(|| {
                let mut classes = sweep.miter.signatures.classes();
                classes.iter_mut().flatten().for_each(|lit| *lit = sweep.miter.origin_of(*lit));
                Event::ClassesFormed { classes }
            });
        }
        Progress::NeedsEffort
    }
}
