"""An `.sfs` file, and the vessel that was being flown. Its parts are in its root's axes."""

from typing import NamedTuple

from autopilot.files.text import quote
from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.install import part_name
from autopilot.gamefiles.saved_part import Joint, SavedPart, from_the_root, link_targets

_NOT_FLOWN = {"EVA": "a kerbal", "Flag": "a flag", "SpaceObject": "an asteroid or a comet"}
_ADVICE = "fly the vessel, make a quicksave (F5), and use quicksave.sfs"


class Save(NamedTuple):
    game: Node
    flight: Node
    vessel: Node
    """The active one."""


def open_save(file: Node) -> Save:
    game = file.node("GAME")
    if not game.nodes("FLIGHTSTATE"):
        raise game.error("this is not a saved game: it has no GAME with a FLIGHTSTATE")
    flight = game.node("FLIGHTSTATE")
    vessels, active = flight.nodes("VESSEL"), int(flight.number("activeVessel", -1))
    if not 0 <= active < len(vessels):
        raise flight.error(f"this save has no active vessel; {_ADVICE}", "activeVessel")
    if what := _NOT_FLOWN.get(vessels[active].text("type")):
        raise vessels[active].error(f"the active vessel is {what}; {_ADVICE}", "type")
    return Save(game, flight, vessels[active])


def vessel_parts(vessel: Node) -> list[SavedPart]:
    """The root comes first. Raises FileError."""
    parts = []
    for node in vessel.nodes("PART"):
        if not (name := part_name(node.text("name"))):
            raise node.error("this PART has no 'name'")
        place = node.vector("position", None), node.rotation("rotation")
        parts.append(SavedPart(name, node, *place))
    if not parts:
        raise vessel.error("the active vessel has no PART")
    by_index = {str(index): part for index, part in enumerate(parts)}
    root = by_index.get(vessel.text("root"), parts[0])
    for part in parts:
        node = part.node
        if part is not root:
            if (parent := node.text("parent")) not in by_index:
                raise node.error(f"there is no part number {quote(parent)}", "parent")
            part.parent = by_index[parent]
        for text in node.texts("attN"):
            if other := by_index.get(_index(text)):
                part.joints[text.partition(",")[0].strip()] = Joint(other)
        part.host = by_index.get(_index(node.text("srfN")))
    _link_lines(parts)
    return from_the_root(parts)


def _index(text: str) -> str:
    return text.partition(",")[2].partition(",")[0].strip()


def _link_lines(parts: list[SavedPart]) -> None:
    """Ids come from the editor, so two docked copies of a craft share them."""
    launches: dict[str, list[SavedPart]] = {}
    for part in parts:
        launches.setdefault(part.node.text("mid"), []).append(part)
    for launch in launches.values():
        link_targets(launch, {part.node.text("cid"): part for part in launch})
