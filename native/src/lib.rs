//! A fast equivalence checker for digital circuits.
//!
#![doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]

mod checker;
mod checkpoint;
mod distributed;
mod engines;
mod loader;
mod memory;
mod supervisor;
mod target;
mod verifier;
mod yosys;

pub use checker::Checker;
pub use checkpoint::Checkpoint;
pub use engines::default_registry;
pub use fastlec_core::certificate::Certificate;
pub use fastlec_core::engine::{Solving, UnknownEngine};
pub use fastlec_core::options::Schedule;
pub use fastlec_core::profile::{Profile, ProfileRow};
pub use fastlec_core::schedule::{Model, ModelError, Plan, Run, Share};
pub use fastlec_core::sweep::Statistics;
pub use fastlec_core::xag::Cone;
pub use fastlec_core::{
    Answer, Engine, Event, Family, Gate, Job, Lit, Node, Obligation, Options, Pair, Reason,
    Registry, Stop, Xag,
};
pub use fastlec_design::{
    CexFormat, Counterexample, Design, Difference, Error, ErrorKind, Formula, InputValue, MatchBy,
    Matching, Miter, OutputKind, OutputResult, Related, RelationKind, Report, Simulation, Status,
    Suspect, Trace, Verdict,
};
pub use fastlec_verify::Rejection;
pub use loader::{Loader, load, read_file};
pub use memory::resident_memory;
pub use verifier::{verify, verify_assuming};

// What only the command uses.
#[cfg(feature = "cluster")]
#[doc(hidden)]
pub use distributed::cluster;
#[doc(hidden)]
pub use {
    distributed::Workers,
    engines::Tuning,
    target::{Draft, Target},
};
