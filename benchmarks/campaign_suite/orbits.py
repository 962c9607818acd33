"""The journeys that reach an orbit or change one, and those that no vessel should fly."""

import math
import random

from campaign_suite.journeys import (
    ENTRY_FROM_LOW_ORBIT,
    KERBIN,
    MINMUS,
    MUN,
    TO_LOW_ORBIT,
    Journey,
    about,
    any_moon,
    any_orbit,
    between,
    circle,
    then_reenter,
)
from campaign_suite.moons import then_to_a_moon
from campaign_suite.rockets import Duty


def launch(dice: random.Random) -> Journey:
    altitude = dice.choice((80e3, between(dice, 73e3, 400e3)))
    tilt = dice.choice((None, None, 0, dice.uniform(-180, 180)))
    step, goal = {"altitude": altitude}, circle(KERBIN, altitude)
    cost = TO_LOW_ORBIT + KERBIN.speed(80e3) - KERBIN.speed(altitude)
    if tilt is not None:
        step["inclination"] = tilt = round(tilt)
        goal["inclination"] = [abs(tilt) - 0.5, abs(tilt) + 0.5]
        cost += 200 * (1 - math.cos(math.radians(tilt)))
    journey = Journey(
        {"pad": {"roll": dice.choice((0, 90, 180))}}, [{"launch": step}], goal, Duty(0, cost)
    )
    if (sequel := dice.random()) < 0.1:
        return then_reenter(journey, ENTRY_FROM_LOW_ORBIT, 160)
    orbit = {"periapsis": altitude, "apoapsis": altitude, "inclination": abs(tilt or 0)}
    return then_to_a_moon(dice, journey, orbit, 0.3) if sequel < 0.2 else journey


def half_way_up(dice: random.Random) -> Journey:
    share = dice.uniform(0, 1)
    altitude, level, climb = 35e3 + 30e3 * share, 1000 + 900 * share, 650 - 400 * share
    flight = {"altitude": altitude, "horizontal_speed": level, "vertical_speed": climb}
    start = {"flight": flight, "attitude": {"pitch": math.degrees(math.atan2(climb, level))}}
    return Journey(start, [{"launch": 85e3}], circle(KERBIN, 85e3), Duty(2350 - level, gravity=3.5))


def change_orbit(dice: random.Random) -> Journey:
    place = dice.choice((KERBIN, KERBIN, MUN, MINMUS))
    least, most = place.floor + 5e3, 9e6 if place is KERBIN else 0.4 * place.sphere
    orbit = any_orbit(dice, place, least, most / 3)
    low, high = orbit["periapsis"], orbit["apoapsis"]
    changed = dice.choice(("apoapsis", "periapsis", "inclination", "shape"))
    start, lasts = {"orbit": orbit}, {"body": place.name, "lasting": True}
    if changed == "apoapsis":
        goal = between(dice, low, most)
        cost = (
            abs(place.speed(low, goal) - place.speed(low, high))
            + place.speed(goal)
            - place.speed(goal, low)
        )
        return Journey(
            start, [{"change_apoapsis": goal}, "circularize"], circle(place, goal), Duty(cost)
        )
    if changed == "periapsis":
        goal = between(dice, least, high)
        cost = abs(place.speed(high, goal) - place.speed(high, low))
        return Journey(
            start,
            [{"change_periapsis": goal}],
            lasts | {"periapsis": about(place, goal)},
            Duty(cost),
        )
    if changed == "inclination":
        tilt = round(abs(orbit["inclination"] + dice.uniform(-25, 25)) % 180, 1)
        turn = math.radians(tilt - orbit["inclination"])
        cost = 2 * place.speed(low, high) * abs(math.sin(turn / 2))
        return Journey(
            start,
            [{"change_inclination": tilt}],
            lasts | {"inclination": [tilt - 0.5, tilt + 0.5]},
            Duty(cost),
        )
    steps = [
        {"wait": {"duration": dice.uniform(100, 3000), "warp": True}},
        {"circularize": "periapsis"},
    ]
    return Journey(
        start, steps, circle(place, low), Duty(place.speed(low, high) - place.speed(low))
    )


def fly_a_node(dice: random.Random) -> Journey:
    """Prograde on a circle, so that the vis-viva equation gives the apoapsis."""
    place = dice.choice((KERBIN, MUN, MINMUS))
    orbit = any_orbit(dice, place, place.floor + 10e3, place.floor + 200e3, is_round=True)
    low = orbit["periapsis"]
    high = low + between(dice, 5e3, place.radius)
    cost = place.speed(low, high) - place.speed(low)
    start = {"orbit": orbit, "nodes": [{"at": dice.uniform(200, 3000), "prograde": cost}]}
    slack = 1000 + 0.03 * (high - low)
    goal = {"body": place.name, "lasting": True, "apoapsis": [high - slack, high + slack]}
    return Journey(start, ["execute_node"], goal, Duty(cost))


def unwise(dice: random.Random) -> Journey:
    """Into the peaks, or asleep on the way down."""
    moon, altitude = any_moon(dice), round(dice.uniform(500, 3500))
    start, duty = {"orbit": any_orbit(dice, moon, 12e3, 60e3)}, Duty(700, gravity=moon.gravity)
    nap = {"wait": {"duration": 7200, "warp": True}}
    if (kind := dice.randrange(4)) == 0:
        pad = {"body": moon.name, "latitude": 0, "longitude": round(dice.uniform(-180, 180))}
        return Journey({"pad": pad}, [{"launch": altitude}], {"lasting": True}, duty, True)
    if kind == 1:
        steps = [{"change_periapsis": altitude}, nap, {"circularize": "periapsis"}]
        return Journey(start, steps, {"lasting": True}, duty, True)
    if kind == 2:
        steps = [{"point": "retrograde"}, {"throttle": 1}, {"wait": {"until": "periapsis < -5km"}}]
        return Journey(
            start,
            [*steps, {"throttle": 0}, nap],
            {"lasting": True},
            duty._replace(lands=True),
            True,
        )
    start = {"orbit": any_orbit(dice, KERBIN, 80e3, 300e3)}
    return Journey(start, [{"change_periapsis": 20e3}, nap], {"lasting": True}, Duty(400), True)
