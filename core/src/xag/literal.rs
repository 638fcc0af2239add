//! Handles to the nodes of a graph, with and without a polarity.

use std::fmt;
use std::ops::{BitXor, Not};

use serde::{Deserialize, Serialize};

/// A node of an [`Xag`](super::Xag). Nodes order topologically: fan-ins come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Serialize, Deserialize)]
pub struct Node(u32);

impl Node {
    /// The constant-false node, which every graph has.
    pub const CONSTANT: Node = Node(0);

    /// The node at a position in its graph.
    #[inline]
    pub fn from_index(index: usize) -> Node {
        debug_assert!(index < 1 << 31);
        Node(index as u32)
    }

    /// The position in the graph, for indexing side tables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The node's own, uncomplemented value.
    #[inline]
    pub fn lit(self) -> Lit {
        Lit(self.0 << 1)
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "n{}", self.0)
    }
}

/// A node's value or its complement. `!lit` complements it, and `lit ^ flag` does so on demand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Serialize, Deserialize)]
pub struct Lit(u32);

impl Lit {
    /// Constant false.
    pub const FALSE: Lit = Lit(0);
    /// Constant true.
    pub const TRUE: Lit = Lit(1);

    /// The node that this literal reads.
    #[inline]
    pub fn node(self) -> Node {
        Node(self.0 >> 1)
    }

    /// Whether it is the complement of its node.
    #[inline]
    pub fn is_complemented(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether it is one of the two constants.
    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    /// The same node, uncomplemented.
    #[inline]
    pub fn regular(self) -> Lit {
        Lit(self.0 & !1)
    }

    /// Twice the node's index, plus one if complemented: for tables with a row per literal.
    #[inline]
    pub fn code(self) -> usize {
        self.0 as usize
    }

    /// All ones if complemented, else zero: XOR it onto the node's simulation word.
    #[inline]
    pub fn mask(self) -> u64 {
        u64::from(self.0 & 1).wrapping_neg()
    }

    /// Where this literal went, given where each node went.
    #[inline]
    pub fn through(self, map: &[Lit]) -> Lit {
        map[self.node().index()] ^ self.is_complemented()
    }

    /// This literal's simulation word, given each node's.
    #[inline]
    pub fn word(self, words: &[u64]) -> u64 {
        words[self.node().index()] ^ self.mask()
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, complement: bool) -> Lit {
        Lit(self.0 ^ u32::from(complement))
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_complemented() { "!" } else { "" };
        write!(f, "{sign}{:?}", self.node())
    }
}
