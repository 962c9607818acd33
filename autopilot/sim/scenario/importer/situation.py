"""The keys that say where a vessel starts. Attitudes and velocities are up, north and east."""

import math

from pydantic import ValidationError

from autopilot.orbits.kepler import Elements
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.scenario.importer.game_part import Keys
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.sim.scenario.starts import Orbit
from autopilot.vectors import Quaternion, Vector, rotate

_UPRIGHT = math.cos(math.radians(10))
_NEAR_GROUND = 3000.0


def fallback_start(body: str, grounded: bool, notes: Notes) -> Keys | None:
    """Another start, if the simulator lacks the body."""
    if body in BODIES:
        return None
    where = "on the launch pad" if grounded else "in a 100 km orbit of Kerbin"
    notes.add(f"The simulator cannot start at {body}, so the vessel starts {where}")
    return {"pad": {}} if grounded else {"orbit": {"altitude": 100_000}}


def place_keys(body: str, latitude: float, longitude: float) -> Keys:
    return {"body": body, "latitude": round(latitude, 5), "longitude": round(longitude, 5)}


def pad_keys(place: Keys, attitude: Quaternion, elevation: float | None, notes: Notes) -> Keys:
    """With no elevation, it is a launch site."""
    _, north, east = rotate(attitude, (1.0, 0.0, 0.0))
    pad = place | {"roll": round(math.degrees(math.atan2(north, east)), 1) + 0.0}
    if rotate(attitude, (0.0, 1.0, 0.0))[0] < _UPRIGHT:
        notes.add("The vessel is not upright, but the simulator stands it on its tail")
    if elevation is not None:
        pad["elevation"] = round(min(25_000.0, max(0.0, elevation)), 1)
        notes.add("The vessel stands on level, dry ground at the height of the real surface")
    return {"pad": pad}


def orbit_keys(body: str, elements: Elements) -> Keys | None:
    """None for a path that meets the air or the ground, or leaves the body."""
    axis, eccentricity, *angles = elements
    low, high = (axis * (1 + sign * eccentricity) - BODIES[body].radius for sign in (-1, 1))
    keys = {"body": body, "periapsis": round(low, 1), "apoapsis": round(high, 1)}
    keys |= {
        key: round(math.degrees(angle) % 360, 4)
        for key, angle in zip(Elements._fields[2:], angles, strict=True)
    }
    try:
        Orbit.model_validate(keys)
    except ValidationError:
        return None
    return {"orbit": keys}


def flight_keys(
    place: Keys, altitude: float, velocity: Vector, elevation: float | None, notes: Notes
) -> Keys:
    """`elevation` is that of the game's ground below, if it is known."""
    up, north, east = velocity
    start = place | {
        "altitude": round(altitude, 1),
        "vertical_speed": round(up, 2),
        "horizontal_speed": round(math.hypot(north, east), 2),
        "heading": round(math.degrees(math.atan2(east, north)) % 360, 3),
    }
    ours = Ground(BODIES[place["body"]]).surface_at(place["latitude"], place["longitude"])
    if altitude - max(ours, elevation or 0.0) > _NEAR_GROUND:
        return {"flight": start}
    # The simulator's hills are not the game's, and one of them could be in the way.
    height = "sea level" if elevation is None else "the height that it has below the vessel"
    notes.add(f"The ground is flat, at {height}")
    return {"flight": start, "terrain": {"flat": round(elevation or 0.0, 1)}}
