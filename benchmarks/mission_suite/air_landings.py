"""Landings through air at a chosen place, and hovering."""

import math
from concurrent.futures import Executor
from statistics import median

from autopilot.sim.world import World
from mission_suite import air_cases
from mission_suite.air_cases import Case
from mission_suite.bodies import RADII
from mission_suite.booster_optimum import least_fuel
from mission_suite.flying import Flight, fly_steps
from mission_suite.moons import miss_distance
from verdicts import Judge, largest

# The boosters that the optimiser is run for.
OPTIMISED = 3


def hurry(world: World) -> None:
    """A player who uses physics warp in thin air, and as the vessel floats down."""
    vessel = world.vessel
    if world.warp.rate == 1 and not (world.on_rails or world.warp.is_ramping or vessel.thrust):
        is_floating = vessel.craft.parachutes.in_use and vessel.surface_altitude > 300
        if is_floating or (vessel.dynamic_pressure < 500 and vessel.surface_altitude > 5000):
            world.warp.request_physics(3)


def fly_case(case: Case) -> tuple[Flight, float]:
    """Also gives the miss, which is infinite unless the flight was completed and all is whole."""
    flight = fly_steps(case.scenario, case.steps, hurry)
    flight.samples, (latitude, longitude) = [], case.place.values()
    miss = miss_distance(flight, latitude, longitude, RADII[case.body])
    return flight, miss if flight.status == "completed" else math.inf


def _flown(pool: Executor, cases: list[Case]) -> tuple[list[Flight], list[float]]:
    flights, misses = zip(*pool.map(fly_case, cases), strict=True)
    for seed, flight in enumerate(flights):
        if flight.status != "completed":
            print(f"  seed {seed}: {flight.reason}")
    return list(flights), list(misses)


def _worst(flights: list[Flight], name: str) -> float:
    return largest(abs(getattr(f.touchdown, name)) if f.touchdown else math.inf for f in flights)


def capsules(judge: Judge, pool: Executor) -> None:
    """30 capsules from low orbits to the pad, and 10 from the Mun to a place"""
    _, misses = _flown(pool, [air_cases.capsule_from_orbit(seed) for seed in range(30)])
    judge.judge("from low orbit: median miss, m", median(misses), "<", 500)
    judge.judge("from low orbit: worst miss, m", largest(misses), "<=", 2000)
    _, misses = _flown(pool, [air_cases.capsule_from_the_mun(seed) for seed in range(10)])
    judge.judge(
        "from the Mun: worst miss, m", largest(misses), "<=", 5000, f"median {median(misses):.0f}"
    )


def duna_landers(judge: Judge, pool: Executor) -> None:
    """30 landers, with and without parachutes, to sites 0 to 6 km high"""
    flights, misses = _flown(pool, [air_cases.duna_lander(seed) for seed in range(30)])
    spent = sorted(flight.delta_v for flight in flights)
    floated = sum(any("opening the parachutes" in note for note in f.notes) for f in flights)
    note = f"{spent[0]:.0f} to {spent[-1]:.0f} m/s"
    judge.judge("worst miss, m", largest(misses), "<=", 10, note)
    judge.judge("fastest touchdown, m/s", _worst(flights, "vertical_speed"), "<", 1.5)
    judge.judge("most tilt, degrees", math.degrees(_worst(flights, "tilt")), "<", 5)
    judge.judge("used parachutes", floated, ">=", 1)  # or the next limit would hold of none
    climb = largest(flight.climb_under_canopies for flight in flights)
    note = f"{largest(flight.climb for flight in flights):.2f} without them"
    judge.judge("fastest climb under parachutes, m/s", climb, "<", 0.1, note)


def boosters(judge: Judge, pool: Executor) -> None:
    """30 boosters, from suborbital paths back to the pad"""
    cases = [air_cases.booster(seed) for seed in range(30)]
    flights, misses = _flown(pool, cases)
    judge.judge("worst miss, m", largest(misses), "<=", 5)
    judge.judge("fastest touchdown, m/s", _worst(flights, "vertical_speed"), "<", 2)
    judge.judge("most drift, m/s", _worst(flights, "horizontal_speed"), "<", 0.5)
    least = pool.map(least_fuel, [case.scenario for case in cases[:OPTIMISED]])
    for seed, (flight, fuel) in enumerate(zip(flights, least, strict=False)):
        ratio = flight.mass_lost / fuel if fuel < math.inf else math.inf
        note = f"{flight.mass_lost:.0f} kg against {fuel:.0f}"
        judge.judge(f"seed {seed}: fuel over the optimum's", ratio, "<=", 1.1, note)


def hover_error(case: Case) -> float:
    """The furthest that the feet get from where they should be, while it says that it hovers."""

    def error(world: World) -> tuple[float, float]:
        vessel, (latitude, longitude) = world.vessel, case.place.values()
        there = vessel.body.position_at(
            math.radians(latitude), math.radians(longitude), vessel.altitude, world.ut
        )
        feet = vessel.bedrock_altitude - vessel.depth_along((0.0, 1.0, 0.0), vessel.legs.extension)
        height = case.steps[0]["hover"]["height"]
        return world.ut, math.hypot(math.dist(there, vessel.position), feet - height)

    flight = fly_steps(case.scenario, case.steps, error)
    if flight.status != "completed" or not flight.intact:
        return math.inf
    start = case.scenario["ut"] + flight.time_of("hovering")
    end = start + case.steps[0]["hover"]["duration"]
    return largest(off for time, off in flight.samples if start <= time <= end)


def hovers(judge: Judge, pool: Executor) -> None:
    """30 m up and 200 m away for 20 s, on four bodies, at a thrust of 1.3 to 20 times the weight"""
    for index, ratio in enumerate((1.3, 2, 5, 20)):
        cases = [air_cases.hoverer(body, ratio, 4 * index + n) for n, body in enumerate(RADII)]
        judge.judge(
            f"at {ratio:g}: worst error, m", largest(pool.map(hover_error, cases)), "<=", 0.5
        )
