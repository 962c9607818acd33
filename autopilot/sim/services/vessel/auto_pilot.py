"""SpaceCenter.AutoPilot, in each mod version's form."""

import math
import time
from collections.abc import Iterator

from autopilot import vectors
from autopilot.sim.errors import ArgumentError, CallError, InvalidOperationError
from autopilot.sim.physics.assists.auto_pilot import DEFAULTS, AutoPilot, UpdateMode
from autopilot.sim.physics.frames import angles
from autopilot.sim.physics.frames import reference_frames as frames
from autopilot.sim.physics.frames.reference_frames import Frame, require_intact
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.composites import enumeration
from autopilot.sim.protocol.handles import FRAME
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, FLOAT, FLOAT_OR_NAN, QUATERNION, VECTOR
from autopilot.sim.protocol.procedures import ONLY_0_5_4, SINCE_0_6_0, SINCE_0_7_0, Members
from autopilot.sim.server.client import Client
from autopilot.sim.services.frames import unit_rotation
from autopilot.sim.services.guards import check_flown
from autopilot.sim.services.vessel import control
from autopilot.sim.services.vessel.fittings import part_pose
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector

_OLD_STOPPING_ANGLE = 0.75

of_vessel = Members[Vessel]("Vessel", check_flown)
members = Members[AutoPilot]("AutoPilot", lambda _, pilot: require_intact(pilot.vessel))
oldest, newer, newest = map(members.only, (ONLY_0_5_4, SINCE_0_6_0, SINCE_0_7_0))


@of_vessel.procedure("get_AutoPilot", returns=members.handle)
def auto_pilot(client: Client, vessel: Vessel) -> AutoPilot:
    pilots = client.game.world.auto_pilots
    if vessel not in pilots:
        pilots[vessel] = AutoPilot(vessel, client.game.world, client.dialect.version in ONLY_0_5_4)
    return pilots[vessel]


@newer.procedure("set_Engaged", BOOL)
def set_engaged(client: Client, pilot: AutoPilot, engaged: bool) -> None:
    if engaged:
        pilot.engage(client, client.game.world.ut)
    else:
        pilot.disengage()


newer.getter("Engaged", BOOL, lambda _, pilot: pilot.engaged_by is not None)
newer.add("Reset", (), None, lambda _, pilot: pilot.reset())
newest.add("Update", (), None, lambda world, pilot: _engaged(pilot).run(world.ut))
oldest.add("Engage", (), None, lambda client, pilot: set_engaged(client, pilot, True))
oldest.add("Disengage", (), None, lambda _, pilot: pilot.disengage())


def _engaged(pilot: AutoPilot) -> AutoPilot:
    if pilot.engaged_by is None:
        raise InvalidOperationError("The auto-pilot is not engaged")
    return pilot


# The target.


def _direction(vector: Vector) -> Vector:
    if not any(vector):
        raise ArgumentError("A vector of zeros is no direction")
    return vectors.unit(vector)


def _turns_with(frame: Frame, vessel: Vessel, world: World) -> bool:
    if frame.kind is part_pose and isinstance(frame.owner, tuple):
        return world.carrier_of(frame.owner[1]) is vessel
    return frame == frames.of_vessel(frames.vessel_fixed, vessel, world)


@members.procedure("set_ReferenceFrame", FRAME)
def set_frame(world: World, pilot: AutoPilot, frame: Frame) -> None:
    if _turns_with(frame, pilot.vessel, world):
        raise ArgumentError("The reference frame must not turn with the vessel")
    pilot.frame = frame


@members.procedure("TargetPitchAndHeading", FLOAT, FLOAT)
def set_pitch_and_heading(world: World, pilot: AutoPilot, pitch: float, heading: float) -> None:
    pilot.pitch, pilot.heading = pitch, heading


@members.procedure("set_TargetDirection", VECTOR)
def set_direction(client: Client, pilot: AutoPilot, direction: Vector) -> None:
    pilot.direction = _direction(direction)
    if client.dialect.version == "0.6.0":
        pilot.roll = math.nan


@newer.procedure("set_TargetRotation", QUATERNION)
def set_rotation(world: World, pilot: AutoPilot, rotation: Quaternion) -> None:
    pilot.rotation = unit_rotation(rotation)


@newer.procedure("set_UpReference", VECTOR)
def set_up(world: World, pilot: AutoPilot, up: Vector) -> None:
    """The target stays where it is, so its roll reads otherwise."""
    rotation, pilot.up = pilot.rotation, _direction(up)
    if not math.isnan(pilot.roll):
        pilot.rotation = rotation


@newer.procedure("SetDirectionAndUp", VECTOR, VECTOR, FLOAT)
def set_both(world: World, pilot: AutoPilot, nose: Vector, up: Vector, roll: float = 0.0) -> None:
    pilot.direction, pilot.up, pilot.roll = _direction(nose), _direction(up), roll


def _add_angle(angle: str) -> None:
    name, kind = f"Target{angle.title()}", FLOAT_OR_NAN if angle == "roll" else FLOAT
    members.getter(name, kind, lambda _, pilot: getattr(pilot, angle))
    members.setter(name, kind, lambda _, pilot, value: setattr(pilot, angle, value))
    oldest.getter(f"{angle.title()}Error", FLOAT, lambda w, p: _angle_difference(w, p, angle))
    newer.getter(f"{angle.title()}Error", FLOAT, lambda w, p: _error_component(w, p, angle))


# The errors, in degrees.


def _target_angle(pilot: AutoPilot, angle: str) -> float:
    wanted: float = getattr(_engaged(pilot), angle)
    if math.isnan(wanted):
        raise InvalidOperationError("No target roll has been set")
    return wanted


def _angle_difference(world: World, pilot: AutoPilot, angle: str) -> float:
    present = getattr(angles, f"{angle}_degrees")(pilot.attitude(world.ut))
    return abs(math.remainder(_target_angle(pilot, angle) - present, 360))


def _error_component(world: World, pilot: AutoPilot, angle: str) -> float:
    """Pitch and heading are taken with the vessel's roll left out."""
    _target_angle(pilot, angle)
    swing, attitude = pilot.error(world.ut), pilot.attitude(world.ut)
    if angle == "roll":
        return abs(math.degrees(swing[1]))
    bank = (0.0, -math.radians(angles.roll_degrees(attitude)), 0.0)
    level = vectors.rotate(vectors.quaternion_from_rotation_vector(bank), swing)
    return abs(math.degrees(level[0 if angle == "pitch" else 2]))


@members.procedure("get_Error", returns=FLOAT)
def error(world: World, pilot: AutoPilot) -> float:
    vessel = pilot.vessel
    if pilot.engaged_by is None and vessel.controls.switches["sas"]:
        mark = world.navball.mark(vessel, vessel.controls.sas_mode)
        return math.degrees(vectors.angle_between(vessel.sensed_nose, mark))
    pitch, roll, yaw = _engaged(pilot).error(world.ut)
    return math.degrees(2 * math.acos(math.cos(math.hypot(pitch, yaw) / 2) * math.cos(roll / 2)))


@newer.procedure("Wait", DOUBLE)
def wait(world: World, pilot: AutoPilot, timeout: float = -1.0) -> Iterator[None]:
    deadline = time.monotonic() + timeout if timeout >= 0 else math.inf
    limits = DEFAULTS | {"StoppingAngleThreshold": _OLD_STOPPING_ANGLE} | pilot.kept
    while (
        error(world, pilot) > limits["StoppingAngleThreshold"]
        or vectors.norm(pilot.vessel.sensed_angular_velocity) > limits["StoppingVelocityThreshold"]
    ):
        if time.monotonic() > deadline:
            raise CallError("The auto-pilot did not reach its target in time")
        yield


@oldest.procedure("Wait")
def wait_for_ever(world: World, pilot: AutoPilot) -> Iterator[None]:
    yield from wait(world, pilot)


@members.procedure("set_SAS", BOOL)
def set_sas(world: World, pilot: AutoPilot, is_on: bool) -> None:
    if is_on and pilot.engaged_by is not None:
        raise InvalidOperationError("SAS cannot be switched on while the auto-pilot is engaged")
    pilot.vessel.controls.switches["sas"] = is_on


members.getter("ReferenceFrame", FRAME, lambda _, pilot: pilot.frame)
members.getter("TargetDirection", VECTOR, lambda _, pilot: pilot.direction)
newer.getter("TargetRotation", QUATERNION, lambda _, pilot: pilot.rotation)
newer.getter("UpReference", VECTOR, lambda _, pilot: pilot.up)
for _angle in ("pitch", "heading", "roll"):
    _add_angle(_angle)
members.getter("SAS", BOOL, lambda _, pilot: pilot.vessel.controls.switches["sas"])
members.getter("SASMode", control.SAS_MODE, lambda _, pilot: pilot.vessel.controls.sas_mode)
members.setter(
    "SASMode", control.SAS_MODE, lambda w, p, mode: control.set_sas_mode(w, p.vessel.controls, mode)
)

oldest.kept("StoppingTime", VECTOR)
oldest.kept("RollThreshold", DOUBLE)
newer.kept("MaxAngularVelocity", VECTOR)
for _name in ("RollStartAngle", "RollEngageAngle", "SoftStartTime"):
    newer.kept(_name, DOUBLE)
for _name in ("StoppingAngleThreshold", "StoppingVelocityThreshold"):
    newer.kept(_name, FLOAT)
newest.kept("UpdateMode", enumeration("SpaceCenter", "AutoPilotUpdateMode", len(UpdateMode)), 0)

# These tune the mod's own controller, so here they are kept and have no effect.
members.kept("AutoTune", BOOL, True)
members.kept("Overshoot", VECTOR, (0.01,) * 3)
oldest.kept("TimeToPeak", VECTOR, (3.0,) * 3)
newer.kept("TimeToPeak", VECTOR, (1.0,) * 3)
oldest.kept("DecelerationTime", VECTOR, (5.0,) * 3)
oldest.kept("AttenuationAngle", VECTOR, (1.0,) * 3)
for _name in ("PitchYawAttenuationAngle", "RollAttenuationAngle"):
    newer.kept(_name, DOUBLE, 1.0)
for _name in ("Pitch", "Roll", "Yaw"):
    members.kept(f"{_name}PIDGains", VECTOR)
