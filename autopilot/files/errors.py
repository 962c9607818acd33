"""The one error that a bad file gives."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from autopilot.files.text import printable

MAX_PROBLEMS_SHOWN = 100


class Problem(NamedTuple):
    line: int
    """Counted from 1."""
    cause: str


class FileError(Exception):
    """A file cannot be used. `str()` is the whole message for the user, one problem a line."""

    @classmethod
    def at(cls, path: Path, problems: Iterable[Problem]) -> "FileError":
        """Lists the problems from the top of the file down, as `file:line: cause`."""
        ordered = sorted(dict.fromkeys(problems), key=lambda problem: problem.line)
        lines = [f"{path}:{line}: {cause}" for line, cause in ordered[:MAX_PROBLEMS_SHOWN]]
        if len(ordered) > MAX_PROBLEMS_SHOWN:
            lines.append(f"{path}: and at least {len(ordered) - MAX_PROBLEMS_SHOWN} more")
        return cls("\n".join(map(printable, lines)))
