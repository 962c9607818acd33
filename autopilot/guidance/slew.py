"""Turning onto a target, and knowing when that is done."""

import math

from autopilot import vectors
from autopilot.control.settings import AXIS_NAMES, LEAST_ACCELERATION, AttitudeSettings
from autopilot.errors import OUT_OF_CHARGE, OUT_OF_CONTROL
from autopilot.state import Aim, Target, Telemetry
from autopilot.vectors import Vector

# Steady means that the error moves by less than this share of the tolerance in this time.
STEADY_TIME = 0.5
STEADY_SHARE = 0.05
STEADY_ROLL_RATE = math.radians(0.1)
# A craft that shakes is never that still; staying inside the tolerance this long will do.
SHAKY_TIME = 5.0
# Only the nose counts: a roll that cannot be stopped is no reason to miss a burn.
LINED_UP = math.radians(1)
# With less than this, in rad/s², a half turn takes minutes, and other torque is looked for.
WEAK_ACCELERATION = 5e-4
# What the gimbals are asked for then. Thrust that turns a vessel also pushes it: some 5 m/s for a
# half turn at this pace, and more at a quicker one.
GIMBAL_ACCELERATION = 4e-3
# An aim is smoothed over this many times the least that would do, and at most this many seconds.
STEADYING, LONGEST_STEADYING = 1.5, 0.7


def attitude_error(telemetry: Telemetry, aim: Aim) -> Vector:
    """The turn still to make, about the stick axes."""
    from autopilot.control.pointing import locate

    return locate(telemetry, aim).whole_turn


def axes_without_torque(telemetry: Telemetry) -> list[str]:
    axes = zip(AXIS_NAMES, telemetry.torque, telemetry.inertia, strict=True)
    return [name for name, torque, inertia in axes if torque < LEAST_ACCELERATION * inertia]


def why_it_cannot_turn(telemetry: Telemetry) -> str:
    """The end of a message, or nothing."""
    if telemetry.grounded:
        return ": the vessel is on the ground"
    if not telemetry.in_control:
        return f": {OUT_OF_CONTROL}"
    missing = axes_without_torque(telemetry)
    if missing and not telemetry.powered:
        return f": {OUT_OF_CHARGE}"
    return f": the vessel has no {' or '.join(missing)} torque" if missing else ""


def is_weak(telemetry: Telemetry, roll: bool = False) -> bool:
    torque, inertia = telemetry.torque, telemetry.inertia
    return (
        torque[0] < WEAK_ACCELERATION * inertia[0]
        or torque[1] < WEAK_ACCELERATION * inertia[1]
        or (roll and torque[2] < WEAK_ACCELERATION * inertia[2])
    )


def gimbal_throttle(telemetry: Telemetry) -> float:
    """The throttle at which the gimbals would turn the vessel; zero if they cannot or need not."""
    if not is_weak(telemetry):
        return 0.0
    sideways = telemetry.craft.gimbal_force
    inertia = max(telemetry.inertia[:2])
    lever = math.sqrt(inertia / telemetry.mass)  # an engine is seldom nearer the middle than this
    return min(1.0, GIMBAL_ACCELERATION * inertia / (sideways * lever)) if sideways else 0.0


def is_lined_up(telemetry: Telemetry, direction: Vector, slack: float = 1.0) -> bool:
    """The nose is on `direction`, and not merely sweeping past it."""
    off = vectors.angle_between(telemetry.nose, direction)
    return max(off, math.hypot(*telemetry.rates[:2])) < slack * LINED_UP


def unsteered(telemetry: Telemetry) -> None:
    """The target that only damps the rotation."""


def fixed(direction: Vector) -> Target:
    aim = Aim(direction)
    return lambda _: aim


def within(direction: Vector, centre: Vector, limit: float) -> Vector:
    """The nearest to `direction` inside a cone around `centre`. All are unit vectors."""
    if vectors.angle_between(direction, centre) <= limit:
        return direction
    aside = vectors.unit(vectors.reject(direction, centre))
    return vectors.add_scaled(vectors.scale(centre, math.cos(limit)), aside, math.sin(limit))


def turn_time(telemetry: Telemetry, angle: float, settings: AttitudeSettings, roll: bool) -> float:
    """About how long the weakest axis takes to stop the present rotation and turn by `angle`."""
    slowest, spin = 0.0, vectors.norm(telemetry.rates)
    by_gimbal = GIMBAL_ACCELERATION if not roll and gimbal_throttle(telemetry) else 0.0
    for axis in range(3 if roll else 2):
        acceleration = max(telemetry.torque[axis] / telemetry.inertia[axis], by_gimbal)
        if acceleration >= LEAST_ACCELERATION:
            fastest = settings.rate_limit(acceleration, telemetry.turns_on_rcs)
            peak = min(fastest, math.sqrt(acceleration * angle))
            turning = angle / peak + peak / acceleration if peak else 0.0
            slowest = max(slowest, spin / acceleration + turning)
    return slowest


class Steadying:
    """Smooths an aim that hangs on the vessel's level speed. A gimbal that tilts the vessel first
    pushes it the other way, and a quick aim would feed on that."""

    def __init__(self, now: Telemetry) -> None:
        self._direction, self._time = now.nose, now.time

    def __call__(self, now: Telemetry, direction: Vector, gain: float) -> Vector:
        """`gain` is the acceleration that is asked for each m/s."""
        dt, self._time, lag = now.time - self._time, now.time, 0.0
        gimbals = now.torque[0] - now.surface_torque[0] - now.wheel_torque[0]
        if now.thrust and gimbals > 0:
            lever = math.sqrt(now.inertia[0] / now.mass) * gimbals / now.torque[0]
            lag = min(STEADYING * gain * lever * now.mass / now.thrust, LONGEST_STEADYING)
        change = vectors.subtract(direction, self._direction)
        share = dt / (dt + lag) if lag else 1.0
        self._direction = vectors.unit(
            vectors.add_scaled(self._direction, change, share), direction
        )
        return self._direction


class Settling:
    """Watches the error, and says when the vessel has come to rest on its aim."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._inside: tuple[float, float] | None = None
        self._still: tuple[float, Vector] | None = None

    def update(self, telemetry: Telemetry, aim: Aim, error: Vector) -> bool:
        if vectors.norm(error) > self._tolerance:
            self._inside = self._still = None
            return False
        now = telemetry.time
        spin = abs(telemetry.rates[2]) if aim.belly is None else 0.0
        spinning = spin > STEADY_ROLL_RATE
        # A roll that is still being braked is worth waiting for; one that cannot be is not.
        if self._inside is None or (spinning and spin < 0.98 * self._inside[1]):
            self._inside = (now, spin)
        if (
            self._still is None
            or spinning
            or math.dist(error, self._still[1]) > STEADY_SHARE * self._tolerance
        ):
            self._still = (now, error)
        return now - self._still[0] >= STEADY_TIME or now - self._inside[0] >= SHAKY_TIME
