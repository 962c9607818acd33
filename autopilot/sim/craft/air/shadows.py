"""How much of each part lies in the shadow of one ahead of it."""

import math
from collections.abc import Sequence

from autopilot.sim.craft.air.cubes import Surface
from autopilot.vectors import Vector, cross, dot, unit

_HIDDEN = 0.02
"""With less than this share in the open, a part adds nothing to the shadow that it is in."""


def open_shares(surfaces: Sequence[Surface], way: Vector) -> tuple[list[float], int]:
    """For motion along `way`. Also gives the part that leads. Each is a box, seen from ahead."""
    along, across = abs(way[1]), math.hypot(way[0], way[2])
    sideways = unit(cross((0.0, 1.0, 0.0), way), (1.0, 0.0, 0.0))
    upward = cross(way, sideways)
    boxes = []
    for index, surface in enumerate(surfaces):
        part, shell = surface.part, surface.shell
        middle, half, radius = part.centre, part.length / 2, part.keys.diameter / 2
        if shell is not None:
            middle = part.place_of((0.0, (shell.top + shell.bottom) / 2, 0.0))
            half, radius = max(half, (shell.top - shell.bottom) / 2), shell.radius
        if not surface.is_shielded:
            u, v, height = (
                dot(middle, sideways),
                dot(middle, upward),
                radius * along + half * across,
            )
            front = dot(middle, way) + radius * across + half * along
            boxes.append((-front, index, (u - radius, u + radius, v - height, v + height)))
    boxes.sort()
    shares = [0.0] * len(surfaces)
    casters: list[tuple[float, float, float, float]] = []
    for _, index, (left, right, low, high) in boxes:
        overlaps = [
            max(0.0, min(right, b) - max(left, a)) * max(0.0, min(high, d) - max(low, c))
            for a, b, c, d in casters
        ]
        shares[index] = max(0.0, 1 - max(overlaps, default=0.0) / ((right - left) * (high - low)))
        if shares[index] > _HIDDEN and surfaces[index].has_drag:
            casters.append((left, right, low, high))
    return shares, boxes[0][1] if boxes else -1
