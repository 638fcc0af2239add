//! Generators of circuits whose function is known by construction.
//!
//! [`Adder`] and [`Multiplier`] build words inside any graph; a word is a slice of literals, least
//! significant bit first. [`Arithmetic`] and [`random_logic`] make a whole [`Circuit`], which can
//! then be shuffled, restructured or given a bug.

mod adder;
mod arithmetic;
mod bugs;
mod circuit;
mod multiplier;
mod names;
mod partial_products;
mod random_logic;
mod reorder;
#[cfg(test)]
mod tests;
mod tree;

pub use adder::Adder;
pub use arithmetic::{Arithmetic, Operation};
pub use bugs::Bug;
pub use circuit::Circuit;
pub use multiplier::Multiplier;
pub use names::UnknownName;
pub use partial_products::Encoding;
pub use random_logic::random_logic;
pub use tree::Tree;
