"""Latitude, longitude and height on an ellipsoid or a sphere, and planet-fixed coordinates.

Planet-fixed axes: x through 0°N 0°E, y through 0°N 90°E, z through the north pole.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from autopilot.frames._arrays import Array, components, numbers, pack, pack_matrix, scalars

# The Earth needs two passes; a body flattened to half its width about six.
_MOST_BOWRING_PASSES = 30


@dataclass(frozen=True)
class Ellipsoid:
    equatorial_radius: float
    polar_radius: float

    def __post_init__(self) -> None:
        for name in ("equatorial_radius", "polar_radius"):
            radius = numbers(name, getattr(self, name))
            if radius.ndim or radius <= 0:
                raise ValueError(f"{name} must be one number above zero")

    @classmethod
    def sphere(cls, radius: float) -> "Ellipsoid":
        """Every body in the game is one."""
        return cls(radius, radius)

    @property
    def eccentricity_squared(self) -> float:
        return 1 - (self.polar_radius / self.equatorial_radius) ** 2


WGS84 = Ellipsoid(6378137.0, 6378137.0 * (1 - 1 / 298.257223563))
KERBIN = Ellipsoid.sphere(600_000.0)


def fixed_from_geodetic(
    latitude: ArrayLike, longitude: ArrayLike, height: ArrayLike, ellipsoid: Ellipsoid
) -> Array:
    latitude, longitude, height = scalars(latitude=latitude, longitude=longitude, height=height)
    _, across = _curvature_radii(latitude, ellipsoid)
    from_axis = (across + height) * np.cos(latitude)
    z = (across * (1 - ellipsoid.eccentricity_squared) + height) * np.sin(latitude)
    return pack(from_axis * np.cos(longitude), from_axis * np.sin(longitude), z)


def geodetic_from_fixed(position: ArrayLike, ellipsoid: Ellipsoid) -> tuple[Array, Array, Array]:
    """Latitude, longitude within ±π, and height, by Bowring's method in its 1985 form."""
    x, y, z = components(numbers("position", position, 3))
    a, b = ellipsoid.equatorial_radius, ellipsoid.polar_radius
    from_axis, focal = np.hypot(x, y), a * a - b * b
    radius = np.hypot(from_axis, z)
    # The parametric latitude. This first guess is what keeps one pass accurate at orbital heights.
    reduced = np.arctan2(z * (b * radius + focal), a * from_axis * radius)
    for _ in range(_MOST_BOWRING_PASSES):
        rise = z + focal / b * np.sin(reduced) ** 3
        run = np.maximum(from_axis - focal / a * np.cos(reduced) ** 3, 0.0)
        previous, reduced = reduced, np.arctan2(b * rise, a * run)
        if (abs(reduced - previous) < 1e-10).all():  # the next change would be its square
            break
    latitude = np.arctan2(rise, run)
    cos, sin = np.cos(latitude), np.sin(latitude)
    # Measured along the normal, so that it holds at the poles.
    height = from_axis * cos + z * sin - np.hypot(a * cos, b * sin)
    return latitude, np.arctan2(y, x), height


def geodetic_jacobian(latitude: ArrayLike, height: ArrayLike, ellipsoid: Ellipsoid) -> Array:
    """The matrix from a small step in (latitude, longitude, height) to (east, north, up)."""
    latitude, height = scalars(latitude=latitude, height=height)
    along, across = _curvature_radii(latitude, ellipsoid)
    east = (across + height) * np.cos(latitude)
    return pack_matrix((0, east, 0), (along + height, 0, 0), (0, 0, 1))


def degree_lengths(latitude: ArrayLike, ellipsoid: Ellipsoid) -> tuple[Array, Array]:
    """The lengths of one degree of latitude and one of longitude, on the surface."""
    per_degree = geodetic_jacobian(latitude, 0.0, ellipsoid) * math.radians(1)
    return per_degree[..., 1, 0][()], per_degree[..., 0, 1][()]


def _curvature_radii(latitude: Array, ellipsoid: Ellipsoid) -> tuple[Array, Array]:
    """Along the meridian, and across it."""
    squared = ellipsoid.eccentricity_squared
    shrink = 1 - squared * np.sin(latitude) ** 2
    across = ellipsoid.equatorial_radius / np.sqrt(shrink)
    return across * (1 - squared) / shrink, across
