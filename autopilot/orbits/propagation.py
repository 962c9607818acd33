"""Where a coasting vessel will be, by universal variables: one formula for every conic."""

import math

from autopilot.vectors import Vector, add_scaled, dot, norm, scale

_MOST_STEPS = 200  # halving alone reaches full precision in about 60


def propagate(
    mu: float, position: Vector, velocity: Vector, duration: float
) -> tuple[Vector, Vector]:
    """The position and velocity `duration` later, or earlier if it is negative."""
    radius, root_mu = norm(position), math.sqrt(mu)
    climb = dot(position, velocity) / root_mu
    inverse_axis = 2 / radius - dot(velocity, velocity) / mu
    reach = math.inf
    if inverse_axis > 0:
        duration = math.remainder(duration, math.tau / (root_mu * inverse_axis**1.5))
        reach = math.tau / math.sqrt(inverse_axis)
    elif inverse_axis < 0:
        reach = 50 / math.sqrt(-inverse_axis)  # further than any flight, and short of overflow
    if not duration:
        return position, velocity

    # Time rises steadily with the anomaly, so Newton's method can be kept inside a bracket.
    low, high = (0.0, reach) if duration > 0 else (-reach, 0.0)
    anomaly = max(low / 2, min(root_mu * duration / radius, high / 2))
    for _ in range(_MOST_STEPS):
        z = inverse_axis * anomaly * anomaly
        c, s = stumpff(z)
        square, cube = anomaly * anomaly * c, anomaly**3 * s
        late = climb * square + (1 - inverse_axis * radius) * cube + radius * anomaly
        late -= root_mu * duration
        distance = square + climb * anomaly * (1 - z * s) + radius * (1 - z * c)
        step = late / distance if distance > 0 else math.inf
        if abs(step) <= 1e-13 * abs(anomaly):
            break
        low, high = (low, anomaly) if late > 0 else (anomaly, high)
        anomaly = anomaly - step if low < anomaly - step < high else (low + high) / 2

    return (
        add_scaled(scale(position, 1 - square / radius), velocity, duration - cube / root_mu),
        add_scaled(
            scale(position, root_mu * anomaly * (z * s - 1) / (distance * radius)),
            velocity,
            1 - square / distance,
        ),
    )


def stumpff(z: float) -> tuple[float, float]:
    if abs(z) < 0.01:  # the closed forms lose their digits here
        return (
            (1 - z / 12 * (1 - z / 30 * (1 - z / 56 * (1 - z / 90)))) / 2,
            (1 - z / 20 * (1 - z / 42 * (1 - z / 72 * (1 - z / 110)))) / 6,
        )
    root = math.sqrt(abs(z))
    if z > 0:
        return 2 * math.sin(root / 2) ** 2 / z, (root - math.sin(root)) / root**3
    return (1 - math.cosh(root)) / z, (math.sinh(root) - root) / root**3
