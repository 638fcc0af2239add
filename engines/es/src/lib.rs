//! The exact-simulation engine of FastLEC: it proves pairs by trying every input.
//!
//! The pairs of one support are compiled into one [`fastlec_program::Program`], which a
//! [`Backend`] runs on ranges of blocks that the threads share.

mod backend;
mod cost;
mod enumeration;
mod frame;
mod interpreter;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", unix)))]
mod machine;
mod screening;
mod simulator;
#[cfg(any(test, target_arch = "wasm32"))]
mod wasm;

pub use backend::Backend;
pub use simulator::Simulator;

/// Adds this engine to a registry.
pub fn register(registry: &mut fastlec_core::Registry) {
    registry.register(Simulator::default());
}
