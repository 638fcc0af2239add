//! Running the npm scripts of `www`, which holds the tools for all the TypeScript.

use xshell::{Shell, cmd};

use crate::packages::{self, Package};

pub const NODE: Package = Package::providing("nodejs", &["node"]);
pub const NPM: Package = Package::providing("npm", &["npm"]);

/// Bundles the package and the page around the modules in `web/generated`.
pub fn bundle(shell: &Shell) -> anyhow::Result<()> {
    anyhow::ensure!(
        shell.path_exists("web/generated/threads"),
        "there is no WebAssembly yet\n  help: run `cargo xtask web`"
    );
    script(shell, "build")
}

/// Installs the tools of `www/package.json`, unless they are newer than the lock file.
pub fn install(shell: &Shell) -> anyhow::Result<()> {
    packages::require(shell, &[NODE, NPM])?;
    let www = shell.current_dir().join("www");
    let modified = |path| www.join(path).metadata().and_then(|file| file.modified()).ok();
    if modified("node_modules/.package-lock.json") < modified("package-lock.json") {
        npm(shell, &["ci", "--ignore-scripts", "--no-audit", "--no-fund"])?;
    }
    Ok(())
}

/// Runs a script of `www/package.json`.
pub fn script(shell: &Shell, name: &str) -> anyhow::Result<()> {
    install(shell)?;
    npm(shell, &["run", name])
}

fn npm(shell: &Shell, arguments: &[&str]) -> anyhow::Result<()> {
    let (npm, _inside) = (which::which("npm")?, shell.push_dir("www"));
    Ok(cmd!(shell, "{npm} {arguments...}").run()?)
}
