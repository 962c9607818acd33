"""The cost of a transfer for each time of leaving and of arriving, and the least of them.

The orbit between the two bodies runs from centre to centre here. `departure.py` makes it exact.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from autopilot import vectors
from autopilot.files.calendar import YEAR
from autopilot.guidance.transfer.arrival import too_steep
from autopilot.guidance.transfer.route import Route, Wish
from autopilot.orbits import arrays
from autopilot.orbits.arrays import Array
from autopilot.orbits.encounters import Coast
from autopilot.prediction.clock import RATES
from autopilot.state import Body
from autopilot.state.body import Moon

# The flight takes between these shares of the shortest and the longest Hohmann transfer.
FLIGHT_SHARES = (0.3, 1.8)
# Two orbits of nearly one period are searched for no more than this many of the longer.
MOST_LAPS = 4
COLUMNS, ROWS = 160, 70
# So many of the grid's minima are followed down, each on a small grid that moves and shrinks.
SEEDS, ZOOMS, ZOOM_POINTS, SHRINKING = 10, 16, 5, 0.55
# The place for the burn is the best of so many round the orbit, refined so many times.
PLACES, REFINEMENTS = 10, 2
# A real minute, and a year of the game's before leaving, are worth these shares of the delta-v.
MINUTE_SHARE, YEAR_SHARE = 3e-4, 0.01


class Window(NamedTuple):
    porkchop: "Porkchop"
    leave: float
    arrive: float
    delta_v: float
    """With a capture into a circle."""


class Porkchop(NamedTuple):
    route: Route
    wish: Wish
    parking: Coast
    is_any_plane: bool = False
    """Whether the vessel has yet to launch, and so can choose the plane of that orbit."""

    @property
    def origin(self) -> Coast:
        return self.route.leaves[-1].orbit if self.route.leaves else self.parking

    @property
    def synodic_period(self) -> float:
        own, other = self.origin.orbit.period, self.route.enters[0].orbit.orbit.period
        longest = max(own, other) if own < math.inf else other
        return 1 / max(abs(1 / own - 1 / other), 1 / (MOST_LAPS * longest))

    @property
    def flight_times(self) -> tuple[float, float]:
        own, other = self.origin.orbit, self.route.enters[0].orbit.orbit
        highest = own.apoapsis if own.period < math.inf else vectors.norm(self.origin.position)
        axes = (own.periapsis + other.periapsis) / 2, (highest + other.apoapsis) / 2
        shortest, longest = (math.pi * math.sqrt(axis**3 / self.origin.mu) for axis in axes)
        return FLIGHT_SHARES[0] * shortest, FLIGHT_SHARES[1] * longest

    def windows(self, soonest: float, latest: float, pace: float) -> list[Window]:
        """The best first. `pace` is the real seconds that a second of the wait takes."""

        def priced(leave: Array, flight: Array) -> Any:
            return with_time(self.cost(leave, leave + flight), leave - soonest, flight, pace)

        shortest, longest = self.flight_times
        columns = max(round(COLUMNS * (latest - soonest) / self.synodic_period), 4)
        leaves, flights = (
            np.linspace(soonest, latest, columns),
            np.linspace(shortest, longest, ROWS),
        )
        column, row = minima(priced(leaves[:, None], flights[None, :]))[:, :SEEDS]
        leave, flight = leaves[column], flights[row]
        steps = np.outer([leaves[1] - leaves[0], flights[1] - flights[0]], np.ones(len(leave)))
        across, along = np.reshape(np.meshgrid(*[np.linspace(-1, 1, ZOOM_POINTS)] * 2), (2, -1))
        seeds, costs = np.arange(len(leave)), np.zeros(len(leave))
        for _ in range(ZOOMS if len(leave) else 0):
            near = np.clip(leave[:, None] + steps[0][:, None] * across, soonest, latest)
            lasting = np.clip(flight[:, None] + steps[1][:, None] * along, shortest, longest)
            best = (tried := priced(near, lasting)).argmin(axis=1)
            leave, flight, costs = near[seeds, best], lasting[seeds, best], tried[seeds, best]
            is_inside = np.maximum(np.abs(across[best]), np.abs(along[best])) < 1
            steps = steps * np.where(is_inside, SHRINKING, 0.9)
        found = np.array([leave, leave + flight, self.cost(leave, leave + flight)])
        return [Window(self, *each) for each in found.T[np.argsort(costs)].tolist()]

    def cost(self, leave: Array, arrive: Array) -> Any:
        """With the burn at the best place on the vessel's orbit, and any moon at its best too."""
        leaving, arriving = self.crossing(leave, arrive)
        route, speed = self.route, arrays.norm(leaving)
        if len(route.leaves) > 1:
            speed = _from_the_best_place(route.leaves[-2].orbit, route.leaves[-1].body, leaving)
        if len(route.leaves) == 1 and not self.is_any_plane:
            speed = _from_the_best_place(self.parking, route.leaves[0].body, leaving)
        elif route.leaves:
            speed = self._in_its_plane(speed)
        return np.nan_to_num(speed + self.capture(arriving), nan=np.inf, posinf=np.inf)

    def cost_at(self, leave: Array, arrive: Array) -> tuple[Array, Array]:
        """With the vessel and any moon where they are then. Also gives the velocity to have at the
        edge of the vessel's own sphere, or with none to leave, the burn."""
        leaving, arriving = self.crossing(leave, arrive)
        leaves, cost = self.route.leaves, self.capture(arriving)
        for inner, outer in reversed(list(pairwise(leaves))):
            leaving, dips = _out_of_a_moon(inner, outer.body, leave, leaving)
            cost = np.where(dips, np.inf, cost)
        if not leaves:
            cost = cost + arrays.norm(leaving)
        elif self.is_any_plane:
            cost = cost + self._in_its_plane(arrays.norm(leaving))
        else:
            body, (position, velocity) = leaves[0].body, arrays.states(self.parking, leave)
            needed = _needed(body, position, velocity, leaving)
            dips = arrays.dips_below(body.mu, body.floor, position, needed)
            cost = np.where(dips, np.inf, cost + arrays.norm(needed - velocity))
        return np.nan_to_num(cost, nan=np.inf, posinf=np.inf), leaving

    def crossing(self, leave: Array, arrive: Array) -> tuple[Array, Array]:
        """The velocities at both ends, each as seen from the body there."""
        target = self.route.enters[0].orbit
        (start, own), (end, other) = (
            arrays.states(self.origin, leave),
            arrays.states(target, arrive),
        )
        normal = arrays.spread(self.origin.normal, leave)
        first, last = arrays.lambert(target.mu, start, end, arrive - leave, normal)
        return first - own, last - other

    def capture(self, arriving: Array) -> Any:
        """From that velocity at the edge of the first sphere, into a circle at the destination."""
        speed, (first, *moons), wish = arrays.norm(arriving), self.route.enters, self.wish
        turning: Any = 0.0
        if moons:
            orbit = moons[0].orbit.orbit
            distance = (orbit.periapsis + orbit.apoapsis) / 2
            passing, its_own = (
                _speed_at(first.body, distance, speed),
                math.sqrt(first.body.mu / distance),
            )
            tilt = arrays.dot(arriving, arrays.spread(moons[0].orbit.normal, speed)) / speed
            speed = np.sqrt(passing**2 + its_own**2 - 2 * passing * its_own * np.sqrt(1 - tilt**2))
        elif wish.inclination is not None:
            turning = speed * np.sin(too_steep(arriving, wish.inclination))
        body = self.route.destination
        return (
            _speed_at(body, wish.periapsis, speed) - math.sqrt(body.mu / wish.periapsis) + turning
        )

    def _in_its_plane(self, speed: Array) -> Any:
        periapsis = self.parking.orbit.periapsis
        needed = _speed_at(self.route.leaves[0].body, periapsis, speed)
        return np.abs(needed - self.parking.speed_at(periapsis))


def with_time(cost: Any, wait: Any, flight: Any, pace: float) -> Any:
    minutes = (pace * wait + flight / RATES[-1]) / 60
    return cost * (1 + MINUTE_SHARE * minutes + YEAR_SHARE * wait / YEAR)


def minima(costs: Array) -> Any:
    """The indices of the points that no neighbour is under, the least first, a row to an axis."""
    padded = np.pad(costs, 1, constant_values=np.inf)
    around = np.lib.stride_tricks.sliding_window_view(padded, (3,) * costs.ndim)
    least = around.min(axis=tuple(range(costs.ndim, 2 * costs.ndim)))
    found = np.array(np.nonzero((costs == least) & np.isfinite(costs)))
    return found[:, np.argsort(costs[tuple(found)], kind="stable")]


def _speed_at(body: Body, radius: float, at_the_edge: Any) -> Any:
    return np.sqrt(at_the_edge**2 + 2 * body.mu * (1 / radius - 1 / body.sphere_of_influence))


def _needed(body: Body, position: Array, velocity: Array, leaving: Array) -> Array:
    normal = arrays.cross(position, velocity)
    return arrays.escape_velocity(body.mu, body.sphere_of_influence, position, leaving, normal)


def _from_the_best_place(orbit: Coast, body: Body, leaving: Array) -> Any:
    """The square of the burn is nearly a parabola in the angle round the orbit."""
    up, momentum = vectors.unit(orbit.position), vectors.cross(orbit.position, orbit.velocity)
    size, like = vectors.norm(momentum), leaving[:1]
    first, second = (arrays.spread(each, like) for each in (up, vectors.cross(orbit.normal, up)))
    e_cos = size**2 / (body.mu * vectors.norm(orbit.position)) - 1
    e_sin = -size * vectors.dot(orbit.velocity, up) / body.mu

    def square(angle: Array) -> Any:
        cos, sin = np.cos(angle), np.sin(angle)
        position = (
            (first * cos + second * sin) * size**2 / (body.mu * (1 + e_cos * cos + e_sin * sin))
        )
        velocity = (second * (cos + e_cos) - first * (sin + e_sin)) * body.mu / size
        burn = _needed(body, position, velocity, leaving[:, None]) - velocity
        return np.nan_to_num(arrays.dot(burn, burn), nan=1e30)

    step = math.tau / PLACES
    angles = np.reshape(step * np.arange(PLACES), (PLACES, *[1] * (leaving.ndim - 1)))
    tried = square(angles)
    best = tried.argmin(axis=0)[None]
    before, least, after = (np.take_along_axis(tried, (best + n) % PLACES, 0) for n in (-1, 0, 1))
    angle, middle = step * best, least
    for _ in range(REFINEMENTS):
        bend = np.maximum(before + after - 2 * middle, 1e-9)
        angle, step = angle + step * np.clip((before - after) / (2 * bend), -1.5, 1.5), step / 5
        before, middle, after = square(np.concatenate([angle - step, angle, angle + step]))[:, None]
        least = np.minimum(np.minimum(least, middle), np.minimum(before, after))
    return np.where(least[0] < 1e30, np.sqrt(least[0]), np.inf)


def _out_of_a_moon(moon: Moon, planet: Body, leave: Array, leaving: Array) -> tuple[Array, Any]:
    """The velocity at the moon's edge for that at the planet's, and whether it dips too low."""
    sphere, seen = moon.body.sphere_of_influence, np.zeros_like(leaving)
    time: Any = leave
    for _ in range(2):  # the second time from about where it leaves the moon
        position, velocity = arrays.states(moon.orbit, time)
        normal, position = arrays.cross(position, velocity), position + sphere * arrays.unit(seen)
        needed = arrays.escape_velocity(
            planet.mu, planet.sphere_of_influence, position, leaving, normal
        )
        seen = needed - velocity
        time = leave + np.nan_to_num(sphere / _speed_at(moon.body, sphere / 2, arrays.norm(seen)))
    return seen, arrays.dips_below(planet.mu, planet.floor, position, needed)
