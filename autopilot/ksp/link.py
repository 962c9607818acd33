"""The flight loop's link to the active vessel."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from autopilot.errors import LinkError, MissionError
from autopilot.ksp import versions
from autopilot.ksp.commands import AXES, CommandWriter
from autopilot.ksp.connection import POLL_INTERVAL, Connection, Endpoint, connect
from autopilot.ksp.errands import Errands, answer
from autopilot.ksp.telemetry import TelemetryReader
from autopilot.records import Command, Needs, Reply, Telemetry

CLIENT_NAME = "Navball Autopilot"
# With no tick for this long, ask the server whether it is there and the game paused.
QUIET_TIME = 0.5
# A scene takes up to a quarter of a minute to load.
STALL_LIMIT = 30.0
# A player may pause for a meal, but a forgotten flight should not wait for ever.
PAUSE_LIMIT = 3600.0
# The lever follows a write within a few ticks, unless the game is paused.
THROTTLE_WAIT = 1.0
RECONNECT_TIMEOUT = 5.0
# Within the second that a held tick lasts.
STAGING_WAIT = 0.5


class GameLink:
    """With `lockstep`, the game waits for each command, which needs mod 0.7.0."""

    def __init__(
        self,
        connection: Connection,
        errands: Errands | None,
        endpoint: Endpoint,
        lockstep: bool,
        needs: Needs,
    ) -> None:
        self._connection, self._errands = connection, errands
        self._endpoint, self._lockstep = endpoint, lockstep
        self._announce: Callable[[str], None] = lambda _: None
        self._sas_was_on = self._paused = self._tick_requested = False
        self._due_after = -math.inf
        self._reply: Reply | None = None
        with connection.calls("finding the active vessel"):
            self._vessel = connection.client.space_center.active_vessel
            if self._vessel is None:
                raise MissionError("there is no active vessel: go to a flight in the game")
            self._control = self._vessel.control
        self._reader = TelemetryReader(connection, self._vessel, needs)
        if lockstep:
            self._start_lockstep()
        self._writer = CommandWriter(connection, self._control)
        self._heard_at = self._asked_at = time.monotonic()

    def take_control(self, announce: Callable[[str], None]) -> None:
        self._announce = announce
        with self._connection.calls("switching SAS off"):
            self._sas_was_on = self._control.sas
            if self._sas_was_on:  # it would add its own inputs to ours
                self._control.sas = False

    def read(self) -> Telemetry | None:
        if self._lockstep and not self._tick_requested:
            self._next_tick()
        if self._errands is not None:
            self._errands.check()
            self._reply = self._errands.reply or self._reply
        before = self._reader.ut
        telemetry = self._reader.read(POLL_INTERVAL, self._reply)
        if self._reader.ut == before:
            self._check_silence()
            return None
        self._heard_at = self._asked_at = time.monotonic()
        if self._paused:
            self._paused = False
            self._announce("the game is running again")
        if self._reader.ut < self._due_after:
            return None
        self._tick_requested, self._due_after = False, -math.inf
        return telemetry

    def send(self, command: Command) -> None:
        self._writer.write(command)
        if command.stage:
            self._stage()
        if command.request is not None:
            if self._lockstep or self._errands is None:  # the game is waiting for us anyway
                result = answer(self._connection, self._vessel, command.request)
                self._reply = Reply(command.request, result)
            else:
                self._errands.ask(command.request)

    def release_control(self) -> None:
        try:
            self._make_safe(self._connection, self._control)
        except MissionError:
            pass  # the vessel is gone, and its engines with it
        except LinkError:
            self._make_safe_on_new_connection()
        finally:
            self._connection.close()
            if self._errands is not None:
                self._errands.close()

    def _stage(self) -> None:
        assert self._errands is not None, "a step that stages must say that it needs the craft"
        if not self._lockstep:
            self._errands.stage()
            return
        # Keep the tick until the other connection's call is in, so that every run is the same.
        with self._connection.calls("staging"):
            before, deadline = self._control.current_stage, time.monotonic() + STAGING_WAIT
            self._errands.stage()
            while self._control.current_stage == before and time.monotonic() < deadline:
                self._errands.check()

    def _start_lockstep(self) -> None:
        try:
            self._next_tick()
            self._next_tick()
        except MissionError as error:
            raise LinkError("--lockstep needs mod 0.7.0; fly without it") from error
        # Ticks from before the hold may still be on their way.
        with self._connection.calls("reading the time"):
            self._due_after = self._connection.client.space_center.ut
        self._tick_requested = False

    def _next_tick(self) -> None:
        # The tick being released is streamed as the next is taken, so commands are one tick
        # late, as they are at best without lockstep.
        with self._connection.calls("taking the next tick"):
            versions.next_tick(self._connection.client)
        self._tick_requested = True

    def _check_silence(self) -> None:
        now = time.monotonic()
        if now - self._asked_at < QUIET_TIME:
            return
        self._asked_at = now
        paused = False
        with contextlib.suppress(MissionError), self._connection.calls("waiting for a tick"):
            paused = self._connection.client.krpc.paused
        if paused != self._paused:
            self._paused, self._heard_at = paused, now
            self._announce("the game is paused" if paused else "the game is running again")
        if paused and now - self._heard_at > PAUSE_LIMIT:
            raise MissionError(f"the game has been paused for {PAUSE_LIMIT / 60:g} minutes")
        if not paused and now - self._heard_at > STALL_LIMIT:
            raise LinkError(f"the server answers, but has streamed no tick for {STALL_LIMIT:g} s")
        self._tick_requested = False  # one asked for during a pause never comes

    def _make_safe(self, connection: Connection, control: Any) -> None:
        with connection.calls("closing the throttle"):
            control.throttle = 0.0
            for name in AXES:
                setattr(control, name, 0.0)
            if self._sas_was_on:
                control.sas = True
            if self._writer.has_warped:
                connection.client.space_center.rails_warp_factor = 0
            # Leaving at once could drop the write before the game has collected it.
            deadline = time.monotonic() + THROTTLE_WAIT
            while control.throttle and time.monotonic() < deadline:
                if self._lockstep:
                    versions.next_tick(connection.client)
                else:
                    time.sleep(POLL_INTERVAL)

    def _make_safe_on_new_connection(self) -> None:
        self._connection.close()
        retry = replace(self._endpoint, connect_timeout=RECONNECT_TIMEOUT)
        try:
            with contextlib.closing(connect(retry, CLIENT_NAME)) as connection:
                with connection.calls("finding the active vessel"):
                    control = connection.client.space_center.active_vessel.control
                self._make_safe(connection, control)
        except (LinkError, MissionError) as error:
            raise LinkError(
                "the throttle could not be closed, so THE ENGINE MAY STILL BE RUNNING: "
                "press X in the game"
            ) from error
        self._announce("reconnected and closed the throttle")


def open_link(
    endpoint: Endpoint,
    lockstep: bool = False,
    needs: Needs = Needs(),  # noqa: B008
    interrupted: Callable[[], bool] = lambda: False,
) -> GameLink:
    """Connect and start the telemetry. Nothing is written to the vessel yet."""
    with contextlib.ExitStack() as on_failure:
        connection = connect(endpoint, CLIENT_NAME, interrupted)
        on_failure.callback(connection.close)
        errands = None
        if needs.craft:
            second = connect(endpoint, f"{CLIENT_NAME} (staging)", interrupted, streams=False)
            on_failure.callback(second.close)
            errands = Errands(second)
            on_failure.callback(errands.close)
        link = GameLink(connection, errands, endpoint, lockstep, needs)
        on_failure.pop_all()
    return link
