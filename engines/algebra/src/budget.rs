//! The limits of one thread's work, and the count of it.

use fastlec_core::{Reason, Stop};

use crate::Parameters;

/// About two milliseconds.
const TICKS_PER_POLL: u64 = 1 << 14;

pub(crate) struct Budget {
    /// They come along with the budget, which reaches every part of a proof.
    pub(crate) parameters: Parameters,
    /// All ticks so far, and those of them that do not draw on the effort.
    ticks: u64,
    granted: u64,
    limit: u64,
    next_poll: u64,
    memory: u64,
    stop: Stop,
}

impl Budget {
    pub(crate) fn new(parameters: Parameters, effort: f64, memory: u64, stop: Stop) -> Budget {
        let limit = (effort / parameters.seconds_per_tick) as u64;
        Budget { parameters, ticks: 0, granted: 0, limit, next_poll: 0, memory, stop }
    }

    #[inline]
    pub(crate) fn spend(&mut self, ticks: usize) -> Result<(), Reason> {
        self.ticks += ticks as u64;
        if self.drawn() > self.limit {
            return Err(Reason::Effort);
        }
        if self.ticks >= self.next_poll {
            if self.stop.is_requested() {
                return Err(Reason::Stopped);
            }
            self.next_poll = self.ticks + TICKS_PER_POLL;
        }
        Ok(())
    }

    /// Gives back what one rule should cost, so that only a blow-up draws on the effort.
    pub(crate) fn grant_rule(&mut self) {
        self.granted = self.ticks.min(self.granted + self.parameters.ticks_per_rule as u64);
    }

    /// Counts work that is linear in the circuit. It does not draw on the effort.
    pub(crate) fn note_linear(&mut self, seconds: f64) {
        let ticks = (seconds / self.parameters.seconds_per_tick) as u64;
        self.ticks += ticks;
        self.granted += ticks;
    }

    /// The same in ticks, for work that is long enough to need a look at the cancel token.
    pub(crate) fn note_ticks(&mut self, ticks: usize) -> Result<(), Reason> {
        self.granted += ticks as u64;
        self.spend(ticks)
    }

    /// Adds to what may be spent.
    pub(crate) fn extend(&mut self, ticks: usize) {
        self.limit = self.limit.saturating_add(ticks as u64);
    }

    /// Allows only so many further ticks and seconds. Returns the limit for [`Budget::restore`].
    pub(crate) fn limit_to(&mut self, ticks: usize, seconds: f64) -> u64 {
        let more =
            (ticks as u64).saturating_add((seconds / self.parameters.seconds_per_tick) as u64);
        let limit = self.limit;
        self.limit = limit.min(self.drawn().saturating_add(more));
        limit
    }

    /// Keeps back one part in so many of what is left. Returns the limit for [`Budget::restore`].
    pub(crate) fn set_aside(&mut self, parts: u64) -> u64 {
        let limit = self.limit;
        self.limit -= limit.saturating_sub(self.drawn()) / parts;
        limit
    }

    pub(crate) fn restore(&mut self, limit: u64) {
        self.limit = limit;
    }

    /// Runs `work` with half of what is left.
    pub(crate) fn with_half<T>(&mut self, work: impl FnOnce(&mut Budget) -> T) -> T {
        let limit = self.set_aside(2);
        let result = work(self);
        self.restore(limit);
        result
    }

    /// Fails if a polynomial of this size would not fit the memory.
    #[inline]
    pub(crate) fn admit_terms(&self, terms: usize) -> Result<(), Reason> {
        let fits = (terms as u64).saturating_mul(self.parameters.bytes_per_term) <= self.memory;
        if fits { Ok(()) } else { Err(Reason::Memory) }
    }

    /// The nominal seconds of the effort that are left.
    pub(crate) fn left(&self) -> f64 {
        self.limit.saturating_sub(self.drawn()) as f64 * self.parameters.seconds_per_tick
    }

    /// The nominal seconds of all work so far.
    pub(crate) fn spent(&self) -> f64 {
        self.ticks as f64 * self.parameters.seconds_per_tick
    }

    #[inline]
    fn drawn(&self) -> u64 {
        self.ticks - self.granted
    }
}
