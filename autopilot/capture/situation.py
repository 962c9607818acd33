"""Where the live vessel is and what it is doing, as a scenario's keys."""

import math
from typing import Any

from pydantic import ValidationError

from autopilot.capture.figures import Keys
from autopilot.capture.notes import Notes
from autopilot.ksp.rpc.batch import optional
from autopilot.sim.celestial.bodies import BODIES, SUN
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.scenario.starts import InFlight, Orbit
from autopilot.vectors import conjugate, rotate

_GROUNDED = ("pre_launch", "landed", "splashed")
_SWITCHES = ("sas", "rcs", "gear", "legs")
_UPRIGHT = math.cos(math.radians(10))
_NEAR_GROUND = 3000.0
_MOST_NODES = 100


def read_situation(space_center: Any, vessel: Any, notes: Notes) -> Keys:
    body, situation, control = vessel.orbit.body, vessel.situation.name, vessel.control
    name, ut = body.name, space_center.ut
    keys: Keys = {"ut": round(ut, 2)}
    if name not in BODIES or name == SUN.name:
        where = "on the launch pad" if situation in _GROUNDED else "in a 100 km orbit of Kerbin"
        notes.add(f"The simulator cannot start at {name}, so the vessel starts {where}")
        keys |= {"pad": {}} if situation in _GROUNDED else {"orbit": {"altitude": 100_000}}
    else:
        if not math.isclose(body.gravitational_parameter, BODIES[name].mu, rel_tol=0.01):
            notes.add(f"This game's {name} is not the stock one, which the simulator has")
        if situation in _GROUNDED:
            keys["pad"] = _pad(vessel, body, situation, notes)
        else:
            orbit = _orbit(vessel.orbit, name)
            keys |= {"orbit": orbit} if orbit else _flight(vessel, body, notes)
            keys |= _motion(vessel, body)
    if throttle := round(control.throttle, 3):
        keys["throttle"] = throttle
    if switches := {switch: True for switch in _SWITCHES if getattr(control, switch)}:
        keys["switches"] = switches
    if nodes := _nodes(control, ut):
        keys["nodes"] = nodes
    target = optional(lambda: space_center.target_body, None)
    if target is not None and target.name in BODIES:
        keys["target"] = target.name
    elif target is not None or optional(lambda: space_center.target_vessel, None) is not None:
        notes.add("The target is left out")
    return keys


def _place(flight: Any, body: Any) -> Keys:
    latitude, longitude = round(flight.latitude, 5), round(flight.longitude, 5)
    return {"body": body.name, "latitude": latitude, "longitude": longitude}


def _pad(vessel: Any, body: Any, situation: str, notes: Notes) -> Keys:
    flight, attitude = vessel.flight(), vessel.rotation(vessel.surface_reference_frame)
    pad = _place(flight, body)
    _, north, east = rotate(attitude, (1.0, 0.0, 0.0))
    pad["roll"] = round(math.degrees(math.atan2(north, east)), 1) + 0.0
    if rotate(attitude, (0.0, 1.0, 0.0))[0] < _UPRIGHT:
        notes.add("The vessel is not upright, but the simulator stands it on its tail")
    if situation != "pre_launch":
        pad["elevation"] = round(min(10_000.0, max(0.0, flight.elevation)), 1)
        notes.add("The vessel stands on level, dry ground at the height of the real surface")
    return pad


def _orbit(orbit: Any, body: str) -> Keys | None:
    """None for a path that meets the air or the ground, or leaves the body."""
    angles = {
        "mean_anomaly": orbit.mean_anomaly,
        "inclination": orbit.inclination,
        "ascending_node": orbit.longitude_of_ascending_node,
        "argument_of_periapsis": orbit.argument_of_periapsis,
    }
    low, high = sorted((orbit.periapsis_altitude, orbit.apoapsis_altitude))
    keys = {"body": body, "periapsis": round(low, 1), "apoapsis": round(high, 1)}
    keys |= {key: round(math.degrees(angle) % 360, 4) for key, angle in angles.items()}
    try:
        Orbit.model_validate(keys)
    except ValidationError:
        return None
    return keys


def _flight(vessel: Any, body: Any, notes: Notes) -> Keys:
    fixed = body.reference_frame
    flight = vessel.flight(fixed)
    start, altitude = _place(flight, body), flight.mean_altitude
    over_ground, axes = vessel.velocity(fixed), vessel.rotation(fixed)
    in_vessel = rotate(conjugate(axes), over_ground)
    up, north, east = rotate(vessel.rotation(vessel.surface_reference_frame), in_vessel)
    start |= {
        "altitude": round(altitude, 1),
        "vertical_speed": round(up, 2),
        "horizontal_speed": round(math.hypot(north, east), 2),
        "heading": round(math.degrees(math.atan2(east, north)) % 360, 3),
    }
    place = InFlight.model_validate(start)
    ours = Ground(BODIES[place.body]).surface_at(place.latitude, place.longitude)
    if min(flight.surface_altitude, altitude - ours) > _NEAR_GROUND:
        return {"flight": start}
    # The simulator's hills are not the game's, and one of them could be in the way.
    notes.add("The ground is flat, at the height that it has below the vessel")
    return {"flight": start, "terrain": {"flat": round(flight.elevation, 1)}}


def _motion(vessel: Any, body: Any) -> Keys:
    navball, stars = vessel.flight(), body.non_rotating_reference_frame
    spin = rotate(conjugate(vessel.rotation(stars)), vessel.angular_velocity(stars))
    # The file's rates are as the pilot feels them, which is against the vessel's axes.
    pitch, roll, yaw = (round(-math.degrees(rate), 2) + 0.0 for rate in spin)
    return {
        "attitude": {key: round(getattr(navball, key), 2) for key in ("heading", "pitch", "roll")},
        "rates": {"pitch": pitch, "roll": roll, "yaw": yaw},
    }


def _nodes(control: Any, ut: float) -> list[Keys]:
    return [
        {"at": round(max(0.0, node.ut - ut), 2)}
        | {key: round(getattr(node, key), 3) for key in ("prograde", "normal", "radial")}
        for node in optional(lambda: control.nodes, [])[:_MOST_NODES]
    ]
