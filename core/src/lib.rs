//! Circuits, sweeping and scheduling for the FastLEC equivalence checker.
//!
//! This crate names no engine, and reaches a clock or a listener only through the [`Host`] that
//! its caller hands in. It is shared by FastLEC's own crates; programs should depend on `fastlec`.

pub mod certificate;
pub mod engine;
pub mod event;
pub mod generate;
pub mod host;
pub mod options;
pub mod oracle;
pub mod program;
pub mod schedule;
pub mod sweep;
pub mod xag;

pub use engine::{Answer, Engine, Family, Job, Obligation, Pair, Reason, Registry};
pub use event::Event;
pub use host::{Host, Stop};
pub use options::Options;
pub use sweep::{Proof, prove};
pub use xag::{ConeWalker, Gate, Lit, Node, Xag};
