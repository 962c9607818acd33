"""The vessel as the simulator must have it: a tree of upright cylinders under a command part."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from autopilot.capture.notes import Notes
from autopilot.capture.reading import LivePart
from autopilot.vectors import Vector, subtract

# A real stack sags and sways, and the simulator takes each column of parts for a stack.
_IN_LINE = 0.08
_THIN = 0.1
_USUAL_DENSITY = 500.0
_MOST_OVERSIZE = 12.0
"""How many times larger than its mass suggests a part can be; an empty long tank is 4."""
_STAGED = {"engine", "decoupler", "clamp", "fairing", "parachute"}


@dataclass(eq=False)
class Placed:
    part: LivePart
    centre: Vector
    length: float
    diameter: float
    parent: "Placed | None" = field(default=None, repr=False)
    stays: bool = False
    """A decoupler that stays aboard, and drops all that hangs from it."""
    is_plate: bool = False


def lay_out(parts: Sequence[LivePart], notes: Notes) -> list[Placed]:
    """Each part comes after its parent, and the first is the command part."""
    root = _command_part(parts, notes)
    neighbours: dict[LivePart, list[LivePart]] = defaultdict(list)
    for part in dict.fromkeys([*parts, root]):
        if part.parent is not None:
            neighbours[part].append(part.parent)
            neighbours[part.parent].append(part)
    placed: dict[LivePart, Placed] = {}
    waiting: list[tuple[LivePart, Placed | None]] = [(root, None)]
    while waiting:
        part, parent = waiting.pop()
        placed[part] = new = _place(part, parent, notes)
        # Lowest last, so that the list reads from the nose down.
        onward = sorted(neighbours[part], key=lambda other: other.centre[1])
        waiting += [(other, new) for other in onward if other not in placed]
    tree = list(placed.values())
    for each in tree:
        if "decoupler" in each.part.roles and each.part.stage >= 0 and not each.part.spent:
            _settle_decoupler(each, tree)
    return tree


def _command_part(parts: Sequence[LivePart], notes: Notes) -> LivePart:
    commands = [p for p in parts if "command" in p.roles and not p.roles & _STAGED]
    if commands:
        return min(commands, key=lambda part: (part.drop_stage, "controlling" not in part.roles))
    notes.add("No pod or probe core was found, so a 1 kg core is added; the game needs a real one")
    root = next(part for part in parts if part.parent is None)
    return LivePart("Added core", "Added core", 1.0, root.centre, parent=root, roles={"command"})


def _place(part: LivePart, parent: Placed | None, notes: Notes) -> Placed:
    x, y, z = part.centre
    mass = part.dry_mass + sum(part.masses.values())
    length = diameter = max(_THIN, (mass / _USUAL_DENSITY) ** (1 / 3))
    size = subtract(part.box[1], part.box[0]) if part.box else (math.nan,) * 3
    if part.roles & {"duct", "clamp"} or part.name == "strutConnector":
        length = diameter = _THIN  # their boxes span the gap that they bridge
    elif part.box and all(0 < side < _MOST_OVERSIZE * max(length, 0.3) for side in size):
        y = (part.box[0][1] + part.box[1][1]) / 2
        length, diameter = max(0.01, size[1]), max(0.01, math.sqrt(size[0] * size[2]))
    elif part.name != "Added core":
        notes.add("The game gave no believable size, so it is estimated from the mass", part.title)
    if parent and math.hypot(x - parent.centre[0], z - parent.centre[2]) < _IN_LINE:
        x, z = parent.centre[0], parent.centre[2]
    return Placed(part, (round(x, 3), round(y, 3), round(z, 3)), length, diameter, parent)


def _settle_decoupler(decoupler: Placed, tree: Sequence[Placed]) -> None:
    part, parent = decoupler.part, decoupler.parent
    assert parent is not None
    leaves_the_games_root = part.drop_stage >= part.stage
    decoupler.stays = leaves_the_games_root != (part.parent is parent.part)
    children = [each for each in tree if each.parent is decoupler]
    if not decoupler.stays or len(children) < 2:
        return
    decoupler.is_plate = True
    # An engine plate drops one stack and keeps its engines. Mod 0.5.4 may label none as leaving.
    leaving = [each for each in children if each.part.drop_stage == part.stage] or [
        min(children, key=lambda each: ("engine" in each.part.roles, each.centre[1]))
    ]
    for child in children:
        if child not in leaving:
            child.parent = parent
