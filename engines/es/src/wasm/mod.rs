//! The back end that compiles a program to a WebAssembly module, for the browser's own compiler.

mod encoding;
#[cfg(target_arch = "wasm32")]
mod instance;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

#[cfg(target_arch = "wasm32")]
pub(crate) use instance::Module;
