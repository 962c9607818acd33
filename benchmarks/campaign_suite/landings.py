"""The journeys that come down through air, and hops."""

import math
import random

from campaign_suite.journeys import (
    DUNA,
    KERBIN,
    MINMUS,
    MUN,
    Journey,
    any_orbit,
    between,
    standing_on,
    then_reenter,
)
from campaign_suite.rockets import Duty
from mission_suite.bodies import PAD
from mission_suite.flying import Keys


def _place_under(dice: random.Random, orbit: Keys) -> Keys:
    reach = min(orbit["inclination"], 180 - orbit["inclination"], 60) + 2
    latitude, longitude = dice.uniform(-reach, reach), dice.uniform(-180, 180)
    return {"latitude": round(latitude, 2), "longitude": round(longitude, 2)}


def come_down(dice: random.Random) -> Journey:
    if dice.random() < 0.2:
        flight = {
            "altitude": dice.uniform(75e3, 120e3),
            "horizontal_speed": dice.uniform(800, 2000),
        }
        flight |= {"vertical_speed": dice.uniform(-100, 200), "longitude": dice.uniform(-180, 180)}
        return then_reenter(Journey.at({"flight": flight}), 2300, 0)
    orbit = any_orbit(dice, KERBIN, 72e3, dice.choice((200e3, 200e3, 9000e3)))
    low, high = orbit["periapsis"], orbit["apoapsis"]
    cost = KERBIN.speed(high, low) - KERBIN.speed(high, 30e3)
    journey = Journey.at({"orbit": orbit})
    if dice.random() < 0.25:
        journey = journey.then([{"change_periapsis": round(dice.uniform(10e3, 66e3))}], {}, 60)
    return then_reenter(journey, KERBIN.speed(30e3, high), cost)


def capsule_to_a_place(dice: random.Random) -> Journey:
    orbit = any_orbit(dice, KERBIN, 72e3, dice.choice((200e3, 200e3, 2000e3)))
    place = PAD if dice.random() < 0.5 else _place_under(dice, orbit)
    low, high = orbit["periapsis"], orbit["apoapsis"]
    # Steeply, since a capsule with no lift must not hang on the drag.
    cost = max(KERBIN.speed(a, b) - KERBIN.speed(a, -200e3) for a, b in ((low, high), (high, low)))
    goal = {"body": "Kerbin", "grounded": True, "place": place | {"within": 5000}}
    duty = Duty(cost + 150, entry_speed=KERBIN.speed(30e3, high))
    return Journey(
        {"orbit": orbit}, [{"reenter": "launchpad" if place is PAD else place}], goal, duty
    )


def down_to_duna(dice: random.Random) -> Journey:
    """Its air is too thin for parachutes alone."""
    orbit = any_orbit(dice, DUNA, 55e3, 300e3)
    duty = Duty(700, gravity=1.5 * DUNA.gravity, lands=True, has_canopies=True)
    return Journey({"orbit": orbit}, ["reenter"], {"body": "Duna", "grounded": True}, duty)


def land_on_duna(dice: random.Random) -> Journey:
    """With the fuel to land on its engine alone, wherever the ground is."""
    orbit = any_orbit(dice, DUNA, 55e3, dice.choice((150e3, 150e3, 800e3)))
    place = _place_under(dice, orbit) if dice.random() < 0.7 else None
    goal = standing_on(DUNA) | ({"place": place} if place else {})
    cost = DUNA.speed(0, orbit["apoapsis"]) + 150
    duty = Duty(cost, gravity=1.5 * DUNA.gravity, lands=True, has_canopies=dice.random() < 0.5)
    return Journey({"orbit": orbit}, [{"land": place} if place else "land"], goal, duty)


def booster_return(dice: random.Random) -> Journey:
    heading, way = dice.randrange(360), dice.uniform(5e3, 30e3) / KERBIN.radius
    level, climb = dice.uniform(100, 600), dice.uniform(200, 700)
    flight = {"altitude": dice.uniform(32e3, 50e3), "heading": heading}
    flight |= {"horizontal_speed": level, "vertical_speed": climb}
    flight["latitude"] = PAD["latitude"] + math.degrees(way * math.cos(math.radians(heading)))
    flight["longitude"] = PAD["longitude"] + math.degrees(way * math.sin(math.radians(heading)))
    attitude = {"heading": heading, "pitch": math.degrees(math.atan2(climb, level))}
    goal = standing_on(KERBIN) | {"place": PAD}
    duty = Duty(1.5 * level + 1100, gravity=KERBIN.gravity, lands=True, is_in_air=True)
    return Journey({"flight": flight, "attitude": attitude}, [{"land": "launchpad"}], goal, duty)


def hop(dice: random.Random) -> Journey:
    """A hover, or a flight to a place near by, or both."""
    body, way = dice.choice((KERBIN, MUN, MUN, MINMUS, DUNA)), between(dice, 30, 800)
    pad = PAD if body is KERBIN else _place_under(dice, {"inclination": 50})
    way *= 1 if body is KERBIN or dice.random() < 0.6 else 10
    place = {
        "latitude": pad["latitude"] + math.degrees(way / body.radius),
        "longitude": pad["longitude"],
    }
    height, seconds, kind = between(dice, 3, 150), dice.randrange(20), dice.randrange(3)
    hover = {"height": height, "duration": seconds}
    steps = ([{"hover": hover}], [{"hover": hover | place}, "land"], [{"land": place}])[kind]
    goal = standing_on(body) | {"place": (pad, place | {"within": 250}, place)[kind]}
    seconds_up = 60 + seconds + 6 * math.sqrt((way + height) / body.gravity)
    seconds_up += way / 30 * (body in (KERBIN, DUNA))  # in air it keeps to about 30 m/s
    cost = body.gravity * seconds_up
    duty = Duty(cost, gravity=body.gravity, lands=True, is_in_air=body is KERBIN)
    duty = duty._replace(starts_standing=True)
    start = {"pad": {"body": body.name, **pad}, "switches": {"gear": True}}
    return Journey(start, steps, goal, duty)
