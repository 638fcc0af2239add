//! Other processors and systems, as far as a Linux machine can try them. Their standard libraries
//! are built from source, with the compiler that builds the WebAssembly.

use xshell::{Cmd, Shell};

use crate::packages::Package;
use crate::test::with_clippy;
use crate::wasm::Toolchain;

const ARM: &str = "aarch64-unknown-linux-gnu";
const TYPE_CHECKED: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
/// Apart from the native build, which may be by another compiler.
const DIRECTORY: &str = "target/platforms";

/// On an Arm machine, the ordinary tests cover its back end.
fn is_arm() -> bool {
    cfg!(target_arch = "aarch64")
}

/// What [`test_arm`] needs.
pub fn arm_packages() -> Vec<Package<'static>> {
    if is_arm() {
        return vec![];
    }
    vec![
        Package::providing("qemu-user", &["qemu-aarch64"]),
        Package::providing("gcc-aarch64-linux-gnu", &["aarch64-linux-gnu-gcc"]),
        Package::debian("libc6-dev-arm64-cross"),
    ]
}

fn cargo<'a>(shell: &'a Shell, command: &str, target: &str) -> anyhow::Result<Cmd<'a>> {
    let toolchain = Toolchain::find(shell)?;
    let cargo = toolchain.cargo(shell).args([command, "-Zbuild-std", "--target", target]);
    let cargo = cargo.args(["--target-dir", DIRECTORY]);
    // Clippy is rustup's, and cannot stand in for another compiler.
    if matches!(toolchain, Toolchain::Rustup) { with_clippy(cargo) } else { Ok(cargo) }
}

/// Runs the tests of the simulation engine on an emulated Arm processor.
pub fn test_arm(shell: &Shell) -> anyhow::Result<()> {
    if is_arm() {
        eprintln!("This is an Arm machine, so the Rust tests have covered it.");
        return Ok(());
    }
    let setting = |name: &str| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{name}");
    cargo(shell, "test", ARM)?
        .args(["--package", "fastlec-es", "--test", "backends"])
        .env("FASTLEC_EMULATED", "1")
        .env(setting("LINKER"), "aarch64-linux-gnu-gcc")
        .env(setting("RUNNER"), "qemu-aarch64 -L /usr/aarch64-linux-gnu")
        .run()?;
    Ok(())
}

/// Type-checks the workspace for Windows and macOS, without the feature `cluster`.
pub fn type_check(shell: &Shell) -> anyhow::Result<()> {
    for target in TYPE_CHECKED {
        let mut check = cargo(shell, "check", target)?.args(["--workspace", "--exclude", "xtask"]);
        // Nothing is linked, so the C and C++ of dependencies need no compiler for that system.
        for tool in ["CC", "CXX", "AR"] {
            check = check.env(format!("{tool}_{target}"), "true");
        }
        check.env("CRATE_CC_NO_DEFAULTS", "1").run()?;
        eprintln!("== the workspace type-checks for {target}");
    }
    Ok(())
}
