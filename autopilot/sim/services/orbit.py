"""SpaceCenter.Orbit: of a vessel or a body, after a node, or in the next sphere. In radians."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from autopilot.orbits import kepler
from autopilot.orbits.elements import conic
from autopilot.orbits.propagation import propagate
from autopilot.sim.celestial.bodies import Body, BodyOrbit, State, swap_handedness
from autopilot.sim.celestial.conic import Path
from autopilot.sim.celestial.spheres import next_patch
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.physics.frames.nodes import Node
from autopilot.sim.physics.frames.reference_frames import Frame
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.handles import BODY, FRAME, ORBIT
from autopilot.sim.protocol.kinds import DOUBLE, VECTOR
from autopilot.sim.protocol.procedures import Members
from autopilot.sim.services.guards import AnyVessel, check_exists
from autopilot.sim.world import World
from autopilot.vectors import Vector, add, norm


@dataclass(frozen=True)
class NextOrbit:
    """Whichever conic follows that of `before` at the time of asking."""

    before: "Orbiter"


Orbiter = AnyVessel | BodyOrbit | Node | NextOrbit


class _Osculating:
    def __init__(self, body: Body, position: Vector, velocity: Vector, ut: float) -> None:
        self.body, self.position, self.velocity, self.ut = body, position, velocity, ut
        self._textbook = swap_handedness(position), swap_handedness(velocity)
        self.shape = conic(body.mu, *self._textbook)

    @cached_property
    def elements(self) -> kepler.Elements:
        return kepler.elements_from_state(self.body.mu, *self._textbook)

    @property
    def apoapsis(self) -> float:
        """Negative on a hyperbola, as in the game."""
        if self.shape.apoapsis < math.inf:
            return self.shape.apoapsis
        return self.elements.semi_major_axis * (1 + self.elements.eccentricity)

    @property
    def semi_minor_axis(self) -> float:
        axis, eccentricity, *_ = self.elements
        return axis * math.sqrt(max(0.0, 1 - eccentricity**2)) if axis > 0 else math.nan

    @cached_property
    def following(self) -> Path | None:
        return next_patch(Path(self.body, self.position, self.velocity, self.ut))

    def state_at(self, ut: float) -> State:
        return propagate(self.body.mu, self.position, self.velocity, ut - self.ut)


_osculating = lru_cache(maxsize=8)(_Osculating)  # several streams ask for it in each tick


def _now(world: World, orbiter: Orbiter) -> _Osculating:
    if isinstance(orbiter, Vessel):
        return _osculating(orbiter.body, orbiter.position, orbiter.velocity, world.ut)
    if isinstance(orbiter, BodyOrbit):
        # A circle's state does not say where the game has put its periapsis.
        found = _Osculating(orbiter.parent, *orbiter.state_at(world.ut), world.ut)
        elements = kepler.advanced(orbiter.parent.mu, orbiter.elements, world.ut)
        found.elements = elements._replace(mean_anomaly=elements.mean_anomaly % math.tau)
        return found
    if isinstance(orbiter, NextOrbit):  # its state and its times to the apsides are at its start
        if (patch := _following(world, orbiter.before)) is None:
            raise InvalidOperationError("The orbit no longer leads to another sphere of influence")
        return _starting(patch)
    path = orbiter.path_after() if isinstance(orbiter, Node) else orbiter.path
    return _osculating(path.body, *path.state_at(world.ut), world.ut)


def _starting(path: Path) -> _Osculating:
    return _osculating(path.body, path.position, path.velocity, path.epoch)


def _following(world: World, orbiter: Orbiter) -> Path | None:
    if isinstance(orbiter, BodyOrbit) or (world.loses_encounters and world.on_rails):
        return None
    if isinstance(orbiter, Node):
        return _starting(orbiter.path_after()).following
    return _now(world, orbiter).following


def _check(world: World, orbiter: Orbiter) -> None:
    if isinstance(orbiter, NextOrbit):
        _check(world, orbiter.before)
    elif isinstance(orbiter, Node):
        orbiter.require()
    elif not isinstance(orbiter, BodyOrbit):
        check_exists(world, orbiter)


def _number(name: str, read: Callable[[_Osculating], float]) -> None:
    members.getter(name, DOUBLE, lambda world, orbiter: read(_now(world, orbiter)))


members = Members[Orbiter]("Orbit", _check)
members.getter("Body", BODY, lambda w, o: o.body if isinstance(o, Vessel) else _now(w, o).body)
_number("Radius", lambda o: norm(o.position))
_number("Altitude", lambda o: norm(o.position) - o.body.radius)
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


@members.procedure("get_Epoch", returns=DOUBLE)
def epoch(world: World, orbiter: Orbiter) -> float:
    """The elements of anything but a body are worked out anew in each tick."""
    return 0.0 if isinstance(orbiter, BodyOrbit) else _now(world, orbiter).ut


@members.procedure("get_MeanAnomalyAtEpoch", returns=DOUBLE)
def mean_anomaly_at_epoch(world: World, orbiter: Orbiter) -> float:
    at_epoch = orbiter if isinstance(orbiter, BodyOrbit) else _now(world, orbiter)
    return at_epoch.elements.mean_anomaly


@members.procedure("get_TimeToSOIChange", returns=DOUBLE)
def time_to_soi_change(world: World, orbiter: Orbiter) -> float:
    patch, orbit = _following(world, orbiter), _now(world, orbiter)
    if patch is None and orbit.body.orbit is None and orbit.shape.period == math.inf:
        return math.inf  # an escape from the star
    return patch.epoch - world.ut if patch and patch.epoch >= world.ut else math.nan


@members.procedure("get_NextOrbit", returns=ORBIT)
def next_orbit(world: World, orbiter: Orbiter) -> NextOrbit | None:
    return NextOrbit(orbiter) if math.isfinite(time_to_soi_change(world, orbiter)) else None


@members.procedure("RadiusAt", DOUBLE, returns=DOUBLE)
def radius_at(world: World, orbiter: Orbiter, ut: float) -> float:
    return norm(_now(world, orbiter).state_at(ut)[0])


@members.procedure("SpeedAt", DOUBLE, returns=DOUBLE)
def speed_at(world: World, orbiter: Orbiter, ut: float) -> float:
    return norm(_now(world, orbiter).state_at(ut)[1])


@members.procedure("PositionAt", DOUBLE, FRAME, returns=VECTOR)
def position_at(world: World, orbiter: Orbiter, ut: float, frame: Frame | None = None) -> Vector:
    """Around where the body is now."""
    orbit = _now(world, orbiter)
    position = orbit.state_at(ut)[0]
    if frame is None:
        return position
    centre = orbit.body.state_from(world.vessel.body, world.ut)[0]
    return frame.at(world.ut).position_from_world(add(position, centre))
