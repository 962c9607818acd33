"""The conic that an Orbit stands for at the time of asking."""

import math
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
from autopilot.sim.services.guards import AnyVessel, check_exists
from autopilot.sim.world import World
from autopilot.vectors import Vector, add, cross


@dataclass(frozen=True)
class NextOrbit:
    """Whichever conic follows that of `before` at the time of asking."""

    before: "Orbiter"


class MadeOrbit(BodyOrbit):
    """A client's. Nothing moves along it, so its radius, speed and anomalies are its epoch's."""


Orbiter = AnyVessel | BodyOrbit | Node | NextOrbit


class Osculating:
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

    @property
    def mean_motion(self) -> float:
        return kepler.mean_motion(self.body.mu, self.elements.semi_major_axis)

    @property
    def momentum(self) -> Vector:
        """In the textbook's axes."""
        return cross(*self._textbook)

    def elements_at(self, ut: float) -> kepler.Elements:
        return kepler.advanced(self.body.mu, self.elements, ut - self.ut)

    def in_world(self, world: World, state: State) -> State:
        """Around where the body is now."""
        centre, drift = self.body.state_from(world.vessel.body, world.ut)
        return add(state[0], centre), add(state[1], drift)

    def seen_in(self, world: World, state: State, frame: Frame | None) -> State:
        """With no frame, in the non-rotating one of the body."""
        if frame is None:
            return state
        pose, (place, velocity) = frame.at(world.ut), self.in_world(world, state)
        return pose.position_from_world(place), pose.velocity_from_world(place, velocity)


_osculating = lru_cache(maxsize=8)(Osculating)  # several streams ask for it in each tick


def conic_of(world: World, orbiter: Orbiter) -> Osculating:
    if isinstance(orbiter, Vessel):
        return _osculating(orbiter.body, orbiter.position, orbiter.velocity, world.ut)
    if isinstance(orbiter, BodyOrbit):
        return conic_at(orbiter, world.ut)
    if isinstance(orbiter, NextOrbit):  # its state and its times to the apsides are at its start
        if (patch := following(world, orbiter.before)) is None:
            raise InvalidOperationError("The orbit no longer leads to another sphere of influence")
        return _starting(patch)
    path = orbiter.path_after() if isinstance(orbiter, Node) else orbiter.path
    return _osculating(path.body, *path.state_at(world.ut), world.ut)


def conic_at(orbit: BodyOrbit, ut: float) -> Osculating:
    # A circle's state does not say where the game has put its periapsis.
    found = Osculating(orbit.parent, *orbit.state_at(ut), ut)
    axis, eccentricity, *_ = elements = kepler.advanced(
        orbit.parent.mu, orbit.elements, ut - orbit.epoch
    )
    if axis > 0:
        elements = elements._replace(mean_anomaly=elements.mean_anomaly % math.tau)
        apsides = {
            "periapsis": axis * (1 - eccentricity),
            "apoapsis": axis * (1 + eccentricity),
        }
        found.shape = found.shape._replace(**apsides)
    found.elements = elements
    return found


def _starting(path: Path) -> Osculating:
    return _osculating(path.body, path.position, path.velocity, path.epoch)


def following(world: World, orbiter: Orbiter) -> Path | None:
    if isinstance(orbiter, BodyOrbit) or (world.loses_encounters and world.on_rails):
        return None
    if isinstance(orbiter, Node):
        return _starting(orbiter.path_after()).following
    return conic_of(world, orbiter).following


def check_orbiter(world: World, orbiter: Orbiter) -> None:
    if isinstance(orbiter, NextOrbit):
        check_orbiter(world, orbiter.before)
    elif isinstance(orbiter, Node):
        orbiter.require()
    elif not isinstance(orbiter, BodyOrbit):
        check_exists(world, orbiter)


def body_on(world: World, orbiter: Orbiter) -> Body | None:
    return next((body for body in world.bodies.values() if body.orbit is orbiter), None)
