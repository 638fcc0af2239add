//! Sets `cfg(cadical)` on the targets where CaDiCaL's crate builds. The others use varisat.

fn main() {
    let target_has = |key: &str, value: &str| {
        std::env::var(key).is_ok_and(|values| values.split(',').any(|one| one == value))
    };
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(cadical)");
    if !target_has("CARGO_CFG_TARGET_FAMILY", "wasm") && !target_has("CARGO_CFG_TARGET_ENV", "msvc")
    {
        println!("cargo::rustc-cfg=cadical");
    }
}
