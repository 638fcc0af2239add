//! The SAT engine of FastLEC.

use fastlec_core::Registry;

/// Adds this engine to a registry.
pub fn register(_registry: &mut Registry) {}
