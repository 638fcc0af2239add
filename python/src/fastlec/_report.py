"""The result of a check, in the designs' own names."""

from dataclasses import dataclass, field
from typing import Any, Literal

Event = dict[str, Any]
"""A step of a run, as a line of `--events` has it. The key `event` gives its kind."""


@dataclass(frozen=True)
class Output:
    """One compared bit: an output, or a point of a register such as its next state."""

    name: str
    kind: str
    status: Literal["proved", "differs", "unknown"]


@dataclass(frozen=True)
class InputValue:
    """The value of an input bus, or of a register."""

    name: str
    width: int
    value: int
    is_register: bool


@dataclass(frozen=True)
class Difference:
    """A bus that differs. Values are as the command prints them, since a bit may be x or z."""

    name: str
    kind: str
    width: int
    gold: str
    revised: str | None


@dataclass(frozen=True)
class Trace:
    """A run of several cycles that leads to a difference."""

    gold_start: list[InputValue]
    revised_start: list[InputValue]
    cycles: list[list[InputValue]]


@dataclass(frozen=True)
class Counterexample:
    """An input on which the designs differ. With a trace, it is that of the last cycle."""

    inputs: list[InputValue]
    differences: list[Difference]
    output: str
    inputs_that_matter: list[str]
    trace: Trace | None


@dataclass(frozen=True)
class Suspect:
    """A signal of the revised design to look at."""

    name: str
    file: str
    line: int | None
    explains_failures: bool


@dataclass(frozen=True)
class Report:
    """What a check found. It is true only for "equivalent", and prints as the command's text."""

    verdict: Literal["equivalent", "not_equivalent", "unknown"]
    reason: str | None
    """Why the verdict is unknown."""
    counterexample: Counterexample | None
    outputs: list[Output] = field(repr=False)
    suspects: list[Suspect] = field(repr=False)
    assumptions: list[str] = field(repr=False)
    warnings: list[str] = field(repr=False)
    seconds: float = field(repr=False)
    json: dict[str, Any] = field(repr=False)
    """All that `--json` prints."""
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "equivalent"

    def __str__(self) -> str:
        return self._text


def read_report(fields: dict[str, Any]) -> Report:
    """The report behind the last line that the program prints."""
    found = fields["counterexample"]
    return Report(
        verdict=fields["verdict"],
        reason=fields["reason"],
        counterexample=_counterexample(found) if found else None,
        outputs=[Output(**output) for output in fields["outputs"]],
        suspects=[Suspect(**suspect) for suspect in fields["suspects"]],
        assumptions=fields["assumptions"],
        warnings=fields["warnings"],
        seconds=fields["seconds"],
        json={key: value for key, value in fields.items() if key != "text"},
        _text=fields["text"].rstrip("\n"),
    )


def _counterexample(fields: dict[str, Any]) -> Counterexample:
    return Counterexample(
        inputs=_values(fields["inputs"]),
        differences=[Difference(**difference) for difference in fields["differences"]],
        output=fields["output"],
        inputs_that_matter=fields["inputs_that_matter"],
        trace=_trace(fields["trace"]) if fields["trace"] else None,
    )


def _trace(fields: dict[str, Any]) -> Trace:
    return Trace(
        gold_start=_values(fields["gold_start"]),
        revised_start=_values(fields["revised_start"]),
        cycles=[_values(cycle) for cycle in fields["cycles"]],
    )


def _values(buses: list[dict[str, Any]]) -> list[InputValue]:
    return [
        InputValue(bus["name"], bus["width"], int(bus["value"], 0), bus["is_register"])
        for bus in buses
    ]
