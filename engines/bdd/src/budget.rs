//! Counting the steps of the apply recursion, which is also where a request to stop is noticed.

use std::sync::atomic::{AtomicU64, Ordering};

use fastlec_core::{Reason, Stop};

/// The steps that a meter takes from its budget at a time.
const BATCH: u32 = 1024;

/// The steps that all threads of one attempt may take.
pub(crate) struct Budget {
    limit: u64,
    spent: AtomicU64,
    stop: Stop,
}

impl Budget {
    pub fn new(limit: u64, stop: &Stop) -> Budget {
        Budget { limit, spent: AtomicU64::new(0), stop: stop.clone() }
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub fn meter(&self) -> Meter<'_> {
        Meter { budget: self, unreported: 0 }
    }
}

/// One thread's view of a budget.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    unreported: u32,
}

impl<'a> Meter<'a> {
    #[inline]
    pub fn step(&mut self) -> Result<(), Reason> {
        self.unreported += 1;
        if self.unreported < BATCH { Ok(()) } else { self.check() }
    }

    /// A meter for another thread.
    #[cfg(not(target_family = "wasm"))]
    pub fn fork(&self) -> Meter<'a> {
        self.budget.meter()
    }

    /// Reports the steps so far, and says whether to go on.
    pub fn check(&mut self) -> Result<(), Reason> {
        self.report();
        if self.budget.stop.is_requested() {
            Err(Reason::Stopped)
        } else if self.budget.spent() > self.budget.limit {
            Err(Reason::Effort)
        } else {
            Ok(())
        }
    }

    fn report(&mut self) {
        self.budget.spent.fetch_add(std::mem::take(&mut self.unreported).into(), Ordering::Relaxed);
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        if self.unreported > 0 {
            self.report();
        }
    }
}
