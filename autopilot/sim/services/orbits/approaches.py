"""The closest approach of one orbit to another, in each lap of the first."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from autopilot.sim.celestial.bodies import State
from autopilot.sim.errors import ArgumentError
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.protocol.composites import list_of
from autopilot.sim.protocol.handles import BODY, FRAME, ORBIT, VESSEL
from autopilot.sim.protocol.kinds import DOUBLE, SINT32, VECTOR
from autopilot.sim.protocol.procedures import BEFORE_0_7_0, SINCE_0_6_0, Members
from autopilot.sim.services.guards import AnyVessel
from autopilot.sim.services.orbits.conics import Orbiter, body_on, check_orbiter, conic_of
from autopilot.sim.services.orbits.orbit import orbital_frame
from autopilot.sim.world import World
from autopilot.vectors import Vector, subtract

_SAMPLES, _NARROWINGS = 20, 8
_MOST_LAPS = 100


@dataclass(frozen=True)
class Approach:
    orbiters: tuple[Orbiter, Orbiter]
    ut: float

    def state(self, world: World, which: int) -> State:
        orbit = conic_of(world, self.orbiters[which])
        return orbit.in_world(world, orbit.state_at(self.ut))

    def gap(self, world: World, index: int) -> Vector:
        """In position or in velocity."""
        return subtract(self.state(world, 1)[index], self.state(world, 0)[index])

    def distance(self, world: World) -> float:
        return math.hypot(*self.gap(world, 0))


def _approaches(world: World, orbiter: Orbiter, target: Orbiter, laps: int) -> list[Approach]:
    if laps > _MOST_LAPS:
        raise ArgumentError(f"The simulator looks {_MOST_LAPS} laps ahead at most")
    check_orbiter(world, target)
    lap = math.tau / conic_of(world, orbiter).mean_motion
    found = []
    for number in range(laps):
        start = first = world.ut + number * lap
        end = last = first + lap
        for _ in range(_NARROWINGS):
            step = (end - start) / _SAMPLES
            tried = (Approach((orbiter, target), start + n * step) for n in range(_SAMPLES + 1))
            best = min(tried, key=lambda approach: approach.distance(world))
            start, end = max(first, best.ut - step), min(last, best.ut + step)
        found.append(best)
    return found


def _next(world: World, orbiter: Orbiter, target: Orbiter) -> Approach:
    return _approaches(world, orbiter, target, 1)[0]


def _listed(world: World, orbiter: Orbiter, target: Orbiter, laps: int) -> list[list[float]]:
    found = _approaches(world, orbiter, target, laps)
    return [[each.ut for each in found], [each.distance(world) for each in found]]


def _check(world: World, approach: Approach) -> None:
    for orbiter in approach.orbiters:
        check_orbiter(world, orbiter)


def _add_vector(name: str, read: Callable[[Pose, World, Approach], Vector]) -> None:
    @members.procedure(name, FRAME, returns=VECTOR)
    def vector(world: World, approach: Approach, frame: Frame | None = None) -> Vector:
        frame = frame or Frame(orbital_frame, (world, approach.orbiters[0]))
        return read(frame.at(world.ut), world, approach)


def _add_side(which: int, prefix: str) -> None:
    def vessel(world: World, approach: Approach) -> AnyVessel | None:
        orbiter = approach.orbiters[which]
        return orbiter if isinstance(orbiter, AnyVessel) else None

    members.getter(f"{prefix}Vessel", VESSEL, vessel)
    members.getter(f"{prefix}Body", BODY, lambda world, a: body_on(world, a.orbiters[which]))
    _add_vector(f"{prefix}Position", lambda p, w, a: p.position_from_world(a.state(w, which)[0]))
    _add_vector(f"{prefix}Velocity", lambda p, w, a: p.velocity_from_world(*a.state(w, which)))


members = Members[Approach]("ClosestApproach", _check).only(SINCE_0_6_0)
members.getter("UT", DOUBLE, lambda _, approach: approach.ut)
members.getter("TimeTo", DOUBLE, lambda world, approach: approach.ut - world.ut)
members.getter("Distance", DOUBLE, lambda world, approach: approach.distance(world))
members.getter("RelativeSpeed", DOUBLE, lambda world, a: math.hypot(*a.gap(world, 1)))
_add_side(0, "")
_add_side(1, "Target")
_add_vector("RelativePosition", lambda pose, w, a: pose.direction_from_world(a.gap(w, 0)))
_add_vector("RelativeVelocity", lambda pose, w, a: pose.direction_from_world(a.gap(w, 1)))

newer, older = map(Members[Orbiter]("Orbit", check_orbiter).only, (SINCE_0_6_0, BEFORE_0_7_0))
newer.add("NextClosestApproach", [ORBIT], members.handle, _next)
newer.add("ClosestApproaches", [ORBIT, SINT32], list_of(members.handle), _approaches)
older.add("TimeOfClosestApproach", [ORBIT], DOUBLE, lambda w, a, b: _next(w, a, b).ut)
older.add("DistanceAtClosestApproach", [ORBIT], DOUBLE, lambda w, a, b: _next(w, a, b).distance(w))
older.add("ListClosestApproaches", [ORBIT, SINT32], list_of(list_of(DOUBLE)), _listed)
