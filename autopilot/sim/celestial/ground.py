"""A body's ground: hills or a plain, with ridges on it and pads levelled into it."""

import math
from collections.abc import Sequence

from autopilot.sim.celestial.bodies import NORTH_POLE, Body
from autopilot.sim.celestial.hills import Hills
from autopilot.sim.celestial.terrain_keys import RidgeKeys
from autopilot.vectors import Vector, add_scaled, cross, dot, reject, scale, unit

_PAD_RADIUS = 1000.0
_PAD_RAMP = 10.0
"""Metres around a pad, for each metre between it and the ground that it replaces."""
_SLOPE_SPAN = 1.0
_CRUSH_DEPTH = -250.0
"""Where a body with no ground destroys a vessel."""


def _up_at(latitude_degrees: float, longitude_degrees: float) -> Vector:
    latitude, longitude = math.radians(latitude_degrees), math.radians(longitude_degrees)
    level = math.cos(latitude)
    return (level * math.cos(longitude), math.sin(latitude), level * math.sin(longitude))


def _north_and_east(up: Vector) -> tuple[Vector, Vector]:
    north = unit(reject(NORTH_POLE, up) if abs(up[1]) < 1 else (1.0, 0.0, 0.0))
    return north, cross(up, north)


def _fade(share: float) -> float:
    """From 1 at 0 to 0 at 1, and level at both ends."""
    return 1.0 if share <= 0.0 else 0.0 if share >= 1.0 else math.cos(share * math.pi / 2) ** 2


class _Ridge:
    def __init__(self, keys: RidgeKeys, radius: float) -> None:
        self._keys, self._middle = keys, _up_at(keys.latitude, keys.longitude)
        north, east = _north_and_east(self._middle)
        heading = math.radians(keys.heading)
        along = add_scaled(scale(north, math.cos(heading)), east, math.sin(heading))
        self._along, self._across = scale(along, radius), scale(cross(self._middle, along), radius)

    def height(self, up: Vector) -> float:
        keys = self._keys
        aside = abs(dot(up, self._across)) / (keys.width / 2)
        if aside >= 1 or dot(up, self._middle) < 0:
            return 0.0
        past_end = (abs(dot(up, self._along)) - keys.length / 2) / (keys.width / 2)
        return keys.height * _fade(aside) * _fade(past_end)


class Ground:
    """Heights are from sea level, and those of the sea bed are negative."""

    def __init__(
        self, body: Body, seed: int = 0, flat: float | None = None, ridges: Sequence[RidgeKeys] = ()
    ) -> None:
        relief = body.relief
        self.body, self.has_sea = body, relief is not None and relief.has_sea
        self._flat = (flat or 0.0) if relief else _CRUSH_DEPTH
        self._hills = Hills(body, relief, seed) if flat is None and relief else None
        self._ridges = [_Ridge(keys, body.radius) for keys in ridges]
        self._pads: list[tuple[Vector, float, float]] = []
        self._last: tuple[Vector, float, float] | None = None
        """The physics and the readings both ask for the ground under the vessel."""
        base = self._hills.relief.highest if self._hills else self._flat
        self.highest = self._over_sea(base + sum(max(0.0, keys.height) for keys in ridges))
        """Neither ground nor sea is above this."""

    def level_pad(
        self, latitude_degrees: float, longitude_degrees: float, at: float | None
    ) -> None:
        up = _up_at(latitude_degrees, longitude_degrees)
        natural = self._height(up)
        elevation = self._over_sea(natural) if at is None else at
        self._pads.append((up, elevation, _PAD_RADIUS + _PAD_RAMP * abs(elevation - natural)))
        self.highest, self._last = max(self.highest, elevation), None

    def elevation(self, position: Vector, ut: float) -> float:
        last = self._last
        if last is not None and last[0] is position and last[1] == ut:
            return last[2]
        angle, (x, y, z) = self.body.rotation_angle(ut), position
        length = math.hypot(x, y, z)
        cosine, sine = math.cos(angle) / length, math.sin(angle) / length
        height = self._height((x * cosine + z * sine, y / length, z * cosine - x * sine))
        self._last = position, ut, height
        return height

    def elevation_at(self, latitude_degrees: float, longitude_degrees: float) -> float:
        return self._height(_up_at(latitude_degrees, longitude_degrees))

    def surface_at(self, latitude_degrees: float, longitude_degrees: float) -> float:
        """Of the ground or the sea, whichever is on top."""
        return self._over_sea(self.elevation_at(latitude_degrees, longitude_degrees))

    def normal(self, position: Vector, ut: float) -> Vector:
        normal = up = unit(position)
        here = self.elevation(position, ut)
        for level in _north_and_east(up):
            rise = self.elevation(add_scaled(position, level, _SLOPE_SPAN), ut) - here
            normal = add_scaled(normal, level, -rise / _SLOPE_SPAN)
        return unit(normal)

    def top_normal(self, position: Vector, ut: float) -> Vector:
        """Of the ground or the sea, whichever is on top."""
        is_sea = self.has_sea and self.elevation(position, ut) < 0
        return unit(position) if is_sea else self.normal(position, ut)

    def _over_sea(self, elevation: float) -> float:
        return max(0.0, elevation) if self.has_sea else elevation

    def _height(self, up: Vector) -> float:
        """Each pad lies over those before it, and all over the hills, which a pad may hide."""
        of_pads, showing = 0.0, 1.0
        for middle, elevation, ramp in reversed(self._pads):
            beyond = (math.dist(up, middle) * self.body.radius - _PAD_RADIUS) / ramp
            if beyond < 1.0:
                share = showing * _fade(beyond)
                of_pads, showing = of_pads + share * elevation, showing - share
        if not showing:
            return of_pads
        height = self._hills.height(up) if self._hills else self._flat
        for ridge in self._ridges:
            height += ridge.height(up)
        return of_pads + showing * height
