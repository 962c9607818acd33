"""The coast, the braking and the touchdown of a landing. docs/landing.md describes the flight."""

import math
from collections.abc import Generator
from functools import lru_cache

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, terrain, time_warp
from autopilot.guidance.burns.ignition import coast_facing
from autopilot.guidance.delta_v import (
    all_phases,
    delta_v_left,
    efficiency,
    phases_here,
    phases_left,
)
from autopilot.guidance.landing import descent_law, sites
from autopilot.guidance.landing.descent_law import Ability, Situation
from autopilot.guidance.landing.settling import come_to_rest
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.landing.terrain_scan import TerrainScan
from autopilot.guidance.staging import fire_stage
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction.situation import is_low_and_slow
from autopilot.state import Craft, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# The last stage must give this many times the weight at touchdown.
LEAST_THRUST_TO_WEIGHT = 1.15
HARD_LANDING = 6.0
# The braking dies away over this many turns through this angle, within these times.
EASING_TURNS, EASING_ANGLE, EASING_TIMES = 1.3, math.radians(30), (2.5, 8.0)
# Or over up to this many, if the nose has to swing to and fro.
SIDESTEP_TURNS = 2.5
# A landing takes about this many times the speed that a fall would end with.
DELTA_V_FACTOR = 1.1
# Warp ends this long before braking, plus this share of the braking's own length.
WARP_MARGIN, EARLY_SHARE = 10.0, 0.1
# A site that we picked ourselves is given up if braking would end this far past it.
WORTH_GOING_BACK = 300.0
# A stage below the legs brakes down to this share of orbital speed, or to this height.
DROP_SHARE, DROP_HEIGHT = 0.25, 300.0
# With no site, it looks for level ground once it drifts this slowly, if it can hover for so long.
# It goes there at this share of the gravity, so as to stay about upright.
DIVERT_SPEED, DIVERT_TIME, DIVERT_SHARE = 5.0, 60.0, 0.7
DIVERT_HEIGHT = 50.0
# From this many easing times before the sideways part is done, the ticks of physics warp are too
# long for the nose to follow the law.
DELICATE_EASINGS = 3.0
# A coast that comes this near the ground is flown with eyes open, and not warped through.
LEAST_CLEARANCE, GROUND_SAMPLES = 250.0, 200
LOOKAHEAD_SAMPLES = 60
SKIMMING_TIME = 30.0
LONGEST_DESCENT = 1800.0


def descend(
    telemetry: Telemetry, site: Site | None, able: Ability, settings: AttitudeSettings, insist: bool
) -> Run:
    """From a path that falls. Unless it must `insist`, the site may be given up for a later one."""
    watch = TerrainScan(site)
    telemetry = yield from _coast(telemetry, watch, able, settings)
    return (yield from touch_down(telemetry, watch, able, insist, "braking"))


def touch_down(
    telemetry: Telemetry, watch: TerrainScan, able: Ability, insist: bool, note: str = ""
) -> Run:
    telemetry = yield from _descend(telemetry, watch, able, insist, note)
    return (yield from come_to_rest(telemetry))


def if_in_reach(now: Telemetry, site: Site | None, able: Ability) -> Site | None:
    """The site, if a vessel that is slow has the fuel to fly there on its engine and land."""
    if site is None:
        return None
    way = math.hypot(*sites.miss(site, now.body.fixed_from_inertial(now.position, now.time)))
    gravity, speed = now.body.mu / site.radius**2, vectors.norm(now.surface_velocity)
    dash = min(math.sqrt(way * able.braking), descent_law.CRUISE)
    seconds = 2 * way / max(dash, 1.0) + able.duration(dash, way)
    fall = math.sqrt(speed**2 + 2 * gravity * max(vectors.norm(now.position) - site.radius, 0.0))
    needed = DELTA_V_FACTOR * (max(fall, speed + gravity * seconds) + dash)
    return (
        site if way < descent_law.ON_SITE or needed < efficiency(now) * delta_v_left(now) else None
    )


def weak_thrust(ratio: float) -> str:
    cause = f"the thrust at touchdown would be {ratio:.2f} times the weight"
    return f"{cause}, and a landing needs {LEAST_THRUST_TO_WEIGHT}"


def ability(
    telemetry: Telemetry, settings: AttitudeSettings, sidestep: float = 0.0
) -> tuple[Ability, str]:
    """Also gives an objection, if the thrust is too weak. A vessel that is falling must try.
    `sidestep` is the way that it will have to fly from a hover."""
    body, phases = telemetry.body, phases_here(telemetry)
    if not phases:
        raise MissionError("no stage has an engine with fuel")
    gravity = body.mu / body.radius**2
    fall = 2 * body.mu * (1 / body.radius - 1 / vectors.norm(telemetry.position))
    delta_v = DELTA_V_FACTOR * math.sqrt(
        vectors.norm(telemetry.surface_velocity) ** 2 + max(fall, 0.0)
    )
    turn = slew.turn_time(_in_a_hover(telemetry, gravity), EASING_ANGLE, settings, roll=False)
    # A sidestep tilts it by the way over the easing time squared, one way and then the other.
    swing = math.sqrt(
        descent_law.DRIFT_GAIN * turn * math.sqrt(2 * sidestep / gravity / EASING_ANGLE)
    )
    easing = max(EASING_TURNS * turn, min(swing, SIDESTEP_TURNS * turn))
    easing = max(EASING_TIMES[0], min(easing, EASING_TIMES[1]))
    able = descent_law.ability(phases, gravity, math.sqrt(body.mu / body.radius), delta_v, easing)
    if (stage := _stage_on_legs(telemetry.craft)) is not None:
        last = [phase for phase in phases if phase.stage <= stage]
        speeds = math.sqrt(body.mu / body.radius), DROP_SHARE * delta_v
        upper = descent_law.ability(last, gravity, *speeds, easing)
        able = Ability(min(able.braking, upper.braking), upper.stopping, easing)
    ratio = 1 + able.stopping / descent_law.STOPPING_SHARE / gravity
    objection = weak_thrust(ratio) if ratio < LEAST_THRUST_TO_WEIGHT else ""
    if body.atmosphere.depth and is_low_and_slow(telemetry):
        able = able._replace(braking=min(able.braking, DIVERT_SHARE * gravity))
    return able._replace(stopping=max(able.stopping, 0.05 * gravity)), objection


def _in_a_hover(now: Telemetry, gravity: float) -> Telemetry:
    """With the torque that is left once the throttle has come down and the air is still."""
    share = min(now.mass * gravity / now.thrust, 1.0) if now.thrust else 1.0
    pitch, yaw, roll = (
        min(wheels, whole) + share * max(whole - surfaces - wheels, 0.0)
        for whole, wheels, surfaces in zip(
            now.torque, now.wheel_torque, now.surface_torque, strict=True
        )
    )
    return now._replace(rates=vectors.ZERO, torque=(pitch, yaw, roll))


def stage_to_drop(now: Telemetry, height: float) -> int | None:
    """The stage that frees the legs, once it is time to fire it."""
    speed, body = vectors.norm(now.surface_velocity), now.body
    is_near = speed < DROP_SHARE * math.sqrt(body.mu / body.radius) or height < DROP_HEIGHT
    return _stage_on_legs(now.craft) if is_near and now.craft_is_current else None


def must_brake(telemetry: Telemetry, now: Situation, able: Ability) -> bool:
    """With no site, a path that only skims the ground is left at its lowest point."""
    orbit = telemetry.orbit
    is_skimming = orbit.periapsis > telemetry.body.radius and now.to_site is None
    is_lowest = min(orbit.time_to_periapsis, orbit.period - orbit.time_to_periapsis) < SKIMMING_TIME
    return descent_law.must_brake(now, able) or (is_skimming and is_lowest)


@lru_cache(maxsize=2)
def _stage_on_legs(craft: Craft) -> int | None:
    """The stage that frees the legs, if another stack hangs under the lander's engine."""
    aboard = [craft.parts[index] for index in craft.attached(craft.stage)]
    legs = [part.drop_stage for part in aboard if part.role == "leg"]
    under = [
        part.drop_stage
        for part in aboard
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
    while not must_brake(telemetry, now := watch.situation(telemetry), able):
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
            hurry=time_warp.coast_hurry(telemetry, then.time - telemetry.time),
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
    states = [start.coasted(span * index / GROUND_SAMPLES) for index in range(GROUND_SAMPLES)]
    places = [start.body.fixed_from_inertial(state.up, state.time) for state in states]
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)
    safe = start
    for index, state in enumerate(states):
        # Unless the path was planned over the terrain, suppose the highest ground still to come.
        ground = watch.site.radius if watch.site else max(radii[index:])
        clearance = vectors.norm(state.position) - max(radii[max(index - 1, 0) : index + 2])
        if clearance < LEAST_CLEARANCE or descent_law.must_brake(
            watch.situation(state, level_ground=ground), able
        ):
            break
        safe = state
    return telemetry, safe


def _descend(
    telemetry: Telemetry, watch: TerrainScan, able: Ability, insist: bool, note: str
) -> Run:
    deadline, has_looked = telemetry.time + LONGEST_DESCENT, False
    steadied, sink, last = slew.Steadying(telemetry), math.inf, telemetry.time
    while not telemetry.grounded:
        if telemetry.time > deadline:
            raise MissionError(f"still not down after {LONGEST_DESCENT / 60:g} minutes")
        now, full = watch.situation(telemetry), telemetry.available_thrust / telemetry.mass
        if now.to_site and not insist and descent_law.overshoot(now, able) > WORTH_GOING_BACK:
            watch.site = None
        if not (watch.site or has_looked) and _can_divert(telemetry, now):
            watch.wants_site = has_looked = True
        if has_looked and watch.site:
            able = able._replace(braking=min(able.braking, DIVERT_SHARE * now.gravity))
        sink, last = descent_law.eased_sink(sink, now, able, telemetry.time - last), telemetry.time
        now = now._replace(ground_ahead=(), most_sink=sink)
        direction, wanted = descent_law.thrust(
            now, able, full or able.braking + now.gravity, telemetry.nose
        )
        direction = steadied(telemetry, direction, descent_law.DRIFT_GAIN / able.easing)
        speed = vectors.norm(telemetry.surface_velocity)
        throttle = min(1.0, wanted / full) if full else 1.0
        if stage_to_drop(telemetry, now.height) is not None:
            holding = Setpoint(slew.fixed(direction), throttle)
            telemetry = yield holding._replace(note="dropping the stage that hangs below the legs")
            telemetry = yield from fire_stage(telemetry, holding)
            continue
        to_ease = seconds_to_ease(now, able)
        telemetry = yield Setpoint(
            slew.fixed(direction),
            throttle,
            waiting_for=f"the ground, {now.height:.0f} m below at {speed:.1f} m/s",
            note=note,
            request=watch.request(telemetry, able),
            is_delicate=to_ease < 0,
            hurry=time_warp.burn_hurry(telemetry, phases_left(telemetry), to_ease),
            miss=_miss(telemetry, now, able) if insist else None,
        )
        note = ""
    return telemetry


def seconds_to_ease(now: Situation, able: Ability) -> float:
    """Until the steady braking is over, and the steering needs short ticks."""
    return vectors.norm(now.sideways) / able.braking - DELICATE_EASINGS * able.easing


def _can_divert(telemetry: Telemetry, now: Situation) -> bool:
    if vectors.norm(now.sideways) > DIVERT_SPEED or now.height < DIVERT_HEIGHT:
        return False
    fall = math.sqrt(now.climb**2 + 2 * now.gravity * now.height)
    dash = 2 * math.sqrt(DIVERT_SHARE * now.gravity * sites.RINGS[-1])
    return delta_v_left(telemetry) > DELTA_V_FACTOR * fall + dash + DIVERT_TIME * now.gravity


def _miss(telemetry: Telemetry, now: Situation, able: Ability) -> tuple[float, float] | None:
    if now.to_site is None:
        return None
    stop = vectors.scale(vectors.unit(now.sideways), able.distance(vectors.norm(now.sideways)))
    north, west, _ = vectors.apply(telemetry.navball_axes, vectors.subtract(stop, now.to_site))
    return north, -west
