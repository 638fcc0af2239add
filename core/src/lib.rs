//! Circuits, sweeping and scheduling for the FastLEC equivalence checker.
//!
//! This crate names no engine, and reaches a clock or a listener only through the [`Host`] that
//! its caller hands in. It is shared by FastLEC's own crates; programs should depend on `fastlec`.

pub mod carry_save;
pub mod certificate;
pub mod engine;
pub mod event;
pub mod generate;
pub mod host;
pub mod options;
pub mod parameters;
pub mod profile;
pub mod schedule;
pub mod stop;
pub mod sweep;
pub mod threads;
mod twin;
pub mod xag;

// The unit tests compile the oracle themselves. Its crate links another copy of these types.
#[cfg(test)]
extern crate self as fastlec_core;
#[cfg(test)]
#[expect(dead_code, reason = "the engines' tests use the rest")]
#[path = "../../tests/oracle/lib.rs"]
mod oracle;

pub use engine::{Answer, Engine, Family, Job, Obligation, Pair, Reason, Registry};
pub use event::Event;
pub use host::Host;
pub use options::Options;
pub use stop::{Clock, Stop};
pub use sweep::{Proof, prove};
pub use xag::{ConeWalker, Gate, Lit, Node, Xag};
