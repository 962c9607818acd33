"""An Orbit's anomalies and times, and where it crosses the plane of another."""

import math
from collections.abc import Callable
from typing import Any

from autopilot.orbits import kepler
from autopilot.sim.celestial.bodies import State, state_on, swap_handedness
from autopilot.sim.physics.frames.reference_frames import Frame
from autopilot.sim.protocol.handles import FRAME, ORBIT
from autopilot.sim.protocol.kinds import DOUBLE, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_7_0, Members
from autopilot.sim.services.orbits.conics import Orbiter, Osculating, check_orbiter, conic_of
from autopilot.sim.world import World
from autopilot.vectors import Vector, angle_between, clamp, cross, dot, norm, unit

members = Members[Orbiter]("Orbit", check_orbiter)
newest = members.only(SINCE_0_7_0)


def _mean_at_true(orbit: Osculating, true: float) -> float:
    """NaN beyond the asymptotes of a hyperbola."""
    e = orbit.elements.eccentricity
    sine, over = math.sqrt(abs(1 - e * e)) * math.sin(true), 1 + e * math.cos(true)
    if e < 1:
        return math.atan2(sine, e + math.cos(true)) - e * sine / over
    return e * sine / over - math.asinh(sine / over) if over > 0 else math.nan


def _ut_at_true(orbit: Osculating, true: float) -> float:
    """The next time, on an ellipse."""
    ahead = _mean_at_true(orbit, true) - orbit.elements.mean_anomaly
    is_closed = orbit.elements.semi_major_axis > 0
    return orbit.ut + (ahead % math.tau if is_closed else ahead) / orbit.mean_motion


def _state_at_true(orbit: Osculating, true: float) -> State:
    return state_on(orbit.body, orbit.elements._replace(mean_anomaly=_mean_at_true(orbit, true)))


def _radius_at_true(orbit: Osculating, true: float) -> float:
    e = orbit.elements.eccentricity
    return orbit.shape.periapsis * (1 + e) / (1 + e * math.cos(true))


def _true_at_radius(orbit: Osculating, radius: float) -> float:
    """On the way up. A radius that it never reaches gives the nearer apsis."""
    e, radius = orbit.elements.eccentricity, max(radius, orbit.shape.periapsis)
    return math.acos(clamp((orbit.shape.periapsis * (1 + e) / radius - 1) / e)) if e else 0.0


def _mean_at_ut(orbit: Osculating, ut: float) -> float:
    elements = orbit.elements_at(ut)
    mean = elements.mean_anomaly
    return math.remainder(mean, math.tau) if elements.semi_major_axis > 0 else mean


def _speed_at_radius(orbit: Osculating, radius: float) -> float:
    square = orbit.body.mu * (2 / radius - 1 / orbit.elements.semi_major_axis)
    return math.sqrt(square) if square >= 0 else math.nan


def _true_at_node(orbit: Osculating, target: Osculating) -> float:
    """Where it climbs through the target's plane."""
    normal = unit(orbit.momentum)
    node = cross(target.momentum, normal)
    periapsis = swap_handedness(_state_at_true(orbit, 0.0)[0])
    return math.atan2(dot(node, cross(normal, periapsis)), dot(node, periapsis))


def _of_number(
    some: Members[Orbiter], name: str, read: Callable[[Osculating, float], float]
) -> None:
    some.add(name, [DOUBLE], DOUBLE, lambda world, this, x: read(conic_of(world, this), x))


def _of_target(name: str, read: Callable[[Osculating, Osculating], Any]) -> None:
    members.add(name, [ORBIT], DOUBLE, lambda w, a, b: read(conic_of(w, a), conic_of(w, b)))


def _add_state(index: int, name: str) -> None:
    @newest.procedure(f"{name}AtTrueAnomaly", DOUBLE, FRAME, returns=VECTOR)
    def read(world: World, orbiter: Orbiter, true: float, frame: Frame | None = None) -> Vector:
        orbit = conic_of(world, orbiter)
        return orbit.seen_in(world, _state_at_true(orbit, true), frame)[index]


_of_number(members, "MeanAnomalyAtUT", _mean_at_ut)
_of_number(members, "EccentricAnomalyAtUT", lambda o, t: kepler.eccentric_anomaly(o.elements_at(t)))
_of_number(members, "TrueAnomalyAtUT", lambda o, ut: kepler.true_anomaly(o.elements_at(ut)))
_of_number(members, "UTAtTrueAnomaly", _ut_at_true)
_of_number(members, "RadiusAtTrueAnomaly", _radius_at_true)
_of_number(members, "TrueAnomalyAtRadius", _true_at_radius)
_of_number(newest, "SpeedAtRadius", _speed_at_radius)
_of_number(newest, "SpeedAtTrueAnomaly", lambda o, true: norm(_state_at_true(o, true)[1]))
_add_state(0, "Position")
_add_state(1, "Velocity")
_of_target("RelativeInclination", lambda a, b: angle_between(a.momentum, b.momentum))
_of_target("TrueAnomalyAtAN", _true_at_node)
_of_target("TrueAnomalyAtDN", lambda a, b: math.remainder(_true_at_node(a, b) + math.pi, math.tau))
