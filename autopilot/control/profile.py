"""The rate at which to turn, so as to arrive as soon as the brakes allow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from autopilot import vectors
from autopilot.vectors import ZERO, Vector

# The share of an axis's torque that gyroscopic coupling may take at the top of a turn.
GYROSCOPIC_SHARE = 0.9
# How far the nose may run past an aim that stops dead.
OVERRUN = math.radians(10)


@dataclass(slots=True)
class AxisLimits:
    """What one axis can do, and how tightly it is flown."""

    acceleration: float
    """What can be counted on in both senses."""
    full_acceleration: float
    """What full input gives."""
    rate_gain: float
    angle_gain: float
    max_rate: float
    braking_share: float
    """Of that acceleration, planned for braking. The rest corrects errors on the way down."""


def gyroscopic_acceleration(rates: Vector, inertia: Vector) -> Vector:
    """What Euler's equations add to the acceleration of a body turning at `rates`."""
    (p, q, r), (a, b, c) = rates, inertia
    return ((b - c) * q * r / a, (c - a) * r * p / b, (a - b) * p * q / c)


def approach_speed(distance: float, braking: float, gain: float) -> tuple[float, float]:
    """The speed from which to stop in `distance`, and how it changes with the distance.

    A braking parabola, joined smoothly to a straight line of slope `gain` near the end, where
    the parabola's infinite slope would chatter.
    """
    knee = braking / gain
    if distance * gain <= knee:
        return distance * gain, gain
    speed = math.sqrt(2 * braking * distance - knee * knee)
    return speed, braking / speed


def approach(angle: float, closing: float, limits: AxisLimits) -> tuple[float, float]:
    """The rate to hold `angle` short of the aim, and the acceleration that keeps to it."""
    if not limits.acceleration:
        return 0.0, 0.0
    speed, slope = approach_speed(
        abs(angle), limits.braking_share * limits.acceleration, limits.angle_gain
    )
    if speed > limits.max_rate:
        speed, slope = limits.max_rate, 0.0
    return math.copysign(speed, angle), -slope * closing


def straight_turn(
    turn: Vector, rates: Vector, inertia: Vector, axes: Sequence[AxisLimits]
) -> tuple[Vector, Vector]:
    """Rates and accelerations for a turn about one fixed axis, paced by the weakest."""
    angle = vectors.norm(turn)
    if angle < 1e-9:
        return ZERO, ZERO
    direction = vectors.scale(turn, 1 / angle)
    coupling = gyroscopic_acceleration(direction, inertia)
    closing = vectors.dot(rates, direction)
    limits = _along(direction, coupling, closing, angle, axes)
    speed, acceleration = approach(angle, closing, limits)

    # While speeding up, strong axes wait for the weakest, or the path would bend.
    gained = max(closing, 0.0)
    if acceleration + limits.rate_gain * (speed - gained) > limits.full_acceleration:
        speed, acceleration = gained, limits.full_acceleration
    sideways = vectors.add_scaled(rates, direction, -closing)
    return (
        vectors.scale(direction, speed),
        vectors.add_scaled(vectors.scale(direction, acceleration), sideways, -speed / angle),
    )


def _along(
    direction: Vector, coupling: Vector, closing: float, angle: float, axes: Sequence[AxisLimits]
) -> AxisLimits:
    """The limits along `direction`, where a rate s adds `coupling`·s² about the three axes."""
    braking = full = rate_gain = angle_gain = max_rate = braking_share = math.inf
    for signed_share, pull, axis in zip(direction, coupling, axes, strict=True):
        if not axis.full_acceleration:
            continue
        share = abs(signed_share) + 1e-12
        push = pull if signed_share > 0 else -pull
        # The coupling fades as the turn slows, so braking meets about half of its peak.
        braking = min(braking, axis.acceleration / (share + max(push, 0.0) * angle))
        full = min(full, max(axis.full_acceleration + push * closing * closing, 0.0) / share)
        max_rate = min(max_rate, axis.max_rate)
        if pull:
            max_rate = min(max_rate, math.sqrt(GYROSCOPIC_SHARE * axis.acceleration / abs(pull)))
        rate_gain, angle_gain = min(rate_gain, axis.rate_gain), min(angle_gain, axis.angle_gain)
        braking_share = min(braking_share, axis.braking_share)
    return AxisLimits(braking, full, rate_gain, angle_gain, max_rate, braking_share)


def following(closing: float, aim_rate: float, acceleration: float) -> float:
    """The rate that closes on a moving aim. The aim may stop at any time, so it is not chased
    faster than would then carry the nose `OVERRUN` past it."""
    rate, most_squared = closing + aim_rate, closing * closing + 2.0 * acceleration * OVERRUN
    return rate if rate * rate <= most_squared else math.copysign(math.sqrt(most_squared), rate)
