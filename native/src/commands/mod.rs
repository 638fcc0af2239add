//! One module for each thing that the command does.

#[cfg(feature = "tools")]
pub mod bench;
pub mod check;
pub mod completions;
#[cfg(feature = "tools")]
pub mod explain;
pub mod generate;
#[cfg(feature = "tools")]
pub mod grade;
pub mod man;
pub mod paper;
pub mod serve;
pub mod sim;
#[cfg(feature = "tools")]
pub mod train;
pub mod verify;
