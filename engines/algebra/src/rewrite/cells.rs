//! Recovering full and half adders, however their gates are spelled, by enumerating small cuts.

use fastlec_core::{Node, Xag};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(super) type Leaves = SmallVec<[Node; 3]>;

const PARITY: u8 = 0x96;
const MAJORITIES: [u8; 4] = [0xe8, 0xd4, 0xb2, 0x8e];

#[derive(Clone)]
struct Cut {
    leaves: Leaves,
    table: u8,
}

impl Cut {
    fn trivial(node: Node) -> Cut {
        Cut { leaves: smallvec![node], table: 0xaa }
    }

    /// The table over `leaves`, which include this cut's.
    fn table_over(&self, leaves: &[Node]) -> u8 {
        let mut columns = [0u8; 3];
        for (column, leaf) in columns.iter_mut().zip(&self.leaves) {
            *column = [0xaa, 0xcc, 0xf0][leaves.iter().filter(|&other| other < leaf).count()];
        }
        let select = |column: u8, low: u8, high: u8| low & !column | high & column;
        let row = |index: u8| (self.table >> index & 1).wrapping_neg();
        let pair = |index: u8| select(columns[0], row(index), row(index + 1));
        select(
            columns[2],
            select(columns[1], pair(0), pair(2)),
            select(columns[1], pair(4), pair(6)),
        )
    }

    fn role(&self) -> Option<Role> {
        let is = |table: u8| self.table == table || self.table == !table;
        match self.leaves.len() {
            3 if is(PARITY) => Some(Role::Sum),
            3 if MAJORITIES.into_iter().any(is) => Some(Role::Carry),
            2 if is(0x66) => Some(Role::Sum),
            2 if matches!(self.table.count_ones(), 2 | 6) => Some(Role::Carry),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
enum Role {
    Sum,
    Carry,
}

/// For each node that is an output of an adder, the adder's inputs. Full adders come first.
pub(super) fn adder_inputs(xag: &Xag, cuts_per_node: usize) -> Vec<Option<Leaves>> {
    let cuts = enumerate_cuts(xag, cuts_per_node);
    let mut roles: FxHashMap<&Leaves, [bool; 2]> = FxHashMap::default();
    for cut in cuts.iter().flatten() {
        if let Some(role) = cut.role() {
            roles.entry(&cut.leaves).or_default()[role as usize] = true;
        }
    }
    let is_adder = |cut: &&Cut| cut.role().is_some() && roles[&cut.leaves] == [true; 2];
    let widest = |cuts: &Vec<Cut>| {
        let best = cuts.iter().filter(is_adder).max_by_key(|cut| (cut.leaves.len(), &cut.leaves));
        best.map(|cut| cut.leaves.clone())
    };
    cuts.iter().map(widest).collect()
}

fn enumerate_cuts(xag: &Xag, cuts_per_node: usize) -> Vec<Vec<Cut>> {
    let mut cuts: Vec<Vec<Cut>> = Vec::with_capacity(xag.num_nodes());
    for node in xag.nodes() {
        let mut own = vec![Cut::trivial(node)];
        if xag.is_gate(node) {
            let [a, b] = xag.fanins(node);
            for left in &cuts[a.node().index()] {
                for right in &cuts[b.node().index()] {
                    let Some(leaves) = union(&left.leaves, &right.leaves) else {
                        continue;
                    };
                    if own.len() < cuts_per_node && own.iter().all(|cut| cut.leaves != leaves) {
                        let x = left.table_over(&leaves) ^ a.mask() as u8;
                        let y = right.table_over(&leaves) ^ b.mask() as u8;
                        own.push(Cut {
                            leaves,
                            table: if xag.is_xor(node) { x ^ y } else { x & y },
                        });
                    }
                }
            }
        }
        cuts.push(own);
    }
    cuts
}

fn union(left: &Leaves, right: &Leaves) -> Option<Leaves> {
    let mut leaves = Leaves::from_slice(left);
    for leaf in right {
        if let Err(position) = leaves.binary_search(leaf) {
            if leaves.len() == 3 {
                return None;
            }
            leaves.insert(position, *leaf);
        }
    }
    Some(leaves)
}
