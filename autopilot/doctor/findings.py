"""What a check finds, and the report: text that is fit to paste in public."""

import contextlib
import getpass
import os
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from autopilot.files.console import spelt_out
from autopilot.files.text import printable

Level = Literal["ok", "warning", "problem"]


class Finding(NamedTuple):
    check: str
    level: Level
    text: str
    remedy: str = ""
    value: object = None
    """The figures behind the text, for programs."""

    def lines(self) -> str:
        line = f"{self.level:<8} {self.check:<16} {shareable(self.text)}"
        # Never wrapped, since a remedy may hold a command to copy.
        remedy = textwrap.indent(f"-> {shareable(self.remedy)}", " " * 26)
        return f"{line}\n{remedy}" if self.remedy else line

    def as_json(self) -> dict[str, object]:
        return self._replace(text=shareable(self.text), remedy=shareable(self.remedy))._asdict()


def worst(findings: Iterable[Finding]) -> Level:
    levels = {finding.level for finding in findings}
    return "problem" if "problem" in levels else "warning" if "warning" in levels else "ok"


def verdict(findings: Sequence[Finding]) -> str:
    levels = [finding.level for finding in findings]
    counts = [counted(levels.count(bad), bad) for bad in ("problem", "warning") if bad in levels]
    return f"{', '.join(counts)}." if counts else "All is well."


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def shareable(text: str) -> str:
    """ASCII, with the shell's variables for the home folder and the user, so commands still run."""
    home, user = ("%USERPROFILE%", "%USERNAME%") if os.name == "nt" else ("$HOME", "$USER")
    folder = os.path.expanduser("~").rstrip("/\\")
    if folder:
        text = re.sub(rf"{re.escape(folder)}(?![\w.-])", home, text, flags=re.IGNORECASE)
    with contextlib.suppress(OSError, KeyError, ImportError):  # an account may have no name
        name = re.escape(getpass.getuser())
        text = re.sub(rf"(?<=[/\\]){name}(?=[/\\])", user, text, flags=re.IGNORECASE)
    return spelt_out(printable(text))
