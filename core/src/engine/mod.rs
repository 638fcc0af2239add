//! The contract between the sweep and its proof engines.

mod answer;
mod job;
mod obligation;
mod operator;
mod registry;
mod session;

use std::pin::Pin;

pub use answer::{Answer, Reason};
pub use job::{Job, Meter};
pub use obligation::{Obligation, Pair};
pub use operator::{Operator, OperatorKind, Reading, Word};
pub use registry::{Registry, UnknownEngine};
pub use session::{Finding, Search, Session};

/// The work of [`Engine::solve`]. It is a future because a browser's GPU answers only through the
/// event loop; an engine that runs on the CPU wraps its work in `Box::pin(async move { … })`.
pub type Solving<'a> = Pin<Box<dyn Future<Output = Vec<Answer>> + 'a>>;

/// How an engine's cost behaves, which decides the allocation rule that applies to it.
#[derive(Clone, Copy, PartialEq, Eq, Debug, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Family {
    /// Clause-learning search: complete, with a cost that is hard to foresee.
    Search,
    /// Decision diagrams: bound by memory.
    Diagram,
    /// Trying every input on the CPU: a known cost, shared by all pairs of an obligation.
    Enumeration,
    /// Trying every input on a device beside the CPU.
    Device,
    /// Reasoning over many pairs at once. It is handed all open candidates before the others.
    Word,
    /// Anything else. It joins by its own estimate.
    Other,
}

/// A proof procedure. The sweep trusts [`Answer::Proved`] and replays every [`Answer::Refuted`].
pub trait Engine: Send + Sync {
    /// The name that selects it, as in `--engines`.
    fn name(&self) -> &str;

    /// The allocation rule that applies to it.
    fn family(&self) -> Family {
        Family::Other
    }

    /// The seconds it expects to need on one thread, or `None` if it cannot take the obligation.
    /// This is asked often, so it should take time linear in the obligation at most.
    fn estimate(&self, obligation: &Obligation) -> Option<f64>;

    /// Answers each pair of the job's obligation, in order.
    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a>;

    /// The variant to use when the user asks for this engine by name, if that is another.
    #[doc(hidden)]
    fn when_named(&self) -> Option<std::sync::Arc<dyn Engine>> {
        None
    }

    /// Why it cannot work, once that has turned out: a device is missing or was lost.
    #[doc(hidden)]
    fn outage(&self) -> Option<String> {
        None
    }

    /// The word-level operators that it can make out in the job's logic, as hints.
    #[doc(hidden)]
    fn operators(&self, _: &Job, _: Reading<'_>) -> Vec<Operator> {
        Vec::new()
    }

    /// An incremental solver for the sweep's many cheap pairs, if this engine has one.
    #[doc(hidden)]
    fn session(&self) -> Option<Box<dyn Session>> {
        None
    }
}
