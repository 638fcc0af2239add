//! A fast combinational equivalence checker for datapath circuits.
//!
#![doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]

mod checker;
mod engines;
mod loader;
mod memory;
mod supervisor;
mod verifier;
mod yosys;

pub use checker::Checker;
pub use engines::default_registry;
pub use fastlec_core::engine::Solving;
pub use fastlec_core::options::Schedule;
pub use fastlec_core::schedule::{Model, ModelError};
pub use fastlec_core::sweep::Statistics;
pub use fastlec_core::{
    Answer, Engine, Event, Family, Gate, Job, Lit, Node, Obligation, Options, Pair, Reason,
    Registry, Stop, Xag,
};
pub use fastlec_design::{
    CexFormat, Counterexample, Design, Difference, Error, ErrorKind, InputValue, MatchBy, Matching,
    Miter, OutputKind, OutputResult, Related, RelationKind, Report, Simulation, Status, Suspect,
    Trace, Verdict,
};
pub use loader::{Loader, load, read_file};
pub use memory::resident_memory;
#[doc(hidden)]
pub use verifier::{verify, verify_assuming};
