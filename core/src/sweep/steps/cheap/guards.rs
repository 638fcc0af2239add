//! Which bounds a pair may rely on: those of the rows just before its own.

use crate::sweep::bound::Row;
use crate::sweep::reduced::Reduced;
use crate::xag::Node;

pub(super) struct Guards<'a> {
    pub rows: &'a [Row],
    reach: usize,
    /// For each node, the last row whose inputs it reads.
    levels: Vec<usize>,
}

impl<'a> Guards<'a> {
    /// There are none without rows.
    pub fn new(miter: &Reduced, rows: &'a [Row], reach: usize) -> Option<Self> {
        rows.first()?;
        let mut levels = vec![0; 1 + miter.xag.num_inputs()];
        for (level, row) in rows.iter().enumerate() {
            row.inputs.iter().for_each(|input| levels[input.node().index()] = level);
        }
        for gate in miter.xag.gates() {
            let [a, b] = miter.xag.fanins(gate).map(|fanin| levels[fanin.node().index()]);
            levels.push(a.max(b));
        }
        Some(Guards { rows, reach, levels })
    }

    /// The first of those rows, and the one after the last.
    pub fn of(&self, node: Node) -> (usize, usize) {
        let level = self.levels[node.index()];
        (level.saturating_sub(self.reach), level + 1)
    }
}
