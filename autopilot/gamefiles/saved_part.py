"""A part as a craft or a save has it: which it is, where, and joined to what."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from autopilot.files.text import quote
from autopilot.gamefiles.config_node import Node
from autopilot.vectors import ZERO, Quaternion, Vector

UNTURNED: Quaternion = (0.0, 0.0, 0.0, 1.0)


class Joint(NamedTuple):
    other: SavedPart
    direction: Vector = ZERO
    """Of the node, in its own part's axes. Older files and saves do not give it."""


@dataclass(eq=False)
class SavedPart:
    name: str
    node: Node
    position: Vector = ZERO
    rotation: Quaternion = UNTURNED
    parent: SavedPart | None = field(default=None, repr=False)
    joints: dict[str, Joint] = field(default_factory=dict, repr=False)
    """The occupied stack nodes, by id."""
    host: SavedPart | None = field(default=None, repr=False)
    """The part on whose surface it sits."""
    target: SavedPart | None = field(default=None, repr=False)
    """Where a fuel line or a strut leads."""


def link_targets(parts: Sequence[SavedPart], by_id: Mapping[str, SavedPart]) -> None:
    for part in parts:
        # Before version 0.90 the target was one of several fields in `cData`.
        fields = (each.partition(":") for each in part.node.text("cData").split(";"))
        old = next((value for key, _, value in fields if key.strip() == "tgt"), "")
        target = part.node.node("PARTDATA").text("tgt", old).rpartition("_")[2].strip()
        part.target = None if target in ("", "0") else by_id.get(target)


def from_the_root(parts: Sequence[SavedPart]) -> list[SavedPart]:
    """Each after its parent, and otherwise in the file's order. Raises FileError if no tree."""
    children: dict[SavedPart | None, list[SavedPart]] = defaultdict(list)
    for part in parts:
        children[part.parent].append(part)
    ordered, waiting = [], children[None][:1]
    while waiting:
        ordered.append(part := waiting.pop())
        waiting += reversed(children[part])
    reached = set(ordered)
    if loose := next((part for part in parts if part not in reached), None):
        raise loose.node.error(f"the part {quote(loose.name)} is not joined to the rest")
    return ordered
