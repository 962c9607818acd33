"""Pulses each axis in turn, and stops the rotation again whatever the signs turn out to be."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator

from autopilot import vectors
from autopilot.control.attitude import AttitudeController
from autopilot.control.estimators.axis import GAME_TICK
from autopilot.doctor.findings import Finding
from autopilot.doctor.response import Response, judge, measure
from autopilot.doctor.timing import judge_delay
from autopilot.errors import LinkError, MissionError, UnsafeError
from autopilot.flight.loop import Link
from autopilot.state import Command, Telemetry
from autopilot.vectors import ZERO, Vector

# A pulse aims at this rate, and is cut short at a few times it.
PULSE_RATE, RATE_LIMIT = math.radians(3), math.radians(9)
SHORTEST_PULSE, USUAL_PULSE, LONGEST_PULSE = 0.1, 0.4, 4.0
# Twice the input under which RCS does nothing.
LEAST_LEVEL = 0.1
# Before a pulse, to see the drift and noise; after it, to outlast the delay and the lag.
QUIET_TICKS = 24
STILL = math.radians(0.05)
# In game seconds. The opposite pulses leave little to stop, but a weak craft is slow about it.
STOP_TIMEOUT, HURRIED_STOP_TIMEOUT = 30.0, 5.0
# In wall seconds: after Ctrl-C, a paused game is not waited for.
HURRIED_READ_TIMEOUT = 1.0


class Wiggle:
    def __init__(self, link: Link, tick: float, interrupted: Callable[[], bool]) -> None:
        self._link, self._tick, self._interrupted = link, tick, interrupted
        self._responses: list[Response] = []
        self._now: Telemetry

    def run(self) -> Iterator[Finding]:
        """Nothing is reported until the stick is free: a console may block whoever prints."""
        try:
            ending = self._fly()
        except (LinkError, UnsafeError):
            yield from self._findings()
            raise
        yield from self._findings()
        yield ending

    def _fly(self) -> Finding:
        try:
            self._link.take_control(lambda _: None)
            self._read()
            self._coast()  # SAS has just let go
            for axis in range(3):
                if self._now.torque[axis] > 0 and not self._interrupted():
                    self._pulse(axis)
            return self._stop()
        except MissionError as error:
            remedy = "The stick is centred. Switch SAS on to stop any rotation"
            return Finding("wiggle", "problem", f"given up: {error}", remedy)
        finally:
            self._link.release_control()

    def _findings(self) -> Iterator[Finding]:
        yield from map(judge, self._responses)
        delays = [r.delay_ticks for r in self._responses if r.sign and r.delay_ticks is not None]
        if delays:
            yield judge_delay("response delay", delays, self._tick)
        elif any(response.sign for response in self._responses):
            remedy = "Let the vessel stop flexing, and try again"
            yield Finding("response delay", "warning", "lost in the noise of the rates", remedy)

    def _pulse(self, axis: int) -> None:
        acceleration = self._now.torque[axis] / self._now.inertia[axis]
        level = min(1.0, max(LEAST_LEVEL, PULSE_RATE / (acceleration * USUAL_PULSE)))
        length = min(LONGEST_PULSE, max(SHORTEST_PULSE, PULSE_RATE / (acceleration * level)))
        ticks = self._coast()
        start, before = len(ticks) - 1, self._now
        while self._now.time - before.time < length - self._tick / 2:
            ticks.append(self._step(_on_axis(axis, level)))
            gained = vectors.norm(vectors.subtract(self._now.rates, before.rates))
            if gained > RATE_LIMIT or self._interrupted():
                break
        end, length = len(ticks) - 1, self._now.time - before.time
        ticks += self._coast()
        self._responses.append(measure(axis, level, ticks, start, end, self._tick))
        # The same pulse the other way undoes it, whichever way and about whichever axis it went.
        undone_at = self._now.time + length - self._tick / 2
        while self._now.time < undone_at:
            self._step(_on_axis(axis, -level))
        self._coast()

    def _stop(self) -> Finding:
        """The controller steers only the axes that were seen to answer, by the signs seen."""
        signs = [0.0, 0.0, 0.0]
        for response in self._responses:
            signs[response.axis] = response.sign
        controller, dt, start = AttitudeController(), GAME_TICK, self._now
        runaway = vectors.norm(start.rates) + RATE_LIMIT
        recent = deque([start.rates], maxlen=QUIET_TICKS)
        while True:
            rates = [sum(track) / len(recent) for track in zip(*recent, strict=True)]
            steered = math.hypot(*(rate * sign for rate, sign in zip(rates, signs, strict=True)))
            timeout = HURRIED_STOP_TIMEOUT if self._interrupted() else STOP_TIMEOUT
            settled = len(recent) == QUIET_TICKS and steered < STILL / 2
            if settled or self._now.time - start.time > timeout:
                return _judge_rotation(math.hypot(*rates))
            if vectors.norm(self._now.rates) > runaway:
                raise MissionError("the rotation grew while it was being stopped")
            pitch, yaw, roll = controller.update(self._now, None, dt).inputs
            before = self._now.time
            recent.append(self._step((pitch * signs[0], yaw * signs[1], roll * signs[2])).rates)
            dt = self._now.time - before

    def _coast(self) -> list[Telemetry]:
        return [self._step(ZERO) for _ in range(QUIET_TICKS)]

    def _step(self, inputs: Vector) -> Telemetry:
        before = self._now.time
        self._link.send(Command(*inputs))
        self._read()
        if self._now.time <= before:
            raise MissionError("game time went back, as after a load or revert")
        return self._now

    def _read(self) -> None:
        asked = time.monotonic()
        while (now := self._link.read()) is None:  # the link has its own limits on silence
            if self._interrupted() and time.monotonic() - asked > HURRIED_READ_TIMEOUT:
                raise MissionError("stopped by the user while game time stood still")
        if now.on_rails:
            raise MissionError("time warp began")
        if now.thrust > 0:
            raise MissionError("an engine started")
        if now.grounded or now.altitude < now.body.atmosphere.depth:
            raise MissionError("the vessel is no longer in space")
        self._now = now


def _on_axis(axis: int, level: float) -> Vector:
    return (level * (axis == 0), level * (axis == 1), level * (axis == 2))


def _judge_rotation(rate: float) -> Finding:
    degrees = math.degrees(rate)
    if rate < STILL:
        return Finding("rotation", "ok", f"stopped ({degrees:.2f} deg/s)", value=degrees)
    text = f"still {degrees:.2f} deg/s"
    return Finding("rotation", "warning", text, "Switch SAS on to stop it", degrees)
