"""From YAML text to a tree that remembers its lines.

Scalars stay text, so that the field decides what they mean: YAML itself would read `045` as 37
and `1:30` as 90 wherever they stood. The tree is composed from the parser's events, so nothing
is ever constructed, and a limit stops the work as soon as it is passed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import yaml

from autopilot.files.errors import Problem
from autopilot.files.text import fold, quote
from autopilot.files.units import comma_in_number

MAX_DEPTH = 32
MAX_VALUES = 20_000
"""Keys count too, long text once per 100 characters, and an alias as all that it stands for."""
MAX_SCALAR_LENGTH = 10_000
BLANK = "UNREADABLE ENTRY"
"""Stands in for what has been refused already. No field but free text accepts it."""

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")
}
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
# JSON writes characters such as emoji as two escapes, which YAML does not join.
_SURROGATE_PAIR = re.compile(r"\\u([dD][89abAB][0-9a-fA-F]{2})\\u([dD][c-fC-F][0-9a-fA-F]{2})")
# YAML allows a tab on a line with nothing else to read, but the parser does not.
_IDLE_TABS = re.compile(r"^ *\t[ \t]*(?=#|$)", re.MULTILINE)


class UnreadableError(Exception):
    """The text is too broken, or too large, to give a tree."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


@dataclass(frozen=True)
class Node:
    line: int
    """For a value in a mapping, the line of its key."""
    content: "str | list[Node] | dict[str, Node] | None"
    size: int = 1
    height: int = 0

    def plain(self) -> object:
        if isinstance(self.content, list):
            return [item.plain() for item in self.content]
        if isinstance(self.content, dict):
            return {key: item.plain() for key, item in self.content.items()}
        return self.content


def compose(text: str, most_values: int = MAX_VALUES) -> tuple[Node, list[Problem]]:
    """The tree, and the problems that did not prevent it from being built.

    Raises UnreadableError, or the parser's own error for bad syntax.
    """
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        cause = f"control character {quote(control[0])}; save the file as plain text"
        raise UnreadableError(Problem(line, cause))
    text = _SURROGATE_PAIR.sub(
        lambda pair: bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be"), text
    )
    composer = _Composer(yaml.parse(_IDLE_TABS.sub("", text), Loader=_LOADER), most_values)
    return composer.document(), composer.problems


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


class _Composer:
    def __init__(self, events: Iterator[yaml.Event], most_values: int) -> None:
        self.problems: list[Problem] = []
        self._events = events
        self._anchors: dict[str | None, Node] = {}
        self._values, self._most = 0, most_values

    def document(self) -> Node:
        root = Node(1, None)
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, depth=0)
                if root.content is None:
                    root = node
                elif node.content is not None:
                    cause = "a second document begins here; remove the '---' above it"
                    raise UnreadableError(Problem(node.line, cause))
        return root

    def _node(self, event: yaml.NodeEvent, depth: int) -> Node:
        line, before = _line(event), self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                cause = f"the alias *{event.anchor} names no anchor that is complete above it"
                raise UnreadableError(Problem(line, cause))
            node = self._anchors[event.anchor]
            self._count(line, node.size, depth + node.height)
            return replace(node, line=line)

        self._count(line, 1, depth)
        if (tag := getattr(event, "tag", None)) not in _PLAIN_TAGS:
            cause = f"the tag {quote(tag)} is not allowed; put text that starts with ! in quotes"
            raise UnreadableError(Problem(line, cause))
        if isinstance(event, yaml.ScalarEvent):
            if len(event.value) > MAX_SCALAR_LENGTH:
                cause = f"a value is longer than the limit of {MAX_SCALAR_LENGTH} characters"
                raise UnreadableError(Problem(line, cause))
            self._count(line, len(event.value) // 100, depth)
            null = not event.style and event.value in _NULLS
            node = Node(line, None if null else event.value, self._values - before)
        else:
            items = self._items(depth + 1)
            content = self._pair_up(items) if isinstance(event, yaml.MappingStartEvent) else items
            height = 1 + max((item.height for item in items), default=0)
            node = Node(line, content, self._values - before, height)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _count(self, line: int, values: int, depth: int) -> None:
        self._values += values
        if self._values > self._most:
            cause = f"more than the limit of {self._most} keys and values, with aliases written out"
            raise UnreadableError(Problem(line, cause))
        if depth > MAX_DEPTH:
            raise UnreadableError(Problem(line, f"nested past the limit of {MAX_DEPTH} levels"))

    def _items(self, depth: int) -> list[Node]:
        items = []
        while isinstance(event := next(self._events), yaml.NodeEvent):
            items.append(self._node(event, depth))
        return items

    def _pair_up(self, items: list[Node]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        first_lines: dict[str, int] = {}
        above: Node | None = None
        for key, value in zip(items[::2], items[1::2], strict=True):
            word = key.content
            if not isinstance(word, str):
                cause = f"a key must be a word, not {quote(key.plain())}"
                self.problems.append(Problem(key.line, cause))
            elif above and (number := _split_number(above, key, value)):
                self.problems.append(Problem(key.line, comma_in_number(number)))
                if entries:  # its first half alone could be taken for a value out of range
                    entries[next(reversed(entries))] = Node(key.line, BLANK)
                continue  # 1,000,000 has another piece to come, which gives the same problem
            elif word == "<<":
                merged = self._merge(value) | merged
            elif fold(word) in first_lines:
                cause = f"{quote(word)} is repeated from line {first_lines[fold(word)]}"
                self.problems.append(Problem(key.line, cause))
            else:
                first_lines[fold(word)] = key.line
                entries[word] = replace(value, line=key.line)
            above = value
        return {key: item for key, item in merged.items() if fold(key) not in first_lines} | entries

    def _merge(self, value: Node) -> dict[str, Node]:
        """What YAML's `<<: *anchor` brings in; the earlier of several anchors wins."""
        merged: dict[str, Node] = {}
        for source in value.content if isinstance(value.content, list) else [value]:
            if isinstance(source.content, dict):
                merged = source.content | merged
            else:
                self.problems.append(Problem(source.line, "'<<' needs an alias of keys and values"))
        return merged


def _split_number(above: Node, key: Node, value: Node) -> str | None:
    """Between braces, YAML reads `{altitude: 80,000}` as 80 and a key `000` with no value."""
    joined = f"{above.content},{key.content}"
    split = value.content is None and above.line == key.line and re.search(r"\d,\d", joined)
    return joined if split and isinstance(above.content, str) else None
