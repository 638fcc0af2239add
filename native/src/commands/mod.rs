//! One module for each thing that the command does.

pub mod bench;
pub mod check;
#[cfg(feature = "cluster")]
pub mod cluster;
pub mod completions;
pub mod es_rates;
pub mod explain;
pub mod generate;
pub mod man;
pub mod paper;
pub mod parts;
pub mod serve;
pub mod sim;
pub mod train;
pub mod variants;
pub mod verify;
