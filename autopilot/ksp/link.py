"""The flight loop's link to the active vessel. If it is lost, it is made again."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from autopilot.errors import LinkError, MissionError, VesselGoneError, as_refusal
from autopilot.ksp import diagnosis, handback
from autopilot.ksp.line import CLIENT_NAME, SWITCHED, Line, open_line
from autopilot.ksp.presence import Presence
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection, Endpoint
from autopilot.ksp.steering_parts import SteeringParts, without_own
from autopilot.ksp.telemetry.tracker import Tracker
from autopilot.state import Body, Command, Needs, Telemetry
from autopilot.state.requests import ReadEverything, RemoveNode, Reply, Request, Undock

# A link that is lost this often within so many seconds is not one to fly by.
MOST_LOSSES, LOSS_SPAN = 5, 60.0


class GameLink:
    def __init__(
        self, endpoint: Endpoint, lockstep: bool, needs: Needs, interrupted: Callable[[], bool]
    ) -> None:
        self._endpoint, self._lockstep, self._needs = endpoint, lockstep, needs
        self._interrupted, self._tracker = interrupted, Tracker(Body("", 0.0, 0.0, 0.0))
        self._line = open_line(endpoint, lockstep, needs, self._tracker, interrupted)
        self.mod_version = self._line.connection.mod_version
        self._announce: Callable[[str], None] = lambda _: None
        self._sas_was_on = self._reloading = self._is_down = False
        self._put_back: tuple[tuple[str, bool], ...] = ()
        self._losses: list[float] = []
        self._steering_parts = SteeringParts()
        self._asked: Request | None = None
        self._stage = -1
        self._staging_from: int | None = None
        """Only until the staging shows, since a docking or the player can bring a number back."""
        self._presence: Presence | None = None

    def overlap_ticks(self) -> None:
        """Until the link is lost. Nothing else may count on the game standing still meanwhile."""
        self._line.overlap_ticks()

    def show_in_game(self) -> Presence:
        """Gives a watcher, whose view of the flight is put on the game's screen."""
        self._presence = Presence()
        return self._presence

    def take_control(self, announce: Callable[[str], None]) -> None:
        self._announce = self._line.pacer.announce = announce
        with self._line.connection.calls("switching SAS off"):
            self._sas_was_on = self._line.control.sas
            if self._sas_was_on:  # it would add its own inputs to ours
                self._line.control.sas = False

    def read(self) -> Telemetry | None:
        try:
            try:
                telemetry = self._line.read()
            except MissionError as error:
                self._go_on_if_docked(error)
                return None
        except LinkError as loss:
            self._restore(loss)
            return None
        if telemetry is not None:
            self._stage = telemetry.stage
            if self._stage != self._staging_from:
                self._staging_from = None
        return telemetry

    def send(self, command: Command) -> None:
        self._put_back, self._asked = command.put_back, command.request or self._asked
        if command.stage:
            self._staging_from = self._stage
        try:
            try:
                self._line.send(
                    self._steering_parts.take(self._line.connection, command), self._presence
                )
            except MissionError as error:
                self._go_on_if_docked(error)
                self._line.send(command._replace(switches=without_own(command.switches)))
        except LinkError as loss:
            self._restore(loss, command.switches)

    def ask(self, request: Request) -> None:
        """Unlike `send`, it does not touch the controls."""
        self._asked = request
        self._line.ask(request)

    def close(self) -> None:
        """For a link that has sent nothing."""
        self._line.close()

    def release_control(self, farewell: str = "") -> None:
        line = self._line
        line.close_side()
        switches = (("sas", True),) * self._sas_was_on + self._put_back
        terms = handback.Handback(
            self._lockstep,
            switches,
            line.writer.has_warped,
            self._reloading,
            line.writer.has_pushed,
        )

        def hand_back(connection: Connection, control: Any = None) -> None:
            try:
                handback.make_safe(connection, control, terms)
            finally:
                self._steering_parts.free(connection)
            if self._presence is not None:
                with contextlib.suppress(MissionError, LinkError), connection.calls("leaving"):
                    last_calls = self._presence.last_calls(farewell)
                    versions.call_with_riders(connection.client, (), last_calls)

        try:
            with contextlib.closing(line.connection):
                hand_back(line.connection, line.control)
        except LinkError:
            timeout = 0.0 if self._is_down else handback.RECONNECT_LIMIT
            handback.over_new_connection(self._endpoint, CLIENT_NAME, hand_back, timeout)
            self._announce("reconnected, and closed the throttle")

    def _restore(self, loss: LinkError, switches: tuple[tuple[str, bool], ...] = ()) -> None:
        """Goes on over a new line, or raises `loss`. What was under way is asked for again."""
        old, began = self._line, time.monotonic()
        old.close()
        self._losses = [at for at in self._losses if at > began - LOSS_SPAN] + [began]
        if len(self._losses) > MOST_LOSSES:
            raise loss
        self._announce(f"{loss}; connecting again")
        line = self._line = self._reconnected(loss, began + handback.RECONNECT_LIMIT)
        if self._presence is not None:
            self._presence.start_again()
        line.pacer.announce, line.writer.has_warped = self._announce, old.writer.has_warped
        try:
            with line.connection.calls("finding the vessel again"):
                has_gone_back = line.connection.client.space_center.ut < old.reader.latest_ut
                is_unfired = line.control.current_stage == self._staging_from
            self._reloading = has_gone_back
            if has_gone_back or line.vessel_name != old.vessel_name:
                raise VesselGoneError(diagnosis.RELOADED if has_gone_back else SWITCHED)
            if old.survey is not None:
                line.ask(ReadEverything())
                assert line.survey is not None
                line.survey.remember(old.survey)
            if old.following.number is not None:
                line.ask(old.following)
            line.reply = old.reply
            request = self._unanswered(old)
            with as_refusal:
                if switches or is_unfired:  # any command writes the stick, which `plan` must not
                    again = Command(switches=switches, stage=is_unfired)
                    line.send(self._steering_parts.take(line.connection, again))
                if request is not None:
                    line.ask(request)
        except LinkError as next_loss:
            self._restore(next_loss, switches)
        else:
            self._announce(f"the link is back after {time.monotonic() - began:.1f} s; flying on")

    def _unanswered(self, old: Line) -> Request | None:
        asked = self._asked
        if asked is None or (old.reply is not None and old.reply.request is asked):
            return None
        if isinstance(asked, RemoveNode | Undock):  # it may have gone through, and cannot twice
            self._line.reply = Reply(asked, None)
            return None
        return asked

    def _reconnected(self, loss: LinkError, deadline: float) -> Line:
        while True:
            retry = replace(self._endpoint, connect_timeout=max(deadline - time.monotonic(), 1.0))
            try:
                return open_line(
                    retry, self._lockstep, self._needs, self._tracker, self._interrupted
                )
            except MissionError as error:
                raise VesselGoneError(str(error)) from error
            except LinkError:
                if time.monotonic() > deadline:
                    self._is_down = True
                    raise loss from None
            if self._interrupted():
                raise KeyboardInterrupt
            time.sleep(handback.RECONNECT_INTERVAL)

    def _go_on_if_docked(self, error: MissionError) -> None:
        """A vessel that docks may cease to exist, just as if it had crashed."""
        line = self._line
        if line.follow_into_dock():
            return
        self._asked = self._staging_from = None  # their step is over, so a new line drops them
        cause = diagnosis.what_happened(line.connection, line.vessel, line.reader.latest_ut)
        self._reloading = cause == diagnosis.RELOADED
        raise (VesselGoneError(cause) if cause else type(error)(str(error))) from error


def open_link(
    endpoint: Endpoint,
    lockstep: bool = False,
    needs: Needs = Needs(),  # noqa: B008
    interrupted: Callable[[], bool] = lambda: False,
) -> GameLink:
    """Connect and start the telemetry. Nothing is written to the vessel yet."""
    return GameLink(endpoint, lockstep, needs, interrupted)
