//! The whole prover on generated miters.
