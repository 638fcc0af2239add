//! Differences that are planted in a program, for the device to find.
//!
//! A proof on a device is its silence, and a device that miscompiles a shader may be silent too. So
//! each program gets one more input, the switch, and one more pair. That pair differs only with the
//! switch on, on a few chosen patterns, and only if the circuit's last signals have the values there
//! that the host has computed. The switch is the highest bit of the block number: the proof itself
//! never meets these differences, while the very same shader is asked to find them.

use fastlec_core::{Lit, Obligation, Pair, Xag};
use fastlec_program::{Layout, Program, Ranking};

use crate::device::Device;
use crate::kernel::{LANE_INPUTS, Pipeline, layout, program};
use crate::outage::Outage;

/// The sides whose values a planted difference depends on. Each has to be kept to the end of a
/// block, so they are few: the latest, which tend to depend on most of the circuit.
const WITNESSED_SIDES: usize = 4;
/// The most blocks in which one is sought. They fill several workgroups of either kernel.
const MAX_SEARCHED_BLOCKS: u64 = 1 << 13;

/// An obligation with differences planted in it.
pub(crate) struct Planted<'a> {
    obligation: Obligation,
    ranking: &'a Ranking,
    /// The blocks that hold a planted difference, once the switch is on.
    blocks: Vec<u64>,
    /// The bit of a block's number that is the switch.
    switch: u64,
}

impl<'a> Planted<'a> {
    /// More than the instructions that one couple of differences adds to a program.
    pub const COUPLE_INSTRUCTIONS: usize = 4 * Layout::MAX_INPUTS;

    /// Plants on `couples` random patterns and their complements, so that each input is needed at
    /// both of its values.
    pub fn new(original: &Obligation, ranking: &'a Ranking, couples: usize, seed: u64) -> Self {
        let layout = layout(ranking, 0);
        let mut xag = Xag::new(layout.with_top_input().inputs().len());
        let inputs: Vec<Lit> = xag.inputs().take(original.xag.num_inputs()).collect();
        let map = xag.import(&original.xag, &inputs);
        let mut pairs: Vec<Pair> = original.pairs.iter().map(|pair| pair.through(&map)).collect();
        let later_side = |Pair(a, b): &Pair| *a.max(b);
        let mut sides = Vec::from_iter(original.pairs.iter().map(later_side));
        sides.sort_unstable();
        sides.drain(..sides.len().saturating_sub(WITNESSED_SIDES));

        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut blocks, mut is_found) = (Vec::new(), Lit::FALSE);
        for pattern in (0..couples).map(|_| rng.u64(..)).flat_map(|pattern| [pattern, !pattern]) {
            let assignment = layout.assignment(pattern);
            let values = original.xag.evaluate(&assignment, &sides);
            // Inputs that change seldom come first, so that their part stays out of the inner loops.
            let (lanes, others) = layout.inputs().split_at(LANE_INPUTS.min(inputs.len()));
            let on_inputs = lanes.iter().chain(others.iter().rev());
            let on_inputs = on_inputs.map(|&input| inputs[input] ^ !assignment[input]);
            let on_sides =
                sides.iter().zip(values).map(|(side, value)| side.through(&map) ^ !value);
            let switch = xag.input(xag.num_inputs() - 1);
            let cube = on_inputs.chain(on_sides).fold(switch, |cube, lit| xag.and(cube, lit));
            is_found = xag.or(is_found, cube);
            blocks.push((pattern >> LANE_INPUTS) % layout.num_blocks());
        }
        pairs.push(Pair(is_found, Lit::FALSE));
        let (obligation, switch) = (Obligation::new(xag, pairs), layout.num_blocks());
        Planted { obligation, ranking, blocks, switch }
    }

    /// Its program with this many loops, and the layout of that.
    pub fn program(&self, looped: usize) -> (Program, Layout) {
        let layout = layout(self.ranking, looped).with_top_input();
        (program(&self.obligation, &layout), layout)
    }

    /// Has a pipeline of this program find each planted difference, in dispatches of up to `size`
    /// blocks, a power of two. A difference that it reports ahead of one is returned instead. That
    /// must be the circuit's own, which the caller has to confirm.
    pub async fn audit(
        &self,
        device: &Device,
        pipeline: &Pipeline,
        size: u64,
    ) -> Result<Option<u64>, Outage> {
        let size = size.min(MAX_SEARCHED_BLOCKS).min(self.switch);
        for &block in &self.blocks {
            let start = block - block % size;
            let first =
                self.blocks.iter().filter(|&&other| other >= start).fold(block, |a, &b| a.min(b));
            let found =
                pipeline.run(device, self.switch + start..self.switch + start + size).await?;
            match found.map(|found| found - self.switch) {
                Some(found) if found == first => {}
                Some(found) if found < first => return Ok(Some(found)),
                _ => return Err(Outage::MissedDifference),
            }
        }
        Ok(None)
    }
}
