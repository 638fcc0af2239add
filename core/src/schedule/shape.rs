//! Linear-time measures of a graph's shape, shared by the features and by SAT's splitting score.

use crate::xag::{Lit, Node, Xag};

/// The distance of a node that no path connects.
pub const UNREACHED: u32 = u32::MAX;

/// For each node, the fewest gates on a path from an input to it.
pub fn input_distances(xag: &Xag) -> Vec<u32> {
    let mut distances = vec![0; xag.num_nodes()];
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| distances[fanin.node().index()]);
        distances[gate.index()] = a.min(b) + 1;
    }
    distances
}

/// For each node, the fewest gates on a path from it to one of `outputs`, or [`UNREACHED`].
pub fn output_distances(xag: &Xag, outputs: &[Lit]) -> Vec<u32> {
    let mut distances = vec![UNREACHED; xag.num_nodes()];
    for output in outputs.iter().filter(|output| !output.is_constant()) {
        distances[output.node().index()] = 0;
    }
    for gate in xag.gates().rev() {
        let through = distances[gate.index()].saturating_add(1);
        for fanin in xag.fanins(gate) {
            let distance = &mut distances[fanin.node().index()];
            *distance = through.min(*distance);
        }
    }
    distances
}

/// Disjoint groups of nodes that XOR gates tie together.
pub struct XorGroups {
    leaders: Vec<u32>,
    sizes: Vec<u32>,
}

impl XorGroups {
    /// Blocks: XOR gates, tied where one reads another.
    pub fn blocks(xag: &Xag) -> XorGroups {
        XorGroups::tie(xag, |fanin| xag.is_xor(fanin))
    }

    /// Chains: XOR gates and all that they read, tied by each gate.
    pub fn chains(xag: &Xag) -> XorGroups {
        XorGroups::tie(xag, |_| true)
    }

    /// The size of the node's group, or 0 if it is in none.
    pub fn size_at(&self, node: Node) -> usize {
        self.sizes[self.leaders[node.index()] as usize] as usize
    }

    /// The size of each group.
    pub fn sizes(&self) -> impl Iterator<Item = f64> + Clone {
        self.sizes.iter().filter(|&&size| size > 0).map(|&size| size.into())
    }

    fn tie(xag: &Xag, joins: impl Fn(Node) -> bool) -> XorGroups {
        let mut leaders: Vec<u32> = (0..xag.num_nodes() as u32).collect();
        let mut is_member = vec![false; xag.num_nodes()];
        for gate in xag.gates().filter(|&gate| xag.is_xor(gate)) {
            is_member[gate.index()] = true;
            for fanin in xag.fanins(gate).map(Lit::node).into_iter().filter(|&node| joins(node)) {
                is_member[fanin.index()] = true;
                let (a, b) = (find(&mut leaders, gate.index()), find(&mut leaders, fanin.index()));
                leaders[a.max(b)] = a.min(b) as u32;
            }
        }
        let mut sizes = vec![0; xag.num_nodes()];
        for node in 0..leaders.len() {
            // A leader precedes its followers, so this one already points at the root.
            leaders[node] = leaders[leaders[node] as usize];
            sizes[leaders[node] as usize] += u32::from(is_member[node]);
        }
        XorGroups { leaders, sizes }
    }
}

fn find(leaders: &mut [u32], mut node: usize) -> usize {
    while leaders[node] as usize != node {
        leaders[node] = leaders[leaders[node] as usize];
        node = leaders[node] as usize;
    }
    node
}
