//! Recovering full and half adders, however their gates are spelled, by enumerating small cuts.

use fastlec_core::{Gate, Lit, Node, Xag};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(crate) type Leaves = SmallVec<[Node; 3]>;

const PARITY: u8 = 0x96;
const MAJORITIES: [u8; 4] = [0xe8, 0xd4, 0xb2, 0x8e];

#[derive(Clone)]
pub(crate) struct Cut {
    pub(crate) leaves: Leaves,
    /// In row r, leaf i has bit i of r.
    pub(crate) table: u8,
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

    pub(crate) fn role(&self) -> Option<Role> {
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Sum,
    Carry,
}

/// For each node that is an output of an adder, the adder's inputs. Full adders come first.
pub(super) fn adder_inputs(xag: &Xag, cuts_per_node: usize) -> Vec<Option<Leaves>> {
    let cuts = enumerate_cuts(xag, cuts_per_node, |_| false);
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

/// For each node, its cuts of up to three leaves. None reaches past a node that `is_boundary`.
pub(crate) fn enumerate_cuts(
    xag: &Xag,
    cuts_per_node: usize,
    is_boundary: impl Fn(Node) -> bool,
) -> Vec<Vec<Cut>> {
    let mut cuts: Vec<Vec<Cut>> = Vec::with_capacity(xag.num_nodes());
    for node in xag.nodes() {
        let mut own = vec![Cut::trivial(node)];
        if xag.is_gate(node) {
            let [a, b] = xag.fanins(node);
            let [lefts, rights] = [a.node(), b.node()].map(|fanin| {
                let all = &cuts[fanin.index()];
                if is_boundary(fanin) { &all[..1] } else { &all[..] }
            });
            for left in lefts {
                for right in rights {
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

/// The operands of a carry that is spelled as most tools do: a·b ∨ (a ⊕ b)·c.
pub(crate) fn spelled_operands(xag: &Xag, gate: Node) -> Option<[Lit; 3]> {
    let product = |lit: Lit| match xag.gate(lit.node()) {
        Gate::And(a, b) if lit.is_complemented() => Some([a, b]),
        _ => None,
    };
    let [left, right] = product(!gate.lit())?.map(product);
    let (left, right) = (left?, right?);
    let readings = [(left, right), (right, left)].into_iter();
    let mut readings = readings.flat_map(|(both, [u, v])| [(both, u, v), (both, v, u)]);
    readings.find_map(|([a, b], half, c)| {
        let Gate::Xor(x, y) = xag.gate(half.node()) else { return None };
        let is_plain = half.is_complemented() == (a.is_complemented() != b.is_complemented());
        let is_apart = ![x, y, half.regular()].contains(&c.regular());
        ([x, y] == [a.regular(), b.regular()] && is_plain && is_apart).then_some([a, b, c])
    })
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
