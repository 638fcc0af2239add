//! Covering a graph with functions of three operands, as in technology mapping for look-up tables.
//!
//! Each gate starts with the cut that swallows most logic, which finds the sum and the carry of a
//! full adder however they are spelled. Then each gate tries its other cuts, and keeps one if the
//! cover gets cheaper. An instruction in an inner loop weighs more than one further out.

use super::Table;
use super::cells::{Cell, Network};
use super::difference::DifferenceGraph;
use fastlec_core::xag::{Lit, Node};

const CUTS_PER_GATE: usize = 6;
const REFINEMENTS: usize = 2;

/// A cell whose operands ascend, and the gates that it swallows.
#[derive(Clone, Copy)]
struct Cut {
    cell: Cell,
    volume: u16,
}

pub(super) fn map(graph: &DifferenceGraph) -> Network {
    let cuts = Cuts::enumerate(graph);
    let mut cover = Cover {
        graph,
        chosen: graph.xag.nodes().map(|node| cuts.largest(node)).collect(),
        readers: vec![0; graph.xag.num_nodes()],
        pending: Vec::new(),
    };
    cover.count_readers(&[graph.root.node()], 1);
    for _ in 0..REFINEMENTS {
        for gate in graph.xag.gates() {
            if cover.readers[gate.index()] > 0 {
                cuts.of(gate).iter().for_each(|cut| cover.try_cut(gate, cut));
            }
        }
    }
    Network { cells: cover.chosen.iter().map(|cut| cut.cell).collect(), root: graph.root }
}

/// The cuts of every node, largest first. The last is the node itself.
struct Cuts {
    all: Vec<Cut>,
    starts: Vec<usize>,
}

impl Cuts {
    fn enumerate(graph: &DifferenceGraph) -> Cuts {
        let xag = &graph.xag;
        let mut cuts = Cuts { all: Vec::with_capacity(4 * xag.num_nodes()), starts: vec![0] };
        let mut found: Vec<Cut> = Vec::new();
        for node in xag.nodes() {
            if xag.is_gate(node) {
                let fanins = xag.fanins(node);
                for left in cuts.with_trivial(fanins[0].node()) {
                    for right in cuts.with_trivial(fanins[1].node()) {
                        found.extend(merge([left, right], fanins, xag.is_xor(node)));
                    }
                }
                found.sort_by_key(|cut| std::cmp::Reverse(cut.volume));
                // The last has the fan-ins themselves as leaves, which is always worth a try.
                if found.len() > CUTS_PER_GATE {
                    found.drain(CUTS_PER_GATE - 1..found.len() - 1);
                }
                cuts.all.append(&mut found);
            }
            let cell = Cell { operands: [node; 3], arity: 1, table: Table::OPERANDS[0] };
            cuts.all.push(Cut { cell, volume: 0 });
            cuts.starts.push(cuts.all.len());
        }
        cuts
    }

    fn with_trivial(&self, node: Node) -> &[Cut] {
        &self.all[self.starts[node.index()]..self.starts[node.index() + 1]]
    }

    fn of(&self, node: Node) -> &[Cut] {
        &self.all[self.starts[node.index()]..self.starts[node.index() + 1] - 1]
    }

    fn largest(&self, node: Node) -> Cut {
        self.of(node).first().copied().unwrap_or(Cut { cell: Cell::NONE, volume: 0 })
    }
}

/// The cut of a gate made of one cut of each fan-in, if it has three leaves at most.
fn merge(parts: [&Cut; 2], fanins: [Lit; 2], is_xor: bool) -> Option<Cut> {
    let Cell { mut operands, arity, .. } = parts[0].cell;
    let mut arity = usize::from(arity);
    for &leaf in parts[1].cell.operands() {
        if !operands[..arity].contains(&leaf) {
            *operands.get_mut(arity)? = leaf;
            arity += 1;
        }
    }
    operands[..arity].sort_unstable();
    operands = std::array::from_fn(|at| operands[at.min(arity - 1)]);
    let [a, b] = [0, 1].map(|side| {
        let cell = parts[side].cell;
        let place = |leaf: Node| usize::from(leaf > operands[0]) + usize::from(leaf > operands[1]);
        let table = cell.table.compose(cell.operands.map(|leaf| Table::OPERANDS[place(leaf)]));
        table.0 ^ fanins[side].mask() as u8
    });
    let table = Table(if is_xor { a ^ b } else { a & b });
    let volume = parts[0].volume.saturating_add(parts[1].volume).saturating_add(1);
    Some(Cut { cell: Cell { operands, arity: arity as u8, table }, volume })
}

struct Cover<'a> {
    graph: &'a DifferenceGraph,
    chosen: Vec<Cut>,
    /// How many cells in the cover read each node. A node that none reads is not in it.
    readers: Vec<i32>,
    pending: Vec<Node>,
}

impl Cover<'_> {
    fn try_cut(&mut self, gate: Node, cut: &Cut) {
        let current = self.chosen[gate.index()];
        if current.cell.operands == cut.cell.operands {
            return;
        }
        // Adding before removing keeps both walks within the gates that the two cuts swallow.
        let added = self.count_readers(cut.cell.operands(), 1);
        let removed = self.count_readers(current.cell.operands(), -1);
        if added < removed || added == removed && cut.volume > current.volume {
            self.chosen[gate.index()] = *cut;
        } else {
            self.count_readers(current.cell.operands(), 1);
            self.count_readers(cut.cell.operands(), -1);
        }
    }

    /// Gives `nodes` one reader more or less, and returns the weight that enters or leaves the cover.
    fn count_readers(&mut self, nodes: &[Node], change: i32) -> u64 {
        const WEIGHED_LOOPS: usize = 16;
        let mut weight = 0;
        self.pending.extend_from_slice(nodes);
        while let Some(node) = self.pending.pop() {
            let before = self.readers[node.index()];
            self.readers[node.index()] += change;
            if before.min(before + change) == 0 && self.graph.xag.is_gate(node) {
                let loops_inside = self.graph.num_stages - 1 - self.graph.stage(node);
                weight += 1 << WEIGHED_LOOPS.saturating_sub(loops_inside);
                self.pending.extend_from_slice(self.chosen[node.index()].cell.operands());
            }
        }
        weight
    }
}
