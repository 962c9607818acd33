"""Seeded craft and starts for landings through air, and for hovering.

The true drag is up to 15% from what the client is told, and commands are 1 to 4 ticks late.
"""

import math
import random
from typing import Any, NamedTuple

from autopilot.sim.craft.keys.catalogue import CATALOGUE
from mission_suite.bodies import GRAVITY, PAD, RADII
from mission_suite.flying import Keys


class Case(NamedTuple):
    scenario: Keys
    steps: list[Any]
    place: Keys
    body: str = "Kerbin"


def _scenario(dice: random.Random, parts: list[Any], **keys: object) -> Keys:
    vessel = {"parts": parts, "drag_factor": round(dice.uniform(0.85, 1.15), 3)}
    game = {"command_delay": dice.randint(1, 4), "ut": dice.randrange(1_000_000)}
    game["terrain"] = {"seed": dice.randrange(1000)}
    return {"vessel": vessel, "stages_fired": 1, **game, **keys}


def _orbit(dice: random.Random, body: str, low: float, high: float, tilt: float) -> Keys:
    periapsis, apoapsis = sorted(round(dice.uniform(low, high)) for _ in range(2))
    angles = ("ascending_node", "argument_of_periapsis", "mean_anomaly")
    keys = {"body": body, "periapsis": periapsis, "apoapsis": apoapsis, "inclination": tilt}
    return keys | {key: dice.randrange(360) for key in angles}


def _capsule(dice: random.Random, tank: str) -> list[Any]:
    fill = dice.choice((0.3, 1))
    if dice.random() < 0.6:
        top = [{"part": "Mk16", "stage": 0}, "Mk1 pod", {"part": "Heat shield", "fill": fill}]
        return [*top, {"part": "TD-12", "stage": 1}, tank, {"part": "Terrier", "stage": 2}]
    return [
        {"part": "Mk16-XL", "stage": 0},
        {"part": "Mk1-3 pod", "id": "pod"},
        {"part": "Mk2-R", "beside": "pod", "symmetry": 2, "height": 0.8, "stage": 0},
        {"part": "Heat shield 2.5", "fill": fill, "under": "pod"},
        {"part": "TD-25", "stage": 1},
        "X200-8",
        {"part": "Poodle", "stage": 2},
    ]


def capsule_from_orbit(seed: int) -> Case:
    dice = random.Random(f"capsule {seed}")
    orbit = _orbit(dice, "Kerbin", 72e3, 150e3, dice.choice((0, 0, dice.randrange(100))))
    scenario = _scenario(dice, _capsule(dice, "FL-T200"), orbit=orbit)
    return Case(scenario, [{"reenter": "launchpad"}], PAD)


def capsule_from_the_mun(seed: int) -> Case:
    dice = random.Random(f"from the Mun {seed}")
    orbit = _orbit(dice, "Mun", 15e3, 40e3, dice.uniform(0, 10))
    place = {"latitude": round(dice.uniform(-8, 8), 2), "longitude": dice.randrange(-180, 180)}
    scenario = _scenario(
        dice, _capsule(dice, "FL-T400"), orbit=orbit, terrain={"body": "Kerbin", "flat": 100}
    )
    return Case(scenario, ["return", {"reenter": place}], place)


def duna_lander(seed: int) -> Case:
    """Two in three have parachutes. The site is level, and the seeds go round its heights."""
    dice = random.Random(f"Duna {seed}")
    tank, engine = dice.choice(
        (("FL-T400", "Terrier"), ("X200-8", "Terrier"), ("X200-8", "Poodle"))
    )
    parts = [
        {"part": dice.choice(("Mk1 pod", "Mk1 lander can")), "charge": 400},
        *["Medium wheel"] * (engine == "Poodle" or dice.random() < 0.5),
        {"part": tank, "id": "tank", "fill": round(dice.uniform(0.6, 1), 2)},
        {"part": engine, "stage": 1},
        {"part": "LT-2", "beside": "tank", "symmetry": 4, "angle": 45, "height": 0.05},
    ]
    if chutes := dice.choice((0, 2, 4)):
        parts.append(
            {"part": "Mk2-R", "beside": "tank", "symmetry": chutes, "height": 0.95, "stage": 0}
        )
    tilt = dice.choice((0, dice.randrange(90)))
    latitude = round(dice.uniform(-1, 1) * (tilt + 3), 2)
    place = {"latitude": max(-70, min(latitude, 70)), "longitude": dice.randrange(-180, 180)}
    orbit, terrain = _orbit(dice, "Duna", 55e3, 120e3, tilt), {"flat": 1000 * (seed % 7)}
    return Case(
        _scenario(dice, parts, orbit=orbit, terrain=terrain), [{"land": place}], place, "Duna"
    )


def booster(seed: int) -> Case:
    """It has a thrust of 2 to 4 times its weight, and one in three has fins at its top."""
    dice = random.Random(f"booster {seed}")
    is_wide = dice.random() < 0.6
    tank, engine, wheel = (
        ("X200-32", "Vector", "Large wheel") if is_wide else ("FL-T800", "Swivel", "Medium wheel")
    )
    count, fill = dice.choice((1, 2)) + (not is_wide), round(dice.uniform(0.6, 0.75), 2)
    mass = CATALOGUE[engine]["mass"] + 800 + count * CATALOGUE[tank]["propellant"] * (fill + 0.125)
    limit = min(1.0, dice.uniform(2, 4) * mass * GRAVITY["Kerbin"] / CATALOGUE[engine]["thrust"])
    parts = [
        {"part": "OKTO", "charge": 1000},
        {"part": wheel, "count": count},
        {"part": tank, "id": "tank", "count": count, "fill": fill},
        {"part": engine, "stage": 0, "thrust_limit": round(limit, 3)},
        {"part": "LT-2", "beside": "tank", "symmetry": 4, "angle": 45, "height": 0},
    ]
    if seed % 3 == 2:
        fin = dice.choice(("Basic fin", "AV-R8"))
        parts.append({"part": fin, "beside": "tank", "symmetry": 4, "height": 0.95})
    heading, way = (
        dice.choice((90, dice.randrange(360))),
        dice.uniform(10e3, 30e3) / RADII["Kerbin"],
    )
    flight = {
        "altitude": dice.randrange(30_000, 45_000),
        "latitude": PAD["latitude"] + math.degrees(way * math.cos(math.radians(heading))),
        "longitude": PAD["longitude"] + math.degrees(way * math.sin(math.radians(heading))),
        "vertical_speed": dice.randrange(400, 750),
        "horizontal_speed": dice.randrange(300, 700),
        "heading": heading,
    }
    pitch = math.degrees(math.atan2(flight["vertical_speed"], flight["horizontal_speed"]))
    scenario = _scenario(dice, parts, flight=flight, attitude={"heading": heading, "pitch": pitch})
    return Case(scenario, [{"land": "launchpad"}], PAD)


def hoverer(body: str, ratio: float, seed: int) -> Case:
    """With that thrust over its weight. It hovers 30 m up, 200 m from where it stood."""
    dice = random.Random(f"hover {seed}")
    parts = [
        {"kind": "pod", "mass": 1500, "torque": dice.uniform(1500, 9000), "diameter": 1.8},
        {"kind": "tank", "id": "tank", "mass": 200, "propellant": 1100, "diameter": 1.8},
        {"kind": "engine", "stage": 0, "mass": 200, "isp": 320, "sea_level_isp": 320, "length": 0.6}
        | {"thrust": ratio * 3000 * GRAVITY[body], "gimbal": dice.choice((0, 3))},
        {"part": "LT-2", "beside": "tank", "symmetry": 4, "height": 0.1, "mass": 0},
    ]
    pad = PAD if body == "Kerbin" else {"latitude": 0, "longitude": 0}
    place = pad | {"longitude": pad["longitude"] + math.degrees(200 / RADII[body])}
    scenario = _scenario(
        dice, parts, pad={"body": body, **pad}, stages_fired=0, switches={"gear": True}
    )
    return Case(scenario, [{"hover": {"height": 30, "duration": 20, **place}}, "land"], place, body)
