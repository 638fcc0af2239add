//! The XOR-AND graph that every other part works on.
//!
//! Node 0 is constant false, the inputs follow, and then the gates in topological order. A graph
//! only grows, so a node never changes its meaning. Nothing here recurses over depth.

mod classes;
mod cone;
mod cut;
mod hashing;
mod literal;
mod sides;
mod simplify;
mod simulate;
#[cfg(test)]
mod tests;

pub(crate) use classes::Classes;
pub use cone::{Cone, ConeWalker};
pub(crate) use cut::{Cutter, narrowest_cut};
pub use literal::{Lit, Node};
pub(crate) use sides::Membership;
pub use sides::Sides;
pub use simulate::LANE_PATTERNS;

use hashing::GateTable;

/// What a node computes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Gate {
    /// False.
    Constant,
    /// The primary input at this position.
    Input(usize),
    /// The conjunction of two literals of different, non-constant nodes.
    And(Lit, Lit),
    /// The exclusive or of two uncomplemented literals of different, non-constant nodes.
    Xor(Lit, Lit),
}

/// A gate's fan-ins. Their order tells the kind: ascending for AND, descending for XOR.
type Fanins = [Lit; 2];

/// An XOR-AND graph with structural hashing, constant propagation and XOR recovery.
#[derive(Clone, Debug)]
pub struct Xag {
    nodes: Vec<Fanins>,
    num_inputs: usize,
    table: GateTable,
}

impl Xag {
    /// A graph of inputs and no gates.
    pub fn new(num_inputs: usize) -> Xag {
        Xag {
            nodes: vec![[Lit::FALSE; 2]; num_inputs + 1],
            num_inputs,
            table: GateTable::default(),
        }
    }

    /// Makes room for this many more gates.
    pub fn reserve(&mut self, gates: usize) {
        self.nodes.reserve(gates);
        let first_gate = self.num_inputs + 1;
        self.table.reserve(&self.nodes, first_gate, gates);
    }

    /// Frees the hash table, which is over half of a graph's memory. The next gate builds it again.
    #[doc(hidden)]
    pub fn shrink(&mut self) {
        self.table = GateTable::default();
        self.nodes.shrink_to_fit();
    }

    /// The number of nodes: the constant, the inputs and the gates.
    #[inline]
    pub fn num_nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The number of primary inputs.
    #[inline]
    pub fn num_inputs(&self) -> usize {
        self.num_inputs
    }

    /// The number of AND and XOR gates, dangling ones included.
    #[inline]
    pub fn num_gates(&self) -> usize {
        self.nodes.len() - self.num_inputs - 1
    }

    /// How many of the gates are XORs. It looks at each.
    #[doc(hidden)]
    pub fn num_xors(&self) -> usize {
        self.gates().filter(|&gate| self.is_xor(gate)).count()
    }

    /// The primary input at a position.
    ///
    /// # Panics
    /// If the graph has no such input.
    #[inline]
    pub fn input(&self, position: usize) -> Lit {
        assert!(position < self.num_inputs, "no input {position}");
        Node::from_index(position + 1).lit()
    }

    /// The primary inputs, in order.
    pub fn inputs(&self) -> impl DoubleEndedIterator<Item = Lit> + ExactSizeIterator + use<> {
        (1..self.num_inputs + 1).map(|index| Node::from_index(index).lit())
    }

    /// Every node, in topological order.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + use<> {
        (0..self.nodes.len()).map(Node::from_index)
    }

    /// The gates, in topological order.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + use<> {
        (self.num_inputs + 1..self.nodes.len()).map(Node::from_index)
    }

    /// Whether the node is an AND or an XOR.
    #[inline]
    pub fn is_gate(&self, node: Node) -> bool {
        node.index() > self.num_inputs
    }

    /// Whether the node is an XOR.
    #[inline]
    pub fn is_xor(&self, node: Node) -> bool {
        Xag::are_xor_fanins(self.nodes[node.index()])
    }

    /// Whether what [`Xag::fanins`] returned belongs to an XOR, for callers that keep a copy.
    #[inline]
    pub fn are_xor_fanins([a, b]: [Lit; 2]) -> bool {
        a > b
    }

    /// What the node computes.
    #[inline]
    pub fn gate(&self, node: Node) -> Gate {
        let [a, b] = self.nodes[node.index()];
        match a.cmp(&b) {
            std::cmp::Ordering::Less => Gate::And(a, b),
            std::cmp::Ordering::Greater => Gate::Xor(b, a),
            std::cmp::Ordering::Equal if node == Node::CONSTANT => Gate::Constant,
            std::cmp::Ordering::Equal => Gate::Input(node.index() - 1),
        }
    }

    /// A gate's two fan-ins, in no promised order.
    #[inline]
    pub fn fanins(&self, gate: Node) -> [Lit; 2] {
        debug_assert!(self.is_gate(gate));
        self.nodes[gate.index()]
    }

    /// `a ∨ b`.
    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// `then` where `select` holds, else `otherwise`.
    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let taken = self.and(select, then);
        let not_taken = self.and(!select, otherwise);
        self.or(taken, not_taken)
    }

    /// The sum and the carry of a full adder.
    pub fn full_adder(&mut self, a: Lit, b: Lit, carry_in: Lit) -> (Lit, Lit) {
        let propagate = self.xor(a, b);
        let generate = self.and(a, b);
        let passed_on = self.and(propagate, carry_in);
        (self.xor(propagate, carry_in), self.or(generate, passed_on))
    }

    /// Builds a gate of `source` here, over the literals that `map` gives for its fan-ins.
    #[inline]
    pub fn copy_gate(&mut self, source: &Xag, gate: Node, map: &[Lit]) -> Lit {
        let [a, b] = source.fanins(gate).map(|fanin| fanin.through(map));
        if source.is_xor(gate) { self.xor(a, b) } else { self.and(a, b) }
    }

    /// Builds all of `source` here with its inputs tied to `inputs`, and returns where each of its
    /// nodes went (see [`Lit::through`]).
    ///
    /// # Panics
    /// If `inputs` does not have one literal for each input of `source`.
    pub fn import(&mut self, source: &Xag, inputs: &[Lit]) -> Vec<Lit> {
        assert_eq!(inputs.len(), source.num_inputs);
        let mut map = Vec::with_capacity(source.num_nodes());
        map.push(Lit::FALSE);
        map.extend_from_slice(inputs);
        for gate in source.gates() {
            map.push(self.copy_gate(source, gate, &map));
        }
        map
    }

    /// The node with these fan-ins, made if it is new.
    fn intern(&mut self, fanins: Fanins) -> Lit {
        let first_gate = self.num_inputs + 1;
        self.table.intern(&mut self.nodes, first_gate, fanins).lit()
    }
}
