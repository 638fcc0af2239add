//! The `gen`, `bench` and `serve` commands.
