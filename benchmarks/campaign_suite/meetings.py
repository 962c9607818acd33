"""The journeys that have a second vessel in them, or that ask for a period."""

import math
import random

from campaign_suite.journeys import KERBIN, MINMUS, MUN, TO_LOW_ORBIT, Journey, Place, any_orbit
from campaign_suite.rockets import Duty
from mission_suite.docking_cases import station
from mission_suite.flying import Keys

# Phasing and the last metres add up to about this share of a low orbit's speed.
PHASING = 0.04


def _low(place: Place) -> tuple[float, float]:
    """The range of altitudes that counts as a low orbit."""
    return (75e3, 400e3) if place is KERBIN else (12e3, 100e3)


def _station(dice: random.Random, orbit: Keys) -> Keys:
    attitude = {"heading": dice.randrange(360), "pitch": dice.randrange(-80, 80)}
    return {
        "name": "Base",
        "orbit": orbit,
        "vessel": station(60 ** dice.random()),
        "attitude": attitude,
    }


def _between_orbits(dice: random.Random, docks: bool) -> Journey:
    """The cost is of a burn for each apsis of each orbit, and of the tilt in the lower."""
    place = dice.choice((KERBIN, KERBIN, MUN, MINMUS))
    own, other = (any_orbit(dice, place, *_low(place)) for _ in range(2))
    tilt = dice.choice((0, dice.uniform(0, 10)))
    other |= {
        "ascending_node": own["ascending_node"],
        "inclination": abs(own["inclination"] - tilt),
    }
    low, high = min(own["periapsis"], other["periapsis"]), max(own["apoapsis"], other["apoapsis"])
    cost = 2 * (place.speed(low) - place.speed(high))
    cost += place.speed(low) * (math.radians(tilt) + PHASING)
    start = {"orbit": own, "target": _station(dice, other)}
    return Journey(start, [], {"body": place.name, "lasting": True}, Duty(cost + 20, docks=docks))


def rendezvous(dice: random.Random) -> Journey:
    journey, distance = _between_orbits(dice, False), dice.choice((100, 100, 50, 500))
    goal = journey.goal | {"apart": [0.9 * distance, 1.1 * distance], "drift": [0, 0.12]}
    step = {"distance": distance} | dice.choice(({}, {"with": "Base"}))
    return journey.then([{"rendezvous": step}], goal)


def dock(dice: random.Random) -> Journey:
    journey = _between_orbits(dice, True)
    steps = dice.choice((["dock"], ["rendezvous", "dock"]))
    if dice.random() < 0.3:
        return journey.then([*steps, "undock"], journey.goal | {"apart": [20, 1000], "dockings": 1})
    return journey.then(steps, journey.goal | {"apart": [0, 0], "dockings": 1})


def launch_into_a_plane(dice: random.Random) -> Journey:
    place = dice.choice((KERBIN, MUN, MINMUS))
    orbit = any_orbit(dice, place, *_low(place))
    latitude = dice.uniform(0, 30) * (place is not KERBIN)
    orbit["inclination"] = round(
        dice.uniform(latitude, 180 - latitude if dice.random() < 0.3 else 90), 1
    )
    start = {"target": _station(dice, orbit), "pad": {}}
    goal = {"body": place.name, "lasting": True, "tilt": [0, 0.1]}
    duty = Duty(0, TO_LOW_ORBIT + 30 + 200 * (1 - math.cos(math.radians(orbit["inclination"]))))
    if place is not KERBIN:
        start["pad"] = {
            "body": place.name,
            "latitude": round(latitude),
            "longitude": dice.randrange(360),
        }
        orbit["inclination"] = min(
            max(orbit["inclination"], round(latitude)), 180 - round(latitude)
        )
        duty = Duty(1.25 * place.speed(0) + 40, gravity=place.gravity)
    return Journey(start, [{"launch": {"plane": "target"}}], goal, duty)


def change_period(dice: random.Random) -> Journey:
    place = dice.choice((KERBIN, KERBIN, MUN))
    low, high = _low(place)
    orbit, altitude = any_orbit(dice, place, low, 4 * high), dice.uniform(1.5 * low, 4 * high)
    period = round(math.tau * math.sqrt((place.radius + altitude) ** 3 / place.mu))
    lowest, highest = min(orbit["periapsis"], altitude), max(orbit["apoapsis"], altitude)
    goal = {"body": place.name, "lasting": True, "period": [0.999 * period, 1.001 * period]}
    cost = 1.5 * (place.speed(lowest) - place.speed(highest)) + 10
    return Journey({"orbit": orbit}, [{"change_period": period}], goal, Duty(cost))
