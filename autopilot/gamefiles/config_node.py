"""The game's ConfigNode format: `key = value` lines, and named nodes in braces.

Only the braces are read at once. A node's values are read when they are asked for, because a save
or a mod cache can hold a million nodes of which a craft needs a few hundred.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from autopilot.files.errors import FileError, Problem
from autopilot.files.parsing.encoding import decode
from autopilot.files.text import printable, quote
from autopilot.vectors import ZERO, Quaternion, Vector

MAX_BYTES = 200_000_000
MAX_DEPTH = 100
MAX_NODES = 3_000_000
_LARGEST = 1e15  # beyond the farthest orbit; it keeps products of a few numbers finite
_COMMENT = re.compile(r"//[^\n]*")
_BRACE = re.compile(r"[{}]")
_SEPARATOR = re.compile(r"[\s,|]+")
_TRANSLATION = re.compile(r"(#[\w.-]{1,100})[ \t]*=[ \t]*([^#\s][^\n]{0,200})")


class Source:
    def __init__(self, path: Path, text: str) -> None:
        self.path, self._whole = path, text
        self.text = _COMMENT.sub("", text)

    @cached_property
    def translations(self) -> dict[str, str]:
        """By tag. A dictionary lists them, and the stock files repeat theirs in comments."""
        return dict(_TRANSLATION.findall(self._whole))

    def error(self, offset: int, cause: str) -> FileError:
        return FileError.at(self.path, [Problem(self.text.count("\n", 0, offset) + 1, cause)])


class Node:
    """A value that is not what it should be raises FileError, with its line."""

    __slots__ = ("_end", "_start", "_values", "children", "name", "source")

    def __init__(self, source: Source, name: str, start: int) -> None:
        self.source, self.name = source, name
        self.children: list[Node] = []
        self._start, self._end = start, len(source.text)
        self._values: dict[str, list[tuple[str, int]]] | None = None

    def nodes(self, name: str) -> list[Node]:
        return [child for child in self.children if child.name == name]

    def node(self, name: str) -> Node:
        """The first of that name, or else an empty one."""
        return next(iter(self.nodes(name)), None) or self.emptied()

    def emptied(self) -> Node:
        empty = Node(self.source, self.name, self._start)
        empty._values = {}
        return empty

    def over(self, defaults: Node) -> Node:
        """One node with the values of both, where this one's come first."""
        return _Overlay(self, defaults)

    def keys(self) -> list[str]:
        return list(self._read())

    def texts(self, key: str) -> list[str]:
        return [text for text, _ in self._read().get(key, ())]

    def text(self, key: str, default: str = "") -> str:
        return next(iter(self.texts(key)), "") or default

    def flag(self, key: str, default: bool = False) -> bool:
        return {"true": True, "false": False}.get(self.text(key).lower(), default)

    def number(self, key: str, default: float | None = None) -> float:
        """With no default, the key must be there."""
        if default is not None and not self.text(key):
            return default
        return self._exactly(key, 1)[0]

    def vector(self, key: str, default: Vector | None = ZERO) -> Vector:
        if default is not None and not self.text(key):
            return default
        x, y, z = self._exactly(key, 3)
        return x, y, z

    def rotation(self, key: str) -> Quaternion:
        x, y, z, w = self._exactly(key, 4)
        if (length := math.hypot(x, y, z, w)) < 1e-6:
            return 0.0, 0.0, 0.0, 1.0  # as the game's engine takes it
        return x / length, y / length, z / length, w / length

    def numbers_in(self, key: str, text: str, least: int = 0) -> list[float]:
        """`text` is one of the key's values, or a piece of one."""
        numbers = []
        for word in filter(None, _SEPARATOR.split(text)):
            try:
                number = float(word)
            except ValueError:
                number = math.nan
            if not abs(number) <= _LARGEST:
                raise self.error(f"'{key}' needs a number, not {quote(word)}", key, text)
            numbers.append(number)
        if len(numbers) < least:
            raise self.error(f"'{key}' needs {least} numbers, not {quote(text)}", key, text)
        return numbers

    def error(self, cause: str, key: str = "", text: str = "") -> FileError:
        """At the key's value that holds `text`, or else at the node."""
        offsets = (offset for value, offset in self._read().get(key, ()) if text in value)
        return self.source.error(next(offsets, self._start), cause)

    def _exactly(self, key: str, count: int) -> list[float]:
        if not (text := self.text(key)):
            raise self.error(f"this {self.name or 'file'} has no '{key}'", key)
        numbers = self.numbers_in(key, text)
        if len(numbers) != count:
            wanted = "one number" if count == 1 else f"{count} numbers"
            raise self.error(f"'{key}' needs {wanted}, not {quote(text)}", key)
        return numbers

    def _read(self) -> dict[str, list[tuple[str, int]]]:
        if self._values is None:
            self._values = {}
            for offset, line in self._own_lines():
                key, equals, value = line.partition("=")
                if equals:
                    self._values.setdefault(key.strip(), []).append((value.strip(), offset))
        return self._values

    def _own_lines(self) -> Iterator[tuple[int, str]]:
        starts = [self._start, *(child._end + 1 for child in self.children)]
        ends = [*(child._start - 1 for child in self.children), self._end]
        for offset, end in zip(starts, ends, strict=True):
            for line in self.source.text[offset:end].split("\n"):
                yield offset, line
                offset += len(line) + 1


class _Overlay(Node):
    __slots__ = ("_layers",)

    def __init__(self, upper: Node, lower: Node) -> None:
        super().__init__(upper.source, upper.name, upper._start)
        self._layers = upper, lower
        self._values = lower._read() | upper._read()
        self.children = upper.children + lower.children

    def error(self, cause: str, key: str = "", text: str = "") -> FileError:
        upper, lower = self._layers
        return (upper if upper.texts(key) else lower).error(cause, key, text)


def read_text(path: Path) -> str:
    try:
        if os.path.getsize(path) <= MAX_BYTES:
            with path.open("rb") as file:
                if len(data := file.read(MAX_BYTES + 1)) <= MAX_BYTES:  # a pipe has no size
                    return decode(data).text
        cause = f"is larger than the limit of {MAX_BYTES // 10**6} MB"
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
    raise FileError(printable(f"{path}: {cause}"))


def parse(path: Path, text: str, forgiving: bool = False) -> Node:
    """The game forgives unpaired braces, and mods rely on that. In a craft they are damage."""
    source = Source(path, text)
    text, after = source.text, 0
    if text.count("{") > MAX_NODES or text.count("}") > MAX_NODES:
        raise FileError(printable(f"{path}: has more than the limit of {MAX_NODES:,} nodes"))
    opened = [Node(source, "", 0)]
    for brace in _BRACE.finditer(text):
        at = brace.start()
        if text[at] == "{":
            if len(opened) > MAX_DEPTH:
                raise source.error(at, f"nodes are nested deeper than the limit of {MAX_DEPTH}")
            node = Node(source, text[after:at].rstrip().rpartition("\n")[2].strip(), at + 1)
            opened[-1].children.append(node)
            opened.append(node)
        elif len(opened) > 1:
            opened.pop()._end = at
        elif not forgiving:
            raise source.error(at, "this '}' closes nothing")
        after = at + 1
    if len(opened) > 1 and not forgiving:
        cause = f"{quote(opened[-1].name)} is never closed; the file is cut short or lacks a '}}'"
        raise opened[-1].error(cause)
    return opened[0]
