//! A graph in terms of an instruction set, and the mapping onto binary operations.

use super::difference::DifferenceGraph;
use super::{Binary, Table};
use fastlec_core::xag::{Lit, Node};

/// The function that one instruction computes of up to three nodes.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    /// The last one in use is repeated.
    pub operands: [Node; 3],
    pub arity: u8,
    pub table: Table,
}

impl Cell {
    /// What an input, or a gate that nothing needs, has.
    pub const NONE: Cell = Cell { operands: [Node::CONSTANT; 3], arity: 0, table: Table(0) };

    pub fn operands(&self) -> &[Node] {
        &self.operands[..self.arity.into()]
    }
}

/// A cell for each node.
pub(super) struct Network {
    pub cells: Vec<Cell>,
    /// The difference, in terms of what the cells store.
    pub root: Lit,
}

/// One binary operation a gate. A gate that reads two inverted values is stored inverted itself.
pub(super) fn map(graph: &DifferenceGraph) -> Network {
    let xag = &graph.xag;
    let mut cells = vec![Cell::NONE; xag.num_nodes()];
    let mut stored: Vec<Lit> = xag.nodes().map(Node::lit).collect();
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| fanin.through(&stored));
        let (operation, a, b, inverted) = match (a.is_complemented(), b.is_complemented()) {
            (first, second) if xag.is_xor(gate) => (Binary::Xor, a, b, first != second),
            (false, false) => (Binary::And, a, b, false),
            (true, false) => (Binary::AndNot, a, b, false),
            (false, true) => (Binary::AndNot, b, a, false),
            (true, true) => (Binary::Or, a, b, true),
        };
        let operands = [a, b, b].map(Lit::node);
        cells[gate.index()] = Cell { operands, arity: 2, table: operation.table() };
        stored[gate.index()] = gate.lit() ^ inverted;
    }
    Network { cells, root: graph.root.through(&stored) }
}
