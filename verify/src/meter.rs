//! The limits on the work that a certificate can ask for.

use crate::{Checked, require};

/// The terms of a polynomial, or the results of a diagram's operations, that are held at once.
const MOST_ENTRIES: usize = 1 << 26;

pub struct Meter {
    steps_left: u64,
}

impl Meter {
    pub fn new(steps: u64) -> Meter {
        Meter { steps_left: steps }
    }

    pub fn spend(&mut self, steps: usize) -> Checked {
        let left = self.steps_left.checked_sub(steps as u64);
        self.steps_left = left.ok_or("it takes too long to check")?;
        Ok(())
    }

    pub fn admit(&self, entries: usize) -> Checked {
        require(entries <= MOST_ENTRIES, "it takes too much memory to check")
    }
}
