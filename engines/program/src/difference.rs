//! Folding all pairs into one signal that is true wherever one of them differs.

use super::Layout;
use fastlec_core::engine::Obligation;
use fastlec_core::xag::{Lit, Node, Xag};

/// A graph whose inputs are a program's preset slots, in order.
pub(super) struct DifferenceGraph {
    pub xag: Xag,
    pub root: Lit,
    /// The gates from this index on compare the pairs, in the order in which to evaluate them.
    pub first_comparison: usize,
    /// The innermost stage that each node depends on.
    pub stages: Vec<u8>,
    /// The longest path from an input to each node.
    pub depths: Vec<u32>,
    /// The stages that the program has.
    pub num_stages: usize,
}

impl DifferenceGraph {
    pub fn new(obligation: &Obligation, layout: &Layout, guarded: bool) -> DifferenceGraph {
        let shape = layout.shape();
        let first_guard = shape.lanes + layout.block_bits();
        let guards = if guarded { obligation.pairs.len() } else { 0 };
        let xag = Xag::new(first_guard + guards);
        let mut stages = vec![0; xag.num_nodes()];
        for bit in 0..shape.looped {
            stages[xag.input(shape.lanes + bit).node().index()] = (shape.looped - bit) as u8;
        }
        let mut graph = DifferenceGraph {
            depths: vec![0; xag.num_nodes()],
            xag,
            root: Lit::FALSE,
            first_comparison: 0,
            stages,
            num_stages: shape.looped + 1,
        };

        let mut inputs = vec![Lit::FALSE; layout.inputs().len()];
        for (bit, &input) in layout.inputs().iter().enumerate() {
            inputs[input] = graph.xag.input(bit);
        }
        graph.xag.reserve(obligation.xag.num_gates() + 3 * obligation.pairs.len());
        let map = graph.xag.import(&obligation.xag, &inputs);
        let pairs = obligation.pairs.iter().map(|pair| pair.through(&map));
        let mut comparisons: Vec<_> = pairs.enumerate().collect();
        graph.annotate();
        graph.first_comparison = graph.xag.num_nodes();

        // Outer stages first, so that their part of the chain stays out of the inner loops. Then
        // shallow pairs first, which walks an arithmetic circuit column by column.
        comparisons.sort_by_cached_key(|&(_, pair)| {
            let [a, b] = pair.sides().map(|side| side.node().index());
            (graph.stages[a].max(graph.stages[b]), graph.depths[a].max(graph.depths[b]))
        });
        let mut seen = rustc_hash::FxHashSet::default();
        for (position, pair) in comparisons {
            let guard = if guarded { graph.xag.input(first_guard + position) } else { Lit::TRUE };
            let difference = graph.xag.xor(pair.0, pair.1);
            let watched = graph.xag.and(difference, guard);
            if seen.insert(watched) {
                graph.root = graph.xag.or(graph.root, watched);
            }
        }
        graph.annotate();
        graph
    }

    pub fn stage(&self, node: Node) -> usize {
        self.stages[node.index()].into()
    }

    /// Extends the stages and depths to the newest gates.
    fn annotate(&mut self) {
        for gate in self.xag.nodes().skip(self.stages.len()) {
            let [a, b] = self.xag.fanins(gate).map(|fanin| fanin.node().index());
            self.stages.push(self.stages[a].max(self.stages[b]));
            self.depths.push(self.depths[a].max(self.depths[b]) + 1);
        }
    }
}
