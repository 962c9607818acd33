"""The journeys to and from the Mun and Minmus."""

import math
import random

from campaign_suite.journeys import (
    DAYS,
    ENTRY_FROM_A_MOON,
    KERBIN,
    MINMUS,
    MUN,
    PASSING,
    TO_LOW_ORBIT,
    Journey,
    Place,
    about,
    any_moon,
    any_orbit,
    ascent_cost,
    between,
    capture,
    circle,
    standing_on,
    then_land,
    then_reenter,
)
from campaign_suite.rockets import Duty
from mission_suite.flying import Keys


def then_to_a_moon(
    dice: random.Random, journey: Journey, orbit: Keys, share_landing: float
) -> Journey:
    """From that orbit of Kerbin: to a flyby, an orbit or a landing."""
    moon, low, high = any_moon(dice), orbit["periapsis"], orbit["apoapsis"]
    altitude, there = between(dice, 12e3, 150e3), moon.distance - KERBIN.radius
    cost = max(KERBIN.speed(a, there) - KERBIN.speed(a, b) for a, b in ((low, high), (high, low)))
    cost += 150 if moon is MINMUS or orbit["inclination"] else 20
    step = {"transfer": {"to": moon.name, "periapsis": altitude}}
    journey = journey.then([step], {"body": moon.name, "periapsis": about(moon, altitude)}, cost)
    if dice.random() < 0.25:
        return journey
    passing = PASSING[moon.name] * (1 if orbit["inclination"] < 15 else 2)
    journey = journey.then(
        ["circularize"], circle(moon, altitude), capture(moon, altitude, passing)
    )
    return (
        then_land(journey, moon, altitude, altitude) if dice.random() < share_landing else journey
    )


def then_return(
    dice: random.Random, journey: Journey, moon: Place, low: float, high: float
) -> Journey:
    periapsis = dice.choice((30e3, 35e3, between(dice, 25e3, 200e3)))
    cost = max(capture(moon, low), capture(moon, high) + moon.speed(high) - moon.speed(high, low))
    journey = journey.then(
        [{"return": periapsis}],
        {"body": "Kerbin", "periapsis": about(KERBIN, periapsis)},
        cost + 50,
    )
    return then_reenter(journey, ENTRY_FROM_A_MOON, 10) if dice.random() < 0.35 else journey


def whole_trip(dice: random.Random) -> Journey:
    journey = Journey(
        {"pad": {}},
        [{"launch": 80e3}, {"transfer": "Mun"}, "circularize"],
        {},
        Duty(870 + capture(MUN, 20e3), TO_LOW_ORBIT),
    )
    journey = then_land(journey, MUN, 20e3, 20e3).then(
        [{"launch": 15e3}, "return"], {}, 640 + capture(MUN, 15e3) + 20
    )
    return then_reenter(journey, ENTRY_FROM_A_MOON, 10)


def to_a_moon(dice: random.Random) -> Journey:
    orbit = any_orbit(dice, KERBIN, 75e3, dice.choice((200e3, 3000e3)))
    return then_to_a_moon(dice, Journey.at({"orbit": orbit}), orbit, 0.15)


def flyby(dice: random.Random) -> Journey:
    """On the way in, on a path that may miss the moon widely or hit it."""
    moon = any_moon(dice)
    altitude = dice.uniform(0.3, 0.85) * moon.sphere
    speed = PASSING[moon.name] * dice.uniform(0.9, 1.2)
    radius, aside = moon.radius + altitude, dice.uniform(0, 3) * moon.radius
    speed = math.sqrt(speed**2 + 2 * moon.mu * (1 / radius - 1 / moon.sphere))
    # The start's speed is over the ground, which turns.
    turning = math.tau * radius / DAYS[moon.name]
    level = dice.choice((1, -1)) * aside * 2 * speed / (radius + aside) - turning
    flight = {
        "body": moon.name,
        "latitude": 0,
        "longitude": dice.uniform(-180, 180),
        "altitude": altitude,
    }
    flight |= {
        "vertical_speed": -speed,
        "horizontal_speed": abs(level),
        "heading": 90 if level > 0 else 270,
    }
    goal = between(dice, 12e3, 100e3)
    cost = (
        abs(level + turning)
        + 2.5 * (moon.radius + goal) / radius * speed
        + capture(moon, goal, 1.3 * speed)
    )
    journey = Journey.at({"flight": flight}, cost)
    if (kind := dice.random()) < 0.25:
        return then_land(journey, moon, goal, goal)
    if kind < 0.5:
        return then_return(dice, journey, moon, goal, goal)
    return journey.then(
        [{"transfer": {"to": moon.name, "periapsis": goal}}, "circularize"], circle(moon, goal)
    )


def from_moon_orbit(dice: random.Random) -> Journey:
    moon = any_moon(dice)
    orbit = any_orbit(dice, moon, 10e3, dice.choice((40e3, 40e3, 600e3)))
    journey, low, high = Journey.at({"orbit": orbit}), orbit["periapsis"], orbit["apoapsis"]
    if (kind := dice.random()) < 0.45:
        return then_return(dice, journey, moon, low, high)
    reach = min(orbit["inclination"], 180 - orbit["inclination"], 60) + 5
    place = {
        "latitude": round(dice.uniform(-reach, reach), 1),
        "longitude": round(dice.uniform(-180, 180), 1),
    }
    return then_land(journey, moon, low, high, place if kind < 0.65 else None)


def falling_to_a_moon(dice: random.Random) -> Journey:
    moon = any_moon(dice)
    height, level = dice.uniform(4e3, 15e3), dice.uniform(0, 0.95) * moon.speed(10e3)
    flight = {
        "body": moon.name,
        "height": height,
        "latitude": dice.uniform(-40, 40),
        "longitude": dice.uniform(-180, 180),
    }
    flight |= {
        "horizontal_speed": level,
        "vertical_speed": dice.uniform(-20, 10),
        "heading": dice.uniform(0, 360),
    }
    cost = 1.25 * math.hypot(level, math.sqrt(2 * moon.gravity * height)) + 80
    duty = Duty(cost, gravity=1.5 * moon.gravity, lands=True)
    return Journey({"flight": flight}, ["land"], standing_on(moon), duty)


def from_a_moon(dice: random.Random) -> Journey:
    moon, altitude = any_moon(dice), between(dice, 10e3, 60e3)
    pad = {
        "body": moon.name,
        "latitude": round(dice.uniform(-50, 50)),
        "longitude": round(dice.uniform(-180, 180)),
    }
    duty = Duty(ascent_cost(moon, altitude), gravity=moon.gravity)
    journey = Journey({"pad": pad}, [{"launch": altitude}], circle(moon, altitude), duty)
    return then_return(dice, journey, moon, altitude, altitude) if dice.random() < 0.25 else journey
