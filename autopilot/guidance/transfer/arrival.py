"""What a transfer aims at on the edge of a sphere of influence, and what may be in its way."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from autopilot import vectors
from autopilot.guidance.transfer.route import Route, Wish
from autopilot.orbits import arrays
from autopilot.orbits.encounters import Coast, encounter, momentum_for_periapsis, time_to_radius
from autopilot.prediction.spheres import Meeting, first_meeting
from autopilot.state.body import Moon
from autopilot.vectors import Vector

NORTH: Vector = (0.0, 0.0, 1.0)
# An approach that is too steep for the inclination is aimed to cross that latitude at this share of
# the sphere, where a burn turns it.
TURNING_SHARE = 0.8
# A moon's own month is searched at this many times, for the best one to meet it.
MONTH_SAMPLES = 48
# To let a moon go by, the arrival is moved by up to this many of the times that it takes to pass.
MOST_SHIFTS = 4


class Aim(NamedTuple):
    """At the first sphere that the route enters."""

    route: Route
    wish: Wish
    near: float
    """About when it gets there."""
    side: float = 1.0
    """Which of the two planes that have the inclination."""
    entry: float | None = None
    """When to enter the sphere, if that matters."""
    meeting: float | None = None
    """When to reach the moon that is the destination, if the sphere is its planet's."""

    def state(self, vessel: Coast) -> Coast:
        """Of a vessel that goes round the centre: at the edge, or at its closest if it misses."""
        first = self.route.enters[0]
        sphere = first.body.sphere_of_influence
        return encounter(vessel, first.orbit, first.body.mu, sphere, self.near)

    def is_inside(self, state: Coast) -> bool:
        return vectors.norm(state.position) < 1.0001 * self.route.enters[0].body.sphere_of_influence

    def miss(self, state: Coast) -> tuple[float, ...]:
        """In metres: across the approach both ways, and along it if the time matters."""
        speed, heading = vectors.norm(state.velocity), vectors.unit(state.velocity)
        usual = NORTH if self.wish.inclination is not None else self.route.enters[0].orbit.normal
        pole = vectors.unit(vectors.reject(usual, heading))
        aside, entry = vectors.cross(pole, heading), self.entry
        if self.meeting is None:
            wanted = self._momentum(state, pole, aside)
        else:
            there = _through(self.route, state, self.meeting)
            wanted = vectors.cross(there.position, there.velocity)
            entry = _entry_time(there, self.route.enters[0])
        off = vectors.subtract(vectors.cross(state.position, state.velocity), wanted)
        across = vectors.dot(off, pole) / speed, vectors.dot(off, aside) / speed
        return across if entry is None else (*across, speed * (state.time - entry))

    def settled(self, state: Coast, seconds: float) -> "Aim":
        """With the choices made that suit this approach, which has so long to be changed in."""
        heading = vectors.unit(state.velocity)
        side = math.copysign(1.0, vectors.dot(state.normal, vectors.cross(NORTH, heading)))
        aim = self._replace(near=state.time, side=side)
        return aim if len(self.route.enters) < 2 else aim._meeting_a_moon(state, seconds)

    def later_or_sooner(self, state: Coast, blocker: Moon, berth: float) -> Iterator["Aim"]:
        """Other times to arrive at, the nearest first."""
        stride = berth * blocker.body.sphere_of_influence / vectors.norm(blocker.orbit.velocity)
        for shift in (n * sign for n in range(1, MOST_SHIFTS + 1) for sign in (1, -1)):
            if self.meeting is None:
                yield self._replace(entry=state.time + shift * stride)
            else:
                month = self.route.enters[1].orbit.orbit.period
                yield self._replace(
                    meeting=self.meeting + shift * min(month, max(stride, month / 40))
                )

    def in_the_way(self, patches: list[Coast], berth: float) -> Meeting | None:
        """The first other body that the path comes near, up to the periapsis or the meeting."""
        route, state = self.route, self.state(patches[-1])
        first, names = route.enters[0], [each.body.name for each in route.leaves]
        ends = [*(patch.time for patch in patches[1:]), state.time]
        legs = list(zip(patches, [*names, route.centre.name], ends, strict=True))
        if self.meeting is None:
            state = self._turned(state)
        end = self.meeting or state.time + state.orbit.time_to_periapsis
        wanted = {each.body.name for each in route.enters}
        for coast, name, until in (*legs, (state, first.body.name, end)):
            others = [moon for moon in route.system.moons_of(name) if moon.body.name not in wanted]
            if found := first_meeting(coast, others, until, berth):
                return found
        return None

    def _momentum(self, state: Coast, pole: Vector, aside: Vector) -> Vector:
        size, inclination = (
            momentum_for_periapsis(state, self.wish.periapsis),
            self.wish.inclination,
        )
        if inclination is None:
            return vectors.scale(pole, size)
        northward = max(-1.0, min(math.cos(inclination) / pole[2], 1.0))
        sideways = self.side * size * math.sqrt(1 - northward**2)
        reach = TURNING_SHARE * self.route.enters[0].body.sphere_of_influence
        turn = math.copysign(
            float(too_steep(np.array(state.velocity), inclination)), state.velocity[2]
        )
        sideways += vectors.norm(state.velocity) * reach * math.sin(turn)
        return vectors.add_scaled(vectors.scale(pole, size * northward), aside, sideways)

    def _turned(self, state: Coast) -> Coast:
        """About as it will be after any burn for the inclination."""
        inclination, sphere = self.wish.inclination, self.route.enters[0].body.sphere_of_influence
        if inclination is None or not too_steep(np.array(state.velocity), inclination):
            return state
        wait = time_to_radius(state, TURNING_SHARE * sphere, rising=False)
        then = state.at(state.time + wait) if wait < math.inf else state
        up = vectors.unit(then.position)
        level = momentum_for_periapsis(then, self.wish.periapsis) / vectors.norm(then.position)
        east = vectors.scale(vectors.cross(NORTH, up), math.copysign(level, math.cos(inclination)))
        return then._replace(velocity=vectors.add_scaled(east, up, vectors.dot(then.velocity, up)))

    def _meeting_a_moon(self, state: Coast, seconds: float) -> "Aim":
        """At the time when its speed is best matched, for what the change of path costs."""
        from scipy.optimize import minimize_scalar

        planet, moon = self.route.enters[:2]

        def cost(time: float) -> float:
            there = _through(self.route, state, time)
            passing = math.dist(there.velocity, moon.orbit.at(time).velocity)
            change = math.hypot(*self._replace(meeting=time).miss(state)) / seconds
            is_past = vectors.dot(there.position, there.velocity) > 0
            return passing + change + 1e5 * (is_past and there.orbit.periapsis < planet.body.floor)

        month = moon.orbit.orbit.period
        usual = state.time + _entry_to(self.route, state)
        step = month / MONTH_SAMPLES
        best = min((usual + step * n for n in range(-MONTH_SAMPLES, MONTH_SAMPLES + 1)), key=cost)
        found = minimize_scalar(lambda dt: cost(best + dt), bounds=(-step, step))
        return self._replace(meeting=best + float(found.x))


def too_steep(velocity: arrays.Array, inclination: float) -> arrays.Array:
    """By how much an approach is steeper to the equator than that inclination allows."""
    declination = np.arcsin(np.minimum(np.abs(velocity[2]) / arrays.norm(velocity), 1.0))
    excess: arrays.Array = np.maximum(declination - min(inclination, math.pi - inclination), 0.0)
    return excess


def _through(route: Route, state: Coast, time: float) -> Coast:
    """The approach that passes through the moon's place then. It is an escape, run backward."""
    planet, there = route.enters[0].body, route.enters[1].orbit.at(time)
    x, y, z = arrays.escape_velocity(
        planet.mu,
        planet.sphere_of_influence,
        np.array(there.position),
        -np.array(state.velocity),
        -np.array(there.normal),
    ).tolist()
    return there._replace(velocity=(-x, -y, -z))


def _entry_time(inside: Coast, planet: Moon) -> float:
    backward = inside._replace(velocity=vectors.scale(inside.velocity, -1.0))
    wait = time_to_radius(backward, planet.body.sphere_of_influence, rising=True)
    return inside.time - (wait if wait < math.inf else inside.orbit.period / 2)


def _entry_to(route: Route, state: Coast) -> float:
    """About how long it takes from the planet's edge to the moon."""
    return state.time - _entry_time(_through(route, state, state.time), route.enters[0])
