"""Where a save's vessel is and what it is doing, as a scenario's keys."""

import math

from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.save import Save
from autopilot.orbits.kepler import Elements, advanced
from autopilot.sim.celestial.bodies import state_on
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.physics.frames import angles
from autopilot.sim.scenario.format import MOST_NODES
from autopilot.sim.scenario.importer import situation
from autopilot.sim.scenario.importer.game_part import Keys
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import (
    Quaternion,
    conjugate,
    norm,
    quaternion_from_rotation_vector,
    quaternion_product,
    rotate,
    subtract,
)

GROUNDED = ("PRELAUNCH", "LANDED", "SPLASHED")
# In the order of the game's numbers, which an ORBIT gives as its REF.
# fmt: off
_BODIES = ("Sun", "Kerbin", "Mun", "Minmus", "Moho", "Eve", "Duna", "Ike", "Jool", "Laythe", "Vall",
           "Bop", "Tylo", "Gilly", "Pol", "Dres", "Eeloo")
# fmt: on
_SWITCHES = {"sas": "SAS", "rcs": "RCS", "lights": "Light", "brakes": "Brakes"}


def root_attitude(vessel: Node) -> Quaternion:
    """From the axes of its root part to up, north and east."""
    level = _from_level(vessel.number("lat"), vessel.number("lon"))
    return quaternion_product(conjugate(level), vessel.rotation("rot"))


def saved_flight(save: Save, attitude: Quaternion, notes: Notes) -> Keys:
    vessel, ut = save.vessel, max(0.0, save.flight.number("UT"))
    body, is_grounded = _body(vessel), vessel.text("sit") in GROUNDED
    keys: Keys = {"ut": round(ut, 2)}
    if start := situation.fallback_start(body, is_grounded, notes):
        keys |= start
    else:
        if is_grounded:
            keys |= _on_ground(vessel, body, attitude, notes)
        else:
            keys |= _aloft(vessel, body, keys["ut"], notes) | {"attitude": _navball(attitude)}
        keys |= _nodes(vessel, ut) | _target(save, notes)
    if (throttle := round(vessel.node("CTRLSTATE").number("mainThrottle", 0), 3)) > 0:
        keys["throttle"] = min(1.0, throttle)
    groups = vessel.node("ACTIONGROUPS")
    on = [key for key, name in _SWITCHES.items() if groups.text(name).lower().startswith("true")]
    return keys | ({"switches": dict.fromkeys(on, True)} if on else {})


def _body(vessel: Node) -> str:
    if not vessel.nodes("ORBIT"):
        raise vessel.error("this VESSEL has no ORBIT")
    number = int(vessel.node("ORBIT").number("REF"))
    return _BODIES[number] if 0 <= number < len(_BODIES) else f"body number {number}"


def _from_level(latitude: float, longitude: float) -> Quaternion:
    """From up, north and east to the axes that turn with the body."""
    north = quaternion_from_rotation_vector((0.0, 0.0, math.radians(latitude)))
    east = quaternion_from_rotation_vector((0.0, -math.radians(longitude), 0.0))
    return quaternion_product(east, north)


def _elevation(vessel: Node) -> float | None:
    height = vessel.number("hgt", -1)
    return vessel.number("alt") - height if height > 0 else None


def _on_ground(vessel: Node, body: str, attitude: Quaternion, notes: Notes) -> Keys:
    longitude = math.remainder(vessel.number("lon"), 360)
    place = situation.place_keys(body, vessel.number("lat"), longitude)
    elevation = _elevation(vessel) or vessel.number("alt")
    is_launch_site = vessel.text("sit") == "PRELAUNCH"
    return situation.pad_keys(place, attitude, None if is_launch_site else elevation, notes)


def _elements(vessel: Node, body: str, ut: float) -> Elements:
    orbit = vessel.node("ORBIT")
    axis, eccentricity = orbit.number("SMA"), orbit.number("ECC")
    if eccentricity < 0 or abs(axis) < 1 or axis * (1 - eccentricity) <= 0:
        raise orbit.error("'SMA' and 'ECC' do not make an orbit", "SMA")
    tilt, node, argument = (math.radians(orbit.number(key)) for key in ("INC", "LAN", "LPE"))
    if (tilt := math.remainder(tilt, math.tau)) < 0:
        tilt, node, argument = -tilt, node + math.pi, argument + math.pi
    then = Elements(axis, eccentricity, tilt, node, argument, orbit.number("MNA"))
    return advanced(BODIES[body].mu, then, ut - orbit.number("EPH"))


def _aloft(vessel: Node, name: str, ut: float, notes: Notes) -> Keys:
    body, elements = BODIES[name], _elements(vessel, name, ut)
    if orbit := situation.orbit_keys(name, elements):
        return orbit
    position, velocity = state_on(body, elements)
    to_fixed = conjugate(body.rotation(ut))
    latitude, longitude = map(math.degrees, (body.latitude(position), body.longitude(position, ut)))
    over_ground = rotate(to_fixed, subtract(velocity, body.ground_velocity(position)))
    level = rotate(conjugate(_from_level(latitude, longitude)), over_ground)
    place = situation.place_keys(name, latitude, longitude)
    altitude = norm(position) - body.radius
    return situation.flight_keys(place, altitude, level, _elevation(vessel), notes)


def _navball(attitude: Quaternion) -> Keys:
    return {
        "heading": round(angles.heading_degrees(attitude), 3),
        "pitch": round(angles.pitch_degrees(attitude), 3),
        "roll": round(angles.roll_degrees(attitude), 3),
    }


def _nodes(vessel: Node, ut: float) -> Keys:
    nodes = []
    for node in vessel.node("FLIGHTPLAN").nodes("MANEUVER")[:MOST_NODES]:
        radial, normal, prograde = (round(speed, 3) for speed in node.vector("dV"))
        at = round(max(0.0, node.number("UT") - ut), 2)
        nodes.append({"at": at, "prograde": prograde, "normal": normal, "radial": radial})
    return {"nodes": nodes} if nodes else {}


def target_vessel(save: Save) -> Node | None:
    target = save.vessel.node("TARGET")
    wanted = (target.text("vesselID") or target.text("tgtId")).replace("-", "")
    others = save.flight.nodes("VESSEL") if wanted else ()
    return next((other for other in others if other.text("pid").replace("-", "") == wanted), None)


def _target(save: Save, notes: Notes) -> Keys:
    target, other = save.vessel.node("TARGET"), target_vessel(save)
    if (name := target.text("tgtId")) in BODIES:
        return {"target": name}
    if other is not None and (body := _body(other)) in BODIES:
        if other.text("sit") in GROUNDED:
            longitude = math.remainder(other.number("lon"), 360)
            return {"target": {"pad": situation.place_keys(body, other.number("lat"), longitude)}}
        if orbit := situation.orbit_keys(body, _elements(other, body, save.flight.number("UT"))):
            return {"target": orbit}
    if target.keys() and target.text("type") != "Null":
        notes.add("The target is left out")
    return {}
