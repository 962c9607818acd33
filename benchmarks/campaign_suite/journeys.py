"""What journeys are made of: the bodies, random orbits, goals, and the legs that many share.

A journey is a start and a mission, with its goal and its cost by the textbook. The round figures
that are added to a cost are allowances, in m/s, for corrections and for losses. `orbits`, `moons`,
`landings`, `meetings` and `planets` have the kinds, and `trials` says how often each is drawn.
"""

import math
import random
from typing import Any, NamedTuple

from campaign_suite.rockets import Duty
from mission_suite.flying import Keys


class Place(NamedTuple):
    """A body, by figures that are not taken from the flight code or the simulator."""

    name: str
    mu: float
    radius: float
    sphere: float
    floor: float
    """The altitude above which an orbit lasts."""
    distance: float = 0.0
    """Of a moon, from its planet's centre."""

    def speed(self, altitude: float, other: float | None = None) -> float:
        """At an apsis of an orbit whose other one is at `other`."""
        here, there = self.radius + altitude, self.radius + (altitude if other is None else other)
        return math.sqrt(2 * self.mu * there / (here * (here + there)))

    @property
    def gravity(self) -> float:
        return self.mu / self.radius**2


KERBIN = Place("Kerbin", 3.5316e12, 600e3, 84_159e3, 70e3)
MUN = Place("Mun", 6.5138e10, 200e3, 2430e3, 7059, 12e6)
MINMUS = Place("Minmus", 1.7658e9, 60e3, 2247e3, 5724, 47e6)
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
# The seconds in which a body turns once, against the stars.
DAYS = {"Kerbin": 21_549.425, "Duna": 65_517.86, "Eve": 80_500, "Laythe": 52_980.88}
DAYS |= {"Mun": 138_984, "Minmus": 40_400}
# The delta-v from the pad, and the speeds at which Kerbin's air is met.
TO_LOW_ORBIT = 3500.0
ENTRY_FROM_LOW_ORBIT, ENTRY_FROM_A_MOON = 2400, 3200
# With no air, a landing or an ascent costs this many times its impulse at the ground.
GRAVITY_LOSS = 1.15


class Journey(NamedTuple):
    start: Keys
    steps: list[Any]
    goal: Keys
    """As values, or as the least and the most."""
    duty: Duty
    is_unwise: bool = False
    """What it asks would endanger the vessel, so only a refusal is right."""

    @classmethod
    def at(cls, start: Keys, delta_v: float = 0) -> "Journey":
        """With no steps yet."""
        return cls(start, [], {}, Duty(delta_v))

    def then(self, steps: list[Any], goal: Keys, delta_v: float = 0.0, **duty: Any) -> "Journey":
        more = self.duty._replace(delta_v=self.duty.delta_v + delta_v, **duty)
        return self._replace(steps=self.steps + steps, goal=goal, duty=more)


def about(place: Place, altitude: float) -> list[float]:
    """The manual's own tolerance for an apsis."""
    slack = max(1000.0, 0.005 * (place.radius + altitude))
    return [altitude - slack, altitude + slack]


def circle(place: Place, altitude: float) -> Keys:
    """The goal of a round orbit. It takes two burns, so each apsis gets twice the tolerance."""
    near = about(place, altitude)
    wide = [2 * near[0] - altitude, 2 * near[1] - altitude]
    return {"body": place.name, "lasting": True, "periapsis": wide, "apoapsis": wide}


def standing_on(place: Place) -> Keys:
    return {"body": place.name, "grounded": True, "upright": True}


def between(dice: random.Random, low: float, high: float) -> float:
    """Evenly in the logarithm, and rounded."""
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


def any_moon(dice: random.Random) -> Place:
    return dice.choice((MUN, MUN, MINMUS))


def capture(moon: Place, altitude: float, passing: float | None = None) -> float:
    """The delta-v between a circle and a path that crosses the sphere's edge at `passing`."""
    fall = 2 * moon.mu * (1 / (moon.radius + altitude) - 1 / moon.sphere)
    return math.sqrt((passing or PASSING[moon.name]) ** 2 + fall) - moon.speed(altitude)


def ascent_cost(place: Place, altitude: float) -> float:
    """With no air, from the ground to a circle."""
    climb = GRAVITY_LOSS * place.speed(0, altitude)
    return climb + place.speed(altitude) - place.speed(altitude, 0) + 30


def _landing_cost(moon: Place, low: float, high: float) -> float:
    return GRAVITY_LOSS * moon.speed(0, high) + moon.speed(high, low) - moon.speed(high, 0) + 40


def then_land(
    journey: Journey, moon: Place, low: float, high: float, place: Keys | None = None
) -> Journey:
    """From an orbit with those apsides. A chosen `place` may take a turn of the plane."""
    goal = standing_on(moon) | ({"place": place} if place else {})
    cost = _landing_cost(moon, low, high) + 0.3 * moon.speed(0) * bool(place)
    steps = [{"land": place} if place else "land"]
    return journey.then(steps, goal, cost, lands=True, gravity=moon.gravity)


def then_reenter(journey: Journey, speed: float, delta_v: float, body: str = "Kerbin") -> Journey:
    return journey.then(["reenter"], {"body": body, "grounded": True}, delta_v, entry_speed=speed)
