"""The journeys between planets and between moons, and those that end or begin at a far body.

A transfer's cost by the textbook is Hohmann's, between the nearest and the furthest that two bodies
come, with the turn of the plane made half way.
"""

import math
import random

from campaign_suite.journeys import (
    DAYS,
    KERBIN,
    PLACES,
    SUN,
    TO_LOW_ORBIT,
    Journey,
    Place,
    about,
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

# Each body's parent, and its orbit's semi-major axis in km, eccentricity and inclination.
ORBITS = {
    "Moho": ("Sun", 5_263_138, 0.2, 7),
    "Eve": ("Sun", 9_832_685, 0.01, 2.1),
    "Kerbin": ("Sun", 13_599_840, 0, 0),
    "Duna": ("Sun", 20_726_155, 0.051, 0.06),
    "Dres": ("Sun", 40_839_348, 0.145, 5),
    "Jool": ("Sun", 68_773_560, 0.05, 1.3),
    "Eeloo": ("Sun", 90_118_820, 0.26, 6.15),
    "Mun": ("Kerbin", 12_000, 0, 0),
    "Minmus": ("Kerbin", 47_000, 0, 6),
    "Gilly": ("Eve", 31_500, 0.55, 12),
    "Ike": ("Duna", 3200, 0.03, 0.2),
    "Laythe": ("Jool", 27_184, 0, 0),
    "Vall": ("Jool", 43_152, 0, 0),
    "Tylo": ("Jool", 68_500, 0, 0),
    "Bop": ("Jool", 128_500, 0.235, 15),
    "Pol": ("Jool", 179_890, 0.171, 4.25),
}
AIRLESS = ("Moho", "Gilly", "Ike", "Dres", "Vall", "Bop", "Pol", "Eeloo")
# Above these many km the game allows its fastest warp, so that no window is hours away.
FASTEST_WARP = {"Kerbin": 600, "Duna": 800, "Eve": 600, "Moho": 300, "Dres": 300, "Mun": 200}
FASTEST_WARP |= {"Minmus": 60, "Ike": 200, "Laythe": 600, "Vall": 100, "Tylo": 600, "Pol": 90}


def _hohmann(start: str, end: str) -> tuple[float, float, float]:
    """The speeds at the two edges and the turn of the plane, each at its worst."""
    (parent, axis, shape, tilt), (_, other, its_shape, its_tilt) = ORBITS[start], ORBITS[end]
    mu = PLACES[parent].mu / 1e9  # in km, as the axes are

    def passing(here: float, there: float, own_axis: float) -> float:
        transfer = math.sqrt(2 * mu * there / (here * (here + there)))
        return 1000 * abs(transfer - math.sqrt(mu * (2 / here - 1 / own_axis)))

    ends = [(axis * (1 + a * shape), other * (1 + b * its_shape)) for a in (-1, 1) for b in (-1, 1)]
    turn = 1000 * math.sqrt(2 * mu / (axis + other)) * math.radians(tilt + its_tilt)
    return (
        max(passing(a, b, axis) for a, b in ends),
        max(passing(b, a, other) for a, b in ends),
        turn,
    )


def _through_a_planet(moon: Place, speed: float) -> float:
    """The speed at a moon's edge, for that at its planet's. An eccentric moon costs more."""
    planet = PLACES[ORBITS[moon.name][0]]
    return capture(planet, moon.distance - planet.radius, speed) * (1 + ORBITS[moon.name][2])


def _transfer(
    dice: random.Random, journey: Journey, start: Place, end: Place, low: float, tilt: float
) -> Journey:
    """From a circle at `low`, tilted so far from the equator."""
    are_siblings = ORBITS[start.name][0] == ORBITS[end.name][0]
    first, last = (
        p.name if are_siblings or ORBITS[p.name][0] == SUN.name else ORBITS[p.name][0]
        for p in (start, end)
    )
    leaving, arriving, turn = _hohmann(first, last)
    leaving = leaving if first == start.name else _through_a_planet(start, leaving)
    arriving = arriving if last == end.name else _through_a_planet(end, arriving)
    speed = capture(start, low, leaving) + start.speed(low)
    aside = (
        2 * math.sqrt(speed * start.speed(low)) * math.sin(math.radians(min(tilt, 180 - tilt) / 2))
    )
    altitude = between(dice, 1.1 * end.floor + 3e3, min(4 * end.floor + 100e3, 0.3 * end.sphere))
    step: Keys = {"to": end.name, "periapsis": altitude}
    goal = {"body": end.name, "periapsis": about(end, altitude)}
    cost = math.hypot(speed - start.speed(low), aside) + turn + 30
    if dice.random() < 0.2:
        step["inclination"] = asked = dice.choice((90, dice.randrange(30, 150)))
        goal["inclination"] = [asked - 0.5, asked + 0.5]
    journey = journey.then([{"transfer": step}], goal, cost)
    stop = capture(end, altitude, arriving)
    if cost + stop > 4000 or dice.random() < 0.5:
        return journey
    return journey.then(["circularize"], goal | circle(end, altitude), stop)


def _parked(dice: random.Random, place: Place) -> tuple[Journey, float, float]:
    low = 1010 * FASTEST_WARP[place.name]
    orbit = any_orbit(dice, place, low, min(2 * low, 0.3 * place.sphere))
    start = {"orbit": orbit, "ut": dice.randrange(40_000_000)}
    return Journey.at(start), orbit["periapsis"], orbit["inclination"]


def to_a_planet(dice: random.Random) -> Journey:
    """Or to one of its moons, or from one of its own."""
    start = dice.choice((*["Kerbin"] * 6, "Duna", "Duna", "Eve", "Mun", "Minmus", "Ike", "Laythe"))
    ends = [
        name for name in ORBITS if not {name, ORBITS[name][0]} & {start, ORBITS[start][0]} - {"Sun"}
    ]
    near = [name for name in ends if name in ("Kerbin", "Duna", "Eve")]
    journey, low, tilt = _parked(dice, PLACES[start])
    end = dice.choice(near if dice.random() < 0.5 else ends)
    return _transfer(dice, journey, PLACES[start], PLACES[end], low, tilt)


def moon_to_moon(dice: random.Random) -> Journey:
    start = dice.choice(("Mun", "Mun", "Minmus", "Laythe", "Vall", "Tylo", "Pol"))
    others = [name for name in ORBITS if ORBITS[name][0] == ORBITS[start][0] and name != start]
    journey, low, tilt = _parked(dice, PLACES[start])
    return _transfer(dice, journey, PLACES[start], PLACES[dice.choice(others)], low, tilt)


def launch_for_a_planet(dice: random.Random) -> Journey:
    start = PLACES[dice.choice(("Kerbin", "Kerbin", "Mun", "Ike"))]
    end = PLACES[dice.choice(("Eve", "Kerbin") if start.name == "Ike" else ("Duna", "Eve"))]
    altitude, keys = start.floor + 12e3, {"pad": {}, "ut": dice.randrange(40_000_000)}
    duty = Duty(0, TO_LOW_ORBIT + 30)
    if start is not KERBIN:
        keys["pad"] = {"body": start.name, "latitude": dice.randrange(-40, 40), "longitude": 10}
        duty = Duty(1.2 * start.speed(0) + 40, gravity=start.gravity)
    return _transfer(dice, Journey(keys, [{"launch": altitude}], {}, duty), start, end, altitude, 0)


def approach(place: Place, speed: float, periapsis: float, latitude: float = 0.0) -> Keys:
    """The `flight` keys for the way in, eastward, from far out."""
    radius, lowest = 0.9 * place.sphere, place.radius + periapsis
    whole, fastest = (
        math.sqrt(speed**2 + 2 * place.mu * (1 / each - 1 / place.sphere))
        for each in (radius, lowest)
    )
    level = fastest * lowest / radius
    east = level - math.tau * radius * math.cos(math.radians(latitude)) / DAYS[place.name]
    flight = {"body": place.name, "altitude": radius - place.radius, "latitude": latitude}
    flight |= {"vertical_speed": -math.sqrt(whole**2 - level**2), "horizontal_speed": abs(east)}
    return flight | {"heading": 90 if east > 0 else 270}


def from_the_approach(dice: random.Random) -> Journey:
    place = PLACES[dice.choice(("Kerbin", "Kerbin", "Duna", "Laythe", "Eve"))]
    speed = dice.uniform(700, 1400)
    flight = approach(place, speed, dice.uniform(-0.5, 4) * place.floor, dice.uniform(-30, 30))
    journey = Journey.at({"flight": flight | {"longitude": dice.randrange(-180, 180)}})
    if place.name != "Duna":
        return then_reenter(journey, 3300, 150 + 1500 * (place.name == "Eve"), place.name)
    goal, cost = standing_on(place), math.hypot(speed, 1400)
    duty = {"gravity": 1.5 * place.gravity, "lands": True, "has_canopies": dice.random() < 0.5}
    return journey.then(["land"], goal, cost, **duty)


def on_a_far_body(dice: random.Random) -> Journey:
    place = PLACES[dice.choice(AIRLESS)]
    altitude = between(dice, max(1.2 * place.floor + 2e3, 26e3), 50e3)
    if dice.random() < 0.5:
        orbit = any_orbit(dice, place, altitude, altitude, is_round=True)
        return then_land(Journey.at({"orbit": orbit}), place, altitude, altitude)
    pad = {
        "body": place.name,
        "latitude": dice.randrange(-50, 50),
        "longitude": dice.randrange(360),
    }
    duty = Duty(ascent_cost(place, altitude), gravity=max(place.gravity, 0.5))
    return Journey({"pad": pad}, [{"launch": altitude}], circle(place, altitude), duty)
