//! The `fastlec` crate, as a program that depends on nothing else of the project sees it.

mod released;
mod saving;

fn example(name: &str) -> String {
    format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR"))
}
