"""Orbits that a client makes. Each is one conic, whatever spheres it passes through."""

from autopilot.orbits import kepler
from autopilot.sim.celestial.bodies import Body, swap_handedness
from autopilot.sim.errors import ArgumentError, InvalidOperationError
from autopilot.sim.physics.frames.reference_frames import Frame
from autopilot.sim.protocol.handles import BODY, FRAME, ORBIT
from autopilot.sim.protocol.kinds import DOUBLE, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_7_0, Service
from autopilot.sim.server.client import Client
from autopilot.sim.services.orbits.conics import MadeOrbit, Orbiter
from autopilot.sim.world import World
from autopilot.vectors import Vector, subtract

service = Service("SpaceCenter").only(SINCE_0_7_0)


@service.procedure("Orbit_static_CreateFromOrbitalElements", BODY, *[DOUBLE] * 7, returns=ORBIT)
def from_elements(
    world: World,
    body: Body,
    semi_major_axis: float,
    eccentricity: float,
    inclination: float,
    ascending_node: float,
    argument_of_periapsis: float,
    mean_anomaly_at_epoch: float,
    epoch: float,
) -> MadeOrbit:
    if eccentricity < 0 or semi_major_axis * (1 - eccentricity) <= 0:
        raise ArgumentError("The semi-major axis and eccentricity give no ellipse or hyperbola")
    angles = inclination, ascending_node, argument_of_periapsis, mean_anomaly_at_epoch
    return MadeOrbit(body, kepler.Elements(semi_major_axis, eccentricity, *angles), epoch)


@service.procedure(
    "Orbit_static_CreateFromPositionAndVelocity", BODY, VECTOR, VECTOR, DOUBLE, FRAME, returns=ORBIT
)
def from_state(
    world: World,
    body: Body,
    position: Vector,
    velocity: Vector,
    ut: float,
    frame: Frame | None = None,
) -> MadeOrbit:
    if frame is not None:
        pose, (centre, drift) = frame.at(world.ut), body.state_from(world.vessel.body, world.ut)
        place = pose.position_to_world(position)
        velocity = subtract(pose.velocity_to_world(place, velocity), drift)
        position = subtract(place, centre)
    if not any(position):
        raise ArgumentError("No orbit passes through the centre of the body")
    state = swap_handedness(position), swap_handedness(velocity)
    return MadeOrbit(body, kepler.elements_from_state(body.mu, *state), ut)


@service.procedure("Orbit_Remove", ORBIT)
def remove(client: Client, orbiter: Orbiter) -> None:
    if not isinstance(orbiter, MadeOrbit):
        raise InvalidOperationError("Only an orbit that a client has made can be removed")
    client.game.objects.forget("Orbit", orbiter)
