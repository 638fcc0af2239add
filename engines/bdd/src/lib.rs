//! The BDD engine of FastLEC: two functions are equal if they have the same diagram.
//!
//! The variable order decides everything, so several structural orders are tried on small budgets
//! in a manager that costs nothing to set up. The one that gets furthest goes on in OxiDD.

mod budget;
mod builder;
mod compact;
mod diagrams;
mod engine;
mod orders;
#[cfg(not(target_family = "wasm"))]
mod parallel;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;
mod trace;

#[doc(hidden)]
pub use trace::trace;

/// Adds this engine to a registry.
pub fn register(registry: &mut fastlec_core::Registry) {
    registry.register(engine::Bdd);
}
