"""Streams the vessel's state, and turns each tick of it into telemetry."""

import math
from functools import partial
from typing import Any

from autopilot.craft import Craft
from autopilot.errors import MissionError
from autopilot.ksp.connection import Connection
from autopilot.ksp.decoding import NO_TORQUE, Readings, body_rotation, is_usable
from autopilot.ksp.streams import Snapshot, StreamSet
from autopilot.ksp.survey import CraftSurvey, optional, read_body
from autopilot.ksp.tracking import Tracker
from autopilot.records import Needs, Reply, Telemetry

GROUNDED = ("pre_launch", "landed", "splashed")
# The inputs stay latched while telemetry is unusable, so this must be short.
UNUSABLE_LIMIT = 1.0
# In the game's units of resource; a tank keeps a trace that no engine can draw.
DRY = 0.02


class TelemetryReader:
    def __init__(self, connection: Connection, vessel: Any, needs: Needs) -> None:
        self._connection = connection
        self._streams = streams = StreamSet(connection)
        self._tracker: Tracker | None = None
        self._usable_at: float | None = None
        self._craft, self._gauges = Craft((), 0), {}
        self.ut = -math.inf
        """The game time of the latest snapshot."""
        centre = connection.client.space_center
        if needs.craft:
            survey = CraftSurvey(connection, vessel)
            self._craft = survey.craft
            with connection.calls("reading the vessel's tanks"):
                for index, call in survey.gauges().items():
                    self._gauges[index] = f"gauge {index}"
                    streams.add(self._gauges[index], call, default=False)  # gone, once dropped

        with connection.calls("reading the vessel"):
            body = vessel.orbit.body
            self._body = read_body(body, with_air=needs.craft)
            frame, rotating_frame = body.non_rotating_reference_frame, body.reference_frame
            target = _target(centre) if needs.target else None
            flight = vessel.flight(rotating_frame) if needs.craft else None
            control = vessel.control
        for name in ("rotation", "angular_velocity", "position", "velocity"):
            streams.add(name, (getattr(vessel, name), frame))
        streams.add("fixed_rotation", (vessel.rotation, rotating_frame))
        for name in ("moment_of_inertia", "available_torque"):
            streams.add(name, (getattr, vessel, name))
        if needs.craft:
            for owner, name in (
                (vessel, "available_thrust"),
                (control, "current_stage"),
                (flight, "dynamic_pressure"),
            ):
                streams.add(name, (getattr, owner, name))
        if target is not None:
            streams.add("target_position", (target.position, frame), default=None)
        # Steering needs none of these, so a server that lacks them can still be flown.
        streams.add("mass", (getattr, vessel, "mass"), default=math.nan)
        streams.add("thrust", (getattr, vessel, "thrust"), default=0.0)
        streams.add(
            "surface_torque", (getattr, vessel, "available_control_surface_torque"), NO_TORQUE
        )
        streams.add("situation", (getattr, vessel, "situation"), default=None)
        streams.add("warp_rate", (getattr, centre, "warp_rate"), default=1.0)
        streams.add("warp_mode", (getattr, centre, "warp_mode"), default=None)
        streams.add("ut", (getattr, centre, "ut"))

    def read(self, timeout: float, reply: Reply | None) -> Telemetry | None:
        """The newest tick, if one arrives in time and is fit to steer by."""
        values = self._streams.take(timeout)
        if values is None or values["ut"] == self.ut:
            return None
        readings = self._readings(values)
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
            angle = body_rotation(readings.rotation, values["fixed_rotation"])
            at_epoch = (angle - self._body.spin_rate * readings.ut) % math.tau
            self._tracker = Tracker(self._body._replace(rotation_at_epoch=at_epoch), self._craft)
            self._streams.remove("fixed_rotation")
        return self._tracker.update(readings, reply)

    def _readings(self, values: Snapshot) -> Readings:
        situation, mode = values["situation"], values["warp_mode"]
        return Readings(
            values["ut"],
            values["rotation"],
            values["angular_velocity"],
            values["position"],
            values["velocity"],
            values["moment_of_inertia"],
            values["available_torque"],
            values["mass"],
            situation is not None and situation.name in GROUNDED,
            values.get("dynamic_pressure", 0.0),
            values["thrust"],
            values.get("available_thrust", 0.0),
            values.get("current_stage", 0),
            frozenset([index for index, name in self._gauges.items() if values[name] < DRY]),
            1.0 if mode is not None and mode.name == "physics" else values["warp_rate"],
            values.get("target_position"),
            values["surface_torque"],
        )


def _target(centre: Any) -> Any:
    for kind in ("target_docking_port", "target_vessel", "target_body"):
        if (target := optional(partial(getattr, centre, kind), None)) is not None:
            return target
    raise MissionError(
        "the mission points at the target, and none is set; choose one in the map view"
    )
