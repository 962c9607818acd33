"""The force and the torque that the air would put on the vessel, as it is, in another flight."""

import math

from autopilot import vectors
from autopilot.sim.celestial.atmosphere import VACUUM, Air
from autopilot.sim.celestial.bodies import Body
from autopilot.sim.errors import CallError
from autopilot.sim.physics.frames.reference_frames import Frame, require_intact
from autopilot.sim.protocol.composites import WRENCH
from autopilot.sim.protocol.handles import BODY, FRAME
from autopilot.sim.protocol.kinds import DOUBLE, FLOAT, QUATERNION, VECTOR
from autopilot.sim.protocol.procedures import ONLY_0_5_4, SINCE_0_6_0, Members
from autopilot.sim.services.vessel.flight import Flight
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Quaternion, Vector

_INSTANT = 1e-9  # too short for a control surface to move, or for any force to be held back
_STATE = BODY, VECTOR, VECTOR, QUATERNION

of_flight = Members[Flight]("Flight", lambda _, flight: require_intact(flight.vessel))
newer = of_flight.only(SINCE_0_6_0)
of_body = Members[Body]("CelestialBody")


def _air_at(world: World, body: Body, position: Vector) -> Air:
    if body is not world.vessel.body:
        raise CallError("The simulator has the air only of the body that the vessel is at")
    altitude = vectors.norm(position) - body.radius
    if body.atmosphere is None or altitude >= body.atmosphere_depth:
        return VACUUM
    return body.atmosphere.at(altitude, world.vessel.warmth)


@of_body.procedure("AtmosphericDensityAtPosition", VECTOR, FRAME, returns=DOUBLE)
def density_at_position(world: World, body: Body, position: Vector, frame: Frame) -> float:
    return _air_at(world, body, frame.at(world.ut).position_to_world(position)).density


@newer.procedure("SimulateAerodynamicForceAt", *_STATE, returns=VECTOR)
def force_at(
    world: World,
    flight: Flight,
    body: Body,
    position: Vector,
    velocity: Vector,
    rotation: Quaternion,
) -> Vector:
    return wrench_at(world, flight, body, position, velocity, rotation, None, world.ut)[0]


@newer.procedure("SimulateAerodynamicTorqueAt", *_STATE, VECTOR, returns=VECTOR)
def torque_at(
    world: World,
    flight: Flight,
    body: Body,
    position: Vector,
    velocity: Vector,
    rotation: Quaternion,
    angular_velocity: Vector,
) -> Vector:
    state = position, velocity, rotation, angular_velocity
    return wrench_at(world, flight, body, *state, world.ut)[1]


@newer.procedure("SimulateAerodynamicWrenchAt", *_STATE, VECTOR, DOUBLE, returns=WRENCH)
def wrench_at(
    world: World,
    flight: Flight,
    body: Body,
    position: Vector,
    velocity: Vector,
    rotation: Quaternion,
    angular_velocity: Vector | None,
    ut: float,
) -> tuple[Vector, Vector]:
    """`ut` only places the sun, and the simulator's air is as warm at every hour."""
    pose, point = flight.frame.at(world.ut), flight.vessel.control_point
    attitude = pose.rotation_to_world(rotation)
    if point is not None:
        attitude = vectors.quaternion_product(attitude, vectors.conjugate(point.turn))
    spin = ZERO
    if angular_velocity is not None:
        spin = vectors.add(pose.direction_to_world(angular_velocity), pose.spin)
    return _wrench(world, flight, body, (position, velocity, spin), attitude, is_whole=True)


@of_flight.only(ONLY_0_5_4).procedure("SimulateAerodynamicForceAt", *_STATE[:3], returns=VECTOR)
def force_at_in_0_5_4(
    world: World, flight: Flight, body: Body, position: Vector, velocity: Vector
) -> Vector:
    """At the present attitude, without the factor for density times speed, and with a pod's lift
    wrong. How wrong is not known, so the lift of its base is left out."""
    attitude = flight.vessel.rotation.attitude
    return _wrench(world, flight, body, (position, velocity, ZERO), attitude, is_whole=False)[0]


def _wrench(
    world: World,
    flight: Flight,
    body: Body,
    state: tuple[Vector, Vector, Vector],
    attitude: Quaternion,
    is_whole: bool,
) -> tuple[Vector, Vector]:
    """`state` is position, velocity and spin. `is_whole` is False for the force of 0.5.4."""
    pose, craft = flight.frame.at(world.ut), flight.vessel.craft
    position = pose.position_to_world(state[0])
    velocity = vectors.add(pose.direction_to_world(state[1]), pose.velocity_at(position))
    air, wind = (
        _air_at(world, body, position),
        vectors.subtract(velocity, body.ground_velocity(position)),
    )
    if not (air.density and any(wind)):
        return ZERO, ZERO
    trial, inward = craft.trial_aerodynamics(is_whole), vectors.conjugate(attitude)
    # A scenario's `drag_factor` is drag that the client is not told of.
    reynolds = trial.curves.reynolds.at(air.density * vectors.norm(wind))
    trial.drag_factor = 1.0 if is_whole else 1 / reynolds
    motion, rates = vectors.rotate(inward, wind), vectors.rotate(inward, state[2])
    trial.step(air, motion, rates, ZERO, craft.balance, _INSTANT)
    force, torque = (
        pose.direction_from_world(vectors.rotate(attitude, each))
        for each in (trial.force, trial.torque)
    )
    return force, torque


def _terminal_velocity(world: World, flight: Flight) -> float:
    """By the drag of its cubes as they now meet the wind, less the factor for density and speed."""
    vessel = flight.vessel
    if not vessel.air.density:
        return math.inf
    wind = vessel.surface_velocity if vessel.dynamic_pressure else vessel.nose
    motion = vectors.rotate(vectors.conjugate(vessel.rotation.attitude), wind)
    trial, speed = vessel.craft.trial_aerodynamics(False), vectors.norm(wind)
    trial.drag_factor = 1 / trial.curves.reynolds.at(vessel.air.density * speed)
    trial.step(vessel.air, motion, ZERO, ZERO, vessel.craft.balance, _INSTANT)
    weight, drag = vessel.mass * vectors.norm(vessel.body.gravity(vessel.position)), trial.drag
    return speed * math.sqrt(weight / vectors.norm(drag)) if any(drag) else math.inf


of_flight.getter("TerminalVelocity", FLOAT, _terminal_velocity)
