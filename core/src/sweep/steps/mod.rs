//! The steps of a round. To add one, give it a file here, its numbers in `parameters.rs`, and a
//! line in `run_rounds`.

mod cheap;
mod crossing;
mod groups;
mod hard;
mod operands;
mod rows;
mod simulate;
mod twins;
mod whole;
mod words;

pub(super) use cheap::CheapPass;
pub(super) use groups::Groups;
pub(super) use hard::HardPairs;
pub(super) use operands::Operands;
pub(super) use rows::{Rows, prove_bounds};
pub(super) use simulate::Simulate;
pub(super) use twins::Twins;
pub(super) use whole::WholeMiter;
pub(super) use words::{Words, has_unmatched_bulk};

use super::Parameters;
use super::budget::Terms;
use super::state::Sweep;

/// One way of settling candidates. It keeps what it needs to remember from round to round.
pub(super) trait Step {
    /// What its account and its row of the profile are called.
    const NAME: &'static str;

    /// How its account is kept.
    fn terms(parameters: &Parameters) -> Terms;

    /// Takes its turn, and charges the budget for it. The sweep is not over yet.
    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress;
}

/// What a step did for the proof.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Progress {
    /// Nothing, and no effort would change that.
    Stuck,
    /// Nothing, but more effort might.
    NeedsEffort,
    /// It settled a pair.
    Made,
}
