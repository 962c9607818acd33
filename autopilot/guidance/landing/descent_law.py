"""The powered descent: one law from the start of braking to the touchdown.

Sideways, the vessel slows evenly and then ever more gently, so that it comes upright by degrees.
Downward, it sinks no faster than it can stop, than lets the sideways part finish first, or than
clears the ground ahead. Speeds are over the ground.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.profile import approach_speed
from autopilot.guidance.delta_v import Phase
from autopilot.vectors import Vector

# The share of the thrust planned on; the rest corrects errors.
BRAKING_SHARE, STOPPING_SHARE = 0.9, 0.7
# While there is speed to kill, the upward part takes more than this share only if it must.
SHARED_THRUST = 0.8
# A very strong engine is throttled, so that there is time to steer: braking from orbital speed
# takes at least this long, and the last stop is at most this many local g.
SHORTEST_BRAKING, HARDEST_STOP = 30.0, 4.0
TOUCHDOWN_SPEED = 0.8
# The last stretch, at the touchdown speed, allows for legs that the game leaves out of its box.
CUSHION = 1.0
# Time constants of the last slowing, and of holding the sink rate.
FLARE_TIME, SINK_TIME = 1.5, 0.7
# The sideways part is done at this speed, and this close to the site.
STILL, ON_SITE = 0.1, 2.0
# It climbs, if it must, to fly to a site or a stop that is further than this.
FAR = 15.0
# The sink rate falls about evenly as the sideways part finishes.
GLIDE_SHAPE = 1.6
# Ground ahead is cleared by this share of the way left from it, up to this height.
CLEARANCE_SLOPE, CLEARANCE = 0.1, 300.0
# Ground counts as at least this many seconds ahead. The sink rate that it allows is smoothed over
# this time, from no more than this many m/s above the present one.
LOOKAHEAD_TIME, GROUND_TIME, EASING_SPAN = 8.0, 2.0, 25.0
# Braking that has begun early is eased to this share of what would just stop on the site.
EARLY_BRAKING = 0.9
# It does not speed up toward a site beyond this.
CRUISE = 60.0
# Near the site, drift is taken out this many times in an easing time.
DRIFT_GAIN = 3.0
# The tilt allowed at the ground, and how much more for each metre above it.
LEAST_TILT, TILT_PER_METRE = math.radians(3), math.radians(2)
# From this high there is time to come upright from level.
LYING_HEIGHT = 300.0
# With the sine of the pitch under this, thrust does little to the sink rate.
RAISED = 0.25


class Ability(NamedTuple):
    braking: float
    """The sideways deceleration planned on."""
    stopping: float
    """The upward one, net of gravity."""
    easing: float
    """The time constant with which the braking dies away; it allows for turning."""
    flare: float = FLARE_TIME
    still: float = STILL

    def distance(self, speed: float) -> float:
        knee = self.braking * self.easing
        return speed * self.easing if speed < knee else (speed**2 + knee**2) / (2 * self.braking)

    def duration(self, speed: float, distance: float = 0.0) -> float:
        """Until the sideways part is done."""
        knee = self.braking * self.easing
        left = max(min(speed, knee) / self.still, min(distance, knee * self.easing) / ON_SITE, 1.0)
        return max(speed - knee, 0.0) / self.braking + self.easing * math.log(left)


class Situation(NamedTuple):
    up: Vector
    sideways: Vector
    climb: float
    gravity: float
    """Less the centrifugal part."""
    height: float
    """Of the feet above the ground below."""
    height_over_stop: float
    """Of the feet above the ground where the vessel will stop."""
    to_site: Vector | None
    """Level, and as long as the way there."""
    ground_ahead: Sequence[tuple[float, float]] = ()
    """The distance to each of some points, and the feet's height above it."""
    most_sink: float = math.inf


def ability(
    phases: Sequence[Phase], gravity: float, orbital_speed: float, delta_v: float, easing: float
) -> Ability:
    """For a landing that takes `delta_v`. It goes by the weakest stage that will be used."""
    braking, left, last = orbital_speed / SHORTEST_BRAKING, delta_v, 0.0
    for phase in phases:
        first = phase.thrust / phase.start_mass
        last = first * math.exp(min(left, phase.delta_v) / phase.exhaust_speed)
        left -= phase.delta_v
        # By the end of the stage, this much of the weight is no longer carried by the speed.
        weight = gravity * (1 - (max(left, 0.0) / max(delta_v, orbital_speed)) ** 2)
        spare = math.sqrt(max((BRAKING_SHARE * last) ** 2 - weight**2, (0.2 * gravity) ** 2))
        braking = min(braking, BRAKING_SHARE * first, spare)
        if left <= 0:
            break
    return Ability(braking, min(STOPPING_SHARE * (last - gravity), HARDEST_STOP * gravity), easing)


def fastest_sink(now: Situation, able: Ability, is_vital: bool = False) -> tuple[float, float]:
    """The sink rate allowed, and how it changes with height. What `is_vital` is only to be able to
    stop, and to clear the ground."""
    speed, way = vectors.norm(now.sideways), vectors.norm(now.to_site) if now.to_site else 0.0
    lowest = min(now.height, now.height_over_stop)
    sink, slope = approach_speed(max(lowest - CUSHION, 0.0), able.stopping, 1 / able.flare)
    limits = [(sink + TOUCHDOWN_SPEED, slope if sink else 0.0)]

    if not is_vital and (seconds := able.duration(speed, way)):
        # Stay high enough to be allowed the tilt that the sideways part still needs.
        demand = min(able.braking, max(speed, way / able.easing) / able.easing)
        gate = 1.5 * math.atan2(demand, abs(now.gravity)) / TILT_PER_METRE
        sink, slope = approach_speed(max(lowest - gate, 0.0), able.stopping, 1 / able.easing)
        limits.append((sink, slope if sink else 0.0))
        limits.append((GLIDE_SHAPE * max(now.height_over_stop - gate / 2, 0.0) / seconds, 0.0))
        to_go = max(way, able.distance(speed))
        if to_go > FAR and (shortfall := min(gate, to_go) / 3 - lowest) > 0:
            limits.append((-shortfall / able.easing, 0.0))
        # Nor get that low before the braking eases: a late pull-up takes the nose off the brake.
        hard_braking = max(speed / able.braking, able.easing)
        limits.append((GLIDE_SHAPE * max(now.height_over_stop - gate, 0.0) / hard_braking, 0.0))
    return min([*limits, (sink_over_the_ground(now, able), 0.0), (now.most_sink, 0.0)])


def sink_over_the_ground(now: Situation, able: Ability) -> float:
    """The fastest that clears what lies ahead."""
    speed, fastest = vectors.norm(now.sideways), math.inf
    reach = able.distance(speed)
    for distance, above in now.ground_ahead:
        if 0 < distance < reach:
            slowed = math.sqrt(max(speed**2 - 2 * able.braking * distance, 0.0))
            clearance = min(CLEARANCE_SLOPE * (reach - distance), CLEARANCE)
            seconds = max(2 * distance / (speed + slowed), LOOKAHEAD_TIME)
            # It climbs for the ground itself, but not for the margin above it.
            room = max(above - clearance, min(above - clearance / 4, 0.0))
            fastest = min(
                fastest, room / (seconds if room > 0 else max(seconds / 2, 4 * SINK_TIME))
            )
    return fastest


def eased_sink(before: float, now: Situation, able: Ability, dt: float) -> float:
    """`sink_over_the_ground`, smoothed so that the nose does not nod at each hill. A climb is not
    put off."""
    wanted = min(sink_over_the_ground(now, able), -now.climb + EASING_SPAN)
    if wanted < 0 or before == math.inf:
        return wanted
    return before + (wanted - before) * dt / (dt + GROUND_TIME)


def overshoot(now: Situation, able: Ability) -> float:
    """How far past the site braking would end, even with the thrust kept in reserve."""
    speed = vectors.norm(now.sideways)
    way = vectors.dot(now.to_site or vectors.ZERO, vectors.unit(now.sideways))
    return BRAKING_SHARE * speed**2 / (2 * able.braking) - way


def must_brake(now: Situation, able: Ability) -> bool:
    speed = vectors.norm(now.sideways)
    if now.to_site is not None and vectors.norm(now.to_site) <= able.distance(speed):
        return True
    sink, _ = fastest_sink(now, able)
    # Thrust takes a moment to come, and the fall goes on.
    return -now.climb + max(now.gravity, 0.0) * SINK_TIME >= sink


def acceleration(now: Situation, able: Ability, most: float) -> tuple[Vector, float]:
    """The thrust's sideways part and its upward part, with the upward one served first."""
    speed = vectors.norm(now.sideways)
    # While braking hard, a change of the upward part is a turn, which takes longer.
    response = SINK_TIME + able.easing * min(1.0, speed / (able.braking * able.easing)) / 2

    def to_hold(sink: float, slope: float) -> float:
        return now.gravity - slope * now.climb + (-sink - now.climb) / response

    upward = min(max(to_hold(*fastest_sink(now, able)), 0.0), most)
    # The limits that only give the sideways part time must not take all of its thrust.
    shared = now.gravity + SHARED_THRUST * (most - now.gravity)
    if upward > shared and speed > able.braking * able.easing:
        upward = min(upward, max(shared, to_hold(*fastest_sink(now, able, is_vital=True))))

    push = vectors.scale(now.sideways, -min(1 / able.easing, able.braking / max(speed, 1e-9)))
    if now.to_site is not None:
        distance, toward = vectors.norm(now.to_site), vectors.unit(now.to_site)
        wanted, rate = approach_speed(distance, able.braking, 1 / able.easing)
        closing = vectors.dot(now.sideways, toward)
        along = -rate * closing + 2 * (wanted - closing) / able.easing
        if wanted > closing > max(wanted / 2, able.braking * able.easing):
            along = min(along, -EARLY_BRAKING * able.braking * (closing / wanted) ** 2)
        along = min(along, max((CRUISE - closing) / able.easing, 0.0))
        # Drift is taken out by the time of arrival, and firmly once that is near.
        firmness = min(DRIFT_GAIN / able.easing, 6 * max(closing, wanted) / max(distance, 1e-9))
        push = vectors.add_scaled(
            vectors.scale(toward, along), vectors.reject(now.sideways, toward), -firmness
        )

    # A light push in a free fall would lay the vessel on its side just before the stop. So some of
    # the stop is made along with it, and the nose comes upright as the push dies away.
    size, stop = vectors.norm(push), min(now.climb, 0.0) ** 2 / (2 * max(now.height, CUSHION))
    upward = max(upward, min(math.sqrt(size * stop) * (1 - size / able.braking), most))

    tilt = LEAST_TILT + TILT_PER_METRE * max(now.height, 0.0)
    room = math.sqrt(most**2 - upward**2)
    if tilt < math.pi / 2:
        room = min(room, max(upward, now.gravity / 2) * math.tan(tilt))
    return vectors.scale(push, min(1.0, room / max(size, 1e-9))), upward


def thrust(now: Situation, able: Ability, full: float, nose: Vector) -> tuple[Vector, float]:
    """Where to point, and the acceleration to ask of the engine as it points now."""
    sideways, upward = acceleration(now, able, full)
    # In a free fall, stay about upright for the stop that is to come. Only hard braking, well above
    # the ground, may lay the vessel on its side.
    freedom = min(1.0, vectors.norm(sideways) / able.braking, max(now.height, 0.0) / LYING_HEIGHT)
    floor = max(now.gravity, 0.0) * (1 - freedom) / 2
    direction = vectors.unit(vectors.add_scaled(sideways, now.up, max(upward, floor)), now.up)
    wanted = vectors.dot(vectors.add_scaled(sideways, now.up, upward), nose)
    uprightness = vectors.dot(nose, now.up)
    if uprightness > 0.8 and upward > floor:  # the sink rate comes first, wherever the nose is
        wanted = upward / uprightness
    elif uprightness > RAISED and now.height < LYING_HEIGHT:
        # A nose that is still on its way over must not turn a sideways push into a climb.
        wanted = min(wanted, max(upward, now.gravity - now.climb / SINK_TIME) / uprightness)
    return direction, max(wanted, 0.0)
