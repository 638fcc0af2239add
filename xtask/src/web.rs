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

/// Runs a script of `www/package.json`, first installing its tools if the lock file is newer.
pub fn script(shell: &Shell, name: &str) -> anyhow::Result<()> {
    packages::require(shell, &[NODE, NPM])?;
    let npm = which::which("npm")?;
    let _inside = shell.push_dir("www");
    let modified = |path| shell.current_dir().join(path).metadata().and_then(|f| f.modified()).ok();
    if modified("node_modules/.package-lock.json") < modified("package-lock.json") {
        cmd!(shell, "{npm} ci").run()?;
    }
    Ok(cmd!(shell, "{npm} run {name}").run()?)
}
