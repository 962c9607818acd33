"""One spell of connection to the active vessel: its streams, its controls and its survey."""

import contextlib
import math
import time
from collections.abc import Callable
from typing import Any

from autopilot.errors import MissionError, VesselGoneError
from autopilot.ksp import diagnosis
from autopilot.ksp.commands import CommandWriter
from autopilot.ksp.craft.survey import CraftSurvey
from autopilot.ksp.neighbours import Neighbours
from autopilot.ksp.pacing import Pacer
from autopilot.ksp.presence import Presence
from autopilot.ksp.queries import answer
from autopilot.ksp.rpc.batch import optional
from autopilot.ksp.rpc.connection import POLL_INTERVAL, Connection, Endpoint, connect
from autopilot.ksp.rpc.lockstep import Post
from autopilot.ksp.side_connection import SideConnection, stage_on
from autopilot.ksp.telemetry.reader import TelemetryReader
from autopilot.ksp.telemetry.tracker import Tracker
from autopilot.orbits.encounters import Coast
from autopilot.state import Command, Needs, Telemetry
from autopilot.state.requests import Follow, OfVessels, ReadEverything, Reply, Request, Undock

CLIENT_NAME = "Navball Autopilot"
SWITCHED = "the game has switched to another vessel"
# In lockstep, the wall seconds to wait for a staging to show: a held tick lasts only one.
STAGING_WAIT = 0.5
# A piece of our craft that becomes active this soon after our staging, in game time, flies on.
STAGING_HANDOVER = 1.0


class Line:
    """With `lockstep`, the game waits for each command, which needs mod 0.7.0."""

    def __init__(
        self,
        connection: Connection,
        lockstep: bool,
        needs: Needs,
        tracker: Tracker,
        connect_side: Callable[[], SideConnection | None],
    ) -> None:
        self.connection, self._lockstep = connection, lockstep
        self.reply: Reply | None = None
        self._staged_at = -math.inf
        self._staged_parts: list[Any] = []
        self.following, self._neighbours = Follow(), Neighbours(connection)
        self._take_vessel(diagnosis.active_vessel(connection))
        self._side = connect_side()
        self.reader = TelemetryReader(connection, self.vessel, needs, tracker, lockstep)
        self.survey: CraftSurvey | None = None
        if needs.craft:
            self._start_survey()
        self.pacer = Pacer(connection, lockstep)
        self._post: Post | None = None

    def overlap_ticks(self) -> None:
        """In lockstep, the game then works on the next tick while we work on the one it sent."""
        if self._lockstep and self._post is None:
            self._post = Post(self.connection.client)

    def read(self) -> Telemetry | None:
        self.pacer.request_tick()
        if self._side is not None:
            self._side.check()
            self.reply = self._side.reply or self.reply
        reader, survey = self.reader, self.survey
        before = reader.ut
        telemetry = reader.read(POLL_INTERVAL, self.reply, survey.craft if survey else None)
        if reader.ut == before:
            self.pacer.heard_nothing()
            return None
        if reader.ut < before:
            raise MissionError(f"game time went back {before - reader.ut:.0f} s")
        if not self.pacer.heard(reader.ut):
            return None
        if reader.active_vessel not in (None, self.vessel):
            self._follow(reader.active_vessel)
            return None
        if reader.has_changed_body:
            reader.follow(self.vessel)
            return None
        if telemetry is not None:
            self.writer.watch_lever(telemetry)
            busy = self._side is not None and self._side.is_surveying
            if survey is not None and not busy and survey.is_due(telemetry):
                self._look_at_craft(survey)
        return telemetry

    def send(self, command: Command, presence: Presence | None = None) -> None:
        self._write(command, presence)
        if command.stage:
            self.stage()
        if command.request is not None:
            self.ask(command.request)

    def ask(self, request: Request) -> None:
        if isinstance(request, ReadEverything):
            self._read_everything()
        elif isinstance(request, OfVessels):
            self._ask_of_vessels(request)
        elif self._lockstep or self._side is None:  # the game is waiting for us anyway
            self.reply = Reply(request, answer(self.connection, request))
        else:
            self._side.ask(request)

    def stage(self) -> None:
        self._staged_at = self.reader.ut
        self._staged_parts = self.survey.handles if self.survey else []
        if self._side is None:  # in a rescue, where half a second unsteered is the lesser harm
            with self.pacer.unheld():
                stage_on(self.connection)
        elif not self._lockstep:
            self._side.stage()
        else:
            self._stage_within_the_tick(self._side)

    def follow_into_dock(self) -> bool:
        """Whether the vessel has just become part of another, which is then the one flown."""
        if not self._neighbours.ports:
            return False
        vessel = diagnosis.active_vessel(self.connection)
        if vessel == self.vessel or not self._neighbours.has_joined(vessel):
            return False
        self._change_to(vessel)
        return True

    def close_side(self) -> None:
        if self._side is not None:
            self._side.close()

    def close(self) -> None:
        self.close_side()
        self.connection.close()

    def _write(self, command: Command, presence: Presence | None) -> None:
        post = self._post
        if post is not None:
            with self.connection.calls("setting the controls"):
                results = post.check()
            if presence is not None and results is not None:
                presence.hear(results)
        riders = presence.riders(self.writer.handle) if presence is not None else ()
        if (
            post is None
            or command.sets_warp
            or command.switches
            or command.stage
            or command.request
        ):
            results = self.writer.write(command, riders)
            if presence is not None:
                presence.hear(results)
        else:
            self.writer.post(command, riders, post)
            self.pacer.is_tick_requested = True

    def _ask_of_vessels(self, request: OfVessels) -> None:
        """Here and not aside, since the streams change with it. The vessel is coasting."""
        with self.pacer.unheld() if isinstance(request, Undock) else contextlib.nullcontext():
            found = self._neighbours.answer(request)
        if isinstance(request, Follow):
            self.following, orbit = request, found if isinstance(found, Coast) else None
            self.reader.watch(self._neighbours.followed, self._neighbours.ports, orbit)
        elif isinstance(request, Undock):
            self._change_to(diagnosis.active_vessel(self.connection))
        self.reply = Reply(request, found)
        if self._side is not None:
            self._side.reply = None

    def _read_everything(self) -> None:
        if self.survey is None:
            self.reader.needs = self.reader.needs._replace(craft=True)
            self.reader.follow(self.vessel)
            self._start_survey()

    def _start_survey(self) -> None:
        is_aside = self._side is not None and not self._lockstep
        connection = self._side.connection if self._side and is_aside else self.connection
        self.survey = CraftSurvey(connection, self.reader.body)
        self._look_at_craft(self.survey)

    def _look_at_craft(self, survey: CraftSurvey) -> None:
        if self._lockstep or self._side is None:
            survey.update()
        else:
            self._side.survey(survey)

    def _take_vessel(self, vessel: Any) -> None:
        with self.connection.calls("access to the vessel's controls"):
            self.vessel, self.control = vessel, vessel.control
            self.vessel_name = optional(lambda: vessel.name, "")
        self.writer = CommandWriter(self.connection, self.control)

    def _follow(self, vessel: Any) -> None:
        """When staging drops the root part, the game makes a new vessel of the part that flies."""
        just_staged = self.reader.ut <= self._staged_at + STAGING_HANDOVER
        with self.connection.calls("listing the vessel's parts"):
            parts = optional(lambda: vessel.parts.all, []) if just_staged else []
        if not any(p in self._staged_parts for p in parts) and not self._neighbours.has_joined(
            vessel
        ):
            raise VesselGoneError(SWITCHED)
        self._change_to(vessel)

    def _change_to(self, vessel: Any) -> None:
        self._take_vessel(vessel)
        self.reader.follow(vessel)

    def _stage_within_the_tick(self, side: SideConnection) -> None:
        """Keeps the tick until the other connection's call is in, so that every run is the same."""
        with self.connection.calls("staging"):
            centre = self.connection.client.space_center
            before, deadline = self.control.current_stage, time.monotonic() + STAGING_WAIT
            side.stage()
            while (
                centre.active_vessel.control.current_stage == before and time.monotonic() < deadline
            ):
                side.check()


def open_line(
    endpoint: Endpoint,
    lockstep: bool,
    needs: Needs,
    tracker: Tracker,
    interrupted: Callable[[], bool],
) -> Line:
    with contextlib.ExitStack() as on_failure:
        connection = connect(endpoint, CLIENT_NAME, interrupted)
        on_failure.callback(connection.close)
        connection.interrupted = interrupted  # the loop never waits for the side connection

        def connect_side() -> SideConnection | None:
            if not needs.craft:
                return None
            side = SideConnection(
                connect(endpoint, f"{CLIENT_NAME} (staging)", interrupted, streams=False)
            )
            on_failure.callback(side.close)
            return side

        try:
            line = Line(connection, lockstep, needs, tracker, connect_side)
        except MissionError as error:
            raise diagnosis.with_versions(connection, error) from error
        on_failure.pop_all()
    return line
