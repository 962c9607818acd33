"""An Orbit's elements and state: of a vessel or a body, after a node, or in the next sphere."""

import math
from collections.abc import Callable

from autopilot.orbits import kepler
from autopilot.sim.celestial.bodies import NORTH_POLE, BodyOrbit
from autopilot.sim.physics.frames.reference_frames import Frame, Pose, orbital_pose
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.handles import BODY, FRAME, ORBIT
from autopilot.sim.protocol.kinds import DOUBLE, VECTOR
from autopilot.sim.protocol.procedures import (
    BEFORE_0_7_0,
    SINCE_0_6_0,
    SINCE_0_7_0,
    Members,
    Service,
)
from autopilot.sim.rotation import IDENTITY
from autopilot.sim.scenario.server import VERSIONS
from autopilot.sim.services.orbits.conics import (
    MadeOrbit,
    NextOrbit,
    Orbiter,
    Osculating,
    check_orbiter,
    conic_at,
    conic_of,
    following,
)
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Vector, norm


def _number(
    name: str, read: Callable[[Osculating], float], versions: tuple[str, ...] = VERSIONS
) -> None:
    def get(world: World, orbiter: Orbiter) -> float:
        if isinstance(orbiter, MadeOrbit):
            return read(conic_at(orbiter, orbiter.epoch))
        return read(conic_of(world, orbiter))

    members.only(versions).getter(name, DOUBLE, get)


members = Members[Orbiter]("Orbit", check_orbiter)
newest = members.only(SINCE_0_7_0)
members.getter("Body", BODY, lambda w, o: o.body if isinstance(o, Vessel) else conic_of(w, o).body)
_number("Radius", lambda o: min(max(norm(o.position), o.shape.periapsis), o.shape.apoapsis))
_number("Altitude", lambda o: norm(o.position) - o.body.radius, SINCE_0_7_0)
_number("Speed", lambda o: norm(o.velocity))
_number("OrbitalSpeed", lambda o: norm(o.velocity))

_number("Apoapsis", lambda o: o.apoapsis)
_number("Periapsis", lambda o: o.shape.periapsis)
_number("ApoapsisAltitude", lambda o: o.apoapsis - o.body.radius)
_number("PeriapsisAltitude", lambda o: o.shape.periapsis - o.body.radius)
_number("Period", lambda o: o.shape.period)
_number("TimeToApoapsis", lambda o: o.shape.time_to_apoapsis)
_number("TimeToPeriapsis", lambda o: o.shape.time_to_periapsis)

_number("SemiMajorAxis", lambda o: o.elements.semi_major_axis)
_number("SemiMinorAxis", lambda o: o.semi_minor_axis)
_number("Eccentricity", lambda o: o.elements.eccentricity)
_number("Inclination", lambda o: o.elements.inclination)
_number("LongitudeOfAscendingNode", lambda o: o.elements.ascending_node)
_number("ArgumentOfPeriapsis", lambda o: o.elements.argument_of_periapsis)
_number("MeanAnomaly", lambda o: o.elements.mean_anomaly)
_number("EccentricAnomaly", lambda o: kepler.eccentric_anomaly(o.elements))
_number("TrueAnomaly", lambda o: kepler.true_anomaly(o.elements))

_number("OrbitalEnergy", lambda o: -o.body.mu / (2 * o.elements.semi_major_axis), SINCE_0_6_0)
_number("SpecificEnergy", lambda o: -o.body.mu / (2 * o.elements.semi_major_axis), SINCE_0_7_0)
_number("SpecificAngularMomentum", lambda o: norm(o.momentum), SINCE_0_7_0)
_number("SemiLatusRectum", lambda o: norm(o.momentum) ** 2 / o.body.mu, SINCE_0_7_0)
_number("MeanMotion", lambda o: o.mean_motion, SINCE_0_7_0)


@members.procedure("get_Epoch", returns=DOUBLE)
def epoch(world: World, orbiter: Orbiter) -> float:
    """The elements of anything but a body or a made orbit are worked out anew in each tick."""
    return orbiter.epoch if isinstance(orbiter, BodyOrbit) else conic_of(world, orbiter).ut


@members.procedure("get_MeanAnomalyAtEpoch", returns=DOUBLE)
def mean_anomaly_at_epoch(world: World, orbiter: Orbiter) -> float:
    at_epoch = orbiter if isinstance(orbiter, BodyOrbit) else conic_of(world, orbiter)
    return at_epoch.elements.mean_anomaly


@members.procedure("get_TimeToSOIChange", returns=DOUBLE)
def time_to_soi_change(world: World, orbiter: Orbiter) -> float:
    patch, orbit = following(world, orbiter), conic_of(world, orbiter)
    if patch is None and orbit.body.orbit is None and orbit.shape.period == math.inf:
        return math.inf  # an escape from the star
    return patch.epoch - world.ut if patch and patch.epoch >= world.ut else math.nan


@members.procedure("get_NextOrbit", returns=ORBIT)
def next_orbit(world: World, orbiter: Orbiter) -> NextOrbit | None:
    return NextOrbit(orbiter) if math.isfinite(time_to_soi_change(world, orbiter)) else None


@members.procedure("RadiusAt", DOUBLE, returns=DOUBLE)
def radius_at(world: World, orbiter: Orbiter, ut: float) -> float:
    return norm(conic_of(world, orbiter).state_at(ut)[0])


@newest.procedure("OrbitalSpeedAt", DOUBLE, returns=DOUBLE)
@newest.procedure("SpeedAt", DOUBLE, returns=DOUBLE)
def speed_at(world: World, orbiter: Orbiter, ut: float) -> float:
    return norm(conic_of(world, orbiter).state_at(ut)[1])


@members.only(BEFORE_0_7_0).procedure("OrbitalSpeedAt", DOUBLE, returns=DOUBLE)
def speed_after_periapsis(world: World, orbiter: Orbiter, elapsed: float) -> float:
    """The older mods take the time from the periapsis, and not the game's."""
    orbit = conic_of(world, orbiter)
    return speed_at(world, orbiter, orbit.ut + orbit.shape.time_to_periapsis + elapsed)


def _add_state(index: int, name: str, at_a_time: Members[Orbiter]) -> None:
    @at_a_time.procedure(f"{name}At", DOUBLE, FRAME, returns=VECTOR)
    def then(world: World, orbiter: Orbiter, ut: float, frame: Frame | None = None) -> Vector:
        orbit = conic_of(world, orbiter)
        return orbit.seen_in(world, orbit.state_at(ut), frame)[index]

    @newest.procedure(name, FRAME, returns=VECTOR)
    def now(world: World, orbiter: Orbiter, frame: Frame | None = None) -> Vector:
        return then(world, orbiter, world.ut, frame)


def orbital_frame(owner: tuple[World, Orbiter], ut: float) -> Pose:
    check_orbiter(*owner)
    orbit = conic_of(*owner)
    state = orbit.state_at(ut)
    place, velocity = orbit.in_world(owner[0], state)
    return orbital_pose(*state)._replace(origin=place, velocity=velocity)


def _fixed_frame(owner: tuple[World, Orbiter], ut: float) -> Pose:
    return orbital_frame(owner, ut)._replace(rotation=IDENTITY, spin=ZERO)


def _add_reference(name: str, axis: Vector) -> None:
    name = f"Orbit_static_ReferencePlane{name}"
    statics.add(name, [FRAME], VECTOR, lambda w, f: f.at(w.ut).direction_from_world(axis))


_add_state(0, "Position", members)
_add_state(1, "Velocity", newest)
newest.getter("ReferenceFrame", FRAME, lambda w, orbiter: Frame(_fixed_frame, (w, orbiter)))
newest.getter("OrbitalReferenceFrame", FRAME, lambda w, orbiter: Frame(orbital_frame, (w, orbiter)))
statics = Service("SpaceCenter")
_add_reference("Normal", NORTH_POLE)
_add_reference("Direction", (1.0, 0.0, 0.0))
