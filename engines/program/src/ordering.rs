//! Ordering the cells of each stage so that few values are alive at once.
//!
//! The order is depth-first from each comparison in turn, except that a cell runs at once when it
//! is the last reader of a value: that never needs another slot, and it finishes a full adder's
//! carry right after its sum.

use super::cells::Network;
use super::difference::DifferenceGraph;
use fastlec_core::xag::Node;

/// The cells that the difference needs.
pub(super) struct Order {
    /// The cells of each stage, in the order of evaluation.
    pub stages: Vec<Vec<Node>>,
    /// How many cells read each node.
    pub readers: Vec<u32>,
    /// Whether a node's slot must keep its value for a later stage or block.
    pub is_lasting: Vec<bool>,
}

pub(super) fn order(graph: &DifferenceGraph, network: &Network) -> Order {
    let nodes = graph.xag.num_nodes();
    // Without loops a run is one block, so even an input's slot is free after its last reader.
    let is_kept = |node| node == Node::CONSTANT || graph.num_stages > 1 && !graph.xag.is_gate(node);
    let mut order = Order {
        stages: vec![Vec::new(); graph.num_stages],
        readers: vec![0; nodes],
        is_lasting: graph.xag.nodes().map(is_kept).collect(),
    };
    let root = network.root.node();
    order.is_lasting[root.index()] |= graph.stage(root) + 1 < graph.num_stages;
    let is_needed = |order: &Order, gate: Node| gate == root || order.readers[gate.index()] > 0;
    for gate in graph.xag.gates().rev() {
        if is_needed(&order, gate) {
            for &operand in network.cells[gate.index()].operands() {
                order.readers[operand.index()] += 1;
                order.is_lasting[operand.index()] |= graph.stage(operand) != graph.stage(gate);
            }
        }
    }
    let needed: Vec<Node> = graph.xag.gates().filter(|&gate| is_needed(&order, gate)).collect();
    let comparisons = needed.iter().copied().filter(|gate| gate.index() >= graph.first_comparison);

    let mut walk = Walk::new(graph, network, &needed, order);
    for goal in comparisons.chain([root]) {
        walk.reach(goal);
    }
    walk.order
}

struct Walk<'a> {
    graph: &'a DifferenceGraph,
    network: &'a Network,
    order: Order,
    is_placed: Vec<bool>,
    /// How many readers of each node are not placed yet.
    waiting: Vec<u32>,
    /// The readers of all nodes, those of one node together from its entry in `first_reader`.
    readers: Vec<Node>,
    first_reader: Vec<u32>,
    path: Vec<Node>,
    candidates: Vec<Node>,
}

impl<'a> Walk<'a> {
    fn new(
        graph: &'a DifferenceGraph,
        network: &'a Network,
        needed: &[Node],
        order: Order,
    ) -> Walk<'a> {
        let mut total = 0;
        let ends = order.readers.iter().map(|count| {
            total += count;
            total
        });
        let mut first_reader: Vec<u32> = ends.collect();
        let mut readers = vec![Node::CONSTANT; total as usize];
        for &gate in needed {
            for operand in network.cells[gate.index()].operands() {
                first_reader[operand.index()] -= 1;
                readers[first_reader[operand.index()] as usize] = gate;
            }
        }
        Walk {
            graph,
            network,
            is_placed: graph.xag.nodes().map(|node| !graph.xag.is_gate(node)).collect(),
            waiting: order.readers.clone(),
            order,
            readers,
            first_reader,
            path: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// Places `goal` and all that it needs, the deepest operand first.
    fn reach(&mut self, goal: Node) {
        self.path.push(goal);
        while let Some(&node) = self.path.last() {
            let operands = self.network.cells[node.index()].operands().iter();
            let missing = operands.filter(|operand| !self.is_placed[operand.index()]);
            if let Some(&operand) = missing.max_by_key(|operand| self.graph.depths[operand.index()])
            {
                self.path.push(operand);
                continue;
            }
            self.path.pop();
            if !self.is_placed[node.index()] {
                self.place(node);
                while let Some(candidate) = self.candidates.pop() {
                    if self.frees_a_slot(candidate) {
                        self.place(candidate);
                    }
                }
            }
        }
    }

    fn place(&mut self, node: Node) {
        self.is_placed[node.index()] = true;
        self.order.stages[self.graph.stage(node)].push(node);
        self.consider_readers(node);
        for &operand in self.network.cells[node.index()].operands() {
            self.waiting[operand.index()] -= 1;
            if self.has_one_reader_left(operand) {
                self.consider_readers(operand);
            }
        }
    }

    fn consider_readers(&mut self, node: Node) {
        let first = self.first_reader[node.index()] as usize;
        let readers = &self.readers[first..first + self.order.readers[node.index()] as usize];
        self.candidates.extend(readers.iter().filter(|reader| !self.is_placed[reader.index()]));
    }

    fn has_one_reader_left(&self, node: Node) -> bool {
        self.waiting[node.index()] == 1 && !self.order.is_lasting[node.index()]
    }

    fn frees_a_slot(&self, node: Node) -> bool {
        let operands = self.network.cells[node.index()].operands();
        !self.is_placed[node.index()]
            && operands.iter().all(|operand| self.is_placed[operand.index()])
            && operands.iter().any(|&operand| self.has_one_reader_left(operand))
    }
}
