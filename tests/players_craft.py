"""Small craft as players build them, and a scenario to start one in."""

import math

PROBE = ["Mk1 pod", "FL-T800", {"part": "Terrier", "stage": 0}]
LANDER = [
    "Mk1 pod",
    {"part": "X200-8", "id": "tank"},
    {"part": "Terrier", "stage": 1, "id": "engine"},
    {"part": "LT-1", "beside": "tank", "symmetry": 4, "height": 0.2},
]
BARE_POD = [{"part": "Mk16", "stage": 0}, {"part": "Mk1 pod", "id": "pod"}]
SHIELDED_POD = [*BARE_POD, "Heat shield"]
FINS = {"part": "Basic fin", "beside": "core", "symmetry": 4, "height": 0.04}


def with_service_stage(capsule, tank="FL-T200"):
    return [*capsule, {"part": "TD-12", "stage": 1}, tank, {"part": "Terrier", "stage": 2}]


def start(parts=PROBE, fired=1, **keys):
    return {"vessel": {"parts": parts}, "stages_fired": fired, "command_delay": 2, **keys}


def coasting(periapsis, apoapsis, altitude=None):
    """The `flight` keys for the way down an eastward path round Kerbin that meets the air."""
    low, high, radius = (600e3 + each for each in (periapsis, apoapsis, altitude or apoapsis))
    level = math.sqrt(2 * 3.5316e12 * low * high / (low + high)) / radius
    speed_squared = 2 * 3.5316e12 * (1 / radius - 1 / (low + high))
    east = level - math.tau * radius / 21_549.425
    return {
        "altitude": radius - 600e3,
        "latitude": 0,
        "longitude": 0,
        "vertical_speed": -math.sqrt(max(speed_squared - level**2, 0)),
        "horizontal_speed": abs(east),
        "heading": 90 if east > 0 else 270,
    }


def said(flight, words):
    return [note for note in flight.notes if words in note]


def in_physics_warp(world):
    """For `sample`: a player who hurries every coast through the air, as it also does the test."""
    if not (world.on_rails or world.warp.is_ramping or world.vessel.thrust):
        is_thick = world.vessel.dynamic_pressure > 500 and not world.vessel.craft.parachutes.in_use
        if world.warp.rate == 1 and not is_thick:
            world.warp.request_physics(3)
