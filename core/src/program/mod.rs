//! The instruction stream that the simulation engines run.
