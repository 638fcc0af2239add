//! A fast combinational equivalence checker for datapath circuits.

mod checker;
mod engines;

pub use checker::Checker;
pub use engines::default_registry;
