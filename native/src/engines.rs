//! The engines of the native build.

use fastlec_core::Registry;

/// A registry of all built-in engines.
pub fn default_registry() -> Registry {
    let mut registry = Registry::default();
    fastlec_sat::register(&mut registry);
    fastlec_bdd::register(&mut registry);
    fastlec_es::register(&mut registry);
    fastlec_gpu::register(&mut registry);
    fastlec_algebra::register(&mut registry);
    registry
}
