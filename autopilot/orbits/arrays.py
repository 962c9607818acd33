"""Orbits for a whole grid at once. A vector's three components are along the first axis."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from autopilot.orbits.encounters import Coast

Array = NDArray[np.float64]

_NEWTON_STEPS, _HALVINGS = 12, 38
# The square of the change of anomaly lies between these: a fast hyperbola, and one whole turn.
_FASTEST, _SLOWEST = -41.0, math.tau**2


def dot(a: Array, b: Array) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def norm(a: Array) -> Any:
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    scaled: Array = a / np.maximum(norm(a), 1e-300)
    return scaled


def cross(a: Array, b: Array) -> Array:
    (x, y, z), (u, v, w) = a, b
    return np.array([y * w - z * v, z * u - x * w, x * v - y * u])


def spread(vector: ArrayLike, over: ArrayLike) -> Array:
    """One vector, shaped to go with an array of numbers."""
    return np.reshape(np.asarray(vector, float), (3, *[1] * np.ndim(over)))


def states(coast: Coast, times: Array) -> tuple[Array, Array]:
    """The positions and the velocities."""
    mu, start, velocity = coast.mu, spread(coast.position, times), spread(coast.velocity, times)
    radius = math.hypot(*coast.position)
    inverse_axis = 2 / radius - math.hypot(*coast.velocity) ** 2 / mu
    if inverse_axis * radius < 1e-3:  # Kepler's equation is touchy here, or is another one
        each = np.array([coast.at(time)[2:] for time in times.ravel().tolist()])
        return each[:, 0].T.reshape(3, *times.shape), each[:, 1].T.reshape(3, *times.shape)
    axis, motion = 1 / inverse_axis, math.sqrt(mu * inverse_axis**3)
    e_sin, e_cos = dot(start, velocity).item() / math.sqrt(mu * axis), 1 - radius / axis
    eccentricity, first = math.hypot(e_sin, e_cos), math.atan2(e_sin, e_cos)
    mean = (first - e_sin + motion * (times - coast.time) + math.pi) % math.tau - math.pi
    anomaly = mean + 0.85 * eccentricity * np.sign(mean)
    for _ in range(_NEWTON_STEPS if eccentricity > 0.3 else 4):
        excess = anomaly - eccentricity * np.sin(anomaly) - mean
        anomaly = anomaly - excess / (1 - eccentricity * np.cos(anomaly))
    sine, versine = np.sin(anomaly - first), 1 - np.cos(anomaly - first)
    distance, swept = axis * (1 - eccentricity * np.cos(anomaly)), eccentricity * np.sin(anomaly)
    return (
        start * (1 - axis / radius * versine) + velocity * (sine - swept + e_sin) / motion,
        start * (-math.sqrt(mu * axis) * sine / (distance * radius))
        + velocity * (1 - axis / distance * versine),
    )


def lambert(
    mu: float, start: Array, end: Array, duration: Array, normal: Array
) -> tuple[Array, Array]:
    """As `orbits.lambert`, with no whole laps. Where there is no orbit, the velocities are NaN."""
    first, second = norm(start), norm(end)
    chord = np.sqrt(first * second / 2) * norm(start / first + end / second)
    chord = np.copysign(chord, dot(cross(start, end), normal))
    low, span = np.full(np.broadcast(chord, duration).shape, _FASTEST), _SLOWEST - _FASTEST
    with np.errstate(all="ignore"):
        for _ in range(_HALVINGS):
            span /= 2
            z = low + span
            root = np.sqrt(np.abs(z))
            c = np.where(z > 0, 1 - np.cos(root), 1 - np.cosh(root)) / z
            s = np.where(z > 0, root - np.sin(root), np.sinh(root) - root) / root**3
            y = np.maximum(first + second + chord * (z * s - 1) / np.sqrt(c), 0.0)
            time = (np.sqrt(y / c) ** 3 * s + chord * np.sqrt(y)) / math.sqrt(mu)
            low = np.where(time < duration, z, low)
        pace = np.where(np.abs(time / duration - 1) < 1e-4, 1 / (chord * np.sqrt(y / mu)), np.nan)
        return (end + start * (y / first - 1)) * pace, (start + end * (y / second - 1)) * -pace


def escape_velocity(
    mu: float, sphere: float, position: Array, leaving: Array, normal: Array, tie: float = 1e-9
) -> Array:
    """What a vessel needs at `position`, to have the velocity `leaving` at the sphere's edge. It
    goes round on the side of `normal`. Where that leaves the plane in doubt, `tie` is its weight.

    Along a conic the velocity changes by mu/h times the turn of the level direction, and the level
    part of that is a quadratic in h.
    """
    radius, speed = norm(position), norm(leaving)
    up = position / radius
    usual, across = unit(normal - up * dot(normal, up)), cross(up, leaving) / speed
    ahead = cross(unit(across * np.copysign(1.0, dot(across, usual)) + tie * usual), up)
    angle, slant = np.arctan2(dot(leaving, ahead), dot(leaving, up)), 0.0
    half = radius * speed * np.sin(angle) / 2
    for _ in range(4):  # `slant` is the angle between the velocity and the vertical at the edge
        swept = angle - slant
        momentum = half + np.sqrt(half**2 + mu * radius * (1 - np.cos(swept))) + 1e-9
        slant = np.arcsin(np.minimum(momentum / (sphere * speed), 1.0))
    climb = speed * np.cos(angle) + mu / momentum * np.sin(swept)
    velocity: Array = up * climb + ahead * (momentum / radius)
    return velocity


def dips_below(mu: float, floor: float, position: Array, velocity: Array) -> Any:
    """Whether a path that does not come back first passes under that radius."""
    square = dot(velocity, velocity) + 2 * mu * (1 / floor - 1 / norm(position))
    momentum = cross(position, velocity)
    return (dot(position, velocity) < 0) & (dot(momentum, momentum) < floor**2 * square)
