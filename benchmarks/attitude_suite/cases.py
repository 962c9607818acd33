"""The craft, the slews and the floor. Triples are in the game's order: pitch, roll, yaw."""

import math
import random
from typing import NamedTuple

from autopilot.sim.rotation import TICK, WHEEL_RESPONSE
from autopilot.vectors import ZERO, Vector, add, scale, unit

FLOOR_RATE = 1.0
"""The floor's fastest turn, rad/s."""
SHORTEST_RUN = 60.0
RUN_FLOORS = 6
RANDOM_ACCELERATIONS = (0.002, 30.0)


class Craft(NamedTuple):
    name: str
    inertia: Vector
    wheel_torque: Vector
    gimbal_torque: Vector = ZERO
    gimbal_speed: float = 8.0
    """Per second: 16% of the gap in a tick."""

    @property
    def torque(self) -> Vector:
        return add(self.wheel_torque, self.gimbal_torque)

    @property
    def accelerations(self) -> Vector:
        pitch, roll, yaw = (t / i for t, i in zip(self.torque, self.inertia, strict=True))
        return (pitch, roll, yaw)


class Slew(NamedTuple):
    name: str
    axis: Vector
    """In the game's vessel axes, where nose up, right wing down and nose right are negative."""
    degrees: float

    def back(self) -> "Slew":
        return Slew(f"{self.name} back", scale(self.axis, -1.0), self.degrees)


CRAFT = PROBE, UPPER_STAGE, TANKER, LOPSIDED, BOOSTER = (
    Craft("probe", (40, 20, 40), (500, 500, 500)),
    Craft("upper-stage", (14_000, 2_200, 14_000), (5_000, 5_000, 5_000)),
    Craft("tanker", (900_000, 60_000, 900_000), (15_000, 15_000, 15_000)),
    Craft("lopsided", (30_000, 95_000, 120_000), (15_000, 10_000, 5_000)),
    Craft("booster", (400_000, 15_000, 400_000), (5_000, 5_000, 5_000), (120_000, 0, 120_000)),
)
LONG_ROCKET = Craft("long rocket", (1.5e6, 60e3, 1.5e6), (0, 20e3, 0), (300e3, 0, 300e3), 5.0)
"""Steered by a gimbal with 0.2 s of lag. Its wheels only roll it."""

NOSE_UP: Vector = (-1.0, 0.0, 0.0)
ROLL_RIGHT: Vector = (0.0, -1.0, 0.0)
NOSE_RIGHT: Vector = (0.0, 0.0, -1.0)
OBLIQUE = unit(add(NOSE_UP, NOSE_RIGHT))
SLEWS = PITCH_10, YAW_90, OBLIQUE_45, OBLIQUE_170, ROLL_90 = (
    Slew("pitch 10", NOSE_UP, 10),
    Slew("yaw 90", NOSE_RIGHT, 90),
    Slew("oblique 45", OBLIQUE, 45),
    Slew("oblique 170", OBLIQUE, 170),
    Slew("roll 90", ROLL_RIGHT, 90),
)
HOLD = Slew("hold", NOSE_UP, 0)

Case = tuple[Craft, Slew]


def standard_cases(quick: bool = False) -> list[Case]:
    return [(craft, slew) for craft in CRAFT for slew in ((OBLIQUE_45,) if quick else SLEWS)]


def floor_time(craft: Craft, slew: Slew, tolerance_deg: float) -> float:
    """When the fastest rest-to-rest turn to the far edge of the tolerance passes the near edge.

    It ignores lag and delay, so it is a yardstick and not a strict bound.
    """
    acceleration = min(
        full / abs(share)
        for full, share in zip(craft.accelerations, slew.axis, strict=True)
        if share
    )
    whole = math.radians(slew.degrees + tolerance_deg)
    left = math.radians(2 * tolerance_deg)
    peak_rate = min(FLOOR_RATE, math.sqrt(acceleration * whole))
    ramp = peak_rate**2 / (2 * acceleration)
    duration = whole / peak_rate + peak_rate / acceleration
    if left <= ramp:
        return duration - math.sqrt(2 * left / acceleration)
    if left <= whole - ramp:
        return duration - peak_rate / acceleration - (left - ramp) / peak_rate
    return math.sqrt(2 * max(whole - left, 0.0) / acceleration)


def true_floor_time(craft: Craft, slew: Slew, tolerance_deg: float, delay_ticks: int = 1) -> float:
    """The same turn, behind the link's delay and the lag of the axis that sets its pace.

    An actuator that closes a share c of its gap each tick gives every change of its input 1/c − 1
    ticks late on average, so the whole turn comes that much later.
    """
    axis = min(range(3), key=lambda i: craft.accelerations[i] / (abs(slew.axis[i]) or 1e-12))
    lags = (1 / (WHEEL_RESPONSE * TICK) - 1, 1 / (craft.gimbal_speed * TICK) - 1)
    lag = lags[0] * craft.wheel_torque[axis] + lags[1] * craft.gimbal_torque[axis]
    return floor_time(craft, slew, tolerance_deg) + TICK * (delay_ticks + lag / craft.torque[axis])


def run_length(craft: Craft, slew: Slew) -> float:
    return max(SHORTEST_RUN, RUN_FLOORS * floor_time(craft, slew, 0.1))


def random_case(seed: int) -> Case:
    """Each axis is within a factor of 3 of a log-uniform acceleration, and inside the range."""
    dice = random.Random(seed)

    def log_uniform(low: float, high: float) -> float:
        return low * (high / low) ** dice.random()

    # Moments made from the spread of mass along each axis obey the triangle inequality.
    size = log_uniform(10, 1e6)
    x, y, z = (size * log_uniform(1, 20) for _ in range(3))
    inertia = (y + z, x + z, x + y)
    weakest, strongest = RANDOM_ACCELERATIONS
    typical = log_uniform(weakest, strongest)
    low, high = max(weakest, typical / 3), min(strongest, typical * 3)
    pitch, roll, yaw = (moment * log_uniform(low, high) for moment in inertia)
    axis = unit((dice.gauss(0, 1), dice.gauss(0, 1), dice.gauss(0, 1)))
    degrees = dice.uniform(5, 175)
    return (
        Craft(f"random {seed}", inertia, (pitch, roll, yaw)),
        Slew(f"{degrees:.0f}°", axis, degrees),
    )
