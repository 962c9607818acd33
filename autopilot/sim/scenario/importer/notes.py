"""What had to be estimated or left out."""

from collections import Counter
from collections.abc import Callable

from autopilot.files.text import printable

_MOST_NAMED = 6
Remark = Callable[[str], None]
"""Makes a note about one part."""


class Notes:
    """Each remark is made once, with the parts that it is about."""

    def __init__(self) -> None:
        self._remarks: dict[str, Counter[str]] = {}

    def add(self, remark: str, about: str = "") -> None:
        self._remarks.setdefault(remark, Counter()).update([about] if about else [])

    def lines(self) -> list[str]:
        lines = []
        for remark, parts in self._remarks.items():
            names = [name if n == 1 else f"{n} x {name}" for name, n in parts.items()]
            if len(names) > _MOST_NAMED:
                names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED} more"]
            lines.append(printable(f"{remark}: {', '.join(names)}." if names else f"{remark}."))
        return lines
