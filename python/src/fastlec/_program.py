"""Finding and running the `fastlec` program of this wheel.

A check is a process of its own. So its memory limit counts nothing of Python's, it can be ended
in any step, and a crash in a solver or a GPU driver does not take the interpreter with it.
"""

import functools
import importlib.metadata
import os
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ._errors import Error

_NAME = "fastlec.exe" if os.name == "nt" else "fastlec"
# The program winds down within a second. Only saving a large checkpoint takes longer.
_SECONDS_TO_WIND_DOWN = 60


@dataclass(frozen=True)
class Ending:
    """How the program ended."""

    code: int
    standard_error: str


@functools.cache
def find() -> Path:
    """The program that was installed with this module, whether or not it is on the PATH."""
    installed = importlib.metadata.files("fastlec") or []
    recorded = [Path(file.locate()) for file in installed if file.name == _NAME]
    # `pip install --target` moves the program after it has recorded the place.
    moved = Path(__file__).parent.parent / "bin" / _NAME
    for path in [moved, *recorded]:
        if path.is_file():
            return path.resolve()
    raise Error("the fastlec program is missing from this installation; install the wheel again")


def run(
    arguments: Sequence[str], variables: Mapping[str, str], on_line: Callable[[bytes], None]
) -> Ending:
    """Runs the program, and passes on each line that it prints. Any exception ends it."""
    # A file rather than a pipe, which would stall the program once it is full.
    with (
        tempfile.TemporaryFile() as messages,
        subprocess.Popen(
            [find(), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=messages,
            env={**os.environ, **variables},
        ) as process,
    ):
        try:
            for line in process.stdout or ():
                on_line(line)
            code = process.wait()
        except BaseException:
            _end(process)
            raise
        messages.seek(0)
        return Ending(code, messages.read().decode(errors="replace"))


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Asks first, so that the program saves its checkpoint and ends any Yosys that it runs."""
    try:
        process.terminate()
        process.communicate(timeout=_SECONDS_TO_WIND_DOWN)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()
