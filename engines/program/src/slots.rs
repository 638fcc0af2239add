//! Giving each value a slot. Reference counts free a slot as soon as its last reader has run.

use super::cells::Network;
use super::difference::DifferenceGraph;
use super::ordering::Order;
use super::{Binary, Instruction, Layout, Slot};
use fastlec_core::xag::{Lit, Node};

pub(super) struct Allocation {
    pub stages: Vec<Vec<Instruction>>,
    pub difference: Slot,
    pub first_scratch: Slot,
    pub slots: usize,
}

pub(super) fn allocate(
    graph: &DifferenceGraph,
    network: &Network,
    order: &Order,
    layout: &Layout,
) -> Allocation {
    let mut slots = 0;
    let mut fresh = || {
        slots += 1;
        Slot::from_index(slots - 1)
    };
    let has_own_slot = |node: Node| order.is_lasting[node.index()] || !graph.xag.is_gate(node);
    let mut homes: Vec<Slot> = graph
        .xag
        .nodes()
        .map(|node| if has_own_slot(node) { fresh() } else { Slot::ONES })
        .collect();
    let first_scratch = fresh();
    let mut free = vec![first_scratch];
    let mut readers = order.readers.clone();

    let mut stages = Vec::with_capacity(order.stages.len());
    for (stage, cells) in order.stages.iter().enumerate() {
        let mut instructions = Vec::with_capacity(cells.len() + 2);
        if stage > 0 {
            // Counting up flips every bit up to the lowest one that is then set.
            let shape = layout.shape();
            let input = homes[graph.xag.input(shape.lanes + shape.looped - stage).node().index()];
            instructions.push(Instruction::new(input, Binary::Xor, input, Slot::ONES));
        }
        for &node in cells {
            let cell = &network.cells[node.index()];
            let operands = cell.operands.map(|operand| homes[operand.index()]);
            for operand in cell.operands() {
                readers[operand.index()] -= 1;
                if readers[operand.index()] == 0 && !order.is_lasting[operand.index()] {
                    free.push(homes[operand.index()]);
                }
            }
            if !order.is_lasting[node.index()] {
                homes[node.index()] = free.pop().unwrap_or_else(&mut fresh);
            }
            instructions.push(Instruction {
                out: homes[node.index()],
                operands,
                table: cell.table,
            });
        }
        if stage + 1 == order.stages.len() {
            // The constant node's slot holds ones, which is its complement.
            let root = network.root;
            let is_inverted = root == Lit::FALSE || root.is_complemented() && root != Lit::TRUE;
            let copy = if is_inverted { Binary::Xor } else { Binary::And };
            let home = homes[root.node().index()];
            instructions.push(Instruction::new(first_scratch, copy, home, Slot::ONES));
        }
        stages.push(instructions);
    }
    Allocation { stages, difference: first_scratch, first_scratch, slots }
}
