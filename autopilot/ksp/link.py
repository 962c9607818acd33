"""The flight loop's link to the active vessel."""

import contextlib
import time
from collections.abc import Callable
from typing import Any

from autopilot.errors import LinkError, MissionError, VesselGoneError
from autopilot.ksp import diagnosis, handback
from autopilot.ksp.commands import CommandWriter
from autopilot.ksp.craft.survey import CraftSurvey
from autopilot.ksp.pacing import Pacer
from autopilot.ksp.queries import answer
from autopilot.ksp.rpc.batch import optional
from autopilot.ksp.rpc.connection import POLL_INTERVAL, Connection, Endpoint, connect
from autopilot.ksp.side_connection import SideConnection
from autopilot.ksp.telemetry.reader import TelemetryReader
from autopilot.state import Command, Needs, Telemetry
from autopilot.state.requests import Reply

CLIENT_NAME = "Navball Autopilot"
# Within the second that a held tick lasts.
STAGING_WAIT = 0.5
# A piece of our craft that becomes active this soon after our staging, in game time, flies on.
STAGING_HANDOVER = 1.0


class GameLink:
    """With `lockstep`, the game waits for each command, which needs mod 0.7.0."""

    def __init__(
        self,
        connection: Connection,
        endpoint: Endpoint,
        lockstep: bool,
        needs: Needs,
        connect_side: Callable[[], SideConnection | None],
    ) -> None:
        self._connection, self._endpoint, self._lockstep = connection, endpoint, lockstep
        self.mod_version = connection.mod_version
        self._sas_was_on = self._reloading = False
        self._put_back: tuple[tuple[str, bool], ...] = ()
        self._reply: Reply | None = None
        self._staged_at = -STAGING_HANDOVER * 2
        self._staged_parts: list[Any] = []
        self._take_vessel(diagnosis.active_vessel(connection))
        self._side = side = connect_side()
        self._survey: CraftSurvey | None = None
        if side is not None:
            self._survey = CraftSurvey(connection if lockstep else side.connection)
            self._look_at_craft(self._survey)
        self._reader = TelemetryReader(connection, self._vessel, needs)
        self._pacer = Pacer(connection, lockstep)

    def take_control(self, announce: Callable[[str], None]) -> None:
        self._pacer.announce = announce
        with self._connection.calls("switching SAS off"):
            self._sas_was_on = self._control.sas
            if self._sas_was_on:  # it would add its own inputs to ours
                self._control.sas = False

    def read(self) -> Telemetry | None:
        try:
            return self._read()
        except MissionError as error:
            raise self._explained(error) from error

    def send(self, command: Command) -> None:
        try:
            self._put_back = command.put_back
            self._writer.write(command)
            if command.stage:
                self._stage()
            if command.request is None:
                return
            if self._lockstep or self._side is None:  # the game is waiting for us anyway
                result = answer(self._connection, command.request)
                self._reply = Reply(command.request, result)
            else:
                self._side.ask(command.request)
        except MissionError as error:
            raise self._explained(error) from error

    def release_control(self) -> None:
        if self._side is not None:
            self._side.close()
        switches = (("sas", True),) * self._sas_was_on + self._put_back
        terms = handback.Handback(
            self._lockstep, switches, self._writer.has_warped, self._reloading
        )
        try:
            with contextlib.closing(self._connection):
                handback.make_safe(self._connection, self._control, terms)
        except LinkError:
            handback.make_safe_anew(self._endpoint, CLIENT_NAME, terms)
            self._pacer.announce("reconnected, and closed the throttle")

    def _read(self) -> Telemetry | None:
        self._pacer.request_tick()
        if self._side is not None:
            self._side.check()
            self._reply = self._side.reply or self._reply
        reader, survey = self._reader, self._survey
        before = reader.ut
        telemetry = reader.read(POLL_INTERVAL, self._reply, survey.craft if survey else None)
        if reader.ut == before:
            self._pacer.heard_nothing()
            return None
        if reader.ut < before:
            raise MissionError(f"game time went back {before - reader.ut:.0f} s")
        if not self._pacer.heard(reader.ut):
            return None
        if reader.active_vessel not in (None, self._vessel):
            self._follow(reader.active_vessel)
            return None
        if reader.has_changed_body:
            reader.follow(self._vessel)
            return None
        if telemetry is not None:
            self._writer.watch_lever(telemetry)
            busy = self._side is not None and self._side.is_surveying
            if survey is not None and not busy and survey.is_due(telemetry):
                self._look_at_craft(survey)
        return telemetry

    def _look_at_craft(self, survey: CraftSurvey) -> None:
        if self._lockstep or self._side is None:  # the game is waiting for us anyway
            survey.update()
        else:
            self._side.survey(survey)

    def _take_vessel(self, vessel: Any) -> None:
        with self._connection.calls("access to the vessel's controls"):
            self._vessel, self._control = vessel, vessel.control
        self._writer = CommandWriter(self._connection, self._control)

    def _follow(self, vessel: Any) -> None:
        """When staging drops the root part, the game makes a new vessel of the part that flies."""
        just_staged = self._reader.ut <= self._staged_at + STAGING_HANDOVER
        with self._connection.calls("listing the vessel's parts"):
            parts = optional(lambda: vessel.parts.all, []) if just_staged else []
        if not any(part in self._staged_parts for part in parts):
            raise VesselGoneError("the game has switched to another vessel")
        self._take_vessel(vessel)
        self._reader.follow(vessel)

    def _stage(self) -> None:
        assert self._side is not None, "a step that stages must say that it needs the craft"
        assert self._survey is not None
        self._staged_at, self._staged_parts = self._reader.ut, self._survey.handles
        if not self._lockstep:
            self._side.stage()
            return
        # Keep the tick until the other connection's call is in, so that every run is the same.
        with self._connection.calls("staging"):
            centre = self._connection.client.space_center
            before, deadline = self._control.current_stage, time.monotonic() + STAGING_WAIT
            self._side.stage()
            while (
                centre.active_vessel.control.current_stage == before and time.monotonic() < deadline
            ):
                self._side.check()

    def _explained(self, error: MissionError) -> MissionError:
        cause = diagnosis.what_happened(self._connection, self._vessel, self._reader.latest_ut)
        self._reloading = cause == diagnosis.RELOADED
        return VesselGoneError(cause) if cause else type(error)(str(error))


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

        def connect_side() -> SideConnection | None:
            if not needs.craft:
                return None
            side = SideConnection(
                connect(endpoint, f"{CLIENT_NAME} (staging)", interrupted, streams=False)
            )
            on_failure.callback(side.close)
            return side

        try:
            link = GameLink(connection, endpoint, lockstep, needs, connect_side)
        except MissionError as error:
            raise diagnosis.with_versions(connection, error) from error
        on_failure.pop_all()
    return link
