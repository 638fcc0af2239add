//! Generators of arithmetic circuits.
