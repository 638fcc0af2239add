//! The time that a pass has for pairs that resist, which its threads earn and lose together.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use crate::sweep::Parameters;

/// The seconds that a pass starts with.
#[derive(Clone, Copy)]
pub(super) struct Funds {
    pub balance: f64,
    /// For goals alone.
    pub reserve: f64,
}

/// The amounts are in nanoseconds.
pub(super) struct Purse {
    /// The step's balance, plus a reward for each proved pair, less what open pairs were allotted. The
    /// rewards let one pass finish a miter full of moderately hard pairs.
    left: AtomicI64,
    /// The most that is on offer at once. A pair that takes far longer than any before it is often
    /// false, and the pass should see first how far it gets without that one.
    ceiling: AtomicI64,
    /// What goals may have besides. One that fails is harder in the next pass, without the clauses
    /// that were learnt on its neighbours.
    reserve: i64,
}

/// It saturates where sums cannot overflow.
fn nanoseconds(seconds: f64) -> i64 {
    (seconds * 1e9).clamp(-1e15, 1e15) as i64
}

impl Purse {
    pub fn new(Funds { balance, reserve }: Funds, parameters: &Parameters) -> Purse {
        let [left, ceiling] =
            [balance, balance.max(parameters.least_ceiling)].map(|own| nanoseconds(own).into());
        Purse { left, ceiling, reserve: nanoseconds(reserve) }
    }

    /// For a pair that has been proved in this time.
    pub fn reward(&self, seconds: f64, parameters: &Parameters) {
        self.left.fetch_add(nanoseconds(seconds + parameters.merge_reward), Relaxed);
        self.ceiling.fetch_max(nanoseconds(parameters.effort_per_longest * seconds), Relaxed);
    }

    pub fn lose(&self, seconds: f64) {
        self.left.fetch_sub(nanoseconds(seconds), Relaxed);
    }

    /// For a pair that the proof cannot do without.
    pub fn all_seconds(&self) -> f64 {
        (self.left.load(Relaxed) + self.reserve).max(0) as f64 / 1e9
    }

    pub fn seconds(&self) -> f64 {
        self.left.load(Relaxed).min(self.ceiling.load(Relaxed)).max(0) as f64 / 1e9
    }
}
