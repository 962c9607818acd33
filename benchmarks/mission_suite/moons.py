"""Transfers, landings and returns, all with 2 ticks of delay."""

import itertools
import math
import random
from concurrent.futures import Executor

from mission_suite.bodies import GRAVITY, MONTHS, RADII, ground_distance
from mission_suite.flying import Flight, Keys, fly_steps, scenario_keys
from verdicts import Judge, largest

PLACES = ((0, 0), (0.7, 23.5), (-3, -150), (10, 100), (-20, -60))


def parked(body: str, phase: float, **keys: object) -> Keys:
    """An upper stage at 80 km, with the moon that share of the way round its orbit."""
    orbit = {"altitude": 80e3, "inclination": 0.1}
    return scenario_keys("orbiter", orbit=orbit, ut=phase * MONTHS[body], command_delay=2, **keys)


def lander(body: str, ratio: float, seed: int, **keys: object) -> Keys:
    """With that thrust over its weight on the surface, at its full mass."""
    dice = random.Random(seed)
    mass = 2000 * 10 ** dice.random()
    size = {"diameter": 1.25 * (mass / 2000) ** 0.4, "length": 1.2}
    parts = [
        {"kind": "pod", "mass": 0.5 * mass, "torque": mass * dice.uniform(0.4, 3), **size},
        {"kind": "tank", "id": "tank", "mass": 0.05 * mass, "propellant": 0.37 * mass, **size},
        {"kind": "engine", "stage": 0, "mass": 0.08 * mass, "isp": 320, "length": 0.6}
        | {"thrust": ratio * mass * GRAVITY[body], "gimbal": dice.choice((0, 3))},
        {"part": "LT-2", "beside": "tank", "symmetry": 4, "height": 0.1, "mass": 0},
    ]
    orbit = {
        "body": body,
        "altitude": dice.uniform(10e3, 40e3),
        "inclination": dice.uniform(0, 100),
    }
    orbit |= {"mean_anomaly": dice.uniform(0, 360), "ascending_node": dice.uniform(0, 360)}
    return {
        "vessel": {"parts": parts},
        "orbit": orbit,
        "stages_fired": 1,
        "command_delay": 2,
        **keys,
    }


def landing_faults(flight: Flight) -> list[str]:
    touchdown = flight.touchdown
    if flight.status != "completed" or touchdown is None:
        return [flight.reason]
    limits = {
        "m/s down": (-touchdown.vertical_speed, 1.5),
        "m/s sideways": (touchdown.horizontal_speed, 0.3),
        "° of tilt": (math.degrees(touchdown.tilt), 5),
        "m/s of climb": (flight.climb, 0.1),
        "wrecked": (not flight.intact, 0.5),
    }
    return [f"{value:.2f} {what}" for what, (value, limit) in limits.items() if not value < limit]


def miss_distance(flight: Flight, latitude: float, longitude: float, radius: float) -> float:
    if flight.touchdown is None or not flight.intact:
        return math.inf
    landed = flight.touchdown.latitude, flight.touchdown.longitude
    return ground_distance(landed, (latitude, longitude), radius)


def periapsis_error(flight: Flight, body: str, altitude: float) -> float:
    there = flight.status == "completed" and flight.body == body
    return abs(flight.periapsis - altitude) if there else math.inf


def transfers(judge: Judge, pool: Executor) -> None:
    """From 80 km to a 20 km periapsis, at 8 phases of each moon"""
    for body in MONTHS:
        steps = [{"transfer": {"to": body, "periapsis": 20e3}}]
        scenarios = [parked(body, index / 8) for index in range(8)]
        flights = list(pool.map(fly_steps, scenarios, itertools.repeat(steps)))
        errors = [periapsis_error(flight, body, 20e3) for flight in flights]
        worst = flights[errors.index(max(errors))]
        spent = sorted(flight.delta_v for flight in flights)
        note = f"{spent[0]:.0f} to {spent[-1]:.0f} m/s; {worst.reason}"
        judge.judge(f"{body}: periapsis error, m", largest(errors), "<=", 1000, note)
        if body == "Mun":
            judge.judge("Mun: delta-v with corrections, m/s", spent[-1], "<=", 880)


def random_landings(judge: Judge, pool: Executor) -> None:
    """50 seeded landers, of local thrust-to-weight 1.5 to 40, on the Mun and Minmus"""
    ratios = [1.5 * (40 / 1.5) ** (seed / 49) for seed in range(50)]
    scenarios = [
        lander("Minmus" if seed % 4 == 3 else "Mun", r, seed) for seed, r in enumerate(ratios)
    ]
    flights = list(pool.map(fly_steps, scenarios, itertools.repeat(["land"])))
    for seed, flight in enumerate(flights):
        if faults := landing_faults(flight):
            print(f"  seed {seed}, ratio {ratios[seed]:.1f}: {', '.join(faults)}")
    contacts = [flight.touchdown for flight in flights if flight.touchdown]
    note = (
        f"at most {max(-c.vertical_speed for c in contacts):.2f} m/s down, "
        f"{max(c.horizontal_speed for c in contacts):.2f} sideways, "
        f"{math.degrees(max(c.tilt for c in contacts)):.1f}° of tilt"
        if contacts
        else "none touched down"
    )
    judge.judge("within every limit", sum(not landing_faults(f) for f in flights), ">=", 50, note)

    starts = [{"body": "Mun", "altitude": 15e3, "mean_anomaly": 45 * index} for index in range(8)]
    scenarios = [scenario_keys("lander", orbit=orbit, command_delay=2) for orbit in starts]
    flights = list(pool.map(fly_steps, scenarios, itertools.repeat(["land"])))
    spent = sorted(math.inf if landing_faults(flight) else flight.delta_v for flight in flights)
    judge.judge("lander from 15 km, 8 starts: m/s", spent[-1], "<=", 650, f"least {spent[0]:.0f}")


def chosen_places(judge: Judge, pool: Executor) -> None:
    """`lander`, from its equatorial orbit to a given latitude and longitude"""
    steps = [[{"land": {"latitude": north, "longitude": east}}] for north, east in PLACES]
    flights = pool.map(fly_steps, itertools.repeat(scenario_keys("lander", command_delay=2)), steps)
    for place, flight in zip(PLACES, flights, strict=True):
        faults = landing_faults(flight)
        miss = math.inf if faults else miss_distance(flight, *place, RADII["Mun"])
        note = "; ".join([f"{flight.delta_v:.0f} m/s", *faults])
        judge.judge(f"{place}: miss, m", miss, "<=", 10, note)


def returns(judge: Judge, pool: Executor) -> None:
    """To a 30 km periapsis at Kerbin, measured after leaving the moon"""
    cases = list(itertools.product(MONTHS, (0, 30, 90, 180)))
    orbits = [{"body": body, "altitude": 15e3, "inclination": tilt} for body, tilt in cases]
    scenarios = [scenario_keys("orbiter", orbit=orbit, command_delay=2) for orbit in orbits]
    flights = pool.map(fly_steps, scenarios, itertools.repeat([{"return": 30e3}]))
    for (body, tilt), flight in zip(cases, flights, strict=True):
        note = f"{flight.delta_v:.0f} m/s; {flight.reason}"
        judge.judge(
            f"{body}, {tilt}°: error, m", periapsis_error(flight, "Kerbin", 30e3), "<=", 1000, note
        )
