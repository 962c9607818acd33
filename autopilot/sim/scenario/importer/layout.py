"""The vessel as the simulator must have it: a tree of upright cylinders under a command part."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from autopilot.sim.scenario.importer.game_part import USUAL_DENSITY, GamePart
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import Quaternion, Vector, conjugate, rotate, subtract

# A real stack sags and sways, and the simulator takes each column of parts for a stack.
_IN_LINE = 0.08
_THIN = 0.1
_MOST_OVERSIZE = 12.0
"""How many times larger than its mass suggests a part can be; an empty long tank is 4."""
_ADDED = "Added core"
_STAGED = {"engine", "decoupler", "clamp", "fairing", "parachute"}


@dataclass(eq=False)
class Placed:
    part: GamePart
    centre: Vector
    length: float
    diameter: float
    parent: "Placed | None" = field(default=None, repr=False)
    on_surface: bool | None = None
    stays: bool = False
    """A decoupler that stays aboard, and drops all that hangs from it."""
    is_plate: bool = False


def lay_out(parts: Sequence[GamePart], notes: Notes) -> list[Placed]:
    """Each part comes after its parent, and the first is the command part."""
    root = _command_part(parts, notes)
    neighbours: dict[GamePart, list[GamePart]] = defaultdict(list)
    for part in dict.fromkeys([*parts, root]):
        if part.parent is not None:
            neighbours[part].append(part.parent)
            neighbours[part.parent].append(part)
    placed: dict[GamePart, Placed] = {}
    waiting: list[tuple[GamePart, Placed | None]] = [(root, None)]
    while waiting:
        part, parent = waiting.pop()
        placed[part] = new = _place(part, parent, notes)
        # Lowest last, so that the list reads from the nose down.
        onward = sorted(neighbours[part], key=lambda other: other.centre[1])
        waiting += [(other, new) for other in onward if other not in placed]
    tree = list(placed.values())
    children: dict[Placed | None, list[Placed]] = defaultdict(list)
    for each in reversed(tree):  # from the ends inward, since a decoupler may hand children up
        if _separates(each.part):
            handed = children[each]
            _settle_decoupler(each, handed)
            children[each.parent] += [child for child in handed if child.parent is not each]
        children[each.parent].append(each)
    return tree


def _command_part(parts: Sequence[GamePart], notes: Notes) -> GamePart:
    commands = [part for part in parts if "command" in part.roles]
    best = min(
        commands,
        key=lambda part: (part.drop_stage, _is_staged(part), "controlling" not in part.roles),
        default=next(part for part in parts if part.parent is None),
    )
    if not commands:
        notes.add(
            "No pod or probe core was found, so a 1 kg core is added; the game needs a real one"
        )
    elif _is_staged(best):
        notes.add("A pod cannot also be staged here, so a 1 kg core is added to it", best.title)
    else:
        return best
    core = GamePart(_ADDED, _ADDED, 1.0, best.centre, parent=best, roles={"command"})
    core.on_surface = True
    return core


def _is_staged(part: GamePart) -> bool:
    return bool(part.roles & (_STAGED - {"decoupler"})) or _separates(part)


def _separates(part: GamePart) -> bool:
    return "decoupler" in part.roles and part.stage >= 0 and not part.spent


def _place(part: GamePart, parent: Placed | None, notes: Notes) -> Placed:
    x, y, z = part.centre
    length = diameter = max(_THIN, (part.mass / USUAL_DENSITY) ** (1 / 3))
    size = subtract(part.box[1], part.box[0]) if part.box else (math.nan,) * 3
    if part.roles & {"duct", "clamp"} or part.name in ("strutConnector", _ADDED):
        length = diameter = _THIN  # their boxes span the gap that they bridge
    elif part.filed and part.rotation:
        length, diameter = _upright(part.filed.size, part.rotation)
        if part.filed.foot:  # the simulator puts a foot one length below the leg's middle
            length = max(length, -rotate(part.rotation, part.filed.foot)[1])
    elif part.box and all(0 < side < _MOST_OVERSIZE * max(length, 0.3) for side in size):
        y = (part.box[0][1] + part.box[1][1]) / 2
        length, diameter = max(0.01, size[1]), max(0.01, math.sqrt(size[0] * size[2]))
    else:
        notes.add("The game gave no believable size, so it is estimated from the mass", part.title)
    if parent and part.box and math.dist((x, z), parent.centre[::2]) < _IN_LINE:
        x, z = parent.centre[0], parent.centre[2]
    placed = Placed(part, (round(x, 3), round(y, 3), round(z, 3)), length, diameter, parent)
    if parent:
        placed.on_surface = (part if part.parent is parent.part else parent.part).on_surface
    return placed


def _upright(size: Vector, rotation: Quaternion) -> tuple[float, float]:
    """The length and the diameter, which are the same however the box is turned about the nose."""
    x, y, z = map(abs, rotate(conjugate(rotation), (0.0, 1.0, 0.0)))
    width, height, depth = size
    from_above = math.hypot(x * height * depth, y * width * depth, z * width * height)
    return max(0.01, x * width + y * height + z * depth), max(0.01, math.sqrt(from_above))


def _settle_decoupler(decoupler: Placed, children: Sequence[Placed]) -> None:
    """The game's root may be on either side of it, and the simulator's is the command part."""
    part, parent = decoupler.part, decoupler.parent
    assert parent is not None
    if part.releases is not None:
        if parent.part in part.releases:
            return
        leaving = [child for child in children if child.part in part.releases]
    elif (part.drop_stage >= part.stage) == (part.parent is parent.part):
        return
    else:  # Mod 0.5.4 may label none of an engine plate's children as leaving.
        lowest = sorted(children, key=lambda each: ("engine" in each.part.roles, each.centre[1]))
        leaving = [each for each in children if each.part.drop_stage == part.stage] or lowest[:1]
    kept = [child for child in children if child not in leaving]
    # The simulator's plate drops its stack, and keeps its engines and what is on its surface.
    decoupler.is_plate = bool(kept) and not any(
        child.on_surface or "engine" in child.part.roles for child in leaving
    )
    decoupler.stays = not decoupler.is_plate
    for child in children:
        if decoupler.is_plate:
            child.on_surface = child in kept
        elif child in kept:
            child.parent, child.on_surface = parent, True
