//! Fan-in cones: listing them, and copying one out as a graph of its own.

use super::{Lit, Node, Xag};

/// A cone copied out of a larger graph.
#[derive(Clone, Debug)]
pub struct Cone {
    /// The copy. It has only the inputs that the roots really reach.
    pub xag: Xag,
    /// The roots, as literals of the copy.
    pub roots: Vec<Lit>,
    /// For each input of the copy, the node of the larger graph that it stands for, ascending.
    pub leaves: Vec<Node>,
}

/// Walks cones in time proportional to the cone, however large the graph. Keep one for reuse.
#[derive(Default)]
pub struct ConeWalker {
    visited_in: Vec<u64>,
    walk: u64,
    copies: Vec<Lit>,
}

impl ConeWalker {
    /// The inputs and gates that `roots` reach, ascending, not looking behind any `is_cut` node.
    pub fn nodes(
        &mut self,
        xag: &Xag,
        roots: impl IntoIterator<Item = Lit>,
        is_cut: impl Fn(Node) -> bool,
    ) -> Vec<Node> {
        self.walk += 1;
        if self.visited_in.len() < xag.num_nodes() {
            self.visited_in.resize(xag.num_nodes(), 0);
        }
        self.visited_in[Node::CONSTANT.index()] = self.walk;
        let mut found = Vec::new();
        for root in roots {
            self.visit(root.node(), &mut found);
        }
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            next += 1;
            if xag.is_gate(node) && !is_cut(node) {
                for fanin in xag.fanins(node) {
                    self.visit(fanin.node(), &mut found);
                }
            }
        }
        found.sort_unstable();
        found
    }

    #[inline]
    fn visit(&mut self, node: Node, found: &mut Vec<Node>) {
        if std::mem::replace(&mut self.visited_in[node.index()], self.walk) != self.walk {
            found.push(node);
        }
    }

    /// Copies the cone of `roots`. The `is_cut` nodes that it reaches become inputs of the copy.
    pub fn extract(&mut self, xag: &Xag, roots: &[Lit], is_cut: impl Fn(Node) -> bool) -> Cone {
        let (leaves, gates): (Vec<Node>, Vec<Node>) = self
            .nodes(xag, roots.iter().copied(), &is_cut)
            .into_iter()
            .partition(|&node| !xag.is_gate(node) || is_cut(node));
        if self.copies.len() < xag.num_nodes() {
            self.copies.resize(xag.num_nodes(), Lit::FALSE);
        }
        let mut copy = Xag::new(leaves.len());
        copy.reserve(gates.len());
        for (leaf, input) in leaves.iter().zip(copy.inputs()) {
            self.copies[leaf.index()] = input;
        }
        for gate in gates {
            self.copies[gate.index()] = copy.copy_gate(xag, gate, &self.copies);
        }
        Cone {
            xag: copy,
            roots: roots.iter().map(|root| root.through(&self.copies)).collect(),
            leaves,
        }
    }
}

impl Xag {
    /// Copies the cone of `roots` down to the primary inputs.
    pub fn cone(&self, roots: &[Lit]) -> Cone {
        ConeWalker::default().extract(self, roots, |_| false)
    }

    /// For each node, the number of gates on the longest path to it.
    pub fn depths(&self) -> Vec<u32> {
        let mut depths = vec![0; self.num_nodes()];
        for gate in self.gates() {
            let [a, b] = self.fanins(gate).map(|fanin| depths[fanin.node().index()]);
            depths[gate.index()] = 1 + a.max(b);
        }
        depths
    }

    /// For each node, whether one of `roots` reaches it.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let mut reached = vec![false; self.num_nodes()];
        for root in roots {
            reached[root.node().index()] = true;
        }
        for gate in self.gates().rev() {
            if reached[gate.index()] {
                for fanin in self.fanins(gate) {
                    reached[fanin.node().index()] = true;
                }
            }
        }
        reached
    }
}
