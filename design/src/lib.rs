//! What users have and get: files, cells, the matching of two designs, their miter and the report.
//!
//! No engine needs this crate. It is shared by FastLEC's own crates; programs should depend on
//! `fastlec`.

mod buses;
mod counterexample;
mod design;
mod diagnosis;
mod edition;
mod error;
pub mod exercise;
pub mod formats;
mod generated;
mod matching;
mod miter;
mod names;
mod netlist;
mod notes;
mod replay;
mod report;
mod sequential;
mod signals;
pub mod source;
mod value;
mod wiring;
mod written;

pub use counterexample::CexFormat;
pub use design::Design;
pub(crate) use design::{BlackBox, Interface, Output, Probe, Register, Reset, Timing, VerilogPort};
pub use edition::Edition;
pub use error::{Error, ErrorKind};
pub use matching::{MatchBy, Matching};
pub use miter::{Miter, OutputKind};
pub(crate) use names::{is_generated, likeliest, list_names, verilog_identifier};
pub(crate) use notes::Notes;
pub use report::{
    Counterexample, Difference, Formula, InputValue, OutputResult, Report, Simulation, Status,
    Suspect, Trace, Verdict,
};
pub use sequential::{Claim, Related, RelationKind};
pub(crate) use signals::{Label, Names, Scope, Signal, Signals, Span, spell_path};
pub(crate) use value::Value;
pub(crate) use wiring::Wiring;
pub use written::Written;
