//! The record of which blocks have really been evaluated.

use std::collections::BTreeMap;
use std::ops::Range;

/// A set of block numbers. Ranges may arrive in any order and more than once, so it does not matter
/// which thread, device or machine evaluated them.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// Disjoint ranges that do not touch, as start and end.
    ranges: BTreeMap<u64, u64>,
}

impl Coverage {
    /// Records that these blocks were evaluated.
    pub fn add(&mut self, blocks: Range<u64>) {
        let Range { mut start, mut end } = blocks;
        if start >= end {
            return;
        }
        while let Some((&other_start, &other_end)) = self.ranges.range(..=end).next_back()
            && other_end >= start
        {
            self.ranges.remove(&other_start);
            (start, end) = (start.min(other_start), end.max(other_end));
        }
        self.ranges.insert(start, end);
    }

    /// How many different blocks were evaluated.
    pub fn num_blocks(&self) -> u64 {
        self.ranges.iter().map(|(start, end)| end - start).sum()
    }

    /// Whether every block below `blocks` was evaluated.
    pub fn is_complete(&self, blocks: u64) -> bool {
        self.ranges.get(&0).is_some_and(|&end| end >= blocks)
    }
}

#[cfg(test)]
mod tests {
    use super::Coverage;

    #[test]
    fn repeats_do_not_make_up_for_a_gap() {
        let mut coverage = Coverage::default();
        for blocks in [6..10, 0..3, 0..3, 2..5, 5..5, 7..8] {
            coverage.add(blocks);
        }
        assert!(coverage.is_complete(5) && !coverage.is_complete(10));
        assert_eq!(coverage.num_blocks(), 9);
        coverage.add(5..6);
        assert!(coverage.is_complete(10) && !coverage.is_complete(11));
    }
}
