"""Launches and maneuver nodes."""

import itertools
import math
from collections import Counter
from concurrent.futures import Executor

from mission_suite.ascent_optimum import least_delta_v
from mission_suite.flying import Flight, fly_steps, scenario_keys
from mission_suite.rockets import random_rocket
from verdicts import Judge, smallest

ALTITUDE, APSIS_TOLERANCE = 80_000.0, 500.0
ROCKETS = ("two-stage", "boosters", "kerbal-x")
ON_THE_PAD = (*ROCKETS, "mun-rocket", "station-ferry", "apollo-stack", "duna-rocket")
INCLINATIONS = (0, 45, 90, 180, -45)
NODES = (0.5, 5, 50, 200, 1000)


def _is_there(flight: Flight) -> bool:
    return flight.apsis_error(ALTITUDE) <= APSIS_TOLERANCE


def bundled_rockets(judge: Judge, pool: Executor) -> None:
    """Each bundled rocket to 80 km; a negative inclination is southward"""
    cases = list(itertools.product(ROCKETS, INCLINATIONS))
    scenarios = [scenario_keys(name) for name, _ in cases]
    steps = [[{"launch": {"altitude": ALTITUDE, "inclination": tilt}}] for _, tilt in cases]
    for (name, tilt), flight in zip(cases, pool.map(fly_steps, scenarios, steps), strict=True):
        what = f"{name}, {tilt}°"
        note = f"{flight.delta_v:.0f} m/s" if flight.status == "completed" else flight.reason
        judge.judge(
            f"{what}: apsis error, m", flight.apsis_error(ALTITUDE), "<=", APSIS_TOLERANCE, note
        )
        judge.judge(
            f"{what}: inclination error, °", abs(flight.inclination_deg - abs(tilt)), "<=", 0.2
        )
        if (name, tilt) == ("two-stage", 0):
            judge.judge(f"{what}: vacuum delta-v, m/s", flight.delta_v, "<=", 3550)


def against_the_optimum(judge: Judge, pool: Executor) -> None:
    """Each bundled rocket due east to 80 km, against the least that an offline search finds"""
    scenarios = [scenario_keys(name) for name in ON_THE_PAD]
    flights = pool.map(fly_steps, scenarios, itertools.repeat([{"launch": ALTITUDE}]))
    optima = pool.map(least_delta_v, scenarios, itertools.repeat(ALTITUDE))
    ratios = []
    for name, flight, least in zip(ON_THE_PAD, flights, optima, strict=True):
        spent = flight.delta_v if _is_there(flight) else math.inf
        ratios.append(spent / least)
        note = f"{spent:.0f} m/s against {least:.0f}"
        judge.judge(f"{name}: delta-v over the optimum's", ratios[-1], "<=", 1.01, note)
    # A search that has failed gives too high an optimum, which any flight would beat.
    judge.judge("the least of those", smallest(ratios), ">=", 0.99)


def random_rockets(judge: Judge, pool: Executor) -> None:
    """Seeded random rockets on defaults, with 2 ticks of delay"""
    scenarios = [random_rocket(seed) for seed in range(30)]
    flights = list(pool.map(fly_steps, scenarios, itertools.repeat([{"launch": ALTITUDE}])))
    there = [flight for flight in flights if _is_there(flight)]
    for seed, flight in enumerate(flights):
        if not _is_there(flight):
            print(
                f"  seed {seed}: {flight.reason}; {flight.periapsis:.0f} by {flight.apoapsis:.0f} m"
            )
    spent = sorted(flight.delta_v for flight in there) or [0.0]
    note = f"{spent[0]:.0f} to {spent[-1]:.0f} m/s"
    judge.judge(f"in orbit, apsides within {APSIS_TOLERANCE:g} m", len(there), ">=", 29, note)


def _oblique_node(size: float) -> dict[str, float]:
    return {"at": 900, "prograde": 0.8 * size, "normal": 0.48 * size, "radial": -0.36 * size}


def nodes(judge: Judge, pool: Executor) -> None:
    """Oblique nodes, with 2 ticks of delay; the last two vessels stage during their burns"""
    orbit = {"orbit": {"altitude": 200e3}, "pad": None, "command_delay": 2}
    two_stage = scenario_keys("two-stage", **orbit)
    two_stage["vessel"]["parts"][6]["fill"] = 0.1  # the first stage's tanks
    cases = [("orbiter", scenario_keys("orbiter", **orbit), size) for size in NODES]
    cases += [
        ("kerbal-x", scenario_keys("kerbal-x", **orbit, stages_fired=1), size)
        for size in (0.5, 1000)
    ]
    cases.append(("two-stage", two_stage, 1000))
    scenarios = [keys | {"nodes": [_oblique_node(size)]} for _, keys, size in cases]
    flights = pool.map(fly_steps, scenarios, itertools.repeat(["execute_node"]))
    for (name, _, size), flight in zip(cases, flights, strict=True):
        what = f"{name}, {size:g} m/s"
        is_done = flight.status == "completed"
        left, note = (flight.node_left, "") if is_done else (math.inf, flight.reason)
        judge.judge(f"{what}: left, m/s", left, "<", 0.1, note)
        most = max(Counter(stage for _, stage in flight.ignitions).values(), default=math.inf)
        judge.judge(f"{what}: most ignitions of one stage", most, "<=", 1)
