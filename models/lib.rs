//! The built-in model. It is a crate so that it is packaged with the code that embeds it.

/// The text of the model file.
pub const MODEL: &str = include_str!("model.json");
