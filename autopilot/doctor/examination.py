"""Runs the checks in order, and goes on with whatever does not depend on one that failed."""

import contextlib
from collections.abc import Callable, Iterable

from autopilot.doctor import server, software
from autopilot.doctor.findings import Finding
from autopilot.doctor.timing import Clock
from autopilot.doctor.vessel import VesselChecks
from autopilot.doctor.wiggle import Wiggle
from autopilot.errors import LinkError, MissionError, UnsafeError
from autopilot.ksp import diagnosis
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection, Endpoint, connect

CLIENT_NAME = "Navball Autopilot (doctor)"
_GO_FLY = "Launch a vessel, or fly one from the tracking station"


class Examination:
    """Each finding goes to `report` as it is made."""

    def __init__(
        self,
        endpoint: Endpoint,
        wiggle: bool = False,
        report: Callable[[Finding], None] = lambda _: None,
        interrupted: Callable[[], bool] = lambda: False,
    ) -> None:
        self._endpoint, self._wiggle = endpoint, wiggle
        self._report, self._interrupted = report, interrupted
        self.findings: list[Finding] = []
        self.errors: list[Exception] = []
        """What prevented checks. A LinkError is the last."""

    def run(self) -> None:
        try:
            self._add(*software.local_versions())
            with contextlib.closing(
                connect(self._endpoint, CLIENT_NAME, self._interrupted)
            ) as connection:
                tick = self._examine(connection)
            if tick is not None:
                self._check("wiggle", lambda: self._run_wiggle(tick))
        except LinkError as error:
            self.errors.append(error)
            self._add(_no_link(error))
        except UnsafeError as error:
            self.errors.append(error)
            self._add(Finding("wiggle", "problem", str(error), "Take the controls yourself"))
        except KeyboardInterrupt:
            pass

    def _examine(self, connection: Connection) -> float | None:
        """Returns the length of a tick, if a wiggle is wanted and safe."""
        self._add(software.mod_version(connection.mod_version))
        self._check("round trip", lambda: server.round_trip(connection))
        self._check("server settings", lambda: server.settings(connection))
        vessel, clock = self._find_vessel(connection), Clock(connection)
        refusal: tuple[str, str] | None = ("there is no vessel in flight", _GO_FLY)
        if vessel is not None:
            self._check("control", vessel.controls)
            self._check("torque", vessel.torque)
            self._check("charge", vessel.charge)
            self._check("tick rate", clock.tick_rate)
            refusal = self._why_not_wiggle(vessel, clock) if self._wiggle else None
            if refusal is None and vessel.state == "full":
                self._check("command delay", lambda: clock.command_delay(vessel.control))
        if self._wiggle and refusal is not None:
            cause, remedy = refusal
            self._add(Finding("wiggle", "problem", f"refused, nothing sent: {cause}", remedy))
        return clock.tick if self._wiggle and refusal is None else None

    def _find_vessel(self, connection: Connection) -> VesselChecks | None:
        with connection.calls("naming the scene"):
            scene = versions.scene(connection.client)
        elsewhere = scene not in ("flight", None)
        if elsewhere:
            self._add(Finding("scene", "problem", f"{scene}, not a flight", _GO_FLY))
        else:
            self._add(Finding("scene", "ok", scene or "not given"))
        try:
            vessel = diagnosis.active_vessel(connection)
            return None if elsewhere else VesselChecks(connection, vessel)
        except MissionError as error:
            self.errors.append(error)
            if not elsewhere:
                self._add(Finding("vessel", "problem", str(error), _GO_FLY))
            return None

    def _why_not_wiggle(self, vessel: VesselChecks, clock: Clock) -> tuple[str, str] | None:
        if clock.tick is None:
            return "physics is not running", "Resume the game, without time warp"
        try:
            return vessel.why_not_wiggle()
        except MissionError as error:
            self.errors.append(error)
            return str(error), "Try again"

    def _run_wiggle(self, tick: float) -> Iterable[Finding]:
        link = open_link(self._endpoint, interrupted=self._interrupted)
        return Wiggle(link, tick, self._interrupted).run()

    def _check(self, name: str, check: Callable[[], Iterable[Finding]]) -> None:
        if self._interrupted():
            raise KeyboardInterrupt
        try:
            for finding in check():
                self._add(finding)
        except MissionError as error:
            self.errors.append(error)
            remedy = "Try again in a steady flight. If it stays, report it with these lines"
            self._add(Finding(name, "problem", f"not checked: {error}", remedy))

    def _add(self, *findings: Finding) -> None:
        for finding in findings:
            self.findings.append(finding)
            self._report(finding)


def _no_link(error: LinkError) -> Finding:
    """Its second sentence, if it has one, is the remedy."""
    cause, _, remedy = str(error).partition(". ")
    remedy = remedy.removesuffix(", or rehearse with --sim")  # a flag of `fly` only
    remedy = remedy or "Check the game and the server in its kRPC window, and try again"
    return Finding("connection", "problem", cause, remedy)
