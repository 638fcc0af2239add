//! Sizing dispatches by the clock: long enough to hide the round trip, and short enough for a
//! prompt stop and for the system's watchdog.

use std::ops::Range;

use crate::kernel::{MAX_WORKGROUP, Pipeline};

/// The steps of a first dispatch, which take even a software adapter only milliseconds.
const FIRST_STEPS: u64 = 1 << 20;
const SHORTEST_TARGET: f64 = 0.02;
const LONGEST_TARGET: f64 = 0.08;
/// A dispatch should take this many round trips, which are long in a busy browser.
const ROUND_TRIPS: f64 = 4.0;

pub(crate) struct Pace {
    blocks: u64,
    largest: u64,
    /// The quickest dispatch so far, which stands for the round trip.
    quickest: f64,
    is_first: bool,
}

impl Pace {
    /// Whole workgroups, and a multiple of what any kernel's invocation takes.
    const SMALLEST: u64 = MAX_WORKGROUP as u64;

    pub fn new(instructions: usize, pipeline: &Pipeline) -> Pace {
        let largest = pipeline.largest_dispatch();
        let blocks = (FIRST_STEPS / instructions.max(1) as u64).clamp(Pace::SMALLEST, largest);
        Pace { blocks: 1 << blocks.ilog2(), largest, quickest: f64::INFINITY, is_first: true }
    }

    /// The blocks of a full dispatch; a power of two.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// The next dispatch: a power of two, aligned to its size. `end` is a power of two.
    pub fn next(&self, start: u64, end: u64) -> Range<u64> {
        start..start + self.blocks.min(1 << (start | end).trailing_zeros())
    }

    /// Adapts to a dispatch, and says whether its time tells the kernel's rate.
    pub fn took(&mut self, blocks: u64, seconds: f64) -> bool {
        // The first dispatch may have waited for the driver's compiler.
        if std::mem::replace(&mut self.is_first, false) {
            return false;
        }
        self.quickest = self.quickest.min(seconds);
        let target = (ROUND_TRIPS * self.quickest).clamp(SHORTEST_TARGET, LONGEST_TARGET);
        let is_short = seconds < target / 2.0;
        if is_short {
            self.blocks = self.blocks.max(2 * blocks).min(self.largest);
        } else if seconds > 1.5 * target {
            self.blocks = (blocks / 2).max(Pace::SMALLEST);
        }
        !is_short || blocks == self.largest
    }
}
