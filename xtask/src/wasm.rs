//! Compiling `web` for WebAssembly, with and without threads.
//!
//! Threads need a standard library built with atomics, so the build compiles its own. Atomic
//! instructions are valid on private memory too, so all is compiled once and only linked twice.

use anyhow::Context;
use wasm_bindgen_cli_support::Bindgen;
use xshell::{Cmd, Shell, cmd};

use crate::packages::{self, Package};

const TARGET: &str = "wasm32-unknown-unknown";
/// Apart from the native build, which may be by another compiler.
const DIRECTORY: &str = "target/wasm";
const BUILD_STD: &str = "-Zbuild-std=std,panic_abort";

const FEATURES: &str = "-Ctarget-feature=+simd128,+atomics,+bulk-memory";

/// The stack that a native thread would have.
const STACK: &str = "-zstack-size=2097152";

const SHARED_MEMORY: &[&str] = &[
    "--shared-memory",
    "--import-memory",
    "--max-memory=4294967296",
    "--export=__wasm_init_tls",
    "--export=__tls_size",
    "--export=__tls_align",
    "--export=__tls_base",
    "--export=__heap_base",
];

/// A compiler that has the standard library's source.
pub enum Toolchain {
    Rustup,
    Debian,
}

impl Toolchain {
    /// Installs one if there is none.
    pub fn find(shell: &Shell) -> anyhow::Result<Toolchain> {
        let rustup = |arguments: &[&str]| {
            cmd!(shell, "rustup {arguments...}").quiet().ignore_stderr().read()
        };
        let has_source = rustup(&["component", "list", "--installed"])
            .is_ok_and(|installed| installed.contains("rust-src"));
        let has_debian = Package::debian("rust-web-src").is_present(shell);
        if has_source || !has_debian && rustup(&["component", "add", "rust-src"]).is_ok() {
            return Ok(Toolchain::Rustup);
        }
        let compiler = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-llvm"];
        packages::require(shell, &compiler.map(Package::debian))?;
        // Debian links `rust-lld` to the linker of one LLVM version, and does not depend on it.
        let linker = std::fs::read_link("/usr/bin/rust-lld").context("Debian's `rust-lld`")?;
        packages::require(shell, &[Package::debian(&linker.to_string_lossy())])?;
        Ok(Toolchain::Debian)
    }

    pub fn cargo<'a>(&self, shell: &'a Shell) -> Cmd<'a> {
        let cargo = match self {
            Toolchain::Rustup => cmd!(shell, "cargo"),
            Toolchain::Debian => cmd!(shell, "/usr/bin/cargo")
                .env("RUSTC", "/usr/bin/rustc")
                // Cargo points this at rustup's libraries for the programs that it runs.
                .env_remove("LD_LIBRARY_PATH"),
        };
        cargo.env("RUSTC_BOOTSTRAP", "1").env_remove("CARGO_ENCODED_RUSTFLAGS")
    }
}

/// Builds both modules and their bindings into `web/generated`.
pub fn build(shell: &Shell) -> anyhow::Result<()> {
    let toolchain = Toolchain::find(shell)?;
    let root = shell.current_dir();
    for (name, memory) in [("threads", SHARED_MEMORY), ("single", &[])] {
        toolchain
            .cargo(shell)
            .args(["rustc", "--package", "fastlec-web", "--profile", "wasm"])
            .args([BUILD_STD, "--target", TARGET, "--target-dir", DIRECTORY, "--"])
            .args(memory.iter().chain([&STACK]).map(|flag| format!("-Clink-arg={flag}")))
            .env("RUSTFLAGS", FEATURES)
            .run()?;
        let bindings = root.join("web/generated").join(name);
        shell.remove_path(&bindings)?;
        Bindgen::new()
            .input_path(root.join(DIRECTORY).join(TARGET).join("wasm/fastlec_web.wasm"))
            .out_name("fastlec")
            .web(true)?
            .typescript(true)
            .omit_default_module_path(true)
            .remove_name_section(true)
            .remove_producers_section(true)
            .generate(bindings)?;
    }
    Ok(())
}
