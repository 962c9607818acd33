"""A coarse search for two-burn transfers from one orbit to a vessel on another.

What a transfer costs hangs only on where it leaves each orbit, and on its shape. So those are laid
out once, and the cheapest are searched for a number of laps, before the first burn and between the
two, that brings both vessels to the same place at the same time.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from autopilot import vectors
from autopilot.guidance.docking.transfer_window import Seed, Window
from autopilot.orbits.elements import time_to_direction
from autopilot.orbits.encounters import Coast
from autopilot.vectors import Vector

Array = NDArray[np.float64]
_Places = tuple[Array, Array, Array]

PLACES = 36
# Between the two nodes, the plane of a transfer swings fast, so more places lie so many degrees
# from them.
BY_THE_NODES = (0.2, 0.6, 1.5, 3.0, 6.0)
# Shapes are tried at these steps of eccentricity, either side of the cheapest.
_STEPS = 5e-4 * 1.7 ** np.arange(14)
SHAPES = np.concatenate((-_STEPS[::-1], [0.0], _STEPS))
NARROWINGS, CHUNK, MOST_LAPS = 24, 2500, 60
# The search ends once what is left costs this share, and this many m/s, more than the best found.
WORSE_SHARE, WORSE_BY = 0.08, 2.0
# A transfer that would use all the time allowed counts as this much dearer than one made at once.
DELAY_SHARE = 1.0


def seeds(own: Coast, other: Coast, window: Window) -> list[Seed]:
    """The best for each pair of numbers of laps, and the best of them first."""
    with np.errstate(all="ignore"):
        family, leaving, arriving = _laid_out(own, other)
        cost, flight, period = family.shaped(family.cheapest() + SHAPES, window)
        starts, ends = leaving[0][:, None, None], arriving[0][None, :, None]
        cells = np.stack(np.broadcast_arrays(cost, starts, flight, period, ends))
        pairs = np.stack((cells[..., :-1], cells[..., 1:])).reshape(2, 5, -1)
        pairs = pairs[:, :, np.isfinite(pairs).all(axis=(0, 1))]
        pairs = pairs[:, :, np.argsort(pairs[:, 0].min(axis=0))]
        best: dict[tuple[int, int], Seed] = {}
        for first in range(0, pairs.shape[2], CHUNK):
            least = min((seed.cost for seed in best.values()), default=math.inf)
            if pairs[:, 0, first].min() > (1 + WORSE_SHARE) * least + WORSE_BY:
                break
            for waited, seed in _timed(pairs[:, :, first : first + CHUNK], own, other, window):
                best[waited, seed.laps] = min(seed, best.get((waited, seed.laps), seed))
    return sorted(best.values())


def onto_orbit(own: Coast, other: Coast, window: Window) -> tuple[float, float, Vector]:
    """The cheapest transfer within a lap, wherever the other vessel may then be: its cost, and the
    time and the velocity that it leaves with."""
    with np.errstate(all="ignore"):
        family, leaving, _ = _laid_out(own, other)
        shapes = family.cheapest()
        cost = np.nan_to_num(family.shaped(shapes, window)[0], nan=np.inf)[..., 0]
        soonest = window.soonest + cost / window.acceleration / 2
        times = soonest + (leaving[0][:, None] - soonest) % own.orbit.period
        with_delay = cost * (1 + DELAY_SHARE * (times - own.time) / (window.latest - own.time))
        best = np.unravel_index(np.nan_to_num(with_delay, nan=np.inf).argmin(), cost.shape)
        x, y, z = family.velocities(shapes)[0][best][0].tolist()
    return float(cost[best]), float(times[best]), (x, y, z)


def _laid_out(own: Coast, other: Coast) -> tuple["_Family", _Places, _Places]:
    normals = [vectors.unit(vectors.cross(each.position, each.velocity)) for each in (own, other)]
    node = vectors.unit(vectors.cross(*normals), vectors.unit(own.position))
    # Staggered, since no one plane passes through two places that are in line with the centre.
    leaving, arriving = _places(own, node, 0.0), _places(other, node, 0.07)
    return _Family(own.mu, leaving, arriving, np.array(vectors.add(*normals))), leaving, arriving


def _places(coast: Coast, node: Vector, stagger: float) -> _Places:
    """Their times within the next lap, positions and velocities."""
    ahead = vectors.unit(vectors.cross(vectors.cross(coast.position, coast.velocity), node))
    degrees = [360 * (index + 0.5) / PLACES for index in range(PLACES)]
    degrees += [half + side * off for half in (0, 180) for side in (-1, 1) for off in BY_THE_NODES]
    angles = (math.radians(each + stagger) for each in degrees)
    ways = (
        vectors.add_scaled(vectors.scale(node, math.cos(a)), ahead, math.sin(a)) for a in angles
    )
    waits = (time_to_direction(coast.mu, coast.position, coast.velocity, way) for way in ways)
    _, times, positions, velocities = zip(
        *(coast.at(coast.time + wait) for wait in waits), strict=True
    )
    return np.array(times), np.array(positions), np.array(velocities)


class _Family:
    """The conics through each pair of places. They differ in the eccentricity across the chord."""

    def __init__(
        self,
        mu: float,
        leaving: _Places,
        arriving: _Places,
        side: Array,
    ) -> None:
        self._mu = mu
        self._places = leaving[1][:, None, None], arriving[1][None, :, None]
        self._velocities = leaving[2][:, None, None], arriving[2][None, :, None]
        start, end = self._places
        normal, chord = _unit(np.cross(start, end)), end - start
        self._normal = normal * np.sign(normal @ side)[..., None]
        self._lengthwise = (_size(start) - _size(end)) / _size(chord)
        self._along = self._lengthwise[..., None] * _unit(chord)
        self._across = np.cross(self._normal, _unit(chord))

    def cheapest(self) -> Array:
        high: Array = 0.99 * np.sqrt(1 - self._lengthwise**2)
        low = -high
        for _ in range(NARROWINGS):
            left, right = low + 0.4 * (high - low), low + 0.6 * (high - low)
            is_left = np.nan_to_num(self._cost(left), nan=1e9) < np.nan_to_num(
                self._cost(right), nan=1e9
            )
            low, high = np.where(is_left, low, left), np.where(is_left, right, high)
        return (low + high) / 2

    def shaped(self, across: Array, window: Window) -> tuple[Array, Array, Array]:
        """The cost, the time of flight and the period. The first is NaN outside the window."""
        cost, (vector, semi_latus) = self._cost(across), self._conic(across)
        e = _size(vector)
        is_clear = (semi_latus / (1 + e) > window.lowest) & (semi_latus < window.highest * (1 - e))
        period = math.tau * np.sqrt((semi_latus / (1 - e**2)) ** 3 / self._mu)
        means = []
        for place in self._places:
            true = np.arctan2(_dot(np.cross(vector, place), self._normal), _dot(vector, place))
            anomaly = np.arctan2(np.sqrt(1 - e**2) * np.sin(true), e + np.cos(true))
            means.append(anomaly - e * np.sin(anomaly))
        flight = (means[1] - means[0]) % math.tau / math.tau * period
        return np.where(is_clear, cost, np.nan), flight, period

    def velocities(self, across: Array) -> list[Array]:
        vector, semi_latus = self._conic(across)
        pace = np.sqrt(self._mu / semi_latus)[..., None]
        return [pace * np.cross(self._normal, vector + _unit(place)) for place in self._places]

    def _conic(self, across: Array) -> tuple[Array, Array]:
        """Its eccentricity vector, and its semi-latus rectum."""
        vector, start = self._along + across[..., None] * self._across, self._places[0]
        return vector, _size(start) + _dot(vector, start)

    def _cost(self, across: Array) -> Array:
        first, second = (
            _size(a - b) for a, b in zip(self.velocities(across), self._velocities, strict=True)
        )
        return first + second


def _timed(pairs: Array, own: Coast, other: Coast, window: Window) -> Iterator[tuple[int, Seed]]:
    """Between two neighbouring shapes, the other vessel may be met after a whole number of laps."""
    cost, start, flight, period, end = pairs.transpose(1, 0, 2)[..., None]
    own_lap, its_lap, span = own.orbit.period, other.orbit.period, window.latest - own.time
    most_waited = max(MOST_LAPS, int(1.2 * its_lap / own_lap))
    for laps in range(min(int(span / period.min()), MOST_LAPS) + 1):
        waits = own_lap * np.arange(
            min(int((span - laps * period.min()) / own_lap), most_waited) + 1
        )
        departure = start[0] + waits
        first, second = (departure + flight + laps * period - end) / its_lap
        whole = np.where(second > first, np.ceil(first), np.floor(first))
        share = (whole - first) / (second - first)
        arrival, delta_v = end[0] + whole * its_lap, cost[0] + share * (cost[1] - cost[0])
        is_met = (share <= 1) & (np.min(window.margins(departure, arrival, delta_v), axis=0) >= 0)
        total = np.where(is_met, delta_v + window.price * (arrival - own.time), np.inf)
        for waited, row in enumerate(total.argmin(axis=0)):
            if is_met[row, waited]:
                found = (float(each[row, waited]) for each in (total, departure, arrival))
                yield waited, Seed(next(found), next(found), next(found), laps)


def _dot(a: Array, b: Array) -> Array:
    return np.asarray((a * b).sum(axis=-1))


def _size(a: Array) -> Array:
    return np.sqrt(_dot(a, a))


def _unit(a: Array) -> Array:
    return a / _size(a)[..., None]
