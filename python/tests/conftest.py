"""The tests run against an installed wheel: `cargo xtask test python` builds and installs it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PROGRAM = Path(sys.executable).parent / "fastlec"


@pytest.fixture(autouse=True)
def _bare_machine(tmp_path, monkeypatch):
    """Each test works in a folder of sample designs, with no Rust and no Yosys on the PATH."""
    shutil.copytree(HERE.parent.parent / "examples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(HERE / "designs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))


@pytest.fixture
def command():
    """Runs the wheel's `fastlec` command."""
    return lambda *arguments: subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)


@pytest.fixture
def endless(command):
    """The arguments of a check that does not end by itself."""
    assert command("gen", "multiplier", "24", "-o", "hard.aig").returncode == 0
    return {"gold": "hard.aig", "engines": "sat", "threads": 1}
