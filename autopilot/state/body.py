"""A planet or a moon, as read from the game."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from autopilot.orbits.encounters import Coast
from autopilot.vectors import Matrix, Vector, apply, unit

ONE_ATMOSPHERE = 101_325.0
# kRPC does not tell a body's own, which lies between 1.2 and this.
ADIABATIC_INDEX = 1.4


class Atmosphere(NamedTuple):
    """Samples at even steps of height, from sea level to one step below the top."""

    depth: float = 0.0
    densities: tuple[float, ...] = ()
    pressures: tuple[float, ...] = ()

    def density(self, altitude: float) -> float:
        return self._between(self.densities, altitude)

    def pressure(self, altitude: float) -> float:
        return self._between(self.pressures, altitude)

    def sound_speed(self, altitude: float) -> float:
        return self.at(altitude)[2]

    def at(self, altitude: float) -> tuple[float, float, float]:
        """The density, the pressure and the speed of sound."""
        density = self._between(self.densities, altitude)
        pressure = self._between(self.pressures, altitude)
        return (
            density,
            pressure,
            math.sqrt(ADIABATIC_INDEX * pressure / density) if density else 1.0,
        )

    def _between(self, samples: tuple[float, ...], altitude: float) -> float:
        if altitude >= self.depth or not samples:
            return 0.0
        count = len(samples)
        place = (0.0 if altitude < 0.0 else altitude) / self.depth * count
        below = int(place) if place < count - 1 else count - 2
        low = samples[below]
        return low * math.pow(samples[below + 1] / low, place - below) if low else 0.0


class Body(NamedTuple):
    name: str
    mu: float
    radius: float
    spin_rate: float
    rotation_at_epoch: float = 0.0
    """From the inertial x axis eastward to longitude zero, at game time zero."""
    sphere_of_influence: float = math.inf
    atmosphere: Atmosphere = Atmosphere()
    peak: float = 0.0
    usual_ground: float = 0.0
    """Both above sea level. The peak is surveyed only where there is no air."""
    is_surveyed: bool = False
    """Until then, only the depth of its air is known, and nothing of its ground."""
    has_ground: bool = True

    @property
    def floor(self) -> float:
        """The radius above which an orbit meets neither air nor ground."""
        return self.radius + max(self.atmosphere.depth, self.peak)

    @property
    def top(self) -> float:
        """The radius at which the air ends, or with none, that of sea level."""
        return self.radius + self.atmosphere.depth

    def inertial_from_fixed(self, vector: Vector, time: float) -> Vector:
        return _turned_east(vector, self.rotation_at_epoch + self.spin_rate * time)

    def fixed_from_inertial(self, vector: Vector, time: float) -> Vector:
        return _turned_east(vector, -self.rotation_at_epoch - self.spin_rate * time)


class Moon(NamedTuple):
    """Any body that orbits another, so a planet too."""

    body: Body
    orbit: Coast
    parent: str = ""


class System(NamedTuple):
    """The star, and all that goes round it."""

    star: Body
    satellites: tuple[Moon, ...] = ()

    @property
    def bodies(self) -> dict[str, Body]:
        return {self.star.name: self.star} | {s.body.name: s.body for s in self.satellites}

    def satellite(self, name: str) -> Moon | None:
        return next((each for each in self.satellites if each.body.name == name), None)

    def moons_of(self, name: str) -> tuple[Moon, ...]:
        return tuple(each for each in self.satellites if each.parent == name)

    def lineage(self, name: str) -> tuple[Moon, ...]:
        """That body, and each that it goes round, short of the star."""
        own = self.satellite(name)
        return (own, *self.lineage(own.parent)) if own else ()

    def updated(self, bodies: Iterable[Body]) -> "System":
        new = {body.name: body for body in bodies}
        satellites = (s._replace(body=new.get(s.body.name, s.body)) for s in self.satellites)
        return System(new.get(self.star.name, self.star), tuple(satellites))


def navball_axes(position: Vector) -> Matrix:
    """North, west and up at a position."""
    x, y, z = up = unit(position)
    level = math.hypot(x, y)
    cos, sin = (x / level, y / level) if level > 1e-12 else (1.0, 0.0)  # any will do on a pole
    return ((-z * cos, -z * sin, level), (sin, -cos, 0.0), up)


def navball_angles(local_axes: Matrix, stick_axes: Matrix) -> Vector:
    """Heading, pitch and roll from one attitude sample.

    At the vertical the heading is noise. The roll is measured from that same heading, so the
    noise cancels and the three angles still give the true attitude.
    """
    north, west, up = apply(local_axes, stick_axes[2])
    heading = math.atan2(-west, north)
    (a, b, c), (d, e, f), _ = local_axes
    sin, cos = -math.sin(heading), -math.cos(heading)
    level_right = (a * sin + d * cos, b * sin + e * cos, c * sin + f * cos)
    along_right, along_belly, _ = apply(stick_axes, level_right)
    return (
        heading % math.tau,
        math.atan2(up, math.hypot(north, west)),
        math.atan2(-along_belly, along_right),
    )


def _turned_east(vector: Vector, angle: float) -> Vector:
    (x, y, z), cos, sin = vector, math.cos(angle), math.sin(angle)
    return (x * cos - y * sin, x * sin + y * cos, z)
