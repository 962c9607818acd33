"""The vessels that are not flown: loaded, and put under physics, by their distance."""

import math

from autopilot import vectors
from autopilot.orbits.elements import conic
from autopilot.sim.physics import motion
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.vessel import Vessel

LOADS_AT = 2250.0
# The distances at which it unloads, at which its physics starts, and at which that stops.
_LANDED_OR_ORBITING = (2500, 200, 350)
_SUBORBITAL = (15_000, 200, 10_000)
_IN_AIR = (22_500, 2000, 25_000)


def move_bystanders(scene: FlightScene, since: float, on_rails: bool) -> None:
    for vessel in scene.bystanders:
        if vessel.destroyed is not None:
            continue
        if on_rails and vessel.packed_on is None:
            vessel.packed_on = vessel.path(since)
        if vessel.packed_on is None:
            motion.step(vessel, since, scene.ut - since)
            scene.staging.drop_failed_parts(vessel, scene.ut)
        else:
            _follow_path(vessel, scene.ut, stops_spin=on_rails and vessel.is_loaded)
        load_by_distance(scene, vessel, on_rails)


def load_by_distance(scene: FlightScene, vessel: Vessel, on_rails: bool = False) -> None:
    player, distance = scene.vessel, math.inf
    if vessel.body is player.body:
        distance = 0.0 if vessel is scene.active else math.dist(vessel.position, player.position)
    unloads, unpacks, packs = ranges = _ranges(vessel)
    if vessel.packed_on is None and distance > packs:
        vessel.packed_on = vessel.path(scene.ut)
        vessel.craft.propulsion.idle()
    elif distance <= unpacks and not on_rails:
        vessel.packed_on = None
    limit = unloads if vessel.is_loaded else LOADS_AT
    vessel.is_loaded = vessel.packed_on is None or distance <= limit
    if ranges is _IN_AIR and not vessel.is_loaded:
        vessel.destroyed = "it was left behind in the air"


def _ranges(vessel: Vessel) -> tuple[int, int, int]:
    body = vessel.body
    if vessel.landed:
        return _LANDED_OR_ORBITING
    if vessel.altitude < body.atmosphere_depth:
        return _IN_AIR
    lowest = conic(body.mu, vessel.position, vessel.velocity).periapsis - body.radius
    return _SUBORBITAL if lowest < body.atmosphere_depth else _LANDED_OR_ORBITING


def _follow_path(vessel: Vessel, ut: float, stops_spin: bool) -> None:
    """A spin that the scenario gave it waits for its physics."""
    path, body, rotation = vessel.packed_on, vessel.body, vessel.rotation
    assert path is not None
    if vessel.landed or vessel.altitude < body.turning_world_altitude:
        turn = vectors.quaternion_from_rotation_vector(vectors.scale(body.spin, ut - vessel.ut))
        rotation.attitude = vectors.quaternion_product(turn, rotation.attitude)
    if stops_spin:
        rotation.rates = vectors.ZERO
    vessel.controls.reset_sas()
    vessel.ut = ut
    vessel.move_to(*path.state_at(ut))
    is_low = not vessel.landed and vessel.altitude < vessel.ground.highest
    if is_low and vessel.surface_altitude < 0:
        vessel.destroyed = "it hit the ground"
