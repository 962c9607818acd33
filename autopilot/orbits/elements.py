"""The shape of the orbit through a position and velocity."""

import math
from typing import NamedTuple

from autopilot.vectors import Vector, cross, dot, norm


class Conic(NamedTuple):
    """Distances are from the body's centre. An open orbit's apoapsis and period are infinite."""

    periapsis: float
    apoapsis: float
    eccentricity: float
    inclination: float
    period: float
    time_to_periapsis: float
    """Negative on an open orbit once the periapsis is behind."""
    time_to_apoapsis: float


def conic(mu: float, position: Vector, velocity: Vector) -> Conic:
    """The orbit's shape; sound for a straight fall and for a circle too."""
    (x, y, z), (vx, vy, vz), (hx, hy, hz) = position, velocity, cross(position, velocity)
    radius, root_mu = math.hypot(x, y, z), math.sqrt(mu)
    semi_latus = (hx * hx + hy * hy + hz * hz) / mu
    inverse_axis = 2.0 / radius - (vx * vx + vy * vy + vz * vz) / mu
    climb = (x * vx + y * vy + z * vz) / root_mu
    inclination = math.atan2(math.hypot(hx, hy), hz)
    root = math.sqrt(abs(inverse_axis))
    # e·sin E and e·cos E stay well defined where the true anomaly does not.
    e_sin, e_cos = climb * root, 1.0 - radius * inverse_axis
    motion = root_mu * root**3

    if inverse_axis * radius > 1e-9:
        eccentricity = math.hypot(e_sin, e_cos)
        since = (math.atan2(e_sin, e_cos) - e_sin) / motion
        period = math.tau / motion
        apoapsis = (1.0 + eccentricity) / inverse_axis
        to_periapsis, to_apoapsis = -since % period, period / 2.0 - since
    else:
        eccentricity = math.sqrt(1 - semi_latus * inverse_axis)
        if inverse_axis * radius < -1e-9:
            since = (e_sin - math.asinh(e_sin / eccentricity)) / motion
        else:  # Barker's equation for the parabola
            since = (semi_latus * climb + climb**3 / 3) / (2 * root_mu)
        period = apoapsis = to_apoapsis = math.inf
        to_periapsis = -since
    periapsis = semi_latus / (1.0 + eccentricity)
    return Conic(periapsis, apoapsis, eccentricity, inclination, period, to_periapsis, to_apoapsis)


def time_to_direction(mu: float, position: Vector, velocity: Vector, direction: Vector) -> float:
    """On an ellipse, how soon the vessel lies along `direction`, which is in the orbit's plane."""
    radius, momentum = norm(position), cross(position, velocity)
    size = norm(momentum)
    e_cos, e_sin = size**2 / (mu * radius) - 1, size * dot(position, velocity) / (mu * radius)
    eccentricity, here = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
    ahead = math.atan2(dot(cross(position, direction), momentum) / size, dot(position, direction))

    def mean_anomaly(true: float) -> float:
        squash = math.sqrt(1 - eccentricity**2)
        anomaly = math.atan2(squash * math.sin(true), eccentricity + math.cos(true))
        return anomaly - eccentricity * math.sin(anomaly)

    swept = (mean_anomaly(here + ahead) - mean_anomaly(here)) % math.tau
    return swept / math.tau * conic(mu, position, velocity).period
