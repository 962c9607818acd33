"""Keplerian elements, to and from a position and velocity."""

import math
from typing import NamedTuple

from autopilot.vectors import Vector, add_scaled, cross, dot, norm, scale, unit

_MOST_NEWTON_STEPS = 100  # an eccentricity within 1e-12 of 1 needs about 30


class Elements(NamedTuple):
    """A hyperbola's semi-major axis is negative. The node is measured from +x toward +y."""

    semi_major_axis: float
    eccentricity: float
    inclination: float = 0.0
    ascending_node: float = 0.0
    argument_of_periapsis: float = 0.0
    mean_anomaly: float = 0.0


def mean_motion(mu: float, semi_major_axis: float) -> float:
    return math.sqrt(mu / abs(semi_major_axis) ** 3)


def advanced(mu: float, elements: Elements, duration: float) -> Elements:
    """The same orbit `duration` later."""
    swept = mean_motion(mu, elements.semi_major_axis) * duration
    return elements._replace(mean_anomaly=elements.mean_anomaly + swept)


def eccentric_anomaly(elements: Elements) -> float:
    """Kepler's equation solved: within ±π on an ellipse, the hyperbolic anomaly otherwise."""
    e, closed = elements.eccentricity, elements.semi_major_axis > 0
    mean = math.remainder(elements.mean_anomaly, math.tau) if closed else elements.mean_anomaly
    size = abs(mean)
    # Both curves are convex, so Newton's method falls steadily from a start above the root.
    anomaly = min(size + e, math.pi) if closed else math.asinh(size + (6 * size) ** (1 / 3))
    for _ in range(_MOST_NEWTON_STEPS):
        if closed:
            excess, slope = anomaly - e * math.sin(anomaly) - size, 1 - e * math.cos(anomaly)
        else:
            excess, slope = e * math.sinh(anomaly) - anomaly - size, e * math.cosh(anomaly) - 1
        if slope <= 0 or excess <= 1e-16 * slope:
            break
        anomaly -= excess / slope
    return math.copysign(anomaly, mean)


def true_anomaly(elements: Elements) -> float:
    """Within ±π."""
    return _true_from_eccentric(elements, eccentric_anomaly(elements))


def _true_from_eccentric(elements: Elements, anomaly: float) -> float:
    e = elements.eccentricity
    axis_ratio = math.sqrt(abs(1 - e * e))
    if elements.semi_major_axis > 0:
        return math.atan2(axis_ratio * math.sin(anomaly), math.cos(anomaly) - e)
    return math.atan2(axis_ratio * math.sinh(anomaly), e - math.cosh(anomaly))


def state_from_elements(mu: float, elements: Elements) -> tuple[Vector, Vector]:
    """Position and velocity."""
    axis, e, inclination, node, argument, _ = elements
    anomaly = eccentric_anomaly(elements)
    if axis > 0:
        sine, cosine = math.sin(anomaly), math.cos(anomaly)
    else:
        sine, cosine = math.sinh(anomaly), math.cosh(anomaly)
    axis_ratio = math.sqrt(abs(1 - e * e))
    speed = math.sqrt(mu * abs(axis)) / (axis * (1 - e * cosine))

    to_node = (math.cos(node), math.sin(node), 0.0)
    tilt = math.sin(inclination)
    normal = (tilt * to_node[1], -tilt * to_node[0], math.cos(inclination))
    to_periapsis = add_scaled(
        scale(to_node, math.cos(argument)), cross(normal, to_node), math.sin(argument)
    )
    ahead = cross(normal, to_periapsis)
    return (
        add_scaled(scale(to_periapsis, axis * (cosine - e)), ahead, abs(axis) * axis_ratio * sine),
        add_scaled(scale(to_periapsis, -speed * sine), ahead, speed * axis_ratio * cosine),
    )


def elements_from_state(mu: float, position: Vector, velocity: Vector) -> Elements:
    """An equatorial orbit's node is put at +x. An ellipse's mean anomaly is within ±π."""
    radius = norm(position)
    momentum = cross(position, velocity)
    # An exact parabola has no semi-major axis: take the hyperbola next to it.
    inverse_axis = 2 / radius - dot(velocity, velocity) / mu or -1e-15 / radius
    e_sin = dot(position, velocity) * math.sqrt(abs(inverse_axis) / mu)
    e_cos = 1 - radius * inverse_axis
    if inverse_axis > 0:
        e, anomaly = math.hypot(e_sin, e_cos), math.atan2(e_sin, e_cos)
        mean = anomaly - e_sin
    else:
        e = math.sqrt(1 - dot(momentum, momentum) / mu * inverse_axis)
        anomaly = math.asinh(e_sin / e)
        mean = e_sin - anomaly

    normal = unit(momentum, (0.0, 0.0, 1.0))
    to_node = unit((-normal[1], normal[0], 0.0), (1.0, 0.0, 0.0))
    from_node = math.atan2(dot(position, cross(normal, to_node)), dot(position, to_node))
    shape = Elements(1 / inverse_axis, e)
    return Elements(
        1 / inverse_axis,
        e,
        math.atan2(math.hypot(normal[0], normal[1]), normal[2]),
        math.atan2(to_node[1], to_node[0]) % math.tau,
        (from_node - _true_from_eccentric(shape, anomaly)) % math.tau,
        mean,
    )
