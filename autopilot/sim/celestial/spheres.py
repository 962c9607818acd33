"""Patched conics: where a path leaves its body's sphere of influence, or enters a moon's."""

import math
from functools import cache

from autopilot.orbits.elements import conic
from autopilot.sim.celestial.bodies import Body
from autopilot.sim.celestial.conic import Path
from autopilot.sim.celestial.system import BODIES
from autopilot.vectors import Vector, add, cross, dot, norm, subtract

_OVERSTEP = 1e-3
"""Metres past a boundary at which the body changes, so that rounding cannot change it back."""
_FURTHEST_LOOK = 1e10
_MOST_PATCHES = 6
_UNDERGROUND_STEP = 1.0  # the bounds grow without limit toward the centre, where no boundary is


class _Moon:
    def __init__(self, body: Body) -> None:
        assert body.orbit is not None
        axis, eccentricity, *_ = body.orbit.elements
        self.body, self.orbit = body, body.orbit
        self.inner = axis * (1 - eccentricity) - body.sphere_of_influence
        self.outer = axis * (1 + eccentricity) + body.sphere_of_influence
        """The shell around the parent that its sphere never leaves."""
        self.most_acceleration = body.orbit.parent.mu / (axis * (1 - eccentricity)) ** 2


@cache
def _moons(parent: Body) -> list[_Moon]:
    return [_Moon(b) for b in BODIES.values() if b.orbit and b.orbit.parent is parent]


def ruling_body(body: Body, position: Vector, ut: float) -> Body:
    """The one whose sphere holds `position`, which is from the centre of `body`."""
    radius = norm(position)
    if body.orbit is not None and radius > body.sphere_of_influence + _OVERSTEP:
        return body.orbit.parent
    for moon in _moons(body):
        if moon.inner < radius < moon.outer:
            distance = math.dist(position, moon.orbit.state_at(ut)[0])
            if distance < moon.body.sphere_of_influence - _OVERSTEP:
                return moon.body
    return body


def seen_from(body: Body, path: Path, ut: float) -> Path:
    """The conic around `body` that has the state of `path` at `ut`."""
    (position, velocity), (centre, drift) = path.state_at(ut), path.body.state_from(body, ut)
    return Path(body, add(position, centre), add(velocity, drift), ut)


def next_patch(path: Path, longest: float | None = None) -> Path | None:
    """The conic that starts at the first change within `longest`; by default, within one lap.

    Each stride is one in which no boundary can be reached, given the distance to it, the speed
    toward it and a bound on the acceleration. So no pass is missed, however brief.
    """
    body = path.body
    if path.landed or (longest is not None and _is_out_of_reach(path, longest)):
        return None
    shape = conic(body.mu, path.position, path.velocity)
    moons = [m for m in _moons(body) if shape.apoapsis > m.inner and shape.periapsis < m.outer]
    can_leave = shape.apoapsis > body.sphere_of_influence
    if not moons and not can_leave:
        return None
    if longest is None:
        longest = min(shape.period, _FURTHEST_LOOK)
    momentum = norm(cross(path.position, path.velocity))
    ut, end, position, velocity = path.epoch, path.epoch + longest, path.position, path.velocity
    while (ruler := ruling_body(body, position, ut)) is body:
        if ut >= end:
            return None
        radius = norm(position)
        lowest = max(shape.periapsis, radius / 2)
        stride = math.inf
        if lowest > shape.periapsis:  # the bounds below hold only above `lowest`
            stride = lowest / math.sqrt(dot(velocity, velocity) + 2 * body.mu / radius)
        if can_leave:
            gap, climb = body.sphere_of_influence - radius, dot(position, velocity) / radius
            stride = min(stride, _time_to_close(gap, climb, (momentum**2 + 1) / lowest**3))
        for moon in moons:
            centre, drift = moon.orbit.state_at(ut)
            offset = subtract(position, centre)
            gap = norm(offset) - moon.body.sphere_of_influence
            closing = dot(offset, subtract(drift, velocity)) / norm(offset)
            pull = body.mu / lowest**2 + moon.most_acceleration
            stride = min(stride, _time_to_close(gap, closing, pull))
        if radius < body.radius:
            stride = max(stride, _UNDERGROUND_STEP)
        ut = min(end, max(ut + stride, math.nextafter(ut, math.inf)))
        position, velocity = path.state_at(ut)
    return seen_from(ruler, path, ut)


def patch_at(path: Path, ut: float) -> Path:
    """The conic that is foreseen for `ut`. As in the game, each is searched for one lap."""
    for _ in range(_MOST_PATCHES):
        period = conic(path.body.mu, path.position, path.velocity).period
        longest = min(ut - path.epoch, period, _FURTHEST_LOOK)
        if longest <= 0 or (following := next_patch(path, longest)) is None:
            break
        path = following
    return path


def _is_out_of_reach(path: Path, duration: float) -> bool:
    """A quick answer for most ticks on rails, from the distance to the centre alone."""
    body, radius = path.body, norm(path.position)
    room = body.sphere_of_influence - radius
    for moon in _moons(body):
        room = min(room, max(moon.inner - radius, radius - moon.outer))
    fastest = math.sqrt(dot(path.velocity, path.velocity) + 2 * body.mu / body.radius)
    return room > fastest * duration


def _time_to_close(gap: float, speed: float, acceleration: float) -> float:
    gap += 2 * _OVERSTEP
    root = math.sqrt(speed * speed + 2 * acceleration * gap)
    return 2 * gap / (speed + root) if speed > 0 else (root - speed) / acceleration
