"""The velocity with which to come to a docking port. docs/docking.md describes the way.

Outside a sphere round the other vessel, ours can turn as it likes. It goes round that sphere to the
port's axis, and then down a funnel: it may come only as near as it is well lined up.
"""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.profile import approach_speed
from autopilot.vectors import Vector

# It flies this many radii from the other's centre, which leaves room to overshoot.
BERTH = 1.15
# The magnets reach this far. It comes into them at this speed, held from this distance.
MAGNETS, FINAL_SPEED, FINAL_STRETCH = 0.5, 0.18, 1.5
# At the magnets it may be this far aside and askew, and so much more for each metre before them.
ASIDE, ASIDE_PER_METRE = 0.025, 0.05
ASKEW, ASKEW_PER_METRE = math.radians(0.6), math.radians(0.5)
# No further aside or askew than this, it may turn inside the sphere, and backs out along the axis.
CORRIDOR, CORRIDOR_ANGLE = 1.5, math.radians(15)
POSITION_GAIN, BACKING_SPEED, LEAST_SIDEWAYS = 0.3, 0.3, 0.1


class Pace(NamedTuple):
    braking: float
    cruise: float


class Geometry(NamedTuple):
    """In inertial axes."""

    place: Vector
    """Of our centre of mass, from the other's."""
    docked_place: Vector
    """The same, as it will be once docked."""
    axis: Vector
    """Out of their port."""
    gap: Vector
    """From their port to ours."""
    askew: float
    radius: float
    """Of the sphere."""

    @property
    def gate(self) -> float:
        """How far before the port the funnel begins."""
        return BERTH * self.radius - vectors.dot(self.docked_place, self.axis)

    @property
    def way_left(self) -> Vector:
        """As if it were turned already. Once it nearly is, the ports themselves count."""
        is_turned = self.askew < 3 * ASKEW
        return self.gap if is_turned else vectors.subtract(self.place, self.docked_place)

    @property
    def is_in_corridor(self) -> bool:
        aside = vectors.norm(vectors.reject(self.gap, self.axis))
        out = vectors.dot(self.gap, self.axis)
        is_on_axis = out > -ASIDE and aside < CORRIDOR + ASIDE_PER_METRE * out
        return is_on_axis and self.askew < CORRIDOR_ANGLE

    @property
    def may_turn(self) -> bool:
        return vectors.norm(self.place) >= self.radius or self.is_in_corridor

    def length(self) -> tuple[float, float]:
        """About how far there is to go, and the angle through which the way bends."""
        gate = vectors.add_scaled(self.docked_place, self.axis, self.gate)
        beyond = math.acos(min(self.radius / vectors.norm(self.place), 1.0))
        bend = max(vectors.angle_between(self.place, gate) - beyond, 0.0)
        return math.dist(self.place, gate) + self.radius * bend + self.gate, bend


def velocity(now: Geometry, pace: Pace, may_enter: bool = True) -> Vector:
    if vectors.dot(now.place, now.axis) >= now.radius or now.is_in_corridor:
        return _down_the_funnel(now, pace, may_enter)
    return _round_the_sphere(now, pace)


def _speed(distance: float, pace: Pace) -> float:
    speed = min(approach_speed(abs(distance), pace.braking, POSITION_GAIN)[0], pace.cruise)
    return math.copysign(speed, distance)


def _down_the_funnel(now: Geometry, pace: Pace, may_enter: bool) -> Vector:
    left = now.way_left
    out, aside = vectors.dot(left, now.axis), vectors.reject(left, now.axis)
    off = vectors.norm(aside)
    flaw = max((off - ASIDE) / ASIDE_PER_METRE, (now.askew - ASKEW) / ASKEW_PER_METRE)
    closing = min(FINAL_SPEED + _speed(max(out - FINAL_STRETCH, 0.0), pace), pace.cruise)
    if not may_enter:
        closing = min(closing, _speed(out - now.gate, pace))
    elif flaw > 0:
        closing = min(closing, _speed(out - min(2 * MAGNETS + flaw, now.gate), pace))
    # From afar it slants in, so as to be on the axis half way to the gate.
    slant = 2 * pace.cruise * off / max(out - now.gate, 1e-9)
    sideways = min(_speed(off, pace), max(slant, LEAST_SIDEWAYS))
    inward = vectors.scale(now.axis, -max(closing, -BACKING_SPEED))
    return vectors.add_scaled(inward, vectors.unit(aside), -sideways)


def _round_the_sphere(now: Geometry, pace: Pace) -> Vector:
    distance, outward = vectors.norm(now.place), vectors.unit(now.place)
    lane = BERTH * now.radius
    gate = vectors.add_scaled(now.docked_place, now.axis, now.gate)
    if distance < now.radius:
        return vectors.scale(outward, min(_speed(lane - distance, pace), BACKING_SPEED))
    way = vectors.subtract(gate, now.place)
    speed = _speed(vectors.norm(way), pace)
    tangent = math.asin(min(lane / distance, 1.0))
    is_near = vectors.angle_between(now.place, gate) < math.acos(1 / BERTH)
    if is_near or vectors.angle_between(way, vectors.scale(outward, -1.0)) >= tangent:
        return vectors.scale(vectors.unit(way), speed)
    any_side = vectors.unit(vectors.cross(outward, (0.0, 0.6, 0.8)), (1.0, 0.0, 0.0))
    side = vectors.unit(vectors.reject(gate, outward), any_side)
    to_bend = math.sqrt(max(distance**2 - lane**2, 0.0))
    speed = min(speed, math.sqrt(pace.braking * (lane + 2 * to_bend)))
    along = vectors.add_scaled(vectors.scale(side, math.sin(tangent)), outward, -math.cos(tangent))
    return vectors.add_scaled(
        vectors.scale(along, speed), outward, _speed(max(lane - distance, 0.0), pace)
    )
