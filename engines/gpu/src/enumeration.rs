//! One pass over all inputs, dispatch by dispatch.

use std::sync::atomic::{AtomicU64, Ordering};

use fastlec_core::{Answer, Job, Obligation, Reason};
use fastlec_program::{Layout, Pass, Ranking};
use web_time::Instant;

use crate::device::Device;
use crate::kernel::{Kernel, Pipeline, layout};
use crate::outage::Outage;
use crate::pace::Pace;
use crate::planted::Planted;
use crate::{specialised, stream};

/// What all passes of a job share.
pub(crate) struct Enumerator<'a> {
    pub device: &'a Device,
    pub job: &'a Job,
    /// The kernel to use, if it is not to be chosen by cost.
    pub only: Option<Kernel>,
    /// Counts the patterns that were evaluated.
    pub patterns: &'a AtomicU64,
}

/// Why the dispatches of one program ended.
enum Ending {
    Complete,
    /// A pair differs in this block.
    Difference(u64),
    Interrupted(Reason),
}

/// A loaded kernel and the size of its next dispatch.
struct Runner {
    pipeline: Pipeline,
    pace: Pace,
    /// Whether it has found the planted differences, without which no block of its counts.
    is_audited: bool,
}

impl Enumerator<'_> {
    /// Answers the pairs of a pass. Returns true if those that are left reach so few inputs that
    /// it is quicker to plan new passes for them.
    pub async fn run(&self, pass: &Obligation, answers: &mut [Answer]) -> Result<bool, Outage> {
        let ranking = Ranking::new(&pass.xag);
        let layout = layout(&ranking, 0);
        let mut open = Vec::from_iter(0..pass.pairs.len());
        // Every open pair agrees in the blocks below this one.
        let mut next = 0;
        loop {
            let pairs = open.iter().map(|&pair| pass.pairs[pair]).collect();
            let watched = Obligation::new(pass.xag.clone(), pairs);
            let answer = match self.dispatch(&watched, &ranking, &layout, &mut next).await? {
                Ending::Complete => Answer::Proved,
                Ending::Interrupted(reason) => Answer::GaveUp(reason),
                Ending::Difference(block) => {
                    for (&pair, found) in open.iter().zip(layout.replay(&watched, block)) {
                        answers[pair] =
                            found.map_or(Answer::GaveUp(Reason::Fault), Answer::Refuted);
                    }
                    open.retain(|&pair| !answers[pair].is_settled());
                    if open.len() == watched.pairs.len() {
                        return Err(Outage::FalseDifference);
                    }
                    if !open.is_empty() && !self.job.first_refutation_ends {
                        let patterns_left = layout.patterns_in(layout.num_blocks() - next) as f64;
                        if Pass::patterns_needed(pass, &open) < patterns_left / 2.0 {
                            return Ok(true);
                        }
                        continue;
                    }
                    Answer::GaveUp(Reason::Stopped)
                }
            };
            open.iter().for_each(|&pair| answers[pair] = answer.clone());
            return Ok(false);
        }
    }

    /// Advances `next` until the end or a difference, on whichever kernel is cheaper at the time.
    async fn dispatch(
        &self,
        obligation: &Obligation,
        ranking: &Ranking,
        layout: &Layout,
        next: &mut u64,
    ) -> Result<Ending, Outage> {
        let device = self.device;
        let planted = Planted::new(obligation, ranking, 1, self.job.seed);
        let (program, switched_layout) = planted.program(0);
        let instructions = program.stages()[0].len();
        let runner = |pipeline| Runner {
            pace: Pace::new(instructions, &pipeline),
            pipeline,
            is_audited: false,
        };
        let allows = |kernel| self.only.is_none_or(|only| only == kernel);
        let (mut streamed, mut compiled) = (None, None);
        if allows(Kernel::Stream) && instructions <= stream::MAX_INSTRUCTIONS {
            streamed = stream::load(device, &program, &switched_layout).await.map(runner);
        }
        let mut may_compile =
            allows(Kernel::Specialised) && instructions <= specialised::MAX_INSTRUCTIONS;
        let mut wanted = Kernel::Stream;
        while *next < layout.num_blocks() {
            if self.job.stop.is_requested() {
                return Ok(Ending::Interrupted(Reason::Stopped));
            }
            let start = Instant::now();
            let compiles = (wanted == Kernel::Specialised || streamed.is_none())
                && std::mem::take(&mut may_compile);
            if compiles {
                compiled = specialised::load(device, &planted).await.map(runner);
            }
            let (kernel, Runner { pipeline, pace, is_audited }) =
                match (wanted, &mut streamed, &mut compiled) {
                    (Kernel::Specialised, _, Some(it)) | (_, None, Some(it)) => {
                        (Kernel::Specialised, it)
                    }
                    (_, Some(it), _) => (Kernel::Stream, it),
                    (_, None, None) => {
                        return device.health().map(|()| Ending::Interrupted(Reason::Memory));
                    }
                };
            if !std::mem::replace(is_audited, true)
                && let Some(block) = planted.audit(device, pipeline, pace.blocks()).await?
            {
                return Ok(Ending::Difference(block));
            }
            let blocks = pace.next(*next, layout.num_blocks());
            let count = blocks.end - blocks.start;
            if let Some(block) = pipeline.run(device, blocks).await? {
                return Ok(Ending::Difference(block));
            }
            *next += count;
            self.patterns.fetch_add(layout.patterns_in(count), Ordering::Relaxed);

            let seconds = start.elapsed().as_secs_f64();
            let mut measured = device.measured();
            if compiles {
                // Some drivers compile only when a shader first runs.
                measured.compiled(instructions, seconds);
            } else if pace.took(count, seconds) {
                measured.ran(kernel, instructions as f64 * count as f64, seconds);
                let blocks_left = layout.num_blocks() - *next;
                wanted = measured.cheaper(instructions, blocks_left, compiled.is_some());
            }
        }
        // A device may also fail on the way. By now it has denied every difference of the circuit's.
        for Runner { pipeline, pace, .. } in streamed.iter().chain(&compiled) {
            if planted.audit(device, pipeline, pace.blocks()).await?.is_some() {
                return Err(Outage::FalseDifference);
            }
        }
        Ok(Ending::Complete)
    }
}
