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
    /// The pairs, least significant first, form two words whose difference rewrites to zero.
    Word {
        /// The bits.
        pairs: Vec<Pair>,
        /// The order of the rewriting.
        rewrites: Vec<Rewrite>,
        /// If given, the difference is only shown to have no more than this many bits.
        bound: Option<usize>,
    },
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
