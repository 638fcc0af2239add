//! A dependency whose hidden parts we use must not change under us.

use std::path::Path;

#[test]
fn crates_whose_hidden_parts_are_used_are_pinned() {
    for (manifest, name) in [("native", "smartcore"), ("web", "wasm-bindgen-rayon")] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(manifest);
        let text = std::fs::read_to_string(path.join("Cargo.toml")).unwrap();
        let line = text.lines().find(|line| line.starts_with(&format!("{name} = "))).unwrap();
        assert!(line.split('"').nth(1).unwrap().starts_with('='), "{line}");
    }
}
