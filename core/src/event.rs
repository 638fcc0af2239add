//! The typed stream of what a run does. Nodes and literals are those of the miter as handed in.

use serde::{Deserialize, Serialize};

use crate::engine::Pair;
use crate::schedule::Plan;
use crate::xag::{Lit, Node};

/// One step of a run.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Event {
    /// Simulation grouped the nodes. Literals of one class agreed on every pattern.
    ClassesFormed {
        /// The classes of two or more, each ascending.
        classes: Vec<Vec<Lit>>,
    },
    /// A pass over the open candidates begins.
    RoundStarted {
        /// Its number, from 1.
        round: u32,
        /// The gates that open outputs still reach.
        gates: usize,
        /// The candidate pairs among them.
        candidates: usize,
    },
    /// An obligation went to the engines.
    ObligationSent {
        /// Its number in this run.
        id: u64,
        /// Its pairs.
        pairs: Vec<Pair>,
        /// The size of its support.
        inputs: usize,
        /// The size of its cone.
        gates: usize,
        /// The forecasts, and the threads that each engine got.
        plan: Plan,
        /// The clock when it began.
        at: f64,
    },
    /// The engines are done with an obligation.
    ObligationEnded {
        /// As in [`Event::ObligationSent`].
        id: u64,
        /// The engine that settled the most pairs, if any settled one.
        winner: Option<String>,
        /// The pairs proved.
        proved: usize,
        /// The pairs refuted.
        refuted: usize,
        /// The clock when it ended.
        at: f64,
    },
    /// A node was proved equal to an earlier literal, which now stands for it.
    Merged {
        /// The node that goes.
        node: Node,
        /// The literal that stays.
        into: Lit,
        /// The engine that proved it, or `structure` if hashing did, or `table` if a small truth table did.
        by: String,
    },
    /// A counterexample told a node from the head of its class.
    Refined {
        /// The node that leaves the class.
        node: Node,
        /// The literal that it was thought to equal.
        from: Lit,
    },
    /// An output pair of the miter was proved.
    OutputProved {
        /// Its position.
        output: usize,
    },
    /// An output pair of the miter differs.
    Counterexample {
        /// Its position.
        output: usize,
        /// A value for each input of the miter.
        assignment: Vec<bool>,
    },
}
