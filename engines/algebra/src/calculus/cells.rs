//! What each node is to the calculus: an adder's carry, a sum bit, or other logic.

use std::cmp::Reverse;

use fastlec_core::{Lit, Node, Xag};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Parameters;
use crate::rewrite::Exclusion;
use crate::rewrite::cells::{Cut, Leaves, Role, enumerate_cuts, spelled_operands};

pub(super) type Rank = (Reverse<u32>, u32);

/// A full or half adder: twice the carry plus the sum equals the sum of the operands.
#[derive(Clone)]
pub(super) struct Cell {
    pub carry: Lit,
    pub sum: Lit,
    pub operands: SmallVec<[Lit; 3]>,
    /// Whether it is surely part of an addition. A half adder on signals that much else reads, and
    /// on no carry, may as well be a Booth decoder.
    pub is_arithmetic: bool,
}

#[derive(Clone, Default)]
pub(super) enum Kind {
    /// It is replaced by its polynomial.
    #[default]
    Logic,
    /// The same, over the cut on which it is just a literal or a constant.
    Redundant(Leaves),
    /// The complement of an OR whose two sides are never both set, and which is therefore their sum.
    /// The carry of a full adder looks so if its operands are related.
    Disjoint,
    Carry(Cell),
    /// A bit of a word, which is the XOR of these. It stays until a carry or a lemma cancels it.
    Sum(Leaves),
}

pub(super) struct Cells {
    pub kinds: Vec<Kind>,
    /// The longest path to each node, on which a cell counts as one gate.
    pub depths: Vec<u32>,
    /// The most operand words on a path from each node to the top.
    stages: Vec<u32>,
    /// Whether a node is logic with one reader, which takes it into its own rule.
    pub is_private: Vec<bool>,
    /// Whether it is a sum or a carry of an adder that makes a word, and not just of a tree.
    pub is_in_word: Vec<bool>,
    /// Whether it is such a bit with many readers, as a factor or a sign is. The block above it was
    /// built for any value of it, so no cell reaches past it.
    pub is_operand: Vec<bool>,
    /// Whether it is a word's sum bit without a carry beside it.
    pub is_top: Vec<bool>,
}

impl Cells {
    /// Adds the sum of each full adder that has only its carry. `in_words` are the sums and carries
    /// of the long chains, and `is_factor` tells further bits of operands.
    pub fn recover(
        xag: &mut Xag,
        in_words: &[Lit],
        is_factor: impl Fn(Node) -> bool,
        parameters: &Parameters,
    ) -> Cells {
        let mut readers = vec![0; xag.num_nodes()];
        xag.gates()
            .flat_map(|gate| xag.fanins(gate))
            .for_each(|lit| readers[lit.node().index()] += 1);
        let mut is_in_word = vec![false; xag.num_nodes()];
        in_words.iter().for_each(|lit| is_in_word[lit.node().index()] = true);
        let is_shared = |node: Node| readers[node.index()] > parameters.most_carry_readers;
        let is_operand = Vec::from_iter(
            xag.nodes().map(|node| is_in_word[node.index()] && is_shared(node) || is_factor(node)),
        );
        let (kinds, depths, stages, is_private, is_top) = Default::default();
        let mut cells = Cells { kinds, depths, stages, is_private, is_in_word, is_operand, is_top };
        cells.find_carries(xag, is_shared, parameters);
        cells.is_operand.resize(xag.num_nodes(), false);
        let mut exclusion = Exclusion::new(xag);
        for (node, kind) in xag.nodes().zip(&mut cells.kinds) {
            let reads_operand =
                || xag.fanins(node).iter().any(|own| cells.is_operand[own.node().index()]);
            if matches!(kind, Kind::Logic)
                && xag.is_gate(node)
                && !reads_operand()
                && exclusion.linear_nor(node).is_some()
            {
                *kind = Kind::Disjoint;
            }
        }
        cells.add_half_sums(xag, &readers);
        for flags in [&mut cells.is_in_word, &mut cells.is_operand, &mut cells.is_top] {
            flags.resize(xag.num_nodes(), false);
        }
        cells.depths = cell_depths(xag, &cells.kinds);
        cells.stages = cells.stages(xag);
        readers.resize(xag.num_nodes(), 0);
        cells.is_private = readers.iter().map(|&count| count == 1).collect();
        cells.mark_sums(xag, &readers, parameters.most_carry_readers);
        cells
    }

    /// Nodes are expanded in falling rank. A cell's outputs have the same, and its carry goes first.
    ///
    /// A block is finished before its operands are begun. Until its decoders are expanded, it has
    /// terms that are multiples of the modulus in disguise, and halving those would leave a rest.
    pub fn rank(&self, node: Node) -> Rank {
        (Reverse(self.stages[node.index()]), self.depths[node.index()])
    }

    fn stages(&self, xag: &Xag) -> Vec<u32> {
        let mut stages = vec![0; xag.num_nodes()];
        for gate in xag.gates().rev() {
            for fanin in xag.fanins(gate).map(|fanin| fanin.node().index()) {
                let is_entry = self.is_operand[fanin] && !self.is_in_word[gate.index()];
                stages[fanin] = stages[fanin].max(stages[gate.index()] + u32::from(is_entry));
            }
        }
        for (carry, kind) in self.kinds.iter().enumerate() {
            if let Kind::Carry(Cell { sum, is_arithmetic: true, .. }) = kind {
                let both = stages[carry].max(stages[sum.node().index()]);
                (stages[carry], stages[sum.node().index()]) = (both, both);
            }
        }
        stages
    }

    fn find_carries(
        &mut self,
        xag: &mut Xag,
        is_shared: impl Fn(Node) -> bool,
        parameters: &Parameters,
    ) {
        let cuts =
            enumerate_cuts(xag, parameters.cuts_per_node, |node| self.is_operand[node.index()]);
        let mut sums: FxHashMap<&Leaves, Lit> = FxHashMap::default();
        for (node, cut) in
            xag.nodes().zip(&cuts).flat_map(|(node, own)| own.iter().map(move |cut| (node, cut)))
        {
            if cut.role() == Some(Role::Sum) {
                sums.entry(&cut.leaves).or_insert(node.lit() ^ (cut.table & 1 == 1));
            }
        }
        self.kinds = vec![Kind::Logic; cuts.len()];
        for gate in xag.gates() {
            let own = &cuts[gate.index()][1..];
            let carries = own.iter().filter(|cut| cut.role() == Some(Role::Carry));
            let carries =
                carries.filter(|cut| cut.leaves.len() == 3 || sums.contains_key(&cut.leaves));
            let best = carries
                .max_by_key(|cut| (cut.leaves.len(), sums.contains_key(&cut.leaves), &cut.leaves));
            if let Some(cell) = spelled_cell(xag, gate, &sums) {
                self.kinds[gate.index()] = Kind::Carry(cell);
            } else if let Some(cut) = own.iter().find(|cut| is_trivial(cut)) {
                self.kinds[gate.index()] = Kind::Redundant(cut.leaves.clone());
            } else if let Some(cut) = best
                && let Some(parity) =
                    sums.get(&cut.leaves).copied().or_else(|| add_sum(xag, &cut.leaves))
            {
                let is_private = |leaf: &Node| xag.is_gate(*leaf) && !is_shared(*leaf);
                let is_carry = |leaf: &Node| match &self.kinds[leaf.index()] {
                    // A gate on both outputs of one cell reads two bits of a finished word.
                    Kind::Carry(below) => {
                        !self.is_operand[leaf.index()] && !cut.leaves.contains(&below.sum.node())
                    }
                    _ => false,
                };
                let reads_sum = xag.fanins(gate).iter().any(|own| own.node() == parity.node());
                let is_half_adder = self.is_in_word[gate.index()]
                    || cut.leaves.iter().any(is_carry)
                    || cut.leaves.iter().all(is_private);
                let is_arithmetic = cut.leaves.len() == 3
                    || is_half_adder
                        && !reads_sum
                        && !cut.leaves.iter().all(|&leaf| is_shared(leaf));
                self.kinds[gate.index()] = Kind::Carry(cell(gate, cut, parity, is_arithmetic));
            }
        }
        self.kinds.resize(xag.num_nodes(), Kind::Logic);
    }

    /// Makes a half adder of each AND that may be what is left of one below the high half of a product.
    fn add_half_sums(&mut self, xag: &mut Xag, readers: &[u32]) {
        for gate in xag.gates().take_while(|gate| gate.index() < readers.len()) {
            let (operands, kinds) = (xag.fanins(gate), &self.kinds);
            let is_own = |lit: &Lit| xag.is_gate(lit.node()) && readers[lit.node().index()] == 1;
            let is_added = |lit: &Lit| {
                xag.is_xor(lit.node()) || matches!(kinds[lit.node().index()], Kind::Carry(_))
            };
            let is_open = matches!(kinds[gate.index()], Kind::Logic) && !xag.is_xor(gate);
            if is_open && operands.iter().all(is_own) && operands.iter().any(is_added) {
                let sum = xag.xor(operands[0], operands[1]);
                let cell = Cell {
                    carry: gate.lit(),
                    sum,
                    operands: operands[..].into(),
                    is_arithmetic: false,
                };
                self.kinds[gate.index()] = Kind::Carry(cell);
            }
        }
        self.kinds.resize(xag.num_nodes(), Kind::Logic);
    }

    fn mark_sums(&mut self, xag: &Xag, readers: &[u32], most_readers: u32) {
        let mut has_carry = vec![false; xag.num_nodes()];
        for node in xag.nodes() {
            if let Kind::Carry(Cell { sum, operands, is_arithmetic, .. }) =
                self.kinds[node.index()].clone()
            {
                let (at, own) = (sum.node().index(), &mut self.kinds[sum.node().index()]);
                (self.is_private[at], has_carry[at]) = (false, true);
                let is_wider = match own {
                    Kind::Logic => true,
                    Kind::Sum(known) => known.len() < operands.len(),
                    _ => false,
                };
                if is_arithmetic && is_wider {
                    *own = Kind::Sum(operands.iter().map(|lit| lit.node()).collect());
                }
            }
        }
        for node in xag.nodes() {
            let (at, is_logic) = (node.index(), matches!(self.kinds[node.index()], Kind::Logic));
            let is_summand = |own: &Lit| {
                let is_carry = |node: Node| matches!(&self.kinds[node.index()], Kind::Carry(cell) if cell.is_arithmetic);
                let leads_to_carry = match self.kinds[own.node().index()] {
                    Kind::Carry(_) => true,
                    Kind::Disjoint => xag.fanins(own.node()).iter().any(|own| is_carry(own.node())),
                    _ => self.is_top[own.node().index()],
                };
                leads_to_carry && readers[own.node().index()] <= most_readers
            };
            // The top bit of a word is an XOR of a carry, and has no carry beside it.
            self.is_top[at] = is_logic
                && !has_carry[at]
                && xag.is_xor(node)
                && xag.fanins(node).iter().any(is_summand);
            if self.is_top[at] {
                self.kinds[at] = Kind::Sum(xag.fanins(node).map(Lit::node)[..].into());
            }
            self.is_private[at] &= xag.is_gate(node) && is_logic && !self.is_top[at];
        }
    }
}

/// The full adder whose carry is the complement of `gate`. Its sum is added if `known` has none.
fn spelled_cell(xag: &mut Xag, gate: Node, known: &FxHashMap<&Leaves, Lit>) -> Option<Cell> {
    let mut operands = spelled_operands(xag, gate)?;
    let nodes = xag.num_nodes();
    let mut parity = add_sum(xag, &operands.map(Lit::node))?;
    operands.sort_unstable();
    if xag.num_nodes() > nodes {
        parity = known.get(&Leaves::from(operands.map(Lit::node))).copied().unwrap_or(parity);
    }
    let sum = operands.iter().fold(parity, |sum, operand| sum ^ operand.is_complemented());
    Some(Cell { carry: !gate.lit(), sum, operands: operands.into(), is_arithmetic: true })
}

/// Whether the cut's function is a constant, a leaf or the complement of one.
fn is_trivial(cut: &Cut) -> bool {
    [0, 0xaa, 0xcc, 0xf0].into_iter().any(|table: u8| cut.table == table || cut.table == !table)
}

/// The XOR of three nodes as gates over just those, unless the graph's rules spell it otherwise.
fn add_sum(xag: &mut Xag, leaves: &[Node]) -> Option<Lit> {
    let mut xor = |a: Lit, b: Lit| {
        let sum = xag.xor(a, b);
        let reads = |own: Lit| xag.fanins(sum.node()).contains(&own);
        (xag.is_xor(sum.node()) && reads(a) && reads(b)).then_some(sum)
    };
    let half = xor(leaves[0].lit(), leaves[1].lit())?;
    xor(half, leaves[2].lit())
}

/// The cell of a carry. `parity` is the XOR of the cut's leaves.
fn cell(gate: Node, cut: &Cut, parity: Lit, is_arithmetic: bool) -> Cell {
    let (width, bit) = (cut.leaves.len(), |row: usize| cut.table >> row & 1 == 1);
    // A half adder's carry is the polarity that is true in one row of four.
    let is_inverted = width == 2 && cut.table.count_ones() > 4;
    // This is the row in which every operand is true.
    let is_full = |&row: &usize| {
        bit(row) != is_inverted && (width == 2 || (0..3).all(|leaf| bit(row ^ 1 << leaf)))
    };
    let row = (0..1 << width).find(is_full).unwrap_or_default();
    let operands: SmallVec<[Lit; 3]> =
        cut.leaves.iter().enumerate().map(|(at, leaf)| leaf.lit() ^ (row >> at & 1 == 0)).collect();
    Cell {
        carry: gate.lit() ^ is_inverted,
        sum: operands.iter().fold(parity, |sum, operand| sum ^ operand.is_complemented()),
        is_arithmetic,
        operands,
    }
}

fn cell_depths(xag: &Xag, kinds: &[Kind]) -> Vec<u32> {
    let mut inputs_of: FxHashMap<Node, &[Lit]> = FxHashMap::default();
    for (node, kind) in xag.nodes().zip(kinds) {
        if let Kind::Carry(cell) = kind {
            inputs_of.insert(node, &cell.operands);
            let known = inputs_of.entry(cell.sum.node()).or_insert(&cell.operands);
            if known.len() < cell.operands.len() {
                *known = &cell.operands;
            }
        }
    }
    let mut depths = vec![0; xag.num_nodes()];
    for gate in xag.gates() {
        let fanins = xag.fanins(gate);
        let below = inputs_of.get(&gate).copied().unwrap_or(&fanins);
        depths[gate.index()] =
            1 + below.iter().map(|lit| depths[lit.node().index()]).max().unwrap_or(0);
    }
    depths
}
