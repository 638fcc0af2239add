//! The lowering of word-level cells to gates.
