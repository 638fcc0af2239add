//! The GPU simulation engine of FastLEC: it tries every input, 32 to an invocation.
//!
//! A pass starts on the instruction-stream kernel, which needs no compiling, and moves to a shader
//! of its own once the measured rates say that this will pay. The device is asked for little at a
//! time, and nothing counts as evaluated unless the device has counted it too. Its silence
//! is believed only because it finds the differences that are planted for it.

mod cost;
mod device;
mod engine;
mod enumeration;
mod examination;
mod kernel;
mod outage;
mod pace;
mod planted;
mod specialised;
mod stream;
#[cfg(test)]
mod tests;

pub use engine::{Gpu, discover};
pub use kernel::Kernel;

/// Adds this engine to a registry. It touches no device until a job is large enough to need one.
pub fn register(registry: &mut fastlec_core::Registry) {
    registry.register(Gpu::default());
}
