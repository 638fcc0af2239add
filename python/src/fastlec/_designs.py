"""Turning the designs that a caller gives into files that the program can read."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ._options import StrPath

_LIST_ENDINGS = (".f", ".flist", ".vc")


@dataclass(frozen=True)
class Text:
    """A design in memory. `name` stands for it in messages, and `.sv` marks SystemVerilog."""

    content: str | bytes
    name: str = "design"


Source = StrPath | bytes | Text
Design = Source | Sequence[Source]
"""A path, or text, or a list of those for a Verilog design of several files.

A `str` is text if it has a line break or ends with `endmodule`, and otherwise a path.
"""


class Stage:
    """A temporary folder, and the environment, through which designs reach the program."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._text_folders: list[Path] = []
        self.variables: dict[str, str] = {}

    def add(self, design: Design, side: str) -> str:
        """The one path that names `design`."""
        if not isinstance(design, Sequence) or isinstance(design, str | bytes):
            return self._path_of(design, side)
        paths = [self._path_of(one, f"{side}[{index}]") for index, one in enumerate(design)]
        if len(paths) == 1:
            return paths[0]
        return self._write(Text("".join(map(self._entry, paths)), f"{side}.f"))

    def without_folders(self, message: str) -> str:
        """The message with each text called by its name alone."""
        for folder in self._text_folders:
            message = message.replace(f"{folder}{os.sep}", "")
        return message

    def _path_of(self, source: object, name: str) -> str:
        if isinstance(source, Text):
            return self._write(source)
        if isinstance(source, bytes) or (isinstance(source, str) and _is_text(source)):
            return self._write(Text(source, name))
        if not isinstance(source, str | os.PathLike):
            raise TypeError(f"the {name} design is no path, text or list, but {source!r}")
        path = os.fspath(source)
        # The program would take `-` for its standard input.
        return f".{os.sep}-" if path == "-" else path

    def _write(self, text: Text) -> str:
        if Path(text.name).name != text.name or text.name in ("", ".."):
            raise ValueError(f"the name of a text must be a plain file name, not {text.name!r}")
        # A folder for each, since two texts may have one name.
        folder = self._folder / str(len(self._text_folders))
        folder.mkdir()
        self._text_folders.append(folder)
        path = folder / text.name
        path.write_bytes(text.content.encode() if isinstance(text.content, str) else text.content)
        return str(path)

    def _entry(self, path: str) -> str:
        """A line of a file list. A list cannot quote every path, but a variable can hold any."""
        variable = f"FASTLEC_SOURCE_{len(self.variables)}"
        self.variables[variable] = str(Path(path).absolute())
        option = "-f " if path.lower().endswith(_LIST_ENDINGS) else ""
        return f"{option}${variable}\n"


def _is_text(source: str) -> bool:
    return "\n" in source or source.rstrip().endswith("endmodule")
