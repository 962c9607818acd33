"""Streams the vessel's state, and turns each tick of it into telemetry."""

import math
from collections import Counter
from typing import Any

from autopilot.ksp.connection import Connection, first_line
from autopilot.ksp.decoding import Readings, body_rotation, is_usable
from autopilot.ksp.streams import Snapshot, StreamSet
from autopilot.ksp.tracking import Tracker
from autopilot.mission.errors import MissionError
from autopilot.records import Body, Telemetry

GROUNDED = ("pre_launch", "landed", "splashed")
# Steering needs neither, so a server that lacks them can still be flown.
OPTIONAL = {"mass": math.nan, "situation": None}
# Reads can throw for a moment around staging; one that keeps throwing means the vessel is gone.
STREAM_RETRIES = 25
# The inputs stay latched while telemetry is unusable, so this must be short.
UNUSABLE_LIMIT = 1.0


class TelemetryReader:
    def __init__(self, connection: Connection, vessel: Any) -> None:
        self._connection = connection
        self._streams = StreamSet(connection)
        self._retries: Counter[str] = Counter()
        self._failed_at: dict[str, float] = {}
        self._absent: Snapshot = {}
        self._tracker: Tracker | None = None
        self._usable_at: float | None = None
        self.ut = -math.inf
        """The game time of the latest snapshot."""
        with connection.calls("reading the vessel"):
            body = vessel.orbit.body
            frame, rotating_frame = body.non_rotating_reference_frame, body.reference_frame
            self._body = Body(
                body.name,
                body.gravitational_parameter,
                body.equatorial_radius,
                body.rotational_speed,
            )
        self._calls: dict[str, tuple[Any, ...]] = {
            "rotation": (vessel.rotation, frame),
            "fixed_rotation": (vessel.rotation, rotating_frame),
            "angular_velocity": (vessel.angular_velocity, frame),
            "position": (vessel.position, frame),
            "velocity": (vessel.velocity, frame),
            "moment_of_inertia": (getattr, vessel, "moment_of_inertia"),
            "available_torque": (getattr, vessel, "available_torque"),
            "mass": (getattr, vessel, "mass"),
            "situation": (getattr, vessel, "situation"),
            "ut": (getattr, connection.client.space_center, "ut"),
        }
        for name in self._calls:
            self._subscribe(name)

    def read(self, timeout: float) -> Telemetry | None:
        """The newest tick, if one arrives in time and is fit to steer by."""
        snapshot = self._streams.take(timeout)
        if self._streams.errors:
            self._mend_streams()
        if snapshot is None:
            return None
        values = self._absent | snapshot
        if len(values) < len(self._calls) or values["ut"] == self.ut:
            return None
        situation = values.pop("situation")
        fixed_rotation = values.pop("fixed_rotation")
        readings = Readings(grounded=situation is not None and situation.name in GROUNDED, **values)
        self.ut = readings.ut
        usable = is_usable(readings)
        if usable or self._usable_at is None:
            self._usable_at = readings.ut
        if abs(readings.ut - self._usable_at) > UNUSABLE_LIMIT:
            raise MissionError("the game keeps sending readings that are not numbers")
        if not usable:
            return None
        if self._tracker is None:
            # The body turns at a steady rate, so one tick fixes its longitudes for good.
            angle = body_rotation(readings.rotation, fixed_rotation)
            at_epoch = (angle - self._body.spin_rate * readings.ut) % math.tau
            self._tracker = Tracker(self._body._replace(rotation_at_epoch=at_epoch))
            with self._connection.calls("closing a stream"):
                self._streams.remove("fixed_rotation")
        return self._tracker.update(readings)

    def _subscribe(self, name: str) -> None:
        try:
            with self._connection.calls(f"streaming the vessel's {name.replace('_', ' ')}"):
                self._streams.add(name, *self._calls[name])
        except MissionError:
            if name not in OPTIONAL:
                raise
            self._absent[name] = OPTIONAL[name]

    def _mend_streams(self) -> None:
        for name, error in list(self._streams.errors.items()):
            if self.ut > self._failed_at.get(name, -math.inf) + UNUSABLE_LIMIT:
                self._retries[name] = 0
            self._failed_at[name] = self.ut
            self._retries[name] += 1
            if self._retries[name] <= STREAM_RETRIES:
                self._subscribe(name)
            elif name in OPTIONAL:
                del self._streams.errors[name]
                self._absent[name] = OPTIONAL[name]
            else:
                what = name.replace("_", " ")
                raise MissionError(f"the vessel's {what} cannot be read: {first_line(error)}")
