//! The structural hash table.
//!
//! It stores node numbers alone and reads the keys from the graph, so it takes a third of the
//! memory of a map, and a million-gate table still fits the last-level cache.

use super::{Fanins, Node};

/// The constant is never a gate, so it marks a free slot.
const FREE: Node = Node::CONSTANT;

#[derive(Clone, Debug, Default)]
pub(super) struct GateTable {
    slots: Vec<Node>,
}

impl GateTable {
    /// Keeps the table at most half full after `more` further gates.
    #[inline]
    pub(super) fn reserve(&mut self, nodes: &[Fanins], first_gate: usize, more: usize) {
        let wanted = 2 * (nodes.len() - first_gate + more);
        if wanted > self.slots.len() {
            self.rebuild(nodes, first_gate, wanted);
        }
    }

    #[cold]
    fn rebuild(&mut self, nodes: &[Fanins], first_gate: usize, wanted: usize) {
        self.slots = vec![FREE; wanted.next_power_of_two().max(64)];
        for (index, &fanins) in nodes.iter().enumerate().skip(first_gate) {
            let slot = self.slot_of(nodes, fanins);
            self.slots[slot] = Node::from_index(index);
        }
    }

    #[inline]
    pub(super) fn intern(
        &mut self,
        nodes: &mut Vec<Fanins>,
        first_gate: usize,
        fanins: Fanins,
    ) -> Node {
        self.reserve(nodes, first_gate, 1);
        let slot = self.slot_of(nodes, fanins);
        if self.slots[slot] == FREE {
            self.slots[slot] = Node::from_index(nodes.len());
            nodes.push(fanins);
        }
        self.slots[slot]
    }

    /// The slot that holds these fan-ins, or the free one where they belong.
    #[inline]
    fn slot_of(&self, nodes: &[Fanins], fanins: Fanins) -> usize {
        let key = (fanins[0].code() as u64) << 32 | fanins[1].code() as u64;
        let bits = self.slots.len().trailing_zeros();
        let mixed = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mask = self.slots.len() - 1;
        // A gate mostly reads a recent node, so a first try beside that node's stays in the cache.
        let later = fanins[0].max(fanins[1]).node().index();
        let mut slot = (2 * later + (mixed >> 63) as usize) & mask;
        let stride = (mixed >> (64 - bits)) as usize | 1;
        while self.slots[slot] != FREE && nodes[self.slots[slot].index()] != fanins {
            slot = (slot + stride) & mask;
        }
        slot
    }
}
