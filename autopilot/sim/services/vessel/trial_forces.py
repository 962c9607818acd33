"""The force that the air would put on the vessel, as it is now, in some other flight."""

from autopilot import vectors
from autopilot.sim.celestial.atmosphere import VACUUM, Air
from autopilot.sim.celestial.bodies import Body
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.errors import CallError
from autopilot.sim.physics.frames.reference_frames import Frame, require_intact
from autopilot.sim.protocol.handles import BODY, FRAME
from autopilot.sim.protocol.kinds import DOUBLE, QUATERNION, VECTOR
from autopilot.sim.protocol.procedures import Members
from autopilot.sim.services.vessel.flight import Flight
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Quaternion, Vector

_INSTANT = 1e-9  # too short for a control surface to move, or for any force to be held back

of_flight = Members[Flight]("Flight", lambda _, flight: require_intact(flight.vessel))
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


@of_flight.procedure("SimulateAerodynamicForceAt", BODY, VECTOR, VECTOR, QUATERNION, returns=VECTOR)
def force_at(
    world: World,
    flight: Flight,
    body: Body,
    position: Vector,
    velocity: Vector,
    rotation: Quaternion,
) -> Vector:
    attitude, point = (
        flight.frame.at(world.ut).rotation_to_world(rotation),
        flight.vessel.control_point,
    )
    if point is not None:
        attitude = vectors.quaternion_product(attitude, vectors.conjugate(point.turn))
    return _force(world, flight, body, (position, velocity), attitude, is_whole=True)


def force_at_in_0_5_4(
    world: World, flight: Flight, body: Body, position: Vector, velocity: Vector
) -> Vector:
    """At the present attitude, and without the factor for density times speed."""
    attitude = flight.vessel.rotation.attitude
    return _force(world, flight, body, (position, velocity), attitude, is_whole=False)


def _force(
    world: World,
    flight: Flight,
    body: Body,
    state: tuple[Vector, Vector],
    attitude: Quaternion,
    is_whole: bool,
) -> Vector:
    pose, craft = flight.frame.at(world.ut), flight.vessel.craft
    position = pose.position_to_world(state[0])
    velocity = vectors.add(pose.direction_to_world(state[1]), pose.velocity_at(position))
    air, wind = (
        _air_at(world, body, position),
        vectors.subtract(velocity, body.ground_velocity(position)),
    )
    if not (air.density and any(wind)):
        return ZERO
    # A scenario's `drag_factor` is drag that the client is not told of.
    factor = 1.0
    if not is_whole:
        factor /= Curves(craft.keys.physics).reynolds.at(air.density * vectors.norm(wind))
    trial = craft.fresh_aerodynamics(factor)
    motion = vectors.rotate(vectors.conjugate(attitude), wind)
    trial.step(air, motion, ZERO, ZERO, craft.balance, _INSTANT)
    return pose.direction_from_world(vectors.rotate(attitude, trial.force))
