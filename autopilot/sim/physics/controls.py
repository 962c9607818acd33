"""The way from a client's write to the input that physics uses."""

import math
import random
from collections import deque
from collections.abc import Callable, Hashable, Mapping
from copy import deepcopy
from enum import IntEnum
from typing import Any

from autopilot import vectors
from autopilot.sim.craft.rcs import AXES
from autopilot.sim.physics.control_point import ControlPoint
from autopilot.sim.physics.quirks.jitter import Jitter
from autopilot.sim.rotation import RotatingBody
from autopilot.vectors import ZERO, Quaternion, Vector, clamp

ACTION_GROUPS = tuple(f"group_{number}" for number in range(10))

_NEUTRAL = (0.0,) * len(AXES)
# Per second. A firm hold that is well damped behind the wheels' lag; not the game's own tuning.
_SAS_ANGLE_GAIN = 3.0
_SAS_RATE_GAIN = 12.0


class SasMode(IntEnum):
    """Numbered as kRPC's SASMode."""

    STABILITY_ASSIST = 0
    MANEUVER = 1
    PROGRADE = 2
    RETROGRADE = 3
    NORMAL = 4
    ANTI_NORMAL = 5
    RADIAL = 6
    ANTI_RADIAL = 7
    TARGET = 8
    ANTI_TARGET = 9


class Controls:
    """`axes` and `throttle` are as last written; `applied_*` are what the last tick used."""

    def __init__(self, command_delay: int, throttle: float, switches: Mapping[str, bool]) -> None:
        self.axes = dict.fromkeys(AXES, 0.0)
        self.throttle = throttle
        self.switches = dict.fromkeys(ACTION_GROUPS, False) | dict(switches)
        self.applied_axes: tuple[float, ...] = _NEUTRAL
        self.applied_throttle = throttle
        self.override: float | None = None
        """Another mod's throttle, which takes the place of the lever's."""
        self.override_shows = True
        self.sas_mode = SasMode.STABILITY_ASSIST
        self.trim = self.auto_pilot = ZERO
        """These two are added to the clients' pitch, roll and yaw."""
        self._writers: set[Hashable] = set()
        self._sas_attitude: Quaternion | None = None
        # One tick of the delay is the client's own: it sees a state only after that tick's calls.
        self._axes_under_way = deque([_NEUTRAL] * (command_delay - 1))
        self._throttle_under_way = deque([throttle] * command_delay)
        self._extra_delay = 0
        self._jitter: Jitter[tuple[tuple[float, ...], float]] | None = None

    def add_jitter(self, most_ticks: int, dice: random.Random) -> None:
        self._jitter = Jitter(most_ticks, dice, (_NEUTRAL, self.throttle))

    @property
    def acting_throttle(self) -> float:
        return self.applied_throttle if self.override is None else self.override

    @property
    def reported_throttle(self) -> float:
        return self.acting_throttle if self.override_shows else self.applied_throttle

    def set_axis(self, axis: str, value: float, writer: Hashable = None) -> None:
        self.axes[axis] = clamp(value)
        self._writers.add(writer)

    def set_throttle(self, value: float, writer: Hashable = None) -> None:
        self.throttle = clamp(value, 0.0, 1.0)
        self._writers.add(writer)

    def forget_writer(self, writer: Hashable) -> None:
        """The axes clear when the last writer has gone. The throttle stays, as in the game."""
        if writer in self._writers:
            self._writers.remove(writer)
            if not self._writers:
                self.axes = dict.fromkeys(AXES, 0.0)

    def set_extra_delay(self, ticks: int) -> None:
        more = ticks - self._extra_delay
        _lengthen(self._axes_under_way, more, self.applied_axes)
        _lengthen(self._throttle_under_way, more, self.applied_throttle)
        self._extra_delay = ticks

    def restore(self, throttle: float, switches: Mapping[str, bool]) -> None:
        """As a saved game has them, which is with no axes."""
        self.axes = dict.fromkeys(AXES, 0.0)
        self.throttle, self.switches = throttle, dict(switches)
        self.clear_applied(throttle)
        self.reset_sas()

    def successor(self) -> "Controls":
        """For a vessel that splits off: the lever and the switches, and no client's axes."""
        heir = deepcopy(self, {id(self._writers): set()})
        heir.axes, heir.auto_pilot = dict.fromkeys(AXES, 0.0), ZERO
        return heir

    def clear_applied(self, throttle: float = 0.0) -> None:
        """Going on rails loses what is under way. What is written waits for the physics."""
        self.applied_axes, self.applied_throttle = _NEUTRAL, throttle
        self._axes_under_way = deque([_NEUTRAL] * len(self._axes_under_way))
        self._throttle_under_way = deque([throttle] * len(self._throttle_under_way))

    def reset_sas(self, attitude: Quaternion | None = None) -> None:
        """Makes SAS hold that attitude, or the one it finds on the next tick."""
        self._sas_attitude = attitude

    def collect(
        self,
        body: RotatingBody,
        available_torque: Callable[[], Vector],
        point: ControlPoint | None = None,
    ) -> Vector:
        """Moves the inputs on by a tick. Gives the craft's (pitch, roll, yaw), with SAS added."""
        axes, throttle = tuple(self.axes.values()), self.throttle
        if self._jitter is not None:
            axes, throttle = self._jitter.step((axes, throttle))
        self._throttle_under_way.append(throttle)
        self.applied_throttle = self._throttle_under_way.popleft()
        self._axes_under_way.append(axes)
        axes = self._axes_under_way.popleft()
        if self.trim is not ZERO or self.auto_pilot is not ZERO:
            added = vectors.add(self.trim, self.auto_pilot)
            axes = vectors.add((axes[0], axes[1], axes[2]), added) + axes[3:]
        sas = self._sas_inputs(body, available_torque)
        if point is None and sas is ZERO:
            self.applied_axes = axes
            return (axes[0], axes[1], axes[2])
        if point is None:
            turning = (axes[0] + sas[0], axes[1] + sas[1], axes[2] + sas[2])
            self.applied_axes = turning + axes[3:]
            return turning
        turning = vectors.add(point.to_craft((axes[0], axes[1], axes[2])), sas)
        self.applied_axes = vectors.rotate(vectors.conjugate(point.turn), turning) + axes[3:]
        return turning

    def _sas_inputs(self, body: RotatingBody, available_torque: Callable[[], Vector]) -> Vector:
        if not self.switches["sas"]:
            self._sas_attitude = None
            return ZERO
        if self._sas_attitude is None:
            self._sas_attitude = body.attitude
        error = vectors.rotation_vector_from_quaternion(
            vectors.quaternion_product(vectors.conjugate(body.attitude), self._sas_attitude)
        )
        pitch, roll, yaw = map(_sas_axis, error, body.rates, available_torque(), body.inertia)
        return (pitch, roll, yaw)


def _lengthen(under_way: deque[Any], ticks: int, now: object) -> None:
    under_way.extendleft([now] * ticks)
    for _ in range(-ticks):
        under_way.popleft()


def _sas_axis(error: float, rate: float, torque: float, inertia: float) -> float:
    if not torque:
        return 0.0
    acceleration = torque / inertia
    closing = min(_SAS_ANGLE_GAIN * abs(error), math.sqrt(acceleration * abs(error)))
    return clamp(_SAS_RATE_GAIN * (rate - math.copysign(closing, error)) / acceleration)
