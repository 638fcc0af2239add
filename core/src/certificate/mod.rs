//! Certificates: the steps by which a checker can follow a proof. docs/certificates.md has the
//! format.
//!
//! A certificate has nodes of its own. It starts with those of a graph, and defines more.

mod mirror;
mod script;
mod text;

use std::sync::{Arc, Mutex, PoisonError};

pub use mirror::Mirror;
pub use script::Script;
pub use text::Certificate;

use crate::engine::Pair;
use crate::xag::{Lit, Node};

/// A gate as it stands, with no rule applied: its fan-ins may be constant or alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Definition {
    /// Otherwise it is an AND.
    pub is_xor: bool,
    /// Earlier literals.
    pub fanins: [Lit; 2],
}

impl Definition {
    /// The one spelling of a gate, and whether that is its complement: the fan-ins ascend, and
    /// those of an XOR are not complemented.
    fn normal(is_xor: bool, [a, b]: [Lit; 2]) -> (Definition, bool) {
        let negate = is_xor && a.is_complemented() != b.is_complemented();
        let [a, b] = [a, b].map(|fanin| if is_xor { fanin.regular() } else { fanin });
        (Definition { is_xor, fanins: [a.min(b), a.max(b)] }, negate)
    }
}

/// One fact, with its evidence.
#[derive(Clone, Debug)]
pub enum Inference {
    /// The next node.
    Gate(Definition),
    /// Two gates are equal, as their fan-ins are.
    Twin(Pair),
    /// The pairs agree on every value of the cut.
    Table(Vec<Pair>, Vec<Lit>),
    /// The pairs have the same diagrams over the cut, whose first leaf is on top.
    Diagram(Vec<Pair>, Vec<Lit>),
    /// The next clause, which follows by unit propagation along the hints.
    Clause(Vec<Lit>, Vec<Hint>),
    /// A pair's first side implies its second, and its second its first.
    Equal(Pair, [Vec<Hint>; 2]),
    /// The pairs, least significant first, form two words, whose difference is rewritten.
    Word {
        /// The bits.
        pairs: Vec<Pair>,
        /// The order of the rewriting.
        rewrites: Vec<Rewrite>,
        /// What follows from the polynomial that is left.
        conclusion: Conclusion,
    },
}

/// How the rewriting of a word ends. A list of splits is a tree in preorder, with false for a leaf.
#[derive(Clone, Debug)]
pub enum Conclusion {
    /// Nothing is left, so the pairs are equal.
    Zero,
    /// The difference has no more than this many bits.
    Below(usize),
    /// In each case of the splits it lies between −1 and 1, so the pairs are equal.
    Within(Vec<Lit>),
    /// The word has one bit, and the polynomial can be only two whole numbers. That gives a lemma.
    Exact(Vec<Lit>),
    /// The polynomial never overflows the word. That gives a lemma, which goes by this literal.
    Fits(Lit),
}

/// What propagates next.
#[derive(Clone, Copy, Debug)]
pub enum Hint {
    /// The clauses of a gate.
    Gate(Node),
    /// An earlier [`Inference::Clause`], by its position among those.
    Clause(u32),
}

/// One change to a word's polynomial.
#[derive(Clone, Debug)]
pub enum Rewrite {
    /// A gate gives way to its function of a cut.
    Put(Lit, Vec<Lit>),
    /// `¬x ∧ ¬y` gives way to `1 − x − y`. The second literal is `x ∧ y`, known to be false.
    Sum(Lit, Lit),
    /// A variable turns to the opposite literal.
    Flip(Lit),
    /// A variable gives way to a literal that is known to equal it.
    Same(Lit, Lit),
    /// A carry, its sum and which of them goes, by the equation of the two over a cut. That third
    /// literal is complemented if half the modulus is to count as positive.
    Cell([Lit; 3], Vec<Lit>),
    /// A monomial goes, by the lemma of a word.
    Lemma {
        /// The word's top bit.
        top: Lit,
        /// The monomial.
        pivot: Vec<Lit>,
        /// If there are any, the lemma is that for the square of the word's part on these bits.
        squared: Vec<Lit>,
    },
}

/// Where an engine leaves its proofs. Each starts from the nodes of the job's graph.
#[derive(Clone, Default)]
pub struct Evidence(Arc<Mutex<Vec<Vec<Inference>>>>);

impl Evidence {
    /// Adds a proof.
    pub fn submit(&self, steps: Vec<Inference>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(steps);
    }

    pub(crate) fn take(&self) -> Vec<Vec<Inference>> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
