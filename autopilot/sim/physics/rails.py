"""One tick of the vessel on rails."""

import math
from collections.abc import Callable

from autopilot.sim.celestial import spheres
from autopilot.sim.celestial.bodies import Body
from autopilot.sim.celestial.conic import Path
from autopilot.sim.physics import contact, motion
from autopilot.sim.physics.sunlight import solar_charge_rate
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import ZERO, norm, quaternion_from_rotation_vector, quaternion_product, scale

_PROBE_SPACING = 0.1  # seconds between looks at the ground
_MOST_PROBES = 5000  # bounds the work of a leap in time


def coast(
    vessel: Vessel, ut: float, duration: float, floor: Callable[[Body], float], is_one_tick: bool
) -> float:
    """For `duration`, or until the vessel is down to its body's `floor`. Gives the time taken.

    The game looks only at where a tick ends, so a long one can jump a sphere or a whole planet.
    """
    craft = vessel.craft
    craft.propulsion.idle()
    craft.aerodynamics.rest()
    if vessel.landed:
        vessel.ut = ut + duration
        motion.stand(vessel, duration)
    else:
        body, end = vessel.body, vessel.path(ut).state_at(ut + duration)
        is_clear = norm(end[0]) - body.radius > max(floor(body), vessel.ground.highest)
        if is_one_tick and is_clear and spheres.ruling_body(body, end[0], ut + duration) is body:
            vessel.ut = ut + duration
            vessel.move_to(*end)
        else:
            duration = _follow_conics(vessel, ut, duration, floor)
        attitude, body = vessel.rotation.attitude, vessel.body
        if vessel.altitude < body.turning_world_altitude:
            turn = quaternion_from_rotation_vector(scale(body.spin, duration))
            attitude = quaternion_product(turn, attitude)
        vessel.set_attitude(attitude)  # the game keeps no rotation on rails
        vessel.push, vessel.felt_acceleration = ZERO, 0.0
    craft.heat.cool(duration)
    craft.power.step(ZERO, solar_charge_rate(vessel, vessel.ut, duration), duration)
    return duration


def _follow_conics(
    vessel: Vessel, ut: float, duration: float, floor: Callable[[Body], float]
) -> float:
    path = vessel.path(ut)
    while True:
        left = duration - (path.epoch - ut)
        span = path.time_above(floor(path.body), left)
        following = spheres.next_patch(path, span)
        struck = _time_to_strike(vessel, path, following.epoch - path.epoch if following else span)
        if following is None or struck is not None:
            break
        vessel.enter(path := following)
    span = span if struck is None else struck
    vessel.ut = path.epoch + span
    vessel.move_to(*path.state_at(vessel.ut))
    if struck is not None:
        contact.strike_on_rails(vessel)
    return duration if span == left else vessel.ut - ut


def _time_to_strike(vessel: Vessel, path: Path, longest: float) -> float | None:
    """Mountains reach above the lowest altitude for warp."""
    ground, radius = vessel.ground, path.body.radius
    is_low = norm(path.position) - radius < ground.highest
    clear = 0.0 if is_low else path.time_above(ground.highest, longest)
    probes = min(_MOST_PROBES, math.ceil((longest - clear) / _PROBE_SPACING))
    for probe in range(1, probes + 1):
        elapsed = clear + (longest - clear) * probe / probes
        position = path.state_at(path.epoch + elapsed)[0]
        if norm(position) - radius < ground.elevation(position, path.epoch + elapsed):
            return elapsed
    return None
