"""Landing on a body with no air. docs/moons.md describes the flight."""

import math
from collections.abc import Generator
from functools import lru_cache

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, terrain, time_warp
from autopilot.guidance.burns import apsides
from autopilot.guidance.burns.ignition import coast_facing
from autopilot.guidance.delta_v import all_phases, phases_left
from autopilot.guidance.landing import descent_law
from autopilot.guidance.landing.deorbit import deorbit
from autopilot.guidance.landing.descent_law import Ability, Situation
from autopilot.guidance.landing.terrain_scan import TerrainScan
from autopilot.guidance.staging import fire_stage
from autopilot.orbits.encounters import time_to_radius
from autopilot.state import Craft, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# The last stage must give this many times the weight at touchdown.
LEAST_THRUST_TO_WEIGHT = 1.15
# The braking dies away over this many turns through this angle, within these times.
EASING_TURNS, EASING_ANGLE, EASING_TIMES = 1.3, math.radians(30), (2.5, 8.0)
# A landing takes about this many times the speed that a fall would end with.
DELTA_V_FACTOR = 1.1
# Warp ends this long before braking, plus this share of the braking's own length.
WARP_MARGIN, EARLY_SHARE = 10.0, 0.1
# A site that we picked ourselves is given up if braking would end this far past it.
WORTH_GOING_BACK = 300.0
# A stage below the legs brakes down to this share of orbital speed, or to this height.
DROP_SHARE, DROP_HEIGHT = 0.25, 300.0
LOOKAHEAD_SAMPLES = 60
LONGEST_DESCENT = 1800.0
# At rest is slower than this, and turning slower than this, for this long. A tall vessel begins to
# fall over very slowly.
REST_SPEED, REST_RATE, REST_TIME, REST_TIMEOUT = 0.1, math.radians(0.3), 2.0, 60.0


def land(telemetry: Telemetry, place: Vector | None, settings: AttitudeSettings) -> Run:
    """`place` is a direction in planet-fixed axes, or None for wherever is handy."""
    body = telemetry.body
    if body.atmosphere.depth:
        raise MissionError(f"{body.name} has air; come down with reenter")
    if telemetry.grounded:
        raise MissionError("the vessel is already on the ground")
    telemetry = yield from apsides.stop_engines(telemetry)
    telemetry = yield Setpoint(switches=(("gear", True),))
    orbit, site = telemetry.orbit, None
    in_orbit = orbit.periapsis > body.radius + telemetry.altitude - telemetry.radar_altitude
    if place is not None and not in_orbit:
        raise MissionError("a chosen place can be reached only from orbit")
    able = _ability(telemetry, settings, refuse=in_orbit)
    if in_orbit:
        if orbit.apoapsis > body.sphere_of_influence:
            raise MissionError(f"the vessel is only passing {body.name}; circularize first")
        telemetry, site = yield from deorbit(telemetry, place, able, settings)

    watch = TerrainScan(site)
    telemetry = yield from _coast(telemetry, watch, able, settings)
    telemetry = yield from _descend(telemetry, watch, able, insist=place is not None)
    return (yield from _come_to_rest(telemetry))


def _ability(telemetry: Telemetry, settings: AttitudeSettings, refuse: bool) -> Ability:
    body, phases = telemetry.body, phases_left(telemetry)
    if not phases:
        raise MissionError("no stage has an engine with fuel")
    gravity = body.mu / body.radius**2
    fall = 2 * body.mu * (1 / body.radius - 1 / vectors.norm(telemetry.position))
    delta_v = DELTA_V_FACTOR * math.sqrt(
        vectors.norm(telemetry.surface_velocity) ** 2 + max(fall, 0.0)
    )
    turn = slew.turn_time(
        telemetry._replace(rates=vectors.ZERO), EASING_ANGLE, settings, roll=False
    )
    easing = max(EASING_TIMES[0], min(EASING_TURNS * turn, EASING_TIMES[1]))
    able = descent_law.ability(phases, gravity, math.sqrt(body.mu / body.radius), delta_v, easing)
    if (stage := _stage_on_legs(telemetry.craft)) is not None:
        last = [phase for phase in phases if phase.stage <= stage]
        speeds = math.sqrt(body.mu / body.radius), DROP_SHARE * delta_v
        upper = descent_law.ability(last, gravity, *speeds, easing)
        able = Ability(min(able.braking, upper.braking), upper.stopping, easing)
    ratio = 1 + able.stopping / descent_law.STOPPING_SHARE / gravity
    if ratio < LEAST_THRUST_TO_WEIGHT and refuse:
        raise MissionError(
            f"the thrust at touchdown would be {ratio:.2f} times the weight, and a landing needs "
            f"{LEAST_THRUST_TO_WEIGHT}"
        )
    # Already falling, it must try with what it has.
    return able._replace(stopping=max(able.stopping, 0.05 * gravity))


@lru_cache(maxsize=2)
def _stage_on_legs(craft: Craft) -> int | None:
    """The stage that frees the legs, if another stack hangs under the lander's engine."""
    legs = [part.drop_stage for part in craft.parts if part.role == "leg"]
    under = [
        part.drop_stage
        for part in craft.parts
        if part.parent is not None
        and (above := craft.parts[part.parent]).engine
        and part.drop_stage > above.drop_stage == max(legs, default=None)
    ]
    if not under or all(phase.stage > min(under) for phase in all_phases(craft, craft.stage)):
        return None
    return min(under)


def _coast(
    telemetry: Telemetry, watch: TerrainScan, able: Ability, settings: AttitudeSettings
) -> Run:
    """Until braking must begin. Warps if that is far enough off."""
    telemetry = yield from watch.first_look(telemetry, able)
    telemetry, then = yield from _foresee_braking(telemetry, watch, able)
    turn = slew.turn_time(telemetry, math.pi, settings, roll=False)
    # The ground ahead can call for braking sooner, by some of the time that it takes.
    early = EARLY_SHARE * able.duration(vectors.norm(watch.situation(then).sideways))
    end = then.time - WARP_MARGIN - early
    if end > telemetry.time + 2 * turn + time_warp.SHORTEST_WARP:
        direction = _first_direction(watch.situation(then), able)
        telemetry = yield Setpoint(slew.fixed(direction))
        telemetry = yield from coast_facing(telemetry, direction, end, settings)
        telemetry = yield from watch.first_look(telemetry, able)
    deadline = max(then.time, telemetry.time) + LONGEST_DESCENT
    throttle = 0.0
    while not descent_law.must_brake(now := watch.situation(telemetry), able):
        if telemetry.time > deadline:
            raise MissionError("the path never came down to the ground; give land a place")
        direction = _first_direction(now, able)
        throttle = throttle or slew.gimbal_throttle(telemetry)
        throttle *= not slew.is_lined_up(telemetry, direction)
        telemetry = yield Setpoint(
            slew.fixed(direction),
            throttle,
            waiting_for="the start of braking",
            request=watch.request(telemetry, able),
        )
    return telemetry


def _first_direction(now: Situation, able: Ability) -> Vector:
    """As it will point when the engine lights: upright, unless there is speed to kill."""
    backward = min(vectors.norm(now.sideways) / able.easing, able.braking)
    upward = max(now.gravity, 0.0) + 0.1 * able.braking
    lean = vectors.scale(vectors.unit(now.sideways), -backward)
    return vectors.unit(vectors.add_scaled(lean, now.up, upward))


def _foresee_braking(
    telemetry: Telemetry, watch: TerrainScan, able: Ability
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Telemetry]]:
    """Returns the latest telemetry, and the last state of a coast that surely needs no braking."""
    start = telemetry
    span = min(
        time_to_radius(start.coast, start.body.radius, rising=False), start.orbit.time_to_periapsis
    )
    states = [start.coasted(span * index / LOOKAHEAD_SAMPLES) for index in range(LOOKAHEAD_SAMPLES)]
    places = [start.body.fixed_from_inertial(state.up, state.time) for state in states]
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)
    safe = start
    for index, state in enumerate(states):
        # Unless the path was planned over the terrain, suppose the highest ground still to come.
        ground = watch.site.radius if watch.site else max(radii[index:])
        if descent_law.must_brake(watch.situation(state, level_ground=ground), able):
            break
        safe = state
    return telemetry, safe


def _descend(telemetry: Telemetry, watch: TerrainScan, able: Ability, insist: bool) -> Run:
    deadline, note = telemetry.time + LONGEST_DESCENT, "braking"
    while not telemetry.grounded:
        if telemetry.time > deadline:
            raise MissionError(f"still not down after {LONGEST_DESCENT / 60:g} minutes")
        now, full = watch.situation(telemetry), telemetry.available_thrust / telemetry.mass
        if now.to_site and not insist and descent_law.overshoot(now, able) > WORTH_GOING_BACK:
            watch.site = None
        direction, wanted = _thrust(now, able, full or able.braking + now.gravity, telemetry.nose)
        speed, body = vectors.norm(telemetry.surface_velocity), telemetry.body
        throttle = min(1.0, wanted / full) if full else 1.0
        is_near = speed < DROP_SHARE * math.sqrt(body.mu / body.radius) or now.height < DROP_HEIGHT
        if is_near and telemetry.craft_is_current and _stage_on_legs(telemetry.craft) is not None:
            holding = Setpoint(slew.fixed(direction), throttle)
            telemetry = yield holding._replace(note="dropping the stage that hangs below the legs")
            telemetry = yield from fire_stage(telemetry, holding)
            continue
        telemetry = yield Setpoint(
            slew.fixed(direction),
            throttle,
            waiting_for=f"the ground, {now.height:.0f} m below at {speed:.1f} m/s",
            note=note,
            request=watch.request(telemetry, able),
        )
        note = ""
    return telemetry


def _thrust(now: Situation, able: Ability, full: float, nose: Vector) -> tuple[Vector, float]:
    """Where to point, and the acceleration to ask of the engine as it points now."""
    sideways, upward = descent_law.acceleration(now, able, full)
    # In a free fall, stay about upright for the stop that is to come.
    floor = max(now.gravity, 0.0) * (1 - min(1.0, vectors.norm(sideways) / able.braking)) / 2
    direction = vectors.unit(vectors.add_scaled(sideways, now.up, max(upward, floor)), now.up)
    wanted = vectors.dot(vectors.add_scaled(sideways, now.up, upward), nose)
    uprightness = vectors.dot(nose, now.up)
    if uprightness > 0.8 and upward > floor:  # the sink rate comes first, wherever the nose is
        wanted = upward / uprightness
    return direction, max(wanted, 0.0)


def _come_to_rest(telemetry: Telemetry) -> Run:
    """With the engine off, and the stick only damping, so that the vessel settles on its legs."""
    deadline, moved_at = telemetry.time + REST_TIMEOUT, telemetry.time
    telemetry = yield Setpoint(slew.unsteered, 0.0, note="touchdown")
    while telemetry.time < moved_at + REST_TIME:
        speed = vectors.norm(telemetry.surface_velocity)
        if speed > REST_SPEED or math.hypot(*telemetry.rates[:2]) > REST_RATE:
            moved_at = telemetry.time
        if telemetry.time > deadline:
            cause = f"it still moves at {speed:.1f} m/s, {REST_TIMEOUT:g} s after touchdown"
            raise MissionError(f"{cause}: it is sliding or rocking")
        telemetry = yield Setpoint(waiting_for="the vessel to come to rest")
    return telemetry
