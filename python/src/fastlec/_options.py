"""The options of a check, and the command's flags that they stand for."""

import difflib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, TypedDict

StrPath = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """Each is the command's flag of that name. `None` is the same as leaving it out."""

    threads: int | None
    timeout: float | None
    memory: int | str | None
    engines: str | Sequence[str] | None
    schedule: Literal["learned", "select", "even"] | None
    model: StrPath | None
    seed: int | None
    no_sweep: bool
    all_outputs: bool
    stats: bool

    liberty: StrPath | Sequence[StrPath] | None
    top: str | Sequence[str] | None
    include: StrPath | Sequence[StrPath] | None
    define: str | Sequence[str] | Mapping[str, str | int] | None
    parameter: str | Sequence[str] | Mapping[str, str | int] | None
    yosys: StrPath | None
    black_box: str | Sequence[str] | None

    match: Literal["name", "order"] | None
    map: StrPath | None
    constant: str | Sequence[str] | Mapping[str, str | int] | None
    ignore: str | Sequence[str] | None
    reset: str | Sequence[str] | None
    combinational: bool

    cex: StrPath | Sequence[StrPath] | None
    proof: StrPath | None
    checkpoint: StrPath | None
    events: StrPath | None
    write_map: StrPath | None


_SWITCHES = {name for name, kind in Options.__annotations__.items() if kind is bool}


def flags(options: Mapping[str, object]) -> Iterator[str]:
    """The flags for `options`. The program judges the values."""
    for name, value in options.items():
        if name not in Options.__annotations__:
            alike = difflib.get_close_matches(name, Options.__annotations__, n=1)
            advice = f"; did you mean {alike[0]!r}?" if alike else ""
            raise TypeError(f"there is no option {name!r}{advice}")
        flag = "--" + name.replace("_", "-")
        if value is None:
            continue
        if name not in _SWITCHES:
            # Joined by `=`, a value that starts with a dash is still a value.
            yield from (f"{flag}={word}" for word in _words(value))
        elif not isinstance(value, bool):
            raise TypeError(f"the option {name!r} is True or False, not {value!r}")
        elif value:
            yield flag


def _words(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={_word(setting)}" for name, setting in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | os.PathLike):
        return [_word(item) for item in value]
    return [_word(value)]


def _word(value: object) -> str:
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    # Verilog has no `True`.
    return str(int(value) if isinstance(value, bool) else value)
