"""The outline that can touch the ground: a cylinder for each part, and a foot for each leg."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from autopilot.sim.craft.keys.vessel import CraftKeys, FeetKeys
from autopilot.sim.craft.parts import Part
from autopilot.vectors import ZERO, Vector, add_scaled, dot, norm, subtract

RESTING_HEIGHT = 2.0
"""Of the centre of a vessel with no parts list: landed, its altitude is never zero in the game."""
_RIGID_RADIUS = 1.0
_LEG_OUT, _LEG_DOWN = 0.55, 0.5
"""How far a foot moves as its leg deploys, in lengths of the leg: an estimate."""
_RIM = [(math.cos(n * math.tau / 8), math.sin(n * math.tau / 8)) for n in range(8)]
_RIM_SAG = 1 - math.cos(math.pi / 8)


class Point(NamedTuple):
    offset: Vector
    """From the centre of mass."""
    depth: float
    crash_speed: float
    part: Part | None = None


class _Cylinder(NamedTuple):
    centre: Vector
    half_length: float
    radius: float
    crash_speed: float
    part: Part | None = None


class _Foot(NamedTuple):
    stowed: Vector
    travel: Vector
    crash_speed: float


class Hull:
    """`centre` is the centre of mass, `up` a unit vector, and `extension` that of the legs."""

    def __init__(self, keys: CraftKeys, parts: Sequence[Part]) -> None:
        self._is_rigid, self._has_own_feet = not keys.parts, keys.feet is not None
        if self._is_rigid:
            half = min(RESTING_HEIGHT, 0.75 * keys.feet.below) if keys.feet else RESTING_HEIGHT
            self._cylinders = [_Cylinder(ZERO, half, _RIGID_RADIUS, keys.crash_speed or math.inf)]
        else:
            self._cylinders = [
                _Cylinder(p.centre, p.length / 2, p.keys.diameter / 2, p.keys.crash_speed, p)
                for p in parts
                if p.keys.kind != "clamp"
            ]
        legs = [_foot_of(part) for part in parts if part.keys.kind == "leg"]
        self._feet = _ring_of_feet(keys.feet) if keys.feet else legs
        self.has_legs = bool(self._feet)
        middles = zip(*(cylinder.centre for cylinder in self._cylinders), strict=True)
        self.reach = (
            math.hypot(*(max(each) - min(each) for each in middles))
            + max((math.hypot(c.half_length, c.radius) for c in self._cylinders), default=0.0)
            + max((norm(foot.travel) for foot in self._feet), default=0.0)
        )
        """No point is farther than this from the centre of mass."""

    def depth(self, centre: Vector, up: Vector, extension: float) -> float:
        """How far the lowest point is below the centre of mass."""
        feet = [point.depth for point in self._foot_points(centre, up, extension)]
        return max(self._cylinder_depths(centre, up) + feet)

    def lowest_points(
        self, centre: Vector, up: Vector, extension: float, within: float
    ) -> list[Point]:
        """Feet, and eight points on each rim, that are `within` so much of the lowest one."""
        points = self._foot_points(centre, up, extension)
        depths = list(zip(self._cylinder_depths(centre, up), self._cylinders, strict=True))
        least = max([p.depth for p in points] + [d - _RIM_SAG * c.radius for d, c in depths])
        for depth, cylinder in depths:
            if depth >= least - within:
                points += _rim_points(cylinder, ZERO if self._is_rigid else centre, up)
        lowest = max(point.depth for point in points)
        return [point for point in points if point.depth >= lowest - within]

    def _cylinder_depths(self, centre: Vector, up: Vector) -> list[float]:
        x, y, z = up
        own, along, across = 0.0 if self._is_rigid else dot(centre, up), abs(y), math.hypot(x, z)
        return [
            own - (cx * x + cy * y + cz * z) + half_length * along + radius * across
            for (cx, cy, cz), half_length, radius, _, _ in self._cylinders
        ]

    def _foot_points(self, centre: Vector, up: Vector, extension: float) -> list[Point]:
        points = []
        for stowed, travel, crash_speed in self._feet if extension else ():
            offset = add_scaled(stowed, travel, extension)
            if not self._has_own_feet:
                offset = subtract(offset, centre)
            points.append(Point(offset, -dot(offset, up), crash_speed))
        return points


def _rim_points(cylinder: _Cylinder, centre: Vector, up: Vector) -> Iterator[Point]:
    (x, y, z), radius = subtract(cylinder.centre, centre), cylinder.radius
    for end in (y - cylinder.half_length, y + cylinder.half_length):
        for cosine, sine in _RIM:
            offset = (x + radius * cosine, end, z + radius * sine)
            yield Point(offset, -dot(offset, up), cylinder.crash_speed, cylinder.part)


def _foot_of(leg: Part) -> _Foot:
    out, down = _LEG_OUT * leg.length, _LEG_DOWN * leg.length
    travel = (out * math.cos(leg.azimuth), -down, out * math.sin(leg.azimuth))
    return _Foot((leg.centre[0], leg.bottom, leg.centre[2]), travel, leg.keys.crash_speed)


def _ring_of_feet(keys: FeetKeys) -> list[_Foot]:
    radius = keys.radius or keys.below
    places = [(radius * cosine, -keys.below, radius * sine) for cosine, sine in _RIM[1::2]]
    return [_Foot(ZERO, place, keys.crash_speed) for place in places]
