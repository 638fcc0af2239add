"""Running a check, and asserting its outcome."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _program
from ._designs import Design, Stage
from ._errors import CrashError, Error, InputError
from ._options import Options, flags
from ._report import Event, Report, read_report

if TYPE_CHECKING:
    from typing_extensions import Unpack

_EXIT_CODES = {"equivalent": 0, "not_equivalent": 1, "unknown": 3}
_BAD_INPUT = 2


def check(
    gold: Design,
    revised: Design | None = None,
    *,
    on_event: Callable[[Event], object] | None = None,
    **options: Unpack[Options],
) -> Report:
    """Compares two designs, or checks that every output of a lone miter is always 0.

    `on_event` gets each step of the run as it happens, on the calling thread. Other threads run
    meanwhile. Ctrl-C, or an exception from `on_event`, ends the check and is raised here.

    Raises `InputError` for a design or an option that is wrong. A check that runs out of time or
    memory is no error: its verdict is "unknown".
    """
    wanted = "report" if on_event is None else "events"
    arguments = ["--json", f"--for-python={wanted}", *flags(options), "--"]
    last: dict[str, Any] = {}

    def on_line(line: bytes) -> None:
        # A program that is killed may leave half a line, and a GPU driver may print its own.
        if not (line.startswith(b'{"') and line.endswith(b"\n")):
            return
        fields = json.loads(line)
        if "event" not in fields:
            last.update(fields)
        elif on_event is not None:
            on_event(fields)

    with tempfile.TemporaryDirectory(prefix="fastlec-") as folder:
        stage = Stage(Path(folder))
        arguments.append(stage.add(gold, "gold"))
        if revised is not None:
            arguments.append(stage.add(revised, "revised"))
        ending = _program.run(arguments, stage.variables, on_line)

    last = _with_strings(last, stage.without_folders)
    if _EXIT_CODES.get(last.get("verdict", "")) == ending.code:
        return read_report(last)
    raise _failure(ending.code, stage.without_folders(ending.standard_error), last.get("error", {}))


def assert_equivalent(
    gold: Design,
    revised: Design | None = None,
    *,
    on_event: Callable[[Event], object] | None = None,
    **options: Unpack[Options],
) -> Report:
    """Like `check`, but anything short of a proof raises `AssertionError` with the report."""
    # With this, pytest shows the failure at the caller's line.
    __tracebackhide__ = True
    report = check(gold, revised, on_event=on_event, **options)
    if report:
        return report
    headline = f"no proof: {report.reason}" if report.reason else "the designs differ"
    # The letters that start the lines, and the verdict on the last, are there for programs.
    details = [line[2:] for line in str(report).splitlines()[:-1] if line[2:] != report.reason]
    details += [f"warning: {warning}" for warning in report.warnings]
    raise AssertionError("\n  ".join([headline, *details]))


def _failure(code: int, messages: str, error: dict[str, Any]) -> Error:
    if code != _BAD_INPUT or error.get("kind") == "internal":
        return CrashError(f"the prover ended with status {code}\n{messages}".rstrip())
    # Warnings may stand before the error, and the command's usage after it.
    text = ("\n" + messages).rpartition("\nerror: ")[2].partition("\n\n")[0].rstrip()
    return InputError(text, error.get("kind", "usage"), error.get("file"), error.get("line"))


def _with_strings(value: Any, change: Callable[[str], str]) -> Any:
    """A JSON value with `change` applied to each string in it."""
    if isinstance(value, dict):
        return {key: _with_strings(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_strings(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
