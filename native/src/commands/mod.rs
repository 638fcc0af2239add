//! One module for each thing that the command does.

pub mod bench;
pub mod check;
pub mod completions;
pub mod es_rates;
pub mod explain;
pub mod generate;
pub mod man;
pub mod paper;
pub mod serve;
pub mod sim;
pub mod train;
pub mod variants;
pub mod verify;
