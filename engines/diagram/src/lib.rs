//! A small package of reduced, ordered BDDs with complement edges, after Brace, Rudell and Bryant,
//! "Efficient implementation of a BDD package", 1990.
//!
//! It has one thread, starts empty and grows. OxiDD starts threads and cannot be built for the
//! browser. So the BDD engine makes its short attempts here, and in a browser all of them, and the
//! algebra engine compares its adders here.

use fastlec_core::Reason;

/// A variable's place in the order, from the top.
pub type Level = u32;

/// A node, its share of the two tables while they double, and its entry during a collection.
const BYTES_PER_NODE: u64 = 80;
const FIRST_BUCKETS: usize = 1 << 9;
const BUCKETS_PER_MEMO: usize = 4;

/// A function. Two edges of one manager are equal exactly if their functions are.
///
/// It holds twice a node's index, plus one if complemented. Node 0 is false.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
pub struct Edge(u32);

impl Edge {
    /// The constant 0.
    pub const FALSE: Edge = Edge(0);
    const TRUE: Edge = Edge(1);

    /// The complement if `negate` is set, and otherwise the function itself.
    #[inline]
    pub fn negated_if(self, negate: bool) -> Edge {
        self.flipped(negate.into())
    }

    fn index(self) -> usize {
        self.0 as usize / 2
    }

    fn parity(self) -> u32 {
        self.0 & 1
    }

    fn flipped(self, parity: u32) -> Edge {
        Edge(self.0 ^ parity)
    }
}

/// The low edge is never complemented.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Vertex {
    level: Level,
    low: Edge,
    high: Edge,
}

/// A remembered result. The operands ascend for AND and descend for XOR.
#[derive(Clone, Copy, Default)]
struct Memo {
    operands: [Edge; 2],
    result: Edge,
}

/// The store of all nodes.
pub struct Manager {
    /// Children come before their parents.
    nodes: Vec<Vertex>,
    /// The unique table: node indices, or zero, under linear probing.
    buckets: Vec<u32>,
    memos: Vec<Memo>,
    capacity: usize,
}

impl Manager {
    /// An empty manager that may grow to this many bytes.
    pub fn new(memory: u64) -> Manager {
        let terminal = Vertex { level: Level::MAX, low: Edge::FALSE, high: Edge::FALSE };
        Manager {
            nodes: vec![terminal],
            buckets: vec![0; FIRST_BUCKETS],
            memos: vec![Memo::default(); FIRST_BUCKETS / BUCKETS_PER_MEMO],
            capacity: (memory / BYTES_PER_NODE).min(1 << 30) as usize,
        }
    }

    /// The function that is the variable at `level`.
    pub fn variable(&mut self, level: Level) -> Result<Edge, Reason> {
        self.node(level, Edge::FALSE, Edge::TRUE)
    }

    /// The XOR or else the AND of two functions. `count_step` is called for each step of the
    /// recursion, which is as deep as there are levels, and ends it by returning an error.
    pub fn apply(
        &mut self,
        is_xor: bool,
        [a, b]: [Edge; 2],
        count_step: &mut impl FnMut() -> Result<(), Reason>,
    ) -> Result<Edge, Reason> {
        match is_xor {
            true => self.combine::<true>(a, b, count_step),
            false => self.combine::<false>(a, b, count_step),
        }
    }

    /// A function's top level, and what it is when that variable is false and true. A constant has none.
    pub fn decision(&self, function: Edge) -> Option<(Level, [Edge; 2])> {
        let level = self.nodes[function.index()].level;
        (function.index() != 0).then(|| (level, self.branches(function, level)))
    }

    /// The nodes in store, dead ones included.
    pub fn num_nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The most nodes that it can store.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    fn branches(&self, edge: Edge, level: Level) -> [Edge; 2] {
        let node = self.nodes[edge.index()];
        let branches = [node.low.flipped(edge.parity()), node.high.flipped(edge.parity())];
        if node.level == level { branches } else { [edge; 2] }
    }

    fn combine<const XOR: bool>(
        &mut self,
        a: Edge,
        b: Edge,
        count_step: &mut impl FnMut() -> Result<(), Reason>,
    ) -> Result<Edge, Reason> {
        let (a, b) = (a.min(b), a.max(b));
        let (operands, parity) = match XOR {
            true if a.index() == b.index() => return Ok(Edge(a.0 ^ b.0)),
            true if a.index() == 0 => return Ok(b.flipped(a.parity())),
            true => ([b.flipped(b.parity()), a.flipped(a.parity())], a.parity() ^ b.parity()),
            false if a == Edge::TRUE || a == b => return Ok(b),
            false if a == Edge::FALSE || a.index() == b.index() => return Ok(Edge::FALSE),
            false => ([a, b], 0),
        };
        let key = hash(operands, 0);
        let memo = self.memos[key & (self.memos.len() - 1)];
        if memo.operands == operands {
            return Ok(memo.result.flipped(parity));
        }
        count_step()?;
        let level = self.nodes[a.index()].level.min(self.nodes[b.index()].level);
        let (left, right) = (self.branches(operands[0], level), self.branches(operands[1], level));
        let low = self.combine::<XOR>(left[0], right[0], count_step)?;
        let high = self.combine::<XOR>(left[1], right[1], count_step)?;
        let result = self.node(level, low, high)?;
        let place = key & (self.memos.len() - 1);
        self.memos[place] = Memo { operands, result };
        Ok(result.flipped(parity))
    }

    #[inline]
    fn node(&mut self, level: Level, low: Edge, high: Edge) -> Result<Edge, Reason> {
        if low == high {
            return Ok(low);
        }
        let parity = low.parity();
        let node = Vertex { level, low: low.flipped(parity), high: high.flipped(parity) };
        let mut bucket = self.first_bucket(node);
        while self.buckets[bucket] != 0 {
            if self.nodes[self.buckets[bucket] as usize] == node {
                return Ok(Edge(2 * self.buckets[bucket] + parity));
            }
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
        if self.nodes.len() >= self.capacity {
            return Err(Reason::Memory);
        }
        let index = self.nodes.len() as u32;
        self.buckets[bucket] = index;
        self.nodes.push(node);
        if 2 * self.nodes.len() > self.buckets.len() {
            self.grow();
        }
        Ok(Edge(2 * index + parity))
    }

    #[inline]
    fn first_bucket(&self, node: Vertex) -> usize {
        hash([node.low, node.high], node.level) & (self.buckets.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![0; 2 * self.buckets.len()];
        // An entry belongs in one of the two halves, and does no harm in the other.
        self.memos.extend_from_within(..);
        self.fill_buckets();
    }

    fn fill_buckets(&mut self) {
        for index in 1..self.nodes.len() {
            let mut bucket = self.first_bucket(self.nodes[index]);
            while self.buckets[bucket] != 0 {
                bucket = (bucket + 1) & (self.buckets.len() - 1);
            }
            self.buckets[bucket] = index as u32;
        }
    }

    /// Frees the nodes that `live` does not reach. Any other edge is void afterwards.
    pub fn collect_garbage(&mut self, live: &mut [Option<Edge>]) {
        // Nodes are marked from the newest down, and the marked ones then slide together.
        let mut places = vec![0u32; self.nodes.len()];
        for edge in live.iter().flatten() {
            places[edge.index()] = 1;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if places[index] != 0 {
                (places[node.low.index()], places[node.high.index()]) = (1, 1);
            }
        }
        places[0] = 0;
        let moved = |edge: Edge, places: &[u32]| Edge(2 * places[edge.index()] + edge.parity());
        let mut kept = 1;
        for index in 1..self.nodes.len() {
            if places[index] != 0 {
                let Vertex { level, low, high } = self.nodes[index];
                self.nodes[kept] =
                    Vertex { level, low: moved(low, &places), high: moved(high, &places) };
                places[index] = kept as u32;
                kept += 1;
            }
        }
        self.nodes.truncate(kept);
        live.iter_mut().flatten().for_each(|edge| *edge = moved(*edge, &places));
        self.buckets.fill(0);
        self.memos.fill(Memo::default());
        self.fill_buckets();
    }
}

#[inline]
fn hash([a, b]: [Edge; 2], level: Level) -> usize {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let key = (u64::from(a.0) << 32 | u64::from(b.0)) ^ u64::from(level) << 52;
    let mixed = key.wrapping_mul(GOLDEN_RATIO);
    ((mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO) >> 32) as usize
}

#[cfg(test)]
mod tests {
    use fastlec_core::Lit;
    use fastlec_oracle as oracle;

    use super::*;

    #[test]
    fn edges_are_equal_exactly_when_functions_are() {
        for seed in 0..300 {
            let obligation = oracle::random_obligation(seed, 8, 60);
            let xag = &obligation.xag;
            let mut manager = Manager::new(1 << 20);
            let mut edges = vec![Edge::FALSE];
            edges.extend((0..xag.num_inputs()).map(|at| manager.variable(at as Level).unwrap()));
            let edge = |edges: &[Edge], lit: Lit| {
                edges[lit.node().index()].negated_if(lit.is_complemented())
            };
            for gate in xag.gates() {
                let operands = xag.fanins(gate).map(|fanin| edge(&edges, fanin));
                edges.push(manager.apply(xag.is_xor(gate), operands, &mut || Ok(())).unwrap());
            }
            let equal =
                obligation.pairs.iter().map(|pair| edge(&edges, pair.0) == edge(&edges, pair.1));
            assert_eq!(equal.collect::<Vec<_>>(), oracle::brute_force(&obligation), "seed {seed}");
        }
    }
}
