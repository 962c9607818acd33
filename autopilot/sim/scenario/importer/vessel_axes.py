"""Which way a vessel from the game's files faces, and whether it is a plane."""

import math
from collections.abc import Sequence

from autopilot.gamefiles.fitted_part import FittedPart
from autopilot.gamefiles.saved_part import UNTURNED
from autopilot.sim.physics.control_point import CONTROL_POINTS
from autopilot.sim.physics.frames.angles import NOSE, RIGHT
from autopilot.sim.scenario.importer.configs.engines import breathes
from autopilot.sim.scenario.importer.game_part import GamePart
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import (
    ZERO,
    Quaternion,
    Vector,
    angle_between,
    conjugate,
    dot,
    quaternion_from_rotation_vector,
    quaternion_product,
    rotate,
)

_SQUARE = math.cos(math.radians(0.1))
_LEVEL = math.sin(math.radians(45))


def control_part(parts: Sequence[FittedPart], chosen_id: str) -> FittedPart | None:
    """The one that the player chose, or else the first pod or core from the root."""
    chosen = (part for part in parts if chosen_id == part.saved.node.text("uid", "none"))
    return next(chosen, None) or next((p for p in parts if p.module("ModuleCommand")), None)


def control_rotation(part: FittedPart | None) -> Quaternion:
    """From the axes of the navball to the file's."""
    if part is None:
        return UNTURNED
    rotation = part.saved.rotation
    if command := part.module("ModuleCommand"):
        points = {p.text("name"): p.vector("orientation") for p in command.nodes("CONTROLPOINT")}
        x, y, z = map(math.radians, points.get(command.text("activeControlPointName"), ZERO))
        for turn in ((0.0, y, 0.0), (x, 0.0, 0.0), (0.0, 0.0, z)):  # the game's Euler angles
            rotation = quaternion_product(rotation, quaternion_from_rotation_vector(turn))
    return rotation


def standing(
    parts: Sequence[FittedPart], control: Quaternion, to_editor: Quaternion, notes: Notes
) -> tuple[Quaternion, str]:
    """For a vessel on the pad: the turn from the file's axes to its own, and its control point.

    `to_editor` takes the file's axes to those in which +y is up.
    """
    nose, up = rotate(control, NOSE), rotate(conjugate(to_editor), NOSE)
    errors = {
        name: angle_between(rotate(to_editor, nose), point.to_craft(NOSE) if point else NOSE)
        for name, point in CONTROL_POINTS.items()
    }
    facing = min(errors, key=errors.__getitem__)
    tilt = round(math.degrees(errors[facing]))
    if facing == "forward" and _in_line(parts, nose) >= _in_line(parts, up):
        if tilt:
            notes.add(f"It was built leaning by {tilt}°, but the simulator stands it upright")
        return conjugate(control), facing
    if tilt:
        notes.add(f"The controlling part is tilted by {tilt}°, but here it is taken as square")
    if facing != "forward":
        notes.add(f"The controlling part does not face up: its control point is '{facing}'")
        return to_editor, facing
    x, _, z = rotate(to_editor, rotate(control, RIGHT))
    twist = quaternion_from_rotation_vector((0.0, math.atan2(z, x), 0.0))
    return quaternion_product(twist, to_editor), facing


def _in_line(parts: Sequence[FittedPart], axis: Vector) -> int:
    return sum(abs(dot(rotate(part.saved.rotation, NOSE), axis)) > _SQUARE for part in parts)


def why_a_plane(
    fitted: Sequence[FittedPart], parts: Sequence[GamePart], stage: int, up: Vector, flying: bool
) -> str | None:
    """What marks it as a plane, on the ground or in the air. `up` is in the vessel's axes."""
    engines = [(f, p, p.motor) for f, p in zip(fitted, parts, strict=True) if p.motor]
    engines = [engine for engine in engines if "engine" in engine[1].roles]
    first = max((part.stage for _, part, _ in engines if 0 <= part.stage < stage), default=None)
    lit = [e for e in engines if e[2].active] or [e for e in engines if e[1].stage == first]
    thrust = sum(motor.thrust for _, _, motor in lit)
    if sum(motor.thrust for each, _, motor in lit if breathes(each)) > thrust / 2:
        return "its engines breathe air"
    if not any("rolls" in part.roles for part in parts):
        return None
    if flying:
        has_wings = any("fin" in part.roles for part in parts)
        return "it flies on wings" if has_wings and abs(dot(up, NOSE)) < _LEVEL else None
    lift = sum(m.thrust * dot(up, rotate(p.rotation or UNTURNED, NOSE)) for _, p, m in lit)
    return "it takes off along the ground" if abs(lift) < _LEVEL * thrust else None
