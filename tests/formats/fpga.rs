//! The built-in FPGA primitives.
