"""Each part's drag cube, less what its neighbours hide of it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot.sim.craft.air.shells import Shell, shell_of
from autopilot.sim.craft.parts import Part
from autopilot.vectors import Vector, dot, rotate

NORMALS: Sequence[Vector] = ((1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))
Cube = Sequence[tuple[float, float]]
"""An area and a coefficient for each of the normals."""

_POINTED_KINDS = ("pod", "parachute")
_WITHOUT_DRAG = ("fin", "duct", "clamp")
# For a part with no cube of its own. A coefficient is the mean cosine of the surface to the view.
_FLAT_END, _ROUND_SIDE = 0.95, math.pi / 4
_CONE_SIDE_SHARE, _CONE_SIDE = 0.7, 0.71
# As on the stock pods, in lengths. It is what turns a capsule's base into the wind.
_POD_DRAG_HEIGHT = 0.36


class Face(NamedTuple):
    normal: Vector
    """In vessel axes."""
    area: float
    coefficient: float


class Surface(NamedTuple):
    """What the air can reach of one part."""

    part: Part
    faces: list[Face]
    has_drag: bool
    is_shielded: bool
    drag_place: Vector
    lift_place: Vector
    shell: Shell | None


def surfaces_of(parts: Sequence[Part]) -> list[Surface]:
    shells = {part: shell for part in parts if (shell := shell_of(part))}
    shielded = {
        part
        for owner, shell in shells.items()
        for part in parts
        if part is not owner and shell.holds(part.centre)
    }
    cubes = {part: _whole_cube(part, shells.get(part)) for part in parts}
    dragging = {part for part in parts if _has_cube_drag(part)} - shielded
    surfaces = []
    for part in parts:
        keys, cube, shell = part.keys, cubes[part], shells.get(part)
        for other, end in part.joints.items():
            if other in dragging:
                cube = occluded(cube, end, cover_of(cubes[other], other.joints[part]))
        faces = [Face(rotate(part.turn, n), *face) for n, face in zip(NORMALS, cube, strict=True)]
        drag_offset, lift_offset = keys.drag_offset, keys.lift_offset
        if shell and keys.kind == "fairing":
            drag_offset = lift_offset = (0.0, shell.middle, 0.0)
        elif drag_offset is None and keys.cube is None and keys.kind == "pod" and _is_pointed(part):
            drag_offset = (0.0, _POD_DRAG_HEIGHT * part.length, 0.0)
        places = part.place_of(drag_offset), part.place_of(lift_offset)
        surfaces.append(Surface(part, faces, part in dragging, part in shielded, *places, shell))
    return surfaces


def cover_of(cube: Cube, end: Vector) -> float:
    return sum(area * max(0.0, dot(n, end)) for n, (area, _) in zip(NORMALS, cube, strict=True))


def occluded(cube: Cube, end: Vector, cover: float) -> Cube:
    faces = []
    for normal, (area, coefficient) in zip(NORMALS, cube, strict=True):
        left = max(0.0, area - max(0.0, dot(normal, end)) * cover)
        faces.append((left, max(0.0, (coefficient * area - (area - left)) / left) if left else 0.0))
    return faces


def _has_cube_drag(part: Part) -> bool:
    given = part.keys.cube_drag
    return part.keys.kind not in _WITHOUT_DRAG if given is None else given


def _is_pointed(part: Part) -> bool:
    given = part.keys.pointed
    return part.keys.kind in _POINTED_KINDS if given is None else given


def _whole_cube(part: Part, shell: Shell | None) -> Cube:
    keys = part.keys
    if shell and keys.kind == "fairing":
        return shell.cube()
    is_shrouded = any(end[1] < -0.5 for end in part.joints.values())
    if given := (keys.shrouded_cube if is_shrouded else None) or keys.cube:
        return list(zip(given[::2], given[1::2], strict=True))
    radius, outline = keys.diameter / 2, part.length * keys.diameter
    side, top = (outline, _ROUND_SIDE), _FLAT_END
    if _is_pointed(part):
        side = (_CONE_SIDE_SHARE * outline, _CONE_SIDE)
        top = radius / math.hypot(radius, part.length)
    end = math.pi * radius**2
    return [side, side, (end, top), (end, _FLAT_END), side, side]
