"""Prove that two circuits compute the same function, or find an input on which they differ."""

from ._check import assert_equivalent, check
from ._designs import Design, Text
from ._errors import CrashError, Error, InputError
from ._options import Options
from ._report import (
    Counterexample,
    Difference,
    Event,
    InputValue,
    Output,
    Report,
    Suspect,
    Trace,
)

__all__ = [
    "Counterexample",
    "CrashError",
    "Design",
    "Difference",
    "Error",
    "Event",
    "InputError",
    "InputValue",
    "Options",
    "Output",
    "Report",
    "Suspect",
    "Text",
    "Trace",
    "assert_equivalent",
    "check",
]
