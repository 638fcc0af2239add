//! A fast combinational equivalence checker for datapath circuits.

mod engines;

pub use engines::default_registry;
