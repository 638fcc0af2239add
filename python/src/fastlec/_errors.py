"""The ways in which a check ends without a verdict."""


class Error(Exception):
    """A check gave no verdict."""


class InputError(Error, ValueError):
    """A design or an option is wrong. The text has the place, the cause and any advice."""

    def __init__(
        self, text: str, kind: str = "usage", file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(text)
        self.kind = kind
        """The broad cause, such as `invalid`, `unmatched`, `needs_yosys` or `io`."""
        self.file = file
        self.line = line


class CrashError(Error):
    """The prover was killed, or found a fault in its own work."""
