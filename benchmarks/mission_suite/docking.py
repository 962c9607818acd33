"""Rendezvous, launches into a plane, and docking, each measured in the simulator's state."""

import math
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from autopilot import vectors
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.craft.parts import MONOPROPELLANT, PortState
from autopilot.sim.physics.docking import face_of
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.world import World
from mission_suite import docking_cases as cases
from mission_suite.air_landings import hurry
from mission_suite.flying import Flight, fly_steps
from mission_suite.transfer_optimum import least_delta_v
from verdicts import Judge, largest, smallest

PORTS_WATCHED_WITHIN = 60.0
# With no air, an orbit above this clears the peaks of the Mun and of Minmus.
PEAKS = 7500.0


class Encounter(NamedTuple):
    flight: Flight
    seconds: float
    units: float
    """Of monopropellant."""
    nearest: float
    distance: float
    speed: float
    """These three are between the centres of mass."""
    at_magnets: tuple[float, float, float]
    """The metres aside, degrees askew and closing speed of the ports, as the magnets first drew."""

    def count(self, kind: str) -> int:
        return sum(text.startswith(kind) for _, text in self.flight.events)

    @property
    def has_docked_cleanly(self) -> bool:
        counts = [self.count(kind) for kind in ("magnets", "docked", "collision")]
        return self.flight.status == "completed" and counts == [1, 1, 0]


def _alignment(ours: Vessel, other: Vessel) -> tuple[float, float, float]:
    """Of the nearest two ports, as in `Encounter.at_magnets`."""
    pairs = (
        (face_of(ours, a), face_of(other, b)) for a in ours.craft.ports for b in other.craft.ports
    )
    a, b = min(pairs, key=lambda pair: math.dist(pair[0].place, pair[1].place))
    aside = vectors.norm(vectors.reject(vectors.subtract(a.place, b.place), b.outward))
    askew = 180 - math.degrees(vectors.angle_between(a.outward, b.outward))
    return aside, askew, math.dist(ours.velocity_at(a.place), other.velocity_at(b.place))


def meet(start: dict[str, Any] | World, steps: list[Any], sample=None, **keys: Any) -> Encounter:
    world = start if isinstance(start, World) else World(Scenario.model_validate(start))
    ours, other = world.vessel, world.bystanders[0]
    began, parts = world.ut, ours.craft.parts
    nearest, at_magnets, drawn = math.inf, (math.inf,) * 3, False

    def units() -> float:
        return sum(p.tanks[MONOPROPELLANT].amount for p in parts if MONOPROPELLANT in p.tanks)

    def watch(world: World) -> Any:
        nonlocal nearest, at_magnets, drawn
        if not (ours.destroyed or other.destroyed):
            nearest = min(nearest, distance := math.dist(ours.position, other.position))
            drawn = drawn or any(p.port.state is PortState.DOCKING for p in ours.craft.ports)
            if (
                not drawn
                and distance < PORTS_WATCHED_WITHIN
                and ours.craft.ports
                and other.craft.ports
            ):
                at_magnets = _alignment(ours, other)
        return sample and sample(world)

    before, flight = units(), fly_steps(world, steps, watch, **keys)
    flight.samples = flight.samples if sample else []
    apart = math.dist(ours.position, other.position), math.dist(ours.velocity, other.velocity)
    return Encounter(flight, world.ut - began, before - units(), nearest, *apart, at_magnets)


def _hohmann(index: int) -> Encounter:
    return meet(cases.hohmann(5 + 45 * index, 1 + index % 4), ["rendezvous"])


def _between_orbits(seed: int) -> tuple[Encounter, float]:
    scenario, allowed = cases.random_orbits(seed)
    own, other = scenario["orbit"], scenario["target"]["orbit"]
    body = BODIES[own["body"]]
    best = least_delta_v(body.mu, body.radius, body.atmosphere_depth or PEAKS, own, other, allowed)
    return meet(scenario, [{"rendezvous": {"within": allowed}}]), best


def _failures(met: list[Encounter]) -> int:
    for seed, each in enumerate(met):
        if each.flight.status != "completed":
            print(f"  seed {seed}: {each.flight.reason}")
    return sum(each.flight.status != "completed" for each in met)


def rendezvous(judge: Judge, pool: Executor) -> None:
    """from 80 km to 120 km at 8 phases, and between 30 random pairs of orbits"""
    met = list(pool.map(_hohmann, range(8)))
    judge.judge("80 to 120 km: failures", _failures(met), "<=", 0)
    judge.judge("most delta-v, m/s", largest(each.flight.delta_v for each in met), "<=", 72)
    judge.judge(
        "furthest from 100 m, m", largest(abs(each.distance - 100) for each in met), "<=", 10
    )
    judge.judge("fastest at the end, m/s", largest(each.speed for each in met), "<", 0.1)
    met, bests = zip(*pool.map(_between_orbits, range(30)), strict=True)
    judge.judge("random orbits: failures", _failures(met), "<=", 0)
    spent = np.array([each.flight.delta_v for each in met])
    shares, ratios = spent / (1.1 * np.array(bests) + 10), spent / bests
    note = f"median {np.median(ratios):.3f} of the best, worst {ratios.max():.3f}"
    judge.judge("most delta-v, over 110% of the best and 10 m/s", shares.max(), "<=", 1, note)
    judge.judge("nearest on the way, m", smallest(each.nearest for each in met), ">=", 50)


def launch_at(hour: float) -> tuple[Flight, float, bool]:
    """Also gives the degrees from the station's plane, and whether it left northward."""
    world = World(load_scenario("station-ferry").model_copy(update={"ut": 0.0}))
    steps = [{"wait": {"duration": 1 + 3600 * hour, "warp": True}}, {"launch": {"plane": "target"}}]

    def latitude(world: World) -> float | None:
        hurry(world)
        return world.vessel.place_degrees[0] if 50e3 < world.vessel.altitude < 51e3 else None

    flight = fly_steps(world, steps, latitude)
    normals = (np.cross(v.position, v.velocity) for v in (world.vessel, world.target))
    is_northward, flight.samples = any(each and each > 0 for each in flight.samples), []
    return flight, math.degrees(vectors.angle_between(*map(tuple, normals))), is_northward


def planes(judge: Judge, pool: Executor) -> None:
    """launches to a 51° station, at 8 times of day"""
    flights, tilts, northward = zip(*pool.map(launch_at, [0.75 * n for n in range(8)]), strict=True)
    judge.judge("failures", sum(flight.status != "completed" for flight in flights), "<=", 0)
    judge.judge(
        "furthest from its plane, degrees", largest(tilts), "<=", 0.1, f"{sum(northward)} northward"
    )


def dock_at_random(seed: int) -> Encounter:
    return meet(cases.beside(*cases.random_docking(seed)), ["dock"])


def dock_ten_tonnes(delay: int) -> Encounter:
    scenario = cases.pair(
        cases.chaser(10), cases.station(), command_delay=delay, attitude={"heading": 270}
    )
    return meet(cases.beside(scenario, (0, 110, 0)), ["dock"])


def dockings(judge: Judge, pool: Executor) -> None:
    """50 random craft of 1 to 100 t from any side, and 10 t from 100 m in front"""
    met = list(pool.map(dock_at_random, range(50)))
    _failures(met)
    unclean = [seed for seed, each in enumerate(met) if not each.has_docked_cleanly]
    judge.judge(
        "not at the first try, or with other contact", len(unclean), "<=", 0, f"{unclean or ''}"
    )
    aside, askew, speeds = zip(*(each.at_magnets for each in met), strict=True)
    judge.judge("at the magnets: furthest aside, cm", 100 * largest(aside), "<=", 5)
    judge.judge("most askew, degrees", largest(askew), "<=", 1)
    judge.judge("slowest, m/s", smallest(speeds), ">=", 0.1)
    judge.judge("fastest, m/s", largest(speeds), "<=", 0.3)
    met = list(pool.map(dock_ten_tonnes, (1, 2, 3, 4)))
    judge.judge("10 t: failures", sum(not each.has_docked_cleanly for each in met), "<=", 0)
    judge.judge("longest, s", largest(each.seconds for each in met), "<", 240)
    judge.judge("most monopropellant, units", largest(each.units for each in met), "<", 6)
