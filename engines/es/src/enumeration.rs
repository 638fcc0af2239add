//! One pass over all inputs: threads claim ranges of blocks until the coverage is complete.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use fastlec_core::threads::fan_out;
use fastlec_core::{Answer, Job, Obligation, Reason};
use fastlec_program::{Coverage, Layout, Pass, Program, Ranking};

use crate::backend::Kernel;
use crate::cost::Forecast;
use crate::frame::Frame;

/// The nominal length of a range, which is how long a request to stop may wait.
const RANGE_SECONDS: f64 = 0.5e-3;

/// Why a pass ended.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Ending {
    /// There is nothing more that this engine can do for its pairs.
    Done,
    /// The pairs that are left reach so few inputs that starting over is quicker.
    Narrowed,
    /// The system would not run generated code.
    Refused,
}

pub(crate) fn enumerate(
    obligation: &Obligation,
    ranking: &Ranking,
    forecast: &Forecast,
    job: &Job,
    patterns: &AtomicU64,
) -> (Vec<Answer>, Ending) {
    let pairs = obligation.pairs.len();
    let layout = Layout::new(ranking, forecast.shape);
    let guarded = pairs > 1 && !job.first_refutation_ends;
    let program =
        Program::compile(obligation, &layout, forecast.backend.instruction_set(), guarded);
    let frame_bytes = program.num_slots() * forecast.backend.words() * size_of::<u64>();
    let ranges = (forecast.run_seconds / RANGE_SECONDS).clamp(1.0, layout.num_blocks() as f64);
    let frames = usize::try_from(job.memory / frame_bytes as u64).unwrap_or(usize::MAX);
    let threads = job.threads.max(1).min(ranges as usize).min(frames);
    if threads == 0 {
        return (vec![Answer::GaveUp(Reason::Memory); pairs], Ending::Done);
    }
    let Some(kernel) = forecast.backend.load(&program) else {
        return (vec![Answer::GaveUp(Reason::Fault); pairs], Ending::Refused);
    };
    let enumeration = Enumeration {
        obligation,
        job,
        range_blocks: (layout.num_blocks() >> (ranges as u64).ilog2()).max(1),
        words_per_slot: forecast.backend.words(),
        layout,
        program,
        progress: Mutex::new(Progress {
            unclaimed: 0,
            coverage: Coverage::default(),
            witnesses: vec![None; pairs],
            interruption: None,
        }),
    };
    fan_out(threads, |_| enumeration.work(&*kernel));
    let blocks = enumeration.progress().coverage.num_blocks();
    patterns.fetch_add(enumeration.layout.patterns_in(blocks), Ordering::Relaxed);
    enumeration.conclude()
}

struct Enumeration<'a> {
    obligation: &'a Obligation,
    job: &'a Job,
    layout: Layout,
    program: Program,
    range_blocks: u64,
    words_per_slot: usize,
    progress: Mutex<Progress>,
}

struct Progress {
    /// The first block that no thread has claimed.
    unclaimed: u64,
    /// The blocks in which every pair without a witness is known to agree.
    coverage: Coverage,
    witnesses: Vec<Option<Vec<bool>>>,
    interruption: Option<(Reason, Ending)>,
}

impl Enumeration<'_> {
    fn work(&self, kernel: &dyn Kernel) {
        let Some(mut run) = kernel.runner() else {
            return self.interrupt(Reason::Fault, Ending::Refused);
        };
        let mut frame = Frame::new(&self.program, self.words_per_slot);
        let mut watched = vec![true; self.obligation.pairs.len()];
        let mut blocks = 0..0;
        while let Some(next) = self.continue_with(blocks) {
            blocks = next;
            frame.preset(&self.program, blocks.start, &watched);
            let mut reached = run(&mut frame, blocks.clone());
            if blocks.contains(&reached) && self.explain_difference(reached, &mut watched) {
                reached += 1;
            } else if reached != blocks.end {
                return self.interrupt(Reason::Fault, Ending::Done);
            }
            self.progress().coverage.add(blocks.start..reached);
            blocks.start = reached;
        }
    }

    /// What a thread does next: the rest of its range, a new range, or nothing.
    fn continue_with(&self, rest: Range<u64>) -> Option<Range<u64>> {
        if self.job.stop.is_requested() {
            self.interrupt(Reason::Stopped, Ending::Done);
        }
        let mut progress = self.progress();
        if progress.interruption.is_some() {
            return None;
        }
        if !rest.is_empty() {
            return Some(rest);
        }
        let start = progress.unclaimed;
        progress.unclaimed = self.layout.num_blocks().min(start + self.range_blocks);
        Some(start..progress.unclaimed).filter(|blocks| !blocks.is_empty())
    }

    /// Replays a block with a difference and stops watching the pairs that differ. Returns whether one of
    /// the watched pairs does, as it must.
    fn explain_difference(&self, block: u64, watched: &mut [bool]) -> bool {
        let found = self.layout.replay(self.obligation, block);
        let is_explained =
            found.iter().zip(&*watched).any(|(at, &watched)| at.is_some() && watched);
        let mut progress = self.progress();
        for ((witness, found), watched) in
            progress.witnesses.iter_mut().zip(found).zip(&mut *watched)
        {
            *witness = witness.take().or(found);
            *watched = witness.is_none();
        }
        let blocks_left = self.layout.num_blocks() - progress.unclaimed;
        drop(progress);
        if is_explained && (self.job.first_refutation_ends || !watched.contains(&true)) {
            self.interrupt(Reason::Stopped, Ending::Done);
        } else if is_explained {
            let open: Vec<usize> = (0..watched.len()).filter(|&pair| watched[pair]).collect();
            let patterns_left = self.layout.patterns_in(blocks_left) as f64;
            if Pass::patterns_needed(self.obligation, &open) < patterns_left {
                self.interrupt(Reason::Stopped, Ending::Narrowed);
            }
        }
        is_explained
    }

    fn interrupt(&self, reason: Reason, ending: Ending) {
        self.progress().interruption.get_or_insert((reason, ending));
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn conclude(self) -> (Vec<Answer>, Ending) {
        let progress = self.progress.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (unrefuted, ending) = match progress.interruption {
            _ if progress.coverage.is_complete(self.layout.num_blocks()) => {
                (Answer::Proved, Ending::Done)
            }
            Some((reason, ending)) => (Answer::GaveUp(reason), ending),
            None => (Answer::GaveUp(Reason::Fault), Ending::Done),
        };
        let answer =
            |witness: Option<_>| witness.map_or_else(|| unrefuted.clone(), Answer::Refuted);
        (progress.witnesses.into_iter().map(answer).collect(), ending)
    }
}
