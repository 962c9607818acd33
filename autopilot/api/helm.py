"""The attitude controller for one's own kRPC script. docs/python.md is the reference."""

import math
import threading
from types import TracebackType

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import LinkError, MissionError, UnsafeError
from autopilot.flight.loop import Outcome, fly
from autopilot.guidance import slew
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import parse_point
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.steps.base import Task
from autopilot.steps.point import Point

# Longer than leaving the vessel safe can take, with a lost link and a reload on top.
HANDBACK_TIMEOUT = 90.0


class Helm:
    """Steers the active vessel from a thread and a connection of its own, while the script goes on.

    Use it in a `with` block. Leaving the block closes the throttle and centres the stick.
    """

    def __init__(
        self,
        address: str = Endpoint.address,
        rpc_port: int = Endpoint.rpc_port,
        stream_port: int = Endpoint.stream_port,
        *,
        connect_timeout: float = Endpoint.connect_timeout,
        gentle: float = False,
    ) -> None:
        self._endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
        self._settings = AttitudeSettings(gentle=gentle)
        self._changed = threading.Condition()
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None
        self._wanted: Point | None = None
        self._reached: Point | None = None
        self._error = math.nan
        self._waiters = 0
        self._outcome: Outcome | None = None

    def __enter__(self) -> "Helm":
        if self._thread is not None:
            raise RuntimeError("a Helm is used once; make another")
        link = open_link(self._endpoint)

        def steer() -> None:
            steps = [Task("helm", "helm", self._steer)]
            outcome = fly(steps, self._settings, link, interrupted=self._stopping.is_set)
            with self._changed:
                self._outcome = outcome
                self._changed.notify_all()

        self._thread = threading.Thread(target=steer, name="helm", daemon=True)
        self._thread.start()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        assert self._thread is not None
        self._stopping.set()
        self._thread.join(HANDBACK_TIMEOUT)
        outcome = self._outcome
        # A vessel left unsafe matters more than whatever else is being raised.
        if outcome is None:
            raise LinkError("the controls could not be handed back; check the throttle in the game")
        if error is None or isinstance(outcome.error, LinkError | UnsafeError):
            self._raise_failure()

    @property
    def error(self) -> float:
        """Degrees off the target on the latest tick; NaN before there is one."""
        return self._error

    def point(
        self,
        toward: str | None = None,
        *,
        heading: float | None = None,
        pitch: float | None = None,
        roll: float | None = None,
        tolerance: float | None = None,
    ) -> None:
        """Set the target, as a mission's `point` does, in degrees. Returns at once."""
        self._raise_failure()
        keys = {"toward": toward, "heading": heading, "pitch": pitch, "roll": roll}
        point = parse_point(keys | {"tolerance": tolerance})
        if point.toward in ("target", "anti_target"):
            raise ValueError(f"a Helm cannot follow '{point.toward}'; use autopilot.fly for that")
        self._wanted = point

    def wait(self, timeout: float = 300.0) -> None:
        """Until the vessel has settled. Raises TimeoutError after `timeout` wall seconds."""
        if self._thread is None or self._wanted is None:
            raise RuntimeError("call point() first, inside the `with` block")
        with self._changed:
            self._waiters += 1
            try:
                done = self._changed.wait_for(
                    lambda: self._reached is self._wanted or self._outcome is not None, timeout
                )
            finally:
                self._waiters -= 1
        self._raise_failure()
        if not done:
            raise TimeoutError(f"not settled after {timeout:g} s, {self._error:.1f}° off")

    def _raise_failure(self) -> None:
        outcome = self._outcome
        if outcome is not None and outcome.error is not None:
            kind = LinkError if isinstance(outcome.error, LinkError) else MissionError
            raise kind(outcome.reason) from outcome.error

    def _steer(self, telemetry: Telemetry) -> Run:
        while (point := self._wanted) is None:
            telemetry = yield Setpoint(coasting=True)
        while True:
            point = self._wanted or point
            telemetry, target = yield from point.target(telemetry)
            settling = slew.Settling(math.radians(point.tolerance_deg))
            while self._wanted is point:
                aim = target(telemetry)
                assert aim is not None
                error = slew.attitude_error(telemetry, aim)
                self._error = math.degrees(vectors.norm(error))
                if self._reached is not point and settling.update(telemetry, aim, error):
                    with self._changed:
                        self._reached = point
                        self._changed.notify_all()
                # The script's own time warp is ended only if it is waiting for the turn.
                telemetry = yield Setpoint(target, coasting=not self._waiters)
