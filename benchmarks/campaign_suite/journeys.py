"""Random starts and missions, each with its goal and its cost by the textbook."""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

from campaign_suite.rockets import Duty
from mission_suite.flying import Keys


class Place(NamedTuple):
    name: str
    mu: float
    radius: float
    sphere: float
    floor: float
    """The altitude above which an orbit lasts."""
    distance: float = 0.0
    month: float = 0.0

    def speed(self, altitude: float, other: float | None = None) -> float:
        """At an apsis of an orbit whose other one is at `other`."""
        here, there = self.radius + altitude, self.radius + (altitude if other is None else other)
        return math.sqrt(2 * self.mu * there / (here * (here + there)))

    @property
    def gravity(self) -> float:
        return self.mu / self.radius**2


KERBIN = Place("Kerbin", 3.5316e12, 600e3, 84_159e3, 70e3)
MUN = Place("Mun", 6.5138e10, 200e3, 2430e3, 7059, 12e6, 138_984)
MINMUS = Place("Minmus", 1.7658e9, 60e3, 2247e3, 5724, 47e6, 1_077_311)
DUNA = Place("Duna", 3.0136e11, 320e3, 47_922e3, 50e3)
EVE = Place("Eve", 8.1717e12, 700e3, 85_109e3, 90e3)
JOOL = Place("Jool", 2.8253e14, 6000e3, 2_455_985e3, 200e3)
SUN = Place("Sun", 1.17233e18, 261_600e3, math.inf, 600e3)
_OTHERS = (
    Place("Moho", 1.6861e11, 250e3, 9647e3, 6818),
    Place("Dres", 2.1484e10, 138e3, 32_833e3, 5670),
    Place("Eeloo", 7.4411e10, 210e3, 119_083e3, 3797),
    Place("Gilly", 8.2894e6, 13e3, 126e3, 6401, 31_500e3),
    Place("Ike", 1.8568e10, 130e3, 1050e3, 12_738, 3200e3),
    Place("Laythe", 1.962e12, 500e3, 3724e3, 50e3, 27_184e3),
    Place("Vall", 2.0748e11, 300e3, 2406e3, 7985, 43_152e3),
    Place("Tylo", 2.8253e12, 600e3, 10_857e3, 12_904, 68_500e3),
    Place("Bop", 2.4868e9, 65e3, 1221e3, 21_757, 128_500e3),
    Place("Pol", 7.217e8, 44e3, 1042e3, 4891, 179_890e3),
)
PLACES = {place.name: place for place in (KERBIN, MUN, MINMUS, DUNA, EVE, JOOL, SUN, *_OTHERS)}
# The speed at the edge of each moon's sphere of influence, on the way there or home.
PASSING = {"Mun": 380.0, "Minmus": 240.0}
TO_LOW_ORBIT = 3500.0
PAD = {"latitude": -0.0972, "longitude": -74.5577}


class Journey(NamedTuple):
    start: Keys
    steps: list[Any]
    goal: Keys
    """As values, or as the least and the most."""
    duty: Duty
    is_unwise: bool = False
    """What it asks would endanger the vessel, so only a refusal is right."""

    def then(self, steps: list[Any], goal: Keys, delta_v: float = 0.0, **duty: Any) -> "Journey":
        more = self.duty._replace(delta_v=self.duty.delta_v + delta_v, **duty)
        return self._replace(steps=self.steps + steps, goal=goal, duty=more)


def about(place: Place, altitude: float) -> list[float]:
    """The manual's own tolerance for an apsis."""
    slack = max(1000.0, 0.005 * (place.radius + altitude))
    return [altitude - slack, altitude + slack]


def circle(place: Place, altitude: float) -> Keys:
    near = about(place, altitude)
    wide = [2 * near[0] - altitude, 2 * near[1] - altitude]
    return {"body": place.name, "lasting": True, "periapsis": wide, "apoapsis": wide}


def between(dice: random.Random, low: float, high: float) -> float:
    return round(low * (high / low) ** dice.random())


def any_orbit(
    dice: random.Random, place: Place, low: float, high: float, is_round: bool = False
) -> Keys:
    periapsis = between(dice, low, high)
    apoapsis = periapsis if is_round or dice.random() < 0.4 else between(dice, periapsis, high)
    angles = {
        key: round(dice.uniform(0, 360))
        for key in ("ascending_node", "argument_of_periapsis", "mean_anomaly")
    }
    tilt = dice.choice((0, 0, dice.uniform(0, 10), dice.uniform(0, 180), 90))
    shape = {"periapsis": periapsis, "apoapsis": apoapsis, "inclination": round(tilt, 1)}
    return {"body": place.name, **shape, **angles}


def _moon(dice: random.Random) -> Place:
    return dice.choice((MUN, MUN, MINMUS))


def capture(moon: Place, altitude: float, passing: float | None = None) -> float:
    fall = 2 * moon.mu * (1 / (moon.radius + altitude) - 1 / moon.sphere)
    return math.sqrt((passing or PASSING[moon.name]) ** 2 + fall) - moon.speed(altitude)


def _landing(moon: Place, low: float, high: float) -> float:
    return 1.15 * moon.speed(0, high) + moon.speed(high, low) - moon.speed(high, 0) + 40


def then_land(
    journey: Journey, moon: Place, low: float, high: float, place: Keys | None = None
) -> Journey:
    goal = {"body": moon.name, "grounded": True, "upright": True}
    cost = _landing(moon, low, high) + 0.3 * moon.speed(0) * bool(place)
    steps = [{"land": place} if place else "land"]
    return journey.then(
        steps, goal | ({"place": place} if place else {}), cost, lands=True, gravity=moon.gravity
    )


def _home(dice: random.Random, journey: Journey, moon: Place, low: float, high: float) -> Journey:
    periapsis = dice.choice((30e3, 35e3, between(dice, 25e3, 200e3)))
    cost = max(capture(moon, low), capture(moon, high) + moon.speed(high) - moon.speed(high, low))
    journey = journey.then(
        [{"return": periapsis}],
        {"body": "Kerbin", "periapsis": about(KERBIN, periapsis)},
        cost + 50,
    )
    return then_reenter(journey, 3200, 10) if dice.random() < 0.35 else journey


def then_reenter(journey: Journey, speed: float, delta_v: float, body: str = "Kerbin") -> Journey:
    return journey.then(["reenter"], {"body": body, "grounded": True}, delta_v, entry_speed=speed)


def _go_to(dice: random.Random, journey: Journey, orbit: Keys, share_landing: float) -> Journey:
    moon, low, high = _moon(dice), orbit["periapsis"], orbit["apoapsis"]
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


def launch(dice: random.Random) -> Journey:
    altitude, tilt = (
        dice.choice((80e3, between(dice, 73e3, 400e3))),
        dice.choice((None, None, 0, dice.uniform(-180, 180))),
    )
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
        return then_reenter(journey, 2400, 160)
    orbit = {"periapsis": altitude, "apoapsis": altitude, "inclination": abs(tilt or 0)}
    return _go_to(dice, journey, orbit, 0.3) if sequel < 0.2 else journey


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
    return then_reenter(journey, 3200, 10)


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
    low, high, kind = orbit["periapsis"], orbit["apoapsis"], dice.randrange(4)
    start, lasts = {"orbit": orbit}, {"body": place.name, "lasting": True}
    if kind == 0:
        goal = between(dice, low, most)
        cost = (
            abs(place.speed(low, goal) - place.speed(low, high))
            + place.speed(goal)
            - place.speed(goal, low)
        )
        return Journey(
            start, [{"change_apoapsis": goal}, "circularize"], circle(place, goal), Duty(cost)
        )
    if kind == 1:
        goal = between(dice, least, high)
        cost = abs(place.speed(high, goal) - place.speed(high, low))
        return Journey(
            start,
            [{"change_periapsis": goal}],
            lasts | {"periapsis": about(place, goal)},
            Duty(cost),
        )
    if kind == 2:
        tilt = round(abs(orbit["inclination"] + dice.uniform(-25, 25)) % 180, 1)
        cost = (
            2
            * place.speed(low, high)
            * abs(math.sin(math.radians(tilt - orbit["inclination"]) / 2))
        )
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


def down_to_duna(dice: random.Random) -> Journey:
    """Its air is too thin for parachutes alone."""
    orbit = any_orbit(dice, DUNA, 55e3, 300e3)
    duty = Duty(700, gravity=1.5 * DUNA.gravity, lands=True, has_canopies=True)
    return Journey({"orbit": orbit}, ["reenter"], {"body": "Duna", "grounded": True}, duty)


def _place_under(dice: random.Random, orbit: Keys) -> Keys:
    reach = min(orbit["inclination"], 180 - orbit["inclination"], 60) + 2
    latitude, longitude = dice.uniform(-reach, reach), dice.uniform(-180, 180)
    return {"latitude": round(latitude, 2), "longitude": round(longitude, 2)}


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


def land_on_duna(dice: random.Random) -> Journey:
    """With the fuel to land on its engine alone, wherever the ground is."""
    orbit = any_orbit(dice, DUNA, 55e3, dice.choice((150e3, 150e3, 800e3)))
    place = _place_under(dice, orbit) if dice.random() < 0.7 else None
    goal = {"body": "Duna", "grounded": True, "upright": True} | ({"place": place} if place else {})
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
    goal = {"body": "Kerbin", "grounded": True, "upright": True, "place": PAD}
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
    goal = {"body": body.name, "grounded": True, "upright": True}
    goal["place"] = (pad, place | {"within": 250}, place)[kind]
    flying = (
        60 + seconds + 6 * math.sqrt((way + height) / body.gravity) + way / 30 * (body.floor > 40e3)
    )
    duty = Duty(body.gravity * flying, gravity=body.gravity, lands=True, is_in_air=body is KERBIN)
    duty = duty._replace(starts_standing=True)
    start = {"pad": {"body": body.name, **pad}, "switches": {"gear": True}}
    return Journey(start, steps, goal, duty)


def to_a_moon(dice: random.Random) -> Journey:
    orbit = any_orbit(dice, KERBIN, 75e3, dice.choice((200e3, 3000e3)))
    return _go_to(dice, Journey({"orbit": orbit}, [], {}, Duty(0)), orbit, 0.15)


def flyby(dice: random.Random) -> Journey:
    """On the way in, on a path that may miss the moon widely or hit it."""
    moon = _moon(dice)
    altitude, speed = (
        dice.uniform(0.3, 0.85) * moon.sphere,
        PASSING[moon.name] * dice.uniform(0.9, 1.2),
    )
    radius, aside = moon.radius + altitude, dice.uniform(0, 3) * moon.radius
    speed = math.sqrt(speed**2 + 2 * moon.mu * (1 / radius - 1 / moon.sphere))
    # The start's speed is over the ground, which turns.
    turning = math.tau * radius / (moon.month if moon is MUN else 40_400)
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
    journey = Journey({"flight": flight}, [], {}, Duty(cost))
    if (kind := dice.random()) < 0.25:
        return then_land(journey, moon, goal, goal)
    if kind < 0.5:
        return _home(dice, journey, moon, goal, goal)
    return journey.then(
        [{"transfer": {"to": moon.name, "periapsis": goal}}, "circularize"], circle(moon, goal)
    )


def from_moon_orbit(dice: random.Random) -> Journey:
    moon = _moon(dice)
    orbit = any_orbit(dice, moon, 10e3, dice.choice((40e3, 40e3, 600e3)))
    journey, low, high = (
        Journey({"orbit": orbit}, [], {}, Duty(0)),
        orbit["periapsis"],
        orbit["apoapsis"],
    )
    if (kind := dice.random()) < 0.45:
        return _home(dice, journey, moon, low, high)
    reach = min(orbit["inclination"], 180 - orbit["inclination"], 60) + 5
    place = {
        "latitude": round(dice.uniform(-reach, reach), 1),
        "longitude": round(dice.uniform(-180, 180), 1),
    }
    return then_land(journey, moon, low, high, place if kind < 0.65 else None)


def falling_to_a_moon(dice: random.Random) -> Journey:
    moon = _moon(dice)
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
    goal = {"body": moon.name, "grounded": True, "upright": True}
    return Journey(
        {"flight": flight}, ["land"], goal, Duty(cost, gravity=1.5 * moon.gravity, lands=True)
    )


def from_a_moon(dice: random.Random) -> Journey:
    moon, altitude = _moon(dice), between(dice, 10e3, 60e3)
    pad = {
        "body": moon.name,
        "latitude": round(dice.uniform(-50, 50)),
        "longitude": round(dice.uniform(-180, 180)),
    }
    cost = 1.15 * moon.speed(0, altitude) + moon.speed(altitude) - moon.speed(altitude, 0) + 30
    journey = Journey(
        {"pad": pad},
        [{"launch": altitude}],
        circle(moon, altitude),
        Duty(cost, gravity=moon.gravity),
    )
    return _home(dice, journey, moon, altitude, altitude) if dice.random() < 0.25 else journey


def come_down(dice: random.Random) -> Journey:
    if dice.random() < 0.2:
        flight = {
            "altitude": dice.uniform(75e3, 120e3),
            "horizontal_speed": dice.uniform(800, 2000),
        }
        flight |= {"vertical_speed": dice.uniform(-100, 200), "longitude": dice.uniform(-180, 180)}
        return then_reenter(Journey({"flight": flight}, [], {}, Duty(0)), 2300, 0)
    orbit = any_orbit(dice, KERBIN, 72e3, dice.choice((200e3, 200e3, 9000e3)))
    low, high = orbit["periapsis"], orbit["apoapsis"]
    cost = KERBIN.speed(high, low) - KERBIN.speed(high, 30e3)
    journey = Journey({"orbit": orbit}, [], {}, Duty(0))
    if dice.random() < 0.25:
        journey = journey.then([{"change_periapsis": round(dice.uniform(10e3, 66e3))}], {}, 60)
    return then_reenter(journey, KERBIN.speed(30e3, high), cost)


def unwise(dice: random.Random) -> Journey:
    """Into the peaks, or asleep on the way down."""
    moon, altitude = _moon(dice), round(dice.uniform(500, 3500))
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


KINDS: dict[Callable[[random.Random], Journey], float] = {
    launch: 18,
    whole_trip: 1,
    half_way_up: 3,
    change_orbit: 14,
    fly_a_node: 3,
    down_to_duna: 3,
    to_a_moon: 13,
    flyby: 8,
    from_moon_orbit: 16,
    falling_to_a_moon: 4,
    from_a_moon: 7,
    come_down: 9,
    unwise: 4,
}
# The first seeds are of flights that are kept as tests, so later kinds have seeds of their own.
LATER_KINDS = {capsule_to_a_place: 5, land_on_duna: 4, booster_return: 3, hop: 4}
FIRST_LATER_SEED = 700_000
