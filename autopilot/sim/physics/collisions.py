"""Two vessels that touch. Each part is a cylinder with rounded edges, and nothing bounces."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.craft.parts import Part
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import Vector

FRICTION = 0.3
"""An assumption."""
_EDGE = 0.07  # m, the radius of a rounded edge
_ROUNDS = 8
# A fast vessel is looked for at this many metres along its way, so that it passes through nothing.
_STRIDE, _MOST_STRIDES = 0.3, 200
# Touches of one pair of parts within this many seconds are one collision.
_SAME_COLLISION = 1.0


class _Core(NamedTuple):
    """A part's cylinder without its edge, in the world."""

    part: Part
    centre: Vector
    axis: Vector
    half_length: float
    radius: float

    def nearest(self, point: Vector) -> Vector:
        offset = vectors.subtract(point, self.centre)
        along, across = vectors.dot(offset, self.axis), vectors.reject(offset, self.axis)
        on_axis = vectors.add_scaled(
            self.centre, self.axis, max(-self.half_length, min(along, self.half_length))
        )
        return vectors.add_scaled(
            on_axis, across, self.radius / max(vectors.norm(across), self.radius)
        )

    @property
    def reach(self) -> float:
        return math.hypot(self.half_length, self.radius) + _EDGE


def collide(a: Vessel, b: Vessel, ut: float, dt: float) -> None:
    way = vectors.scale(vectors.subtract(a.velocity, b.velocity), dt)
    reach = a.craft.hull.reach + b.craft.hull.reach + vectors.norm(way)
    if math.dist(a.position, b.position) > reach:
        return
    ours, theirs = _cores_near(a, b, way), _cores_near(b, a, way)
    strides = min(1 + int(vectors.norm(way) / _STRIDE), _MOST_STRIDES)
    for stride in reversed(range(strides)):
        back = vectors.scale(way, -stride / strides)
        moved = [core._replace(centre=vectors.add(core.centre, back)) for core in ours]
        if touches := list(_touches(moved, theirs, way)):
            a.position = vectors.add(a.position, back)
            for one, other, place, normal in touches:
                _meet(a, b, (one, other), place, normal, ut)
            return


def _cores_near(vessel: Vessel, other: Vessel, way: Vector) -> list[_Core]:
    cores, within = [], other.craft.hull.reach + vectors.norm(way)
    for part in vessel.craft.parts:
        centre = vessel.place_of(part.centre)
        if math.dist(centre, other.position) < within + part.length + part.keys.diameter:
            is_flat = part.port is not None and part.port.reach == part.length / 2
            turn = part.mating_face()[1] if is_flat else part.turn
            axis = vectors.rotate(vessel.rotation.attitude, vectors.rotate(turn, (0.0, 1.0, 0.0)))
            sizes = (max(size / 2 - _EDGE, 1e-3) for size in (part.length, part.keys.diameter))
            cores.append(_Core(part, centre, axis, *sizes))
    return cores


def _touches(
    ours: list[_Core], theirs: list[_Core], way: Vector
) -> Iterator[tuple[Part, Part, Vector, Vector]]:
    """Each with its place, and the normal toward ours."""
    for one in ours:
        for other in theirs:
            if math.dist(one.centre, other.centre) > one.reach + other.reach:
                continue
            near, far = one.centre, other.centre
            for _ in range(_ROUNDS):  # between convex bodies, this closes on the nearest points
                near = one.nearest(far)
                far = other.nearest(near)
            if math.dist(near, far) < 2 * _EDGE:
                normal = vectors.unit(
                    vectors.subtract(near, far), vectors.scale(vectors.unit(way), -1)
                )
                yield one.part, other.part, vectors.scale(vectors.add(near, far), 0.5), normal


def _meet(
    a: Vessel, b: Vessel, parts: tuple[Part, Part], place: Vector, normal: Vector, ut: float
) -> None:
    relative = vectors.subtract(a.velocity_at(place), b.velocity_at(place))
    if (closing := -vectors.dot(relative, normal)) <= 0:
        return
    slip = vectors.reject(relative, normal)
    push = closing * _mass_at(a, b, place, normal)
    grip = min(vectors.norm(slip) * _mass_at(a, b, place, vectors.unit(slip)), FRICTION * push)
    impulse = vectors.add_scaled(vectors.scale(normal, push), vectors.unit(slip), -grip)
    a.strike(place, impulse)
    b.strike(place, vectors.scale(impulse, -1.0))
    speed, port = vectors.norm(relative), parts[0].port
    for vessel, other, part in ((a, b, parts[0]), (b, a, parts[1])):
        if speed > part.keys.crash_speed:
            vessel.failing[part] = f"hit {other.name} at {speed:.1f} m/s"
    if port is None or port.partner is not parts[1]:
        what = f"collision: {parts[0].keys.title} and {b.name}'s {parts[1].keys.title}"
        if not any(when > ut - _SAME_COLLISION and what in text for when, text in a.events[-9:]):
            a.events.append((ut, f"{what}, at {speed:.2f} m/s"))


def _mass_at(a: Vessel, b: Vessel, place: Vector, direction: Vector) -> float:
    """The mass that a push between them, there and that way, seems to meet."""
    give = 0.0
    for vessel in (a, b):
        moment = vectors.cross(vectors.subtract(place, vessel.position), direction)
        turn = vectors.rotate(vessel.rotation.attitude, vessel.turn_from(moment))
        give += 1 / vessel.mass + vectors.dot(turn, moment)
    return 1 / give
