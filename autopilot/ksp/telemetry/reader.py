"""Streams the vessel's state, and turns each tick of it into telemetry."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from autopilot.errors import MissionError
from autopilot.ksp.bodies import read_body, system_at
from autopilot.ksp.rpc.batch import Batch, optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.rpc.streams import Snapshot, StreamSet
from autopilot.ksp.telemetry.decoding import NO_TORQUE, Readings, body_rotation, is_usable
from autopilot.ksp.telemetry.other_vessel import FASTEST_PHYSICS_WARP, OtherReadings, PortReadings
from autopilot.ksp.telemetry.tracker import Tracker
from autopilot.orbits.encounters import Coast
from autopilot.state import Body, Craft, Needs, Telemetry
from autopilot.state.requests import Reply

GROUNDED = ("pre_launch", "landed", "splashed")
# The inputs stay latched while telemetry is unusable, so this many ticks of it must be the end.
UNUSABLE_LIMIT = 50
# Stale torque figures do little harm, so reads that throw around staging get this many ticks.
TORQUE_RETRIES = 250
# In the game's units of charge: a trace that runs no wheel.
FLAT = 0.05
# Readings a second of what the game works out by going through every part.
SLOW_STREAM_RATE = 4.0
_SIDES = ("own_port", "other_port")


class TelemetryReader:
    def __init__(
        self, connection: Connection, vessel: Any, needs: Needs, tracker: Tracker, lockstep: bool
    ) -> None:
        """The `tracker` outlives a connection."""
        self._connection, self.needs, self._tracker = connection, needs, tracker
        self._streams = streams = StreamSet(connection, lockstep)
        self._unusable = 0
        self._watched: list[str] = []
        self._warp_mode = "physics"
        self.ut = self.latest_ut = -math.inf
        """The game time of the last snapshot, and the latest of all."""
        self.active_vessel: Any = None
        self.has_changed_body = False
        centre = connection.client.space_center
        with connection.calls("finding the target"):
            self._target = _target(centre) if needs.target else None
        self.follow(vessel)
        streams.add("active_vessel", (getattr, centre, "active_vessel"), default=None)
        streams.add("warp_rate", (getattr, centre, "warp_rate"), default=1.0)
        streams.add("warp_mode", (getattr, centre, "warp_mode"), default=None)
        streams.add("ut", (getattr, centre, "ut"))

    def follow(self, vessel: Any) -> None:
        """Stream this vessel, in the frame of the body that it now orbits."""
        streams, needs = self._streams, self.needs
        batch = Batch(self._connection, "reading the vessel")
        reads = [batch.get(vessel, "orbit"), batch.get(vessel, "control")]
        reads.append(batch.get(vessel, "resources", None))
        batch.run()
        orbit, control, resources = (read.value for read in reads)
        with self._connection.calls("reading the vessel"):
            body = self._orbited = orbit.body
        self.body = read_body(self._connection, body)
        if needs.craft:
            system = system_at(self._connection, self._tracker.system, vessel, self.body.name)
            self._tracker.system, self.body = system, system.bodies[self.body.name]
        self._new_body: Body | None = self.body
        with self._connection.calls("reading the vessel"):
            frame, rotating_frame = body.non_rotating_reference_frame, body.reference_frame
            flight: Any = vessel.flight(rotating_frame) if needs.craft else None
            # The surface stops at sea level even where there is no sea, and the bedrock does not.
            dry = needs.craft and not self.body.atmosphere.depth
            dry = dry and optional(lambda: flight.bedrock_altitude, None) is not None
            has_battery = resources and optional(lambda: resources.max("ElectricCharge"), 0.0)
        for name in ("rotation", "angular_velocity", "position", "velocity"):
            streams.add(name, (getattr(vessel, name), frame))
        streams.add("fixed_rotation", (vessel.rotation, rotating_frame))
        for name in ("moment_of_inertia", "available_torque"):
            streams.add(name, (getattr, vessel, name), retries=TORQUE_RETRIES)
        if needs.craft:
            streams.add("available_thrust", (getattr, vessel, "available_thrust"))
            streams.add("current_stage", (getattr, control, "current_stage"))
            streams.add("dynamic_pressure", (getattr, flight, "dynamic_pressure"))
            radar = "bedrock_altitude" if dry else "surface_altitude"
            streams.add("radar", (getattr, flight, radar), retries=TORQUE_RETRIES)
        if self._target is not None:
            streams.add("target_position", (self._target.position, frame), default=None)
        # Steering needs none of these, so a server that lacks them can still be flown.
        if has_battery:
            streams.add(
                "charge", (resources.amount, "ElectricCharge"), math.inf, rate=SLOW_STREAM_RATE
            )
        for name, rate in (("control_surface", 0.0), ("reaction_wheel", SLOW_STREAM_RATE)):
            call = (getattr, vessel, f"available_{name}_torque")
            streams.add(name, call, NO_TORQUE, TORQUE_RETRIES, rate)
        streams.add("mass", (getattr, vessel, "mass"), default=None)
        streams.add("thrust", (getattr, vessel, "thrust"), default=0.0)
        streams.add("situation", (getattr, vessel, "situation"), default=None)
        streams.add("control_state", (getattr, control, "state"), default=None)
        streams.add("throttle", (getattr, control, "throttle"), default=math.nan)
        streams.add("rcs", (getattr, control, "rcs"), default=False)
        streams.add("body", (getattr, orbit, "body"), default=None)
        self.has_changed_body = False
        streams.take(0)  # one from before would have the old values

    def watch(self, other: Any, ports: Sequence[Any], orbit: Coast | None) -> None:
        """Stream a second vessel, or none, and any docking ports."""
        for name in self._watched:
            self._streams.remove(name)
        calls: dict[str, tuple[Any, ...]] = {}
        if other is not None:
            with self._connection.calls("reading the vessel"):
                frame = self._orbited.non_rotating_reference_frame
            for name in ("position", "velocity", *["angular_velocity"] * bool(ports)):
                calls[f"other_{name}"] = getattr(other, name), frame
            for side, port in zip(_SIDES, ports, strict=False):
                calls[f"{side}_position"] = port.position, frame
                calls[f"{side}_rotation"] = port.rotation, frame
                calls[f"{side}_state"] = getattr, port, "state"
        for name, call in calls.items():
            self._streams.add(name, call, default=None, retries=0)
        self._watched, self._tracker.other = list(calls), orbit
        self._streams.take(0)

    def read(self, timeout: float, reply: Reply | None, craft: Craft | None) -> Telemetry | None:
        """The newest tick, if one arrives in time and is fit to steer by."""
        values = self._streams.take(timeout)
        if values is None or values["ut"] == self.ut:
            return None
        readings = self._readings(values)
        self.ut = readings.ut if math.isfinite(readings.ut) else self.ut
        self.latest_ut, self.active_vessel = max(self.latest_ut, self.ut), values["active_vessel"]
        self.has_changed_body = values["body"] not in (None, self._orbited)
        if not is_usable(readings) or not (values["mass"] is None or values["mass"] > 0):
            self._unusable += 1
            if self._unusable > UNUSABLE_LIMIT:
                raise MissionError("the game keeps sending readings that are not numbers")
            return None
        self._unusable = 0
        if self._new_body is not None:
            # The body turns at a steady rate, so one tick fixes its longitudes for good.
            angle = body_rotation(readings.rotation, values["fixed_rotation"])
            at_epoch = (angle - self._new_body.spin_rate * readings.ut) % math.tau
            self._tracker.move_to(self._new_body._replace(rotation_at_epoch=at_epoch))
            self._streams.remove("fixed_rotation")
            self._new_body = None
        return self._tracker.update(readings, reply, craft, _of_other(values))

    def _readings(self, values: Snapshot) -> Readings:
        situation, state = values["situation"], values["control_state"]
        charge, rails_rate = values.get("charge", math.inf), self._rails_rate(values)
        return Readings(
            values["ut"],
            values["rotation"],
            values["angular_velocity"],
            values["position"],
            values["velocity"],
            values["moment_of_inertia"],
            values["available_torque"],
            values["mass"] or math.nan,
            situation is not None and situation.name in GROUNDED,
            values.get("dynamic_pressure", 0.0),
            values["thrust"],
            values.get("available_thrust", 0.0),
            values.get("current_stage", 0),
            rails_rate,
            values.get("target_position"),
            values["control_surface"],
            values["reaction_wheel"],
            state is None or state.name != "none",
            values.get("radar", math.inf),
            values["throttle"],
            values["rcs"],
            values["warp_rate"] / rails_rate,
            not charge < FLAT,
            charge,
        )

    def _rails_rate(self, values: Snapshot) -> float:
        """The mode reads "none" while the rate comes down, so the last real one is remembered."""
        mode, rate = values["warp_mode"], float(values["warp_rate"])
        if mode is not None and mode.name != "none":
            self._warp_mode = mode.name
        is_packed = not any(values["moment_of_inertia"])
        return (
            rate if self._warp_mode == "rails" or is_packed or rate > FASTEST_PHYSICS_WARP else 1.0
        )


def _of_other(values: Snapshot) -> OtherReadings | None:
    if "other_position" not in values:
        return None
    ports = [
        PortReadings(values[f"{side}_position"], values[f"{side}_rotation"], state.name)
        for side in _SIDES
        if (state := values.get(f"{side}_state")) is not None
        and values[f"{side}_position"]
        and values[f"{side}_rotation"]
    ]
    return OtherReadings(
        values["other_position"],
        values["other_velocity"],
        values.get("other_angular_velocity"),
        (ports[0], ports[1]) if ports[1:] else None,
    )


def _target(centre: Any) -> Any:
    for kind in ("target_docking_port", "target_vessel", "target_body"):
        if (target := optional(partial(getattr, centre, kind), None)) is not None:
            return target
    raise MissionError("the mission points at the target, and none is set; choose one in the map")
