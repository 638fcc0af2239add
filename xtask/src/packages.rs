//! The system packages that builds and tests need.

use std::collections::BTreeSet;

use anyhow::bail;
use xshell::{Shell, cmd};

/// A Debian package, or whatever else provides one of its commands.
pub struct Package<'a> {
    name: &'a str,
    commands: &'a [&'a str],
}

impl<'a> Package<'a> {
    /// A package that only dpkg can vouch for.
    pub const fn debian(name: &'a str) -> Package<'a> {
        Package { name, commands: &[] }
    }

    /// A package that is not needed if any of `commands` is on the `PATH`.
    pub const fn providing(name: &'a str, commands: &'a [&'a str]) -> Package<'a> {
        Package { name, commands }
    }

    pub fn is_present(&self, shell: &Shell) -> bool {
        let (name, format) = (self.name, "--showformat=${db:Status-Status}");
        self.commands.iter().any(|command| which::which(command).is_ok())
            || cmd!(shell, "dpkg-query --show {format} {name}")
                .ignore_stderr()
                .read()
                .is_ok_and(|status| status == "installed")
    }
}

/// Whether this is root on a system with apt.
pub fn can_install(shell: &Shell) -> bool {
    which::which("apt-get").is_ok() && cmd!(shell, "id -u").read().is_ok_and(|user| user == "0")
}

/// Installs the missing ones of `packages` when root on a system with apt. Elsewhere it fails with
/// the command to run.
pub fn require(shell: &Shell, packages: &[Package]) -> anyhow::Result<()> {
    let missing = packages.iter().filter(|package| !package.is_present(shell));
    let names: BTreeSet<&str> = missing.map(|package| package.name).collect();
    if names.is_empty() {
        return Ok(());
    }
    if !can_install(shell) {
        bail!(
            "some tools are missing\n  help: run this, or its like on your system:\n    \
             sudo apt-get install {}",
            Vec::from_iter(names).join(" ")
        );
    }
    let _quiet = shell.push_env("DEBIAN_FRONTEND", "noninteractive");
    // One unreachable source fails the update, while the others may have all that is needed.
    cmd!(shell, "apt-get update -qq").ignore_status().run()?;
    let patience = "DPkg::Lock::Timeout=300";
    cmd!(shell, "apt-get install -qq -y -o {patience} --no-install-recommends {names...}").run()?;
    Ok(())
}
