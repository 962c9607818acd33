"""The three axes together: what they share is the tick, the delay and gyroscopic coupling."""

import math
from collections import deque
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.estimators.axis import GAME_TICK, AxisModel
from autopilot.control.estimators.identification import ASSUMED_DELAY_TICKS
from autopilot.control.estimators.toppling import Toppling
from autopilot.control.profile import gyroscopic_acceleration
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# Physics warp lengthens every tick; a dropped tick only makes one look longer now and then.
TICK_WINDOW = 12
# A step within this share of the tick's length is no news.
TICK_SLACK = 0.1
# A change of warp can give a step of any length. Outside these, no bending could be looked for.
TICK_RANGE = (0.005, 0.4)
# After a longer gap (time warp, a stalled link) nothing is known of what happened in it.
LONGEST_GAP = 0.5
# Losing this share of its inertia at once is staging, and the craft then bends differently.
STAGING_LOSS = 0.1
# Pitch and yaw inertias this close belong to a round stack.
ROUNDNESS = 0.05


class Estimates(NamedTuple):
    """What has been learnt in flight. Triples are in the order pitch, yaw, roll."""

    delay_ticks: int
    accelerations: tuple[float, ...]
    """At full input, rad/s²."""
    bending_hz: tuple[float | None, ...]


class VesselModel:
    def __init__(self) -> None:
        self.axes = (AxisModel(), AxisModel(), AxisModel())
        self.toppling = Toppling()
        self.tick = GAME_TICK
        self.delay_ticks = ASSUMED_DELAY_TICKS
        self._intervals: deque[float] = deque(maxlen=TICK_WINDOW)
        self._previous: Telemetry | None = None

    @property
    def estimates(self) -> Estimates:
        return Estimates(
            self.delay_ticks,
            tuple(axis.gain * axis.reported for axis in self.axes),
            tuple(
                axis.bending.frequency / math.tau if axis.bending else None for axis in self.axes
            ),
        )

    def observe(self, telemetry: Telemetry, dt: float) -> None:
        """Learn from what the last `dt` seconds did to the vessel."""
        previous, self._previous = self._previous, telemetry
        is_unbroken = previous is not None and dt <= LONGEST_GAP and not telemetry.on_rails
        if is_unbroken:
            self._time_tick(dt, telemetry.physics_warp_rate)
        # The ground, or the rails of time warp, hold a vessel still whatever its torque.
        if previous is None or not is_unbroken or telemetry.grounded:
            for axis, rate in zip(self.axes, telemetry.rates, strict=True):
                axis.restart(rate)
        else:
            self._follow(previous, telemetry.rates, dt)
        self.toppling.update(telemetry)
        torque, inertia = telemetry.torque, telemetry.inertia
        if math.isnan(inertia[0]) or (
            previous and previous.torque == torque and previous.inertia == inertia
        ):
            return
        (pitch, yaw, roll), from_surfaces = self.axes, telemetry.surface_torque
        pitch.take_figures(torque[0], from_surfaces[0], inertia[0])
        yaw.take_figures(torque[1], from_surfaces[1], inertia[1])
        roll.take_figures(torque[2], from_surfaces[2], inertia[2])
        if previous and inertia[0] < (1.0 - STAGING_LOSS) * previous.inertia[0]:
            for axis in self.axes:
                axis.forget_bending()

    def _time_tick(self, dt: float, warp_rate: float) -> None:
        """An agile craft would be shaken over before a longer tick had filled the window."""
        self._intervals.append(dt / warp_rate)
        if abs(dt - self.tick) <= TICK_SLACK * self.tick:
            return
        shortest = vectors.clamp(warp_rate * min(self._intervals), *TICK_RANGE)
        if abs(shortest - self.tick) > TICK_SLACK * self.tick:
            self.tick = round(shortest, 3)
            for axis in self.axes:
                axis.set_tick(self.tick)

    def _follow(self, previous: Telemetry, rates: Vector, dt: float) -> None:
        ticks = round(dt / self.tick) or 1
        (p, q, r), (p0, q0, r0) = rates, previous.rates
        middle = ((p + p0) / 2.0, (q + q0) / 2.0, (r + r0) / 2.0)
        couplings = gyroscopic_acceleration(middle, previous.inertia)
        learnt, is_swung = False, self.toppling.is_tail_first
        if is_swung:
            couplings = vectors.add(couplings, self.toppling.acceleration)
        for index in (0, 1, 2):
            if (axis := self.axes[index]).reported:
                learnt |= axis.follow(rates[index], couplings[index], dt, ticks, is_swung)
            else:
                axis.restart(rates[index])
        if is_swung:
            self.toppling.learn((self.axes[0].unexplained, self.axes[1].unexplained, 0.0), dt)
        if learnt:
            self._share_bending(previous.inertia)
            # The delay is the link's, so all three axes vote on it.
            pitch, yaw, roll = (axis.identifier.scores.min(axis=1) for axis in self.axes)
            self.delay_ticks = int((pitch + yaw + roll).argmin())
            for axis in self.axes:
                axis.adopt(self.delay_ticks)

    def _share_bending(self, inertia: Vector) -> None:
        """A round stack bends alike in pitch and yaw, so neither need wobble to find that out."""
        pitch, yaw, _ = self.axes
        if not (pitch.bending or yaw.bending) and math.isclose(*inertia[:2], rel_tol=ROUNDNESS):
            pitch.identifier.borrow_bending(yaw.identifier)
            yaw.identifier.borrow_bending(pitch.identifier)
