//! The fan-ins of unjustified gates, in a heap ordered by their part in recent conflicts.
//!
//! A node that is popped and found to be of no use is set aside, and comes back when the search
//! undoes the level at which that was so.

use fastlec_core::Node;

const ABSENT: u32 = u32::MAX;
const DECAY: f32 = 0.95;
const RESCALE_AT: f32 = 1e30;

pub(super) struct Frontier {
    heap: Vec<Node>,
    positions: Vec<u32>,
    activities: Vec<f32>,
    /// The nodes whose activity is not zero, so that rescaling need not visit the whole graph.
    bumped: Vec<Node>,
    increment: f32,
    set_aside: Vec<Node>,
}

impl Default for Frontier {
    fn default() -> Frontier {
        Frontier {
            heap: Vec::new(),
            positions: Vec::new(),
            activities: Vec::new(),
            bumped: Vec::new(),
            increment: 1.0,
            set_aside: Vec::new(),
        }
    }
}

impl Frontier {
    pub(super) fn grow(&mut self, nodes: usize) {
        self.positions.resize(nodes, ABSENT);
        self.activities.resize(nodes, 0.0);
    }

    #[inline]
    pub(super) fn insert(&mut self, node: Node) {
        if self.positions[node.index()] == ABSENT {
            self.heap.push(node);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        self.positions[top.index()] = ABSENT;
        if !self.heap.is_empty() {
            self.sift_down(last);
        }
        Some(top)
    }

    pub(super) fn set_aside(&mut self, node: Node) {
        self.set_aside.push(node);
    }

    pub(super) fn num_set_aside(&self) -> usize {
        self.set_aside.len()
    }

    /// Brings back all but the first `keep` nodes that were set aside.
    pub(super) fn restore(&mut self, keep: usize) {
        for index in keep..self.set_aside.len() {
            self.insert(self.set_aside[index]);
        }
        self.set_aside.truncate(keep);
    }

    pub(super) fn clear(&mut self) {
        self.set_aside.clear();
        for node in self.heap.drain(..) {
            self.positions[node.index()] = ABSENT;
        }
    }

    #[inline]
    pub(super) fn bump(&mut self, node: Node) {
        if self.activities[node.index()] == 0.0 {
            self.bumped.push(node);
        }
        self.activities[node.index()] += self.increment;
        if self.positions[node.index()] != ABSENT {
            self.sift_up(self.positions[node.index()] as usize);
        }
    }

    /// The heap must be empty.
    pub(super) fn forget_activities(&mut self) {
        self.bumped.drain(..).for_each(|node| self.activities[node.index()] = 0.0);
        self.increment = 1.0;
    }

    pub(super) fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_AT {
            self.increment /= RESCALE_AT;
            self.bumped.retain(|node| {
                let activity = &mut self.activities[node.index()];
                *activity = if *activity > 1.0 { *activity / RESCALE_AT } else { 0.0 };
                *activity > 0.0
            });
        }
    }

    /// Ties go to the later node, which is nearer to the pair.
    #[inline]
    fn rank(&self, node: Node) -> u64 {
        u64::from(self.activities[node.index()].to_bits()) << 32 | node.index() as u64
    }

    #[inline]
    fn place(&mut self, node: Node, position: usize) {
        self.heap[position] = node;
        self.positions[node.index()] = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let node = self.heap[position];
        let rank = self.rank(node);
        while position > 0 && self.rank(self.heap[(position - 1) / 2]) < rank {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(node, position);
    }

    /// Puts `node` in the hole at the top.
    fn sift_down(&mut self, node: Node) {
        let rank = self.rank(node);
        let mut position = 0;
        loop {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() {
                child += usize::from(self.rank(self.heap[child + 1]) > self.rank(self.heap[child]));
            }
            if child >= self.heap.len() || self.rank(self.heap[child]) < rank {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(node, position);
    }
}
