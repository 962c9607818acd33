"""Compares what was commanded with what happened, and names any difference."""

import math

from autopilot import vectors
from autopilot.errors import OUT_OF_CHARGE, OUT_OF_CONTROL, MissionError, ThrustError
from autopilot.guidance.slew import axes_without_torque
from autopilot.state import Craft, Telemetry

# What they look for must last a second or more, so they look at every fourth tick.
INTERVAL = 0.075
# Control blinks out around staging.
CONTROL_GRACE = 2.0
# A step that steers for a goal can make up for an outage, so it gives control longer to come back.
GUIDED_GRACE = 30.0
# Below this throttle the vessel is as good as coasting.
IDLE = 0.01
# A reading may lag a command by one or two of these, and is then wrong if it stays outside this
# share and this margin for the grace.
THROTTLE_LAG, THROTTLE_SHARE, THROTTLE_MARGIN, THROTTLE_GRACE = 0.6, 0.2, 1e-3, 1.5
# An engine whose thrust has closed this share of the gap in that time is only slow.
SPOOLING = 0.005
# With at least this share of the thrust asked for, flying on is safer than stopping.
LEAST_THRUST_SHARE = 0.5
# Gimbals and lopsided craft stay well inside this angle.
ASTRAY, ASTRAY_GRACE = math.radians(35), 1.0
# What is felt is taken for thrust only where the two agree within this share, and where neither
# the air, on a light and blunt craft of this many m² per kg, nor an error of this many m/s² in
# the reading could make up as much.
THRUST_AGREEMENT, MOST_AREA_PER_MASS, FELT_ERROR = 0.3, 0.004, 0.01
# Wheels on a flat battery come and go with every trickle of charge, so torque must stay this long.
TORQUE_BACK_TIME = 5.0
# Thrusters that turn a vessel also push it, by up to this many m/s².
RCS_PUSH = 0.5


class _Timer:
    """How long something has been so."""

    def __init__(self) -> None:
        self.since = math.inf

    def lasted(self, is_so: bool, time: float) -> float:
        if not is_so:
            self.since = math.inf
            return 0.0
        self.since = min(self.since, time)
        return time - self.since


class ControlMonitor:
    """An outage is told of, and ends the flight only while the throttle is open.

    A step that needs control at another time waits for it, as long as it can afford to.
    """

    def __init__(self) -> None:
        self._outage, self._under_thrust = _Timer(), _Timer()
        self._is_told = False

    def check(self, now: Telemetry, throttle: float | None, steering: bool, is_guided: bool) -> str:
        cause = ""
        if not now.in_control:
            cause = OUT_OF_CONTROL
        elif steering and not now.powered and "pitch" in axes_without_torque(now):
            cause = OUT_OF_CHARGE
        if not cause and self._outage.since == math.inf:
            return ""
        burning = bool(cause) and (throttle or 0.0) > IDLE
        if self._under_thrust.lasted(burning, now.time) > (
            GUIDED_GRACE if is_guided else CONTROL_GRACE
        ):
            self._under_thrust.since = math.inf
            raise MissionError(cause)
        is_out = self._outage.lasted(bool(cause), now.time) > CONTROL_GRACE
        was_told, self._is_told = self._is_told, is_out
        return "" if is_out == was_told else cause or "control is back"


class ThrottleMonitor:
    """Goes by the throttle that the game reads back and, as that may not show it, by the thrust."""

    def __init__(self) -> None:
        self._stretch = self._both = (math.inf, -math.inf)
        """The range of the commands in this stretch of time, and in it and the last together."""
        self._stretch_ends = -math.inf
        self._amiss, self._first_gap, self._is_told = _Timer(), 0.0, False

    def note(self, throttle: float) -> None:
        """Every command, and not only those that are checked."""
        low, high = self._stretch
        if not low <= throttle <= high:
            self._stretch = _widened(self._stretch, throttle)
            self._both = _widened(self._both, throttle)

    def check(self, now: Telemetry, throttle: float | None) -> str:
        if throttle is None:
            return ""
        level, gap = self._level_and_gap(now, throttle)
        if self._amiss.since == math.inf:
            if not gap:
                return ""
            self._first_gap = gap
        is_amiss = gap > 0 and now.in_control and not now.on_rails
        if self._amiss.lasted(is_amiss, now.time) < THROTTLE_GRACE:
            return ""
        self._amiss.since = math.inf
        if level != now.throttle and gap < (1 - SPOOLING) * self._first_gap:
            return ""
        cause = (
            f"the throttle is overridden, by another mod or a joystick: it is at {level:.0%} "
            f"though {throttle:.0%} was set"
        )
        if not LEAST_THRUST_SHARE * throttle <= level < throttle:
            raise ThrustError(cause)
        was_told, self._is_told = self._is_told, True
        return "" if was_told else f"{cause}; flying on with that"

    def _level_and_gap(self, now: Telemetry, throttle: float) -> tuple[float, float]:
        if now.time >= self._stretch_ends:
            self._stretch_ends = now.time + THROTTLE_LAG
            self._both, self._stretch = self._stretch, (math.inf, -math.inf)
        self.note(throttle)
        low, high = self._both
        low = low * (1.0 - THROTTLE_SHARE) - THROTTLE_MARGIN
        high = high * (1.0 + THROTTLE_SHARE) + THROTTLE_MARGIN
        for level in (now.throttle, _thrust_share(now)):
            if level < low or level > high:  # never so for a NaN
                return level, max(low - level, level - high)
        return throttle, 0.0


def _widened(span: tuple[float, float], value: float) -> tuple[float, float]:
    low, high = span
    return (value if value < low else low, value if value > high else high)


def _thrust_share(now: Telemetry) -> float:
    """NaN unless every lit engine should be following the throttle."""
    if (available := now.available_thrust) and now.craft.follows_throttle and now.craft_is_current:
        return now.thrust / available
    return math.nan


class ThrustAxisMonitor:
    def __init__(self) -> None:
        self._astray = _Timer()

    def check(self, now: Telemetry) -> None:
        """`now` has the nose where the thrust is believed to be."""
        off, pushed = 0.0, now.thrust / now.mass
        doubt = now.dynamic_pressure * MOST_AREA_PER_MASS + FELT_ERROR + RCS_PUSH * now.rcs
        if doubt < THRUST_AGREEMENT * pushed and not now.grounded:
            felt = now.specific_force
            if abs(vectors.norm(felt) - pushed) < THRUST_AGREEMENT * pushed:
                off = vectors.angle_between(felt, now.nose)
        if self._astray.lasted(off > ASTRAY, now.time) > ASTRAY_GRACE:
            raise ThrustError(misaligned(off))


class TorqueMonitor:
    """Tells of axes that have lost their torque at once, and of its return once that has lasted."""

    def __init__(self) -> None:
        self._told: tuple[str, ...] = ()
        self._better = _Timer()

    def check(self, without_torque: tuple[str, ...], time: float) -> str:
        if not (without_torque or self._told):
            return ""
        is_better = set(without_torque) < set(self._told)
        has_lasted = self._better.lasted(is_better, time) > TORQUE_BACK_TIME
        if without_torque == self._told or (is_better and not has_lasted):
            return ""
        self._told, self._better.since = without_torque, math.inf
        return f"no {' or '.join(without_torque)} torque" if without_torque else "torque is back"


class PartsMonitor:
    """Tells of parts that leave with no staging, as heat or a blow makes them."""

    def __init__(self) -> None:
        self._craft, self._is_undocking = Craft((), 0), False

    def check(self, now: Telemetry, undocks: bool = False) -> str:
        before, self._craft = self._craft, now.craft
        if before is now.craft and not undocks:
            return ""
        lost = len(before.parts) - len(now.craft.parts)
        is_meant, self._is_undocking = (
            self._is_undocking,
            undocks or (self._is_undocking and not lost),
        )
        if lost <= 0 or is_meant or before.stage != now.craft.stage:
            return ""
        return f"the vessel has lost {lost} part{'s' * (lost > 1)} without staging"


def misaligned(angle: float) -> str:
    return (
        f"the engines push {math.degrees(angle):.0f}° away from the control point; choose "
        "'Control from here' on a part that faces the way they push"
    )
