//! Reading the columns of an adder off one carry, from the top down, where no sum is left to help.
//!
//! That is so for a comparator, and below the high half of a product. The top column is the one
//! whose operands decide the carry whenever they agree. Once they are made to differ, the carry is
//! that of the next column down.

use std::cmp::Reverse;

use fastlec_core::{Gate, Lit, Node, Reason, Xag};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::walk::{Values, gate_values, negated_if};
use crate::Parameters;
use crate::budget::Budget;

/// The carry into the lowest column, and the operands of each from there up.
type Columns = (Lit, Vec<[Lit; 2]>);

pub(super) struct Peeler<'a> {
    xag: &'a Xag,
    /// The two nodes that several gates read, as a half adder's gates read its operands.
    half_adders: FxHashSet<[Node; 2]>,
    readers: &'a [Vec<Node>],
    /// For each node, about how many inputs it reads. That grows with the weight of a column.
    supports: Vec<u32>,
    most_gates: usize,
    operand_readers: usize,
}

/// The AND gates below a carry, down to the half adders and other signals that they combine.
#[derive(Default)]
struct Region {
    gates: Vec<Node>,
    pairs: Vec<[Node; 2]>,
    leaves: Vec<Node>,
}

impl<'a> Peeler<'a> {
    pub(super) fn new(xag: &'a Xag, readers: &'a [Vec<Node>], parameters: &Parameters) -> Self {
        let mut seen = FxHashSet::default();
        let read = xag.gates().map(|gate| fanin_nodes(xag, gate));
        Peeler {
            xag,
            half_adders: read.filter(|&nodes| !seen.insert(nodes)).collect(),
            readers,
            supports: support_sizes(xag),
            most_gates: parameters.most_carry_gates,
            operand_readers: parameters.operand_readers,
        }
    }

    /// The columns of which `top` is the carry, if at least `least` of them have two operands. With
    /// them come the gates that need not be tried as a carry any more.
    pub(super) fn peel(
        &self,
        top: Node,
        least: usize,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<(Option<Columns>, Vec<Node>), Reason> {
        let region = self.region(top);
        budget.spend(region.gates.len())?;
        if region.pairs.len() < least || region.gates.len() > self.most_gates {
            return Ok((None, region.gates));
        }
        let mut simulation = Simulation::new(self.xag, &region, rng);
        let (mut pairs, mut lone) = (region.pairs.clone(), region.leaves.clone());
        // The carry of a half adder may be a column's one operand, and only rarely its operands.
        lone.extend(region.gates.iter().filter(|&&gate| gate != top && self.is_half_adder(gate)));
        // Nothing in a run of ANDs tells the order of their operands.
        lone.sort_unstable_by_key(|node| Reverse((self.supports[node.index()], *node)));
        lone.extend(pairs.iter().flatten());
        let mut columns: Vec<[Lit; 2]> = Vec::new();
        let carry_in = loop {
            let carry = simulation.run(top);
            budget.spend((region.gates.len() + pairs.len()) / 4)?;
            let literals = || lone.iter().flat_map(|node| [node.lit(), !node.lit()]);
            let constants = [Lit::FALSE, Lit::TRUE];
            if let Some(lit) =
                constants.into_iter().chain(literals()).find(|&lit| simulation.of(lit) == carry)
            {
                // Related operands may make the lowest columns a roundabout way to that signal.
                break simulation.last_gate_below(&columns, carry).unwrap_or(lit);
            }
            let two = pairs.iter().map(|nodes| nodes.map(Node::lit));
            let two = two.flat_map(|[a, b]| [[a, b], [!a, b], [a, !b], [!a, !b]]);
            let one = literals().flat_map(|lit| constants.map(|constant| [lit, constant]));
            let decides = |operands: &[Lit; 2]| {
                let [a, b] = operands.map(|operand| simulation.of(operand));
                let agree = |at: usize| !(a[at] ^ b[at]);
                (0..carry.len()).all(|at| (a[at] ^ carry[at]) & agree(at) == 0) && agree(0) != 0
            };
            // Any AND of a carry would pass for a top column with one operand.
            let one = one.filter(|_| !columns.is_empty());
            let Some([a, b]) = two.chain(one).find(decides) else { return Ok((None, Vec::new())) };
            simulation.set(a, simulation.of(!b));
            let is_used = |node: &Node| *node == a.node() || *node == b.node();
            let reads_used = |node: Node| {
                self.is_half_adder(node) && fanin_nodes(self.xag, node).iter().all(is_used)
            };
            pairs.retain(|nodes| !nodes.iter().any(is_used));
            lone.retain(|node| !is_used(node) && !reads_used(*node));
            columns.push([a, b]);
        };
        columns.reverse();
        let is_enough = columns.iter().filter(|[_, b]| !b.is_constant()).count() >= least;
        Ok(if is_enough { (Some((carry_in, columns)), region.gates) } else { (None, Vec::new()) })
    }

    fn is_half_adder(&self, node: Node) -> bool {
        self.xag.is_gate(node) && self.half_adders.contains(&fanin_nodes(self.xag, node))
    }

    /// Whether an AND gate is an operand all the same: a partial product, or a full adder's carry.
    fn is_operand(&self, [a, b]: [Lit; 2]) -> bool {
        let is_half_carry = |lit: Lit| {
            lit.is_complemented() && !self.xag.is_xor(lit.node()) && self.is_half_adder(lit.node())
        };
        let is_factor = |lit: Lit| {
            let node = lit.node();
            !self.xag.is_gate(node) || self.readers[node.index()].len() >= self.operand_readers
        };
        is_factor(a) && is_factor(b)
            || is_half_carry(a) && is_half_carry(b) && {
                let [a, b] = [a, b].map(|lit| fanin_nodes(self.xag, lit.node()));
                let reads = |upper: [Node; 2], lower| {
                    upper
                        .iter()
                        .any(|&node| self.xag.is_xor(node) && fanin_nodes(self.xag, node) == lower)
                };
                reads(a, b) || reads(b, a)
            }
    }

    fn region(&self, top: Node) -> Region {
        let (mut region, mut seen, mut pending) =
            (Region::default(), FxHashSet::default(), vec![top]);
        while let Some(node) = pending.pop().filter(|_| region.gates.len() <= self.most_gates) {
            match self.xag.gate(node) {
                _ if !seen.insert(node) => {}
                Gate::And(..) if self.is_half_adder(node) => {
                    region.gates.push(node);
                    region.pairs.push(fanin_nodes(self.xag, node));
                }
                Gate::And(a, b) if node == top || !self.is_operand([a, b]) => {
                    region.gates.push(node);
                    pending.extend([a.node(), b.node()]);
                }
                _ => region.leaves.push(node),
            }
        }
        region.pairs.sort_unstable();
        region.pairs.dedup();
        region
    }
}

/// Inputs share the bits of a set of fixed size, so a large support comes out too small.
fn support_sizes(xag: &Xag) -> Vec<u32> {
    let mut sets = vec![[0u64; 4]; xag.num_nodes()];
    for at in 0..xag.num_inputs() {
        sets[1 + at][at / 64 % 4] = 1 << (at % 64);
    }
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| sets[fanin.node().index()]);
        sets[gate.index()] = std::array::from_fn(|at| a[at] | b[at]);
    }
    sets.iter().map(|set| set.iter().map(|word| word.count_ones()).sum()).collect()
}

fn fanin_nodes(xag: &Xag, gate: Node) -> [Node; 2] {
    let [a, b] = xag.fanins(gate).map(Lit::node);
    [a.min(b), a.max(b)]
}

/// A region under random values of its operands.
struct Simulation<'a> {
    xag: &'a Xag,
    /// The nodes that follow from others, ascending.
    computed: Vec<Node>,
    values: FxHashMap<Node, Values>,
}

impl<'a> Simulation<'a> {
    fn new(xag: &'a Xag, region: &Region, rng: &mut Rng) -> Simulation<'a> {
        let operands = || region.pairs.iter().flatten().copied();
        let free = operands().chain(region.leaves.iter().copied());
        let mut values: FxHashMap<Node, Values> =
            free.map(|node| (node, std::array::from_fn(|_| rng.u64(..)))).collect();
        let is_half_sum = |node: &Node| {
            xag.is_xor(*node) && region.pairs.binary_search(&fanin_nodes(xag, *node)).is_ok()
        };
        let inner = region.gates.iter().copied().filter(|gate| !values.contains_key(gate));
        let mut computed = Vec::from_iter(inner.chain(values.keys().copied().filter(is_half_sum)));
        computed.sort_unstable();
        values.insert(Node::CONSTANT, Values::default());
        Simulation { xag, computed, values }
    }

    fn of(&self, lit: Lit) -> Values {
        negated_if(self.values[&lit.node()], lit.is_complemented())
    }

    fn set(&mut self, lit: Lit, values: Values) {
        self.computed.retain(|&node| node != lit.node());
        self.values.insert(lit.node(), negated_if(values, lit.is_complemented()));
    }

    /// The last gate that has these values and reads no operand of the columns.
    fn last_gate_below(&self, columns: &[[Lit; 2]], values: Values) -> Option<Lit> {
        let mut above: FxHashSet<Node> =
            columns.iter().flatten().map(|operand| operand.node()).collect();
        let is_below = |gate: &&Node| {
            let reads_column =
                self.xag.fanins(**gate).iter().any(|fanin| above.contains(&fanin.node()));
            above.extend(reads_column.then_some(**gate));
            !reads_column
        };
        let literals =
            self.computed.iter().filter(is_below).flat_map(|gate| [gate.lit(), !gate.lit()]);
        literals.filter(|&lit| self.of(lit) == values).last()
    }

    fn run(&mut self, top: Node) -> Values {
        for &gate in &self.computed {
            let fanins = self.xag.fanins(gate).map(|fanin| self.of(fanin));
            self.values.insert(gate, gate_values(self.xag, gate, fanins));
        }
        self.of(top.lit())
    }
}
