//! The result of a check, in the designs' own names. As JSON it is what `--json` prints.

mod build;
mod formulas;
mod from_start;
mod interpolation;
mod text;

use serde::Serialize;

use crate::sequential::trace::Stimulus;
use crate::{Claim, OutputKind, Related};
use fastlec_core::profile::Profile;
use fastlec_core::sweep::Statistics;

/// What a check found. Its `Display` is the command's text output.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON layout. Fields are added without raising it.
    pub version: u32,
    /// The answer.
    pub verdict: Verdict,
    /// Why the verdict is unknown, if it is.
    pub reason: Option<String>,
    /// Each output, and each compared part of a register.
    pub outputs: Vec<OutputResult>,
    /// An input on which the designs differ. It has been replayed on them as they were read.
    pub counterexample: Option<Counterexample>,
    /// Where in the revised design to look for the bug, the likeliest first.
    pub suspects: Vec<Suspect>,
    /// What was odd about the files or the run.
    pub warnings: Vec<String>,
    /// What the verdict takes for granted, a sentence each.
    pub assumptions: Vec<String>,
    /// At how many of `outputs` the gold design can be x, which lets the revised one be anything.
    pub dont_care_points: usize,
    /// How the registers go together, if names alone did not pair them.
    pub relation: Vec<Related>,
    /// The words that were matched with the other design's as numbers, rather than bit by bit.
    pub words: Vec<Formula>,
    /// If the verdict is unknown, the operators whose results found no match, the likeliest cause first.
    pub held_out: Vec<Formula>,
    /// What was proved in place of the miter, if there is a relation.
    #[doc(hidden)]
    #[serde(skip)]
    pub claim: Option<Box<Claim>>,
    /// How the work went.
    pub statistics: Statistics,
    /// Where the time went, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
    /// The wall time.
    pub seconds: f64,
}

/// The answer for the whole miter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every output was proved.
    Equivalent,
    /// There is a counterexample.
    NotEquivalent,
    /// Neither was shown.
    Unknown,
}

/// The answer for one output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It agrees on every input.
    Proved,
    /// It differs on some input.
    Differs,
    /// Neither was shown.
    Unknown,
}

/// One compared bit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OutputResult {
    /// The gold design's name for the output or register.
    pub name: String,
    /// What of it is compared.
    pub kind: OutputKind,
    /// The answer.
    pub status: Status,
}

/// An input on which the designs differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// A value for each input of the miter.
    pub assignment: Vec<bool>,
    /// The same by name, with buses as numbers.
    pub inputs: Vec<InputValue>,
    /// The outputs and buses that differ on it.
    pub differences: Vec<Difference>,
    /// The first bit that differs on it.
    pub output: String,
    /// Input bits whose values alone make [`Counterexample::output`] differ.
    pub inputs_that_matter: Vec<String>,
    /// The cycles that lead to it, if the registers are no cut points. The other fields then speak
    /// of the last one, and no input is singled out as mattering.
    pub trace: Option<Trace>,
}

/// A run from power-up, at whose end the designs differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The values at power-up that it gives to gold registers without an initial value. Those of the
    /// others do not matter.
    pub gold_start: Vec<InputValue>,
    /// The same for the revised design.
    pub revised_start: Vec<InputValue>,
    /// The inputs in each cycle. A clock is 1 if it pulses, after the other inputs have changed.
    pub cycles: Vec<Vec<InputValue>>,
    #[serde(skip)]
    pub(crate) stimulus: Stimulus,
}

/// The value of an input, a register or a bus of them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InputValue {
    /// Its name.
    pub name: String,
    /// Its number of bits.
    pub width: usize,
    /// `0` or `1` for one bit, else hexadecimal like `0x00ff`.
    pub value: String,
    /// Whether it is the state of a register.
    pub is_register: bool,
}

/// What the two designs give for an output or a bus.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Its name.
    pub name: String,
    /// What of it is compared.
    pub kind: OutputKind,
    /// Its number of bits.
    pub width: usize,
    /// The value in the gold design or the lone miter, written as in [`InputValue::value`].
    pub gold: String,
    /// The value in the revised design, if there is one.
    pub revised: Option<String>,
}

/// What a word is computed from. It explains a verdict, and is no part of the proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Formula {
    /// Like `y[41:0] = a*b + c`. The value is cut to the bits on the left.
    pub text: String,
    /// The file of its operator. A design of gates has none, and its formula is found by simulation.
    pub file: Option<String>,
    /// The line there.
    pub line: Option<u32>,
}

/// A signal of the revised design that may be at fault.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// Its hierarchical name.
    pub name: String,
    /// The revised design's file.
    pub file: String,
    /// The line that drives it, if the file has lines.
    pub line: Option<u32>,
    /// Whether inverting it alone mends every failing input that was tried.
    pub explains_failures: bool,
}

/// What the designs do on one input. Its `Display` is what `fastlec sim` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// As in [`Report::version`].
    pub version: u32,
    /// The input.
    pub inputs: Vec<InputValue>,
    /// The outputs and buses that differ.
    pub differences: Vec<Difference>,
    /// The others.
    pub agreements: Vec<Difference>,
    /// Whether the input meets the constraints. If not, nothing counts as a difference.
    pub meets_constraints: bool,
}
