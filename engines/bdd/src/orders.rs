//! Variable orders from the structure of a graph: inputs that meet early should stand together.

use fastlec_core::{Gate, Lit, Node, Obligation, Xag};

use crate::diagrams::Level;

/// The inputs from the top of a diagram to its bottom.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Order {
    inputs: Vec<usize>,
    levels: Vec<Level>,
}

impl Order {
    fn new(inputs: Vec<usize>) -> Order {
        let mut levels = vec![0; inputs.len()];
        for (level, &input) in inputs.iter().enumerate() {
            levels[input] = level as Level;
        }
        Order { inputs, levels }
    }

    pub fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    pub fn level(&self, input: usize) -> Level {
        self.levels[input]
    }
}

/// How many orders there are to try.
pub(crate) const CANDIDATES: usize = 8;

/// The orders worth trying, the likeliest first. Each is worked out only when it is asked for.
pub(crate) fn candidates(obligation: &Obligation) -> impl Iterator<Item = Order> {
    let recipes: [fn(&Obligation) -> Vec<usize>; CANDIDATES] = [
        |obligation| clustered(&obligation.xag, depth_first(obligation, true)),
        |obligation| clustered(&obligation.xag, by_fanout(obligation)),
        |obligation| reversed(clustered(&obligation.xag, depth_first(obligation, true))),
        |obligation| depth_first(obligation, false),
        |obligation| clustered(&obligation.xag, by_influence(obligation)),
        |obligation| depth_first(obligation, true),
        by_influence,
        |obligation| (0..obligation.xag.num_inputs()).collect(),
    ];
    recipes.into_iter().map(|recipe| Order::new(recipe(obligation)))
}

/// How many orders there are to try on a relaxed obligation.
pub(crate) const RELAXED_CANDIDATES: usize = 2;

/// The orders for an obligation whose inputs are partial products. Both tend to go column by column.
pub(crate) fn relaxed_candidates(obligation: &Obligation) -> impl Iterator<Item = Order> {
    let recipes: [fn(&Obligation) -> Vec<usize>; RELAXED_CANDIDATES] =
        [|obligation| depth_first(obligation, false), by_influence];
    recipes.into_iter().map(|recipe| Order::new(recipe(obligation)))
}

fn reversed(mut inputs: Vec<usize>) -> Vec<usize> {
    inputs.reverse();
    inputs
}

/// The inputs as a walk from the pairs meets them, shallow pairs first.
fn depth_first(obligation: &Obligation, deep_first: bool) -> Vec<usize> {
    let xag = &obligation.xag;
    let mut walk = Walk::new(xag);
    let mut roots = obligation.roots();
    roots.sort_by_key(|&root| walk.depth(root));
    if !deep_first {
        roots.reverse();
    }
    let mut inputs = Vec::with_capacity(xag.num_inputs());
    for root in roots.into_iter().chain(xag.inputs()) {
        walk.descend(root, deep_first, |node| {
            if let Gate::Input(input) = xag.gate(node) {
                inputs.push(input);
            }
        });
    }
    inputs
}

/// The inputs by falling weight, where each gate shares its weight between its fan-ins (after
/// Minato, Ishiura and Yajima, 1990). This puts select lines above the data that they steer.
fn by_influence(obligation: &Obligation) -> Vec<usize> {
    let xag = &obligation.xag;
    let mut weights = vec![0.0f64; xag.num_nodes()];
    for root in obligation.roots() {
        weights[root.node().index()] += 1.0;
    }
    for gate in xag.gates().rev() {
        for fanin in xag.fanins(gate) {
            weights[fanin.node().index()] += weights[gate.index()] / 2.0;
        }
    }
    let weight = |input: usize| weights[xag.input(input).node().index()];
    let mut inputs = depth_first(obligation, true);
    inputs.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    inputs
}

/// The inputs by the number of gates that read them, most first. In the low half of a product that
/// interleaves the operands from the least significant bit, and the last bits read matter least.
fn by_fanout(obligation: &Obligation) -> Vec<usize> {
    let xag = &obligation.xag;
    let mut readers = vec![0u32; xag.num_nodes()];
    for fanin in xag.gates().flat_map(|gate| xag.fanins(gate)) {
        readers[fanin.node().index()] += 1;
    }
    let mut inputs = depth_first(obligation, true);
    inputs.sort_by_key(|&input| std::cmp::Reverse(readers[xag.input(input).node().index()]));
    inputs
}

/// Regroups an order so that the inputs joined by the gates up to each depth stand together. A sum
/// of products then goes product by product, and an adder bit by bit.
fn clustered(xag: &Xag, mut inputs: Vec<usize>) -> Vec<usize> {
    let walk = Walk::new(xag);
    let mut gates: Vec<Node> = xag.gates().collect();
    gates.sort_by_key(|gate| walk.depth(gate.lit()));
    // Each node points towards its cluster's leader, which is the input that comes first.
    let mut leaders: Vec<usize> = (0..xag.num_nodes()).collect();
    let mut ranks = vec![usize::MAX; xag.num_nodes()];
    let node_of = |input: usize| xag.input(input).node().index();
    for (rank, &input) in inputs.iter().enumerate() {
        ranks[node_of(input)] = rank;
    }
    for layer in gates.chunk_by(|a, b| walk.depth(a.lit()) == walk.depth(b.lit())) {
        let mut joined = false;
        for &gate in layer {
            let [a, b] = xag.fanins(gate).map(|fanin| leader(&mut leaders, fanin.node().index()));
            let first = if ranks[a] < ranks[b] { a } else { b };
            (leaders[a], leaders[b], leaders[gate.index()]) = (first, first, first);
            joined |= a != b;
        }
        if joined {
            inputs.sort_by_cached_key(|&input| ranks[leader(&mut leaders, node_of(input))]);
        }
    }
    inputs
}

fn leader(leaders: &mut [usize], mut node: usize) -> usize {
    while leaders[node] != node {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    node
}

/// A depth-first walk that visits each node once, however often it is started.
pub(crate) struct Walk<'a> {
    xag: &'a Xag,
    depths: Vec<u32>,
    is_visited: Vec<bool>,
    path: Vec<Node>,
}

impl<'a> Walk<'a> {
    pub fn new(xag: &'a Xag) -> Walk<'a> {
        let mut depths = vec![0; xag.num_nodes()];
        for gate in xag.gates() {
            let [a, b] = xag.fanins(gate).map(|fanin| depths[fanin.node().index()]);
            depths[gate.index()] = a.max(b) + 1;
        }
        Walk { xag, depths, is_visited: vec![false; xag.num_nodes()], path: Vec::new() }
    }

    pub fn depth(&self, lit: Lit) -> u32 {
        self.depths[lit.node().index()]
    }

    /// Visits the new nodes in the cone of `root`, each after its fan-ins.
    pub fn descend(&mut self, root: Lit, deep_first: bool, mut visit: impl FnMut(Node)) {
        self.path.push(root.node());
        while let Some(&node) = self.path.last() {
            if self.xag.is_gate(node) {
                let mut fanins = self.xag.fanins(node);
                if (self.depth(fanins[0]) < self.depth(fanins[1])) == deep_first {
                    fanins.reverse();
                }
                if let Some(next) =
                    fanins.iter().find(|fanin| !self.is_visited[fanin.node().index()])
                {
                    self.path.push(next.node());
                    continue;
                }
            }
            self.path.pop();
            if !std::mem::replace(&mut self.is_visited[node.index()], true) {
                visit(node);
            }
        }
    }
}
