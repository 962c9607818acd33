"""Making a file for the user, never over one that exists."""

import contextlib
import os
from pathlib import Path

from autopilot.files.errors import FileError
from autopilot.files.text import printable

_ADVICE = "name another with --output"


def check_free(path: Path) -> None:
    """Before the work of making it."""
    if os.path.lexists(path):
        raise FileError(printable(f"{path}: already exists; {_ADVICE}"))


def write_new(path: Path, data: bytes, advice: str = _ADVICE) -> None:
    """Raises FileError, which gives `advice` if the name is taken."""
    made = False
    try:
        with path.open("xb") as file:
            made = True
            file.write(data)
    except FileExistsError:
        raise FileError(printable(f"{path}: already exists; {advice}")) from None
    except OSError as error:
        if made:  # half a file would stand in the way of the next try
            with contextlib.suppress(OSError):
                path.unlink()
        raise FileError(printable(f"{path}: cannot be written: {error.strerror}")) from None
