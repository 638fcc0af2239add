//! Building the wheel, and testing it as a user gets it: installed, outside the checkout.

use std::path::{Path, PathBuf};

use anyhow::Context;
use xshell::{Cmd, Shell, cmd};

use crate::packages::Package;

/// The virtual environment that holds what `python/tools.txt` lists.
const TOOLS: &str = "target/python";
const PIP_INSTALL: [&str; 5] = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];

/// Debian keeps the making of virtual environments in a package of its own.
pub fn packages(shell: &Shell) -> Vec<Package<'static>> {
    let probe = cmd!(shell, "python3 -c 'import ensurepip'").quiet().ignore_stderr();
    if probe.run().is_ok() { vec![] } else { vec![Package::debian("python3-venv")] }
}

fn tool(shell: &Shell, name: &str) -> PathBuf {
    shell.current_dir().join(TOOLS).join("bin").join(name)
}

/// Installs the tools, unless those of the present list are there.
pub fn install(shell: &Shell) -> anyhow::Result<()> {
    let (list, installed) = ("python/tools.txt", format!("{TOOLS}/tools.txt"));
    if shell.read_file(&installed).ok() != Some(shell.read_file(list)?) {
        cmd!(shell, "python3 -m venv --clear {TOOLS}").run()?;
        let python = tool(shell, "python");
        cmd!(shell, "{python} {PIP_INSTALL...} --no-compile --requirement {list}").run()?;
        shell.copy_file(list, installed)?;
    }
    Ok(())
}

pub fn lint(shell: &Shell) -> anyhow::Result<()> {
    let [ruff, mypy] = ["ruff", "mypy"].map(|name| tool(shell, name));
    let _inside = shell.push_dir("python");
    let driver = "../native/src/commands/bench/kepler.py";
    cmd!(shell, "{ruff} format --check --no-cache --config pyproject.toml . {driver}").run()?;
    cmd!(shell, "{ruff} check --no-cache --config pyproject.toml . {driver}").run()?;
    cmd!(shell, "{mypy} --cache-dir ../{TOOLS}/mypy {driver}").run()?;
    Ok(cmd!(shell, "{mypy} --cache-dir ../{TOOLS}/mypy").run()?)
}

/// The command that builds the wheel, to which the caller adds a profile.
pub fn maturin(shell: &Shell) -> Cmd<'_> {
    shell.cmd(tool(shell, "maturin")).arg("build")
}

/// Builds a wheel with `maturin`, installs it in a new virtual environment, and runs the tests there.
pub fn test_wheel(shell: &Shell, maturin: Cmd<'_>) -> anyhow::Result<()> {
    let scratch = shell.create_temp_dir()?;
    let (wheels, environment) = (scratch.path().join("wheels"), scratch.path().join("venv"));
    {
        let _inside = shell.push_dir("python");
        maturin.arg("--out").arg(&wheels).run()?;
    }
    let wheel = shell.read_dir(wheels)?.pop().context("maturin made no wheel")?;
    let (tools, python) = (tool(shell, "python"), environment.join("bin/python"));
    cmd!(shell, "{tools} -m venv {environment}").run()?;
    cmd!(shell, "{python} {PIP_INSTALL...} {wheel}[rtl]").run()?;
    // Only now does it see pytest and LibreLane, so they cannot stand in for a missing dependency.
    let borrowed = site_packages(shell, &tools)?;
    shell.write_file(Path::new(&site_packages(shell, &python)?).join("tools.pth"), borrowed)?;
    let tests = shell.current_dir().join("python/tests");
    let _outside = shell.push_dir(scratch.path());
    Ok(cmd!(shell, "{python} -m pytest -p no:cacheprovider {tests}").run()?)
}

fn site_packages(shell: &Shell, python: &Path) -> xshell::Result<String> {
    let script = "import sysconfig; print(sysconfig.get_path('purelib'))";
    cmd!(shell, "{python} -c {script}").quiet().read()
}
