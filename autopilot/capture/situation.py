"""Where the live vessel is and what it is doing, as a scenario's keys."""

import math
from typing import Any

from autopilot.ksp.rpc.batch import optional
from autopilot.orbits.kepler import Elements
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.scenario.format import MOST_NODES
from autopilot.sim.scenario.importer import situation
from autopilot.sim.scenario.importer.game_part import Keys
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import conjugate, rotate

_GROUNDED = ("pre_launch", "landed", "splashed")
_SWITCHES = ("sas", "rcs", "gear", "legs")


def read_situation(space_center: Any, vessel: Any, notes: Notes) -> Keys:
    body, state, control = vessel.orbit.body, vessel.situation.name, vessel.control
    name, ut = body.name, space_center.ut
    keys: Keys = {"ut": round(ut, 2)}
    if start := situation.fallback_start(name, state in _GROUNDED, notes):
        keys |= start
    else:
        if not math.isclose(body.gravitational_parameter, BODIES[name].mu, rel_tol=0.01):
            notes.add(f"This game's {name} is not the stock one, which the simulator has")
        if state in _GROUNDED:
            keys |= _pad(vessel, name, state, notes)
        else:
            keys |= _orbit(vessel.orbit, body) or _flight(vessel, body, notes)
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


def _pad(vessel: Any, body: str, state: str, notes: Notes) -> Keys:
    flight, attitude = vessel.flight(), vessel.rotation(vessel.surface_reference_frame)
    place = situation.place_keys(body, flight.latitude, flight.longitude)
    elevation = None if state == "pre_launch" else flight.elevation
    return situation.pad_keys(place, attitude, elevation, notes)


def _orbit(orbit: Any, body: Any) -> Keys | None:
    # By altitudes, which hold even where a mod has resized the body.
    low, high = sorted((orbit.periapsis_altitude, orbit.apoapsis_altitude))
    axis = BODIES[body.name].radius + (low + high) / 2
    if not (low > 0 and math.isfinite(high)):
        return None
    plane = orbit.inclination, orbit.longitude_of_ascending_node
    along = orbit.argument_of_periapsis, orbit.mean_anomaly
    return situation.orbit_keys(body.name, Elements(axis, (high - low) / 2 / axis, *plane, *along))


def _flight(vessel: Any, body: Any, notes: Notes) -> Keys:
    fixed = body.reference_frame
    flight = vessel.flight(fixed)
    place = situation.place_keys(body.name, flight.latitude, flight.longitude)
    in_vessel = rotate(conjugate(vessel.rotation(fixed)), vessel.velocity(fixed))
    velocity = rotate(vessel.rotation(vessel.surface_reference_frame), in_vessel)
    return situation.flight_keys(place, flight.mean_altitude, velocity, flight.elevation, notes)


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
        for node in optional(lambda: control.nodes, [])[:MOST_NODES]
    ]
