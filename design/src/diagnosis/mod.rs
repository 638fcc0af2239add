//! What else can be said once there is a counterexample. Every step has a fixed, small budget that
//! no clock enters, so a refutation stays fast and a run repeats.

mod essential;
mod follow_up;
mod repair;
mod samples;
mod suspects;

pub(super) use essential::essential_inputs;
pub(super) use follow_up::{settle_easy_pairs, sweep_briefly};
pub(super) use samples::Samples;
pub(super) use suspects::suspects;

use super::Miter;

/// How many times the basic budget to spend. Someone who checks Verilog is debugging, and has
/// waited far longer for the synthesis.
fn patience(miter: &Miter) -> usize {
    if miter.sides.iter().any(|side| side.design.verilog_ports().is_some()) { 25 } else { 1 }
}
