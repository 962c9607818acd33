"""The game's pace, and how late a command takes hold, measured without moving the vessel."""

import queue
import statistics
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from autopilot.control.estimators.axis import GAME_TICK
from autopilot.doctor.findings import Finding, counted
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.batch import optional
from autopilot.ksp.rpc.connection import Connection

WATCH_TIME = 1.0
# A running game ticks many times a second, however slow the computer.
TICK_TIMEOUT = 2.0
SLOW_PACE = 0.5
# Only RCS heeds these, and not under 0.05; kRPC's override mode needs more than 0.001.
PROBE_AXES, PROBE = ("forward", "right", "up"), 0.004
TRIALS = 7
# In game seconds: far past any delay that can be flown.
ECHO_TIMEOUT = 1.5
# In ticks. The controller is tested up to the longest.
GOOD_DELAY, LONGEST_DELAY = 3, 5


class Beat(NamedTuple):
    arrived: float
    ut: float
    echo: float


class Heartbeat:
    """Every tick that the server streams, with the read-back of one input if asked."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._values: dict[str, Any] = {"ut": None, "echo": 0.0}
        self._beats: queue.SimpleQueue[Beat] = queue.SimpleQueue()
        connection.client.add_stream_update_callback(self._publish)
        self.follow("ut", connection.client.space_center, "ut")

    def follow(self, name: str, owner: Any, member: str) -> None:
        with self._connection.calls("starting a stream"):
            stream = self._connection.client.add_stream(getattr, owner, member)
            versions.listen(stream, partial(self._values.__setitem__, name))

    def next(self) -> Beat | None:
        try:
            return self._beats.get(timeout=TICK_TIMEOUT)
        except queue.Empty:
            with self._connection.calls("waiting for a tick"):  # a lost link is not a pause
                self._connection.client.krpc.get_status()
            return None

    def fresh(self) -> Beat | None:
        """The first to arrive from now on."""
        for _ in range(self._beats.qsize()):
            self._beats.get()
        return self.next()

    def _publish(self) -> None:
        ut, echo = self._values["ut"], self._values["echo"]
        if isinstance(ut, float) and isinstance(echo, float):  # else a stream has ended
            self._beats.put(Beat(time.perf_counter(), ut, echo))


class Clock:
    """The timing checks of one connection. `tick` is set once physics is seen to run."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._heartbeat: Heartbeat | None = None
        self.tick: float | None = None

    def tick_rate(self) -> Iterator[Finding]:
        client = self._connection.client
        with self._connection.calls("giving the time warp"):
            paused = optional(lambda: client.krpc.paused, False)
            warp = optional(lambda: client.space_center.warp_rate, 1.0)
            on_rails = warp > 1 and client.space_center.warp_mode.name != "physics"
        if paused:
            yield Finding("tick rate", "problem", "the game is paused", "Resume the game")
            return
        if on_rails:
            text = f"time warp is at {warp:g}x, where controls do nothing"
            yield Finding("tick rate", "warning", text, "Stop the time warp")
            return
        self._heartbeat = Heartbeat(self._connection)
        first = last = self._heartbeat.fresh()
        while first and last and last.arrived - first.arrived < WATCH_TIME:
            last = self._heartbeat.next()
        if first is None or last is None or last.ut <= first.ut:
            remedy = "Close the game's menus, let it finish loading, and try again"
            yield Finding("tick rate", "problem", "game time is not running", remedy)
            return
        self.tick = GAME_TICK * max(warp, 1.0)
        rate = (last.ut - first.ut) / self.tick / (last.arrived - first.arrived)
        yield judge_pace(rate, warp)

    def command_delay(self, control: Any) -> Iterator[Finding]:
        if self._heartbeat is None or self.tick is None:
            return
        with self._connection.calls("reading the controls"):
            axis = next((name for name in PROBE_AXES if not getattr(control, name)), None)
        if axis is None:
            remedy = "Let go of the controls, and stop other scripts"
            yield Finding("command delay", "warning", "not measured: all inputs are in use", remedy)
            return
        self._heartbeat.follow("echo", control, axis)
        times: list[float] = []
        try:
            for trial in range(TRIALS):
                seconds = self._echo_time(self._heartbeat, control, axis, PROBE * (-1) ** trial)
                if seconds is None:
                    break
                times.append(seconds)
        finally:
            with self._connection.calls("centring the controls"):
                setattr(control, axis, 0.0)
        if len(times) < TRIALS:
            remedy = "Check the vessel's control, and stop other autopilots and scripts"
            yield Finding("command delay", "problem", "an input did not reach the vessel", remedy)
        else:
            # An input reads back on the tick after the physics step that first used it.
            ticks = [round(seconds / self.tick) - 1 for seconds in times]
            yield judge_delay("command delay", ticks, self.tick)

    def _echo_time(
        self, heartbeat: Heartbeat, control: Any, axis: str, level: float
    ) -> float | None:
        start = beat = heartbeat.fresh()
        with self._connection.calls("setting the controls"):
            setattr(control, axis, level)
        while start and beat and 0 <= beat.ut - start.ut < ECHO_TIMEOUT:
            if abs(beat.echo - level) < PROBE / 2:
                return beat.ut - start.ut
            beat = heartbeat.next()
        return None


def judge_pace(rate: float, warp: float) -> Finding:
    pace = rate * GAME_TICK * warp
    text = f"{rate:.0f} a second; game time runs at {pace:.0%}"
    if warp > 1:
        remedy = f"Stop the physics warp ({warp:g}x): its long ticks make steering coarser"
    elif pace < SLOW_PACE:
        remedy = "Flights will work, but slowly. Lower the graphics settings, or use fewer parts"
    else:
        return Finding("tick rate", "ok", text, value=rate)
    return Finding("tick rate", "warning", text, remedy, rate)


def judge_delay(check: str, ticks: Sequence[int], tick: float) -> Finding:
    usual = statistics.median_low(ticks)
    text = f"{counted(usual, 'tick')} ({usual * tick * 1000:.0f} ms)"
    if min(ticks) < max(ticks):
        text += f", from {min(ticks)} to {max(ticks)}"
    value = {"usual": usual, "least": min(ticks), "most": max(ticks)}
    if usual <= GOOD_DELAY:
        return Finding(check, "ok", text, value=value)
    remedy = (
        "Mend any server setting named here, raise the frame rate, and run the autopilot on the "
        f"game's computer. Steering is tested up to {LONGEST_DELAY} ticks"
    )
    return Finding(check, "warning" if usual <= LONGEST_DELAY else "problem", text, remedy, value)
