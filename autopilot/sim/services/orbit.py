"""SpaceCenter.Orbit, of a vessel. Angles are in radians."""

import math
from functools import lru_cache

from autopilot.orbits import kepler
from autopilot.orbits.elements import Conic, conic
from autopilot.sim.bodies import Body, swap_handedness
from autopilot.sim.errors import CallError
from autopilot.sim.reference_frames import Frame, body_non_rotating
from autopilot.sim.server.kinds import BODY, DOUBLE, FRAME, ORBIT, VECTOR
from autopilot.sim.server.procedures import Members
from autopilot.sim.vessel import Vessel
from autopilot.sim.world import World
from autopilot.vectors import Vector, norm


@lru_cache(maxsize=1)  # several streams ask for it in each tick
def _osculating(body: Body, position: Vector, velocity: Vector) -> tuple[kepler.Elements, Conic]:
    state = swap_handedness(position), swap_handedness(velocity)
    return kepler.elements_from_state(body.mu, *state), conic(body.mu, *state)


def _elements(vessel: Vessel) -> kepler.Elements:
    return _osculating(vessel.body, vessel.position, vessel.velocity)[0]


def _shape(vessel: Vessel) -> Conic:
    return _osculating(vessel.body, vessel.position, vessel.velocity)[1]


def _apoapsis(world: World, vessel: Vessel) -> float:
    """Negative on a hyperbola, as in the game."""
    elements = _elements(vessel)
    return elements.semi_major_axis * (1 + elements.eccentricity)


def _semi_minor_axis(world: World, vessel: Vessel) -> float:
    axis, eccentricity, *_ = _elements(vessel)
    return axis * math.sqrt(max(0.0, 1 - eccentricity**2)) if axis > 0 else math.nan


def _check_stays(vessel: Vessel) -> None:
    if _shape(vessel).apoapsis > vessel.body.sphere_of_influence:
        raise CallError("The simulator does not have changes of sphere of influence")


def _state_at(world: World, vessel: Vessel, ut: float) -> tuple[Vector, Vector]:
    mu = vessel.body.mu
    later = kepler.advanced(mu, _elements(vessel), ut - world.ut)
    position, velocity = kepler.state_from_elements(mu, later)
    return swap_handedness(position), swap_handedness(velocity)


members = Members[Vessel]("Orbit")
members.getter("Body", BODY, lambda _, v: v.body)
members.getter("Radius", DOUBLE, lambda _, v: norm(v.position))
members.getter("Altitude", DOUBLE, lambda _, v: v.altitude)
members.getter("Speed", DOUBLE, lambda _, v: norm(v.velocity))
members.getter("OrbitalSpeed", DOUBLE, lambda _, v: norm(v.velocity))

members.getter("Apoapsis", DOUBLE, _apoapsis)
members.getter("Periapsis", DOUBLE, lambda _, v: _shape(v).periapsis)
members.getter("ApoapsisAltitude", DOUBLE, lambda w, v: _apoapsis(w, v) - v.body.radius)
members.getter("PeriapsisAltitude", DOUBLE, lambda _, v: _shape(v).periapsis - v.body.radius)
members.getter("Period", DOUBLE, lambda _, v: _shape(v).period)
members.getter("TimeToApoapsis", DOUBLE, lambda _, v: _shape(v).time_to_apoapsis)
members.getter("TimeToPeriapsis", DOUBLE, lambda _, v: _shape(v).time_to_periapsis)

members.getter("SemiMajorAxis", DOUBLE, lambda _, v: _elements(v).semi_major_axis)
members.getter("SemiMinorAxis", DOUBLE, _semi_minor_axis)
members.getter("Eccentricity", DOUBLE, lambda _, v: _elements(v).eccentricity)
members.getter("Inclination", DOUBLE, lambda _, v: _elements(v).inclination)
members.getter("LongitudeOfAscendingNode", DOUBLE, lambda _, v: _elements(v).ascending_node)
members.getter("ArgumentOfPeriapsis", DOUBLE, lambda _, v: _elements(v).argument_of_periapsis)
members.getter("MeanAnomaly", DOUBLE, lambda _, v: _elements(v).mean_anomaly)
members.getter("EccentricAnomaly", DOUBLE, lambda _, v: kepler.eccentric_anomaly(_elements(v)))
members.getter("TrueAnomaly", DOUBLE, lambda _, v: kepler.true_anomaly(_elements(v)))
# The elements of a vessel under physics are worked out anew in each tick.
members.getter("Epoch", DOUBLE, lambda world, _: world.ut)
members.getter("MeanAnomalyAtEpoch", DOUBLE, lambda _, v: _elements(v).mean_anomaly)

members.add("RadiusAt", [DOUBLE], DOUBLE, lambda w, v, ut: norm(_state_at(w, v, ut)[0]))
members.add("SpeedAt", [DOUBLE], DOUBLE, lambda w, v, ut: norm(_state_at(w, v, ut)[1]))


@members.procedure("get_TimeToSOIChange", returns=DOUBLE)
def time_to_soi_change(world: World, vessel: Vessel) -> float:
    _check_stays(vessel)
    return math.nan


@members.procedure("get_NextOrbit", returns=ORBIT)
def next_orbit(world: World, vessel: Vessel) -> None:
    _check_stays(vessel)


@members.procedure("PositionAt", DOUBLE, FRAME, returns=VECTOR)
def position_at(world: World, vessel: Vessel, ut: float, frame: Frame | None = None) -> Vector:
    pose = (frame or Frame(body_non_rotating, vessel.body)).at(world.ut)
    return pose.position_from_world(_state_at(world, vessel, ut)[0])
