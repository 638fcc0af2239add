//! The limits of one thread's work.

use fastlec_core::{Reason, Stop};

/// The nominal time of a tick: one term multiplied out and looked up, or one diagram node made.
const SECONDS_PER_TICK: f64 = 1.2e-7;
/// What making or applying one rule may cost in a proof that goes well.
pub(crate) const TICKS_PER_RULE: usize = 300;
const TICKS_PER_POLL: u64 = 1 << 14;
/// A term with its index entry and occurrences, while both it and a pending change are held.
const BYTES_PER_TERM: u64 = 512;

pub(crate) struct Budget {
    ticks: u64,
    limit: u64,
    next_poll: u64,
    memory: u64,
    stop: Stop,
}

impl Budget {
    pub(crate) fn new(effort: f64, memory: u64, stop: Stop) -> Budget {
        Budget { ticks: 0, limit: (effort / SECONDS_PER_TICK) as u64, next_poll: 0, memory, stop }
    }

    #[inline]
    pub(crate) fn spend(&mut self, ticks: usize) -> Result<(), Reason> {
        self.ticks += ticks as u64;
        if self.ticks > self.limit {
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

    /// Pays for work that is linear in the circuit, so that only a blow-up draws on the effort.
    pub(crate) fn grant(&mut self, ticks: usize) {
        self.ticks = self.ticks.saturating_sub(ticks as u64);
        self.next_poll = self.next_poll.saturating_sub(ticks as u64);
    }

    /// Runs `work` with half of what is left.
    pub(crate) fn with_half<T>(&mut self, work: impl FnOnce(&mut Budget) -> T) -> T {
        let limit = self.limit;
        self.limit -= limit.saturating_sub(self.ticks) / 2;
        let result = work(self);
        self.limit = limit;
        result
    }

    /// Fails if a polynomial of this size would not fit the memory.
    #[inline]
    pub(crate) fn admit_terms(&self, terms: usize) -> Result<(), Reason> {
        if terms as u64 > self.memory / BYTES_PER_TERM { Err(Reason::Memory) } else { Ok(()) }
    }

    /// The nominal seconds that are left.
    pub(crate) fn left(&self) -> f64 {
        self.limit.saturating_sub(self.ticks) as f64 * SECONDS_PER_TICK
    }
}
