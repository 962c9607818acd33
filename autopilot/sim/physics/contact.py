"""A vessel that meets the ground or the sea: it breaks, stops, slides or falls over."""

import math

from autopilot import vectors
from autopilot.sim.physics.impulses import Impact
from autopilot.sim.physics.vessel import Touchdown, Vessel

_NEAR = 0.05
"""A point this close to the ground may strike within a tick, and the vessel counts as landed."""
_TOUCHING = 0.003
_HOP = 5.0
"""Coming down from no higher than this belongs to the touchdown before."""
_TIPPED = math.radians(60)


def meet_ground(vessel: Vessel, dt: float) -> None:
    """After a tick of free motion."""
    ground, hull, altitude = vessel.ground, vessel.craft.hull, vessel.altitude
    clear = 2.0 * hull.reach + _HOP  # twice, for a slope that rises beside the vessel
    elevation = ground.highest
    if altitude < elevation + clear:
        elevation = ground.elevation(vessel.position, vessel.ut)
    is_sea = ground.has_sea and elevation < 0.0
    height = altitude if is_sea else altitude - elevation
    if height >= clear:
        vessel.landed, vessel.is_settling, vessel.has_flown = False, False, True
        return

    if vessel.body.relief is None:
        crash(vessel, vectors.norm(vessel.surface_velocity), "depths")
        return
    up = vectors.unit(vessel.position)
    normal = up if is_sea else ground.normal(vessel.position, vessel.ut)
    to_vessel = vectors.conjugate(vessel.rotation.attitude)
    own_normal, centre = vectors.rotate(to_vessel, normal), vessel.craft.balance.centre
    height *= vectors.dot(normal, up)
    gap = height - hull.depth(centre, own_normal, vessel.legs.extension)
    if gap > _NEAR:
        vessel.landed = vessel.is_settling = False
        vessel.has_flown |= gap > _HOP
        return
    points = hull.lowest_points(centre, own_normal, vessel.legs.extension, _NEAR)
    depth = max(point.depth for point in points)
    if height >= depth:
        return

    rates = vectors.subtract(vessel.rotation.rates, vectors.rotate(to_vessel, vessel.body.spin))
    velocity = vectors.rotate(to_vessel, vessel.surface_velocity)
    impact = Impact(vessel.mass, vessel.rotation.inertia, velocity, rates, own_normal)
    if is_sea and vectors.dot(velocity, own_normal) > 0:  # it is leaving the water
        return
    _note_contact(vessel, is_sea)
    position = vectors.add_scaled(vessel.position, normal, depth - height)
    for point in points:
        # The whole speed counts, not only the vertical part.
        if (speed := vectors.norm(impact.velocity_of(point.offset))) > point.crash_speed:
            if point.part and point.part.keys.ablator and not point.part.children:
                vessel.failing[point.part] = f"broke at {speed:.1f} m/s"  # the capsule falls on
                return
            vessel.place_on_ground(position)
            crash(vessel, speed, "sea" if is_sea else "ground")
            return
    if is_sea or impact.is_stopped_by([p.offset for p in points if depth - p.depth < _TOUCHING]):
        vessel.place_on_ground(position)
        vessel.splashed = is_sea
        return
    impact.resolve([p.offset for p in points], [(depth - p.depth) / dt for p in points])
    over_ground = vectors.rotate(vessel.rotation.attitude, impact.velocity)
    vessel.move_to(position, vectors.add(over_ground, vessel.body.ground_velocity(position)))
    vessel.rotation.rates = vectors.add(impact.rates, vectors.rotate(to_vessel, vessel.body.spin))
    vessel.landed = vessel.is_settling = True


def strike_on_rails(vessel: Vessel) -> None:
    _note_contact(vessel, is_sea=False)
    crash(vessel, vectors.norm(vessel.surface_velocity), "ground")
    vessel.place_on_ground(vessel.position)


def crash(vessel: Vessel, speed: float, into: str) -> None:
    vessel.destroyed = f"it hit the {into} at {speed:.1f} m/s"
    vessel.craft.propulsion.idle()
    vessel.events.append((vessel.ut, f"crash: {vessel.destroyed}"))


def _note_contact(vessel: Vessel, is_sea: bool) -> None:
    body, position, ut = vessel.body, vessel.position, vessel.ut
    up, velocity = vectors.unit(position), vessel.surface_velocity
    tilt = vectors.angle_between(vessel.nose, up)
    if vessel.has_flown:
        vessel.has_flown = False
        speeds = vectors.dot(velocity, up), vectors.norm(vectors.reject(velocity, up))
        vessel.touchdowns.append(Touchdown(ut, *speeds, tilt, *vessel.place_degrees))
        vessel.events.append((ut, f"{'splashdown' if is_sea else 'touchdown'}: {body.name}"))
        vessel.craft.parachutes.cut()
    if tilt > _TIPPED and not is_sea and not vessel.tipped:
        vessel.tipped = True
        vessel.events.append((ut, "tipped over"))
