"""The last of a descent under parachutes, with the engine where they are not enough."""

import math

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing import descent_law, powered_descent, sites
from autopilot.guidance.landing.descent_law import Ability, Situation
from autopilot.guidance.landing.landfall import Brief
from autopilot.guidance.landing.settling import check_upright, come_to_rest
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.landing.terrain_scan import TerrainScan, read_feet
from autopilot.guidance.queries import ask
from autopilot.guidance.staging import fire_stage, with_staging
from autopilot.prediction.clock import COAST_HURRY, HURRY_MARGIN
from autopilot.prediction.parachutes import GENTLE, OPENING_TIME, SLOWED, STOPPING_SHARE
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import CutParachutes

# The canopies are given until this many seconds from the ground to fill.
LAST_MOMENT = 3.0
# The engine does not wait for that once it would need this share of its thrust to stop it alone,
# if it has the fuel for so many times the speed. It brakes this much harder than it must.
URGENT_SHARE, URGENT_RESERVE, URGENT_MARGIN = 0.5, 2.0, 1.2
# Until they have, it keeps the fuel to hover for this many seconds.
KEPT_TIME = 7.0
# Fuel is short, so it sinks this much faster than a landing on the engine alone.
EXTRA_SINK = 0.8
# A drift as slow as this is not worth hovering for.
HARMLESS_DRIFT = 0.6
EASING_TIME = 2.5
ASTRAY = math.radians(80)
# The canopies are cut for a site that is further off than this, when there are this many seconds
# left beyond those of the way there.
NEAR_ENOUGH, SPARE_TIME = 4.0, 4.0
LONGEST_FLOAT = 3600.0
# Physics warp has ended by this height.
LEAST_HURRIED_HEIGHT = 20.0


def float_down(
    telemetry: Telemetry, brief: Brief, open_heights: set[float], settings: AttitudeSettings
) -> Run:
    """`open_heights` are those at which canopies fill."""
    opens_at = min(open_heights)
    deadline, feet, is_braking = telemetry.time + LONGEST_FLOAT, 0.0, False
    while brief.may_burn and telemetry.craft.powered_stage < telemetry.craft.stage:
        telemetry = yield from fire_stage(telemetry)
    has_engine = brief.may_burn and any(engine.throttles for engine in telemetry.craft.running)
    if has_engine:
        telemetry, feet = yield from read_feet(telemetry)
    site = brief.site if brief.insists else None
    may_cut = telemetry.craft.is_lander
    if has_legs := telemetry.craft.has("leg", telemetry.stage):
        telemetry = yield Setpoint(switches=(("gear", True),))
    gravity = telemetry.body.mu / telemetry.body.radius**2
    filled_at = steady_at = telemetry.time + OPENING_TIME
    while not telemetry.grounded:
        if telemetry.time > deadline:
            raise MissionError(f"still not down after {LONGEST_FLOAT / 60:g} minutes")
        height, sink = max(telemetry.radar_altitude - feet, 0.0), -telemetry.vertical_speed
        # Steering against so much air would only spend the charge.
        is_fast = vectors.norm(telemetry.surface_velocity) > SLOWED / 2
        setpoint = Setpoint(
            slew.unsteered, 0.0, waiting_for=f"the ground, {height:.0f} m below", hands_off=is_fast
        )
        if site is not None:
            here = telemetry.body.fixed_from_inertial(telemetry.position, telemetry.time)
            setpoint = setpoint._replace(miss=sites.miss(site, here))
        full = has_engine * telemetry.available_thrust / telemetry.mass
        # Fuel is wasted on speed that the canopies are about to take off.
        filled_at = telemetry.time + OPENING_TIME if height > opens_at else filled_at
        # Physics warp would add to the jolt of a canopy that fills.
        if any(0 < telemetry.radar_altitude - each < HURRY_MARGIN * sink for each in open_heights):
            steady_at = telemetry.time + HURRY_MARGIN + OPENING_TIME
        is_high = height > LEAST_HURRIED_HEIGHT + 2 * HURRY_MARGIN * sink
        if is_high and telemetry.time > steady_at and not is_braking:
            setpoint = setpoint._replace(hurry=COAST_HURRY)
        if not full:
            telemetry = yield setpoint
            continue
        seen, able = _situation(telemetry, height, gravity, full)
        is_due = telemetry.time > filled_at or height < LAST_MOMENT * sink
        is_slowed = telemetry.time > filled_at or is_braking
        if may_cut and site and is_slowed and _is_to_fly(telemetry, site, height, settings):
            telemetry, is_cut = yield from ask(telemetry, CutParachutes())
            if is_cut:
                able, _ = powered_descent.ability(telemetry, settings)
                note = "parachutes cut, to fly to the place"
                run = powered_descent.touch_down(
                    telemetry, TerrainScan(site, feet), able, True, note
                )
                return (yield from with_staging(run, telemetry))
            may_cut = False
        # A slanting fall has far more speed than its sink shows, and canopies may not fill in time.
        speed = vectors.norm(telemetry.surface_velocity)
        needed = (speed * sink / max(2 * height, 1.0) + gravity * sink / speed) if is_fast else 0.0
        is_urgent = URGENT_SHARE * full < needed and height < sink * (filled_at - telemetry.time)
        is_urgent = is_urgent and delta_v_left(telemetry) > URGENT_RESERVE * speed
        is_due = is_due and sink > GENTLE and descent_law.must_brake(seen, able)
        if (is_due or is_urgent) and not is_braking:
            is_braking, setpoint = True, setpoint._replace(note="braking with the engine")
        if is_braking:
            nose, wanted = descent_law.thrust(seen, able, full, telemetry.nose)
            if speed > SLOWED and URGENT_MARGIN * needed > wanted:
                nose = vectors.scale(telemetry.surface_velocity, -1 / speed)
                wanted = URGENT_MARGIN * needed
            helps = telemetry.in_control and vectors.angle_between(telemetry.nose, seen.up) < ASTRAY
            is_early = telemetry.time < filled_at and height > sink
            helps &= not (is_early and delta_v_left(telemetry) < KEPT_TIME * gravity)
            throttle = min(1.0, wanted / full) * helps
            setpoint = setpoint._replace(
                target=slew.fixed(nose),
                throttle=throttle,
                is_delicate=throttle > 0,
                hands_off=False,
            )
        telemetry = yield setpoint
    if has_legs:
        telemetry = yield from come_to_rest(telemetry)
        check_upright(telemetry)
    return (yield Setpoint(slew.unsteered, 0.0))


def _is_to_fly(now: Telemetry, site: Site, height: float, settings: AttitudeSettings) -> bool:
    """Under its canopies a lander can hardly move sideways, so it leaves them if it safely can."""
    here = now.body.fixed_from_inertial(now.position, now.time)
    way = math.hypot(*sites.miss(site, here))
    able, objection = powered_descent.ability(now, settings)
    seconds = 2 * math.sqrt(way / able.braking) + able.duration(0.0, way) + SPARE_TIME
    if way < NEAR_ENOUGH or objection or height > -now.vertical_speed * seconds:
        return False
    can_stop = now.vertical_speed**2 < able.stopping * height and now.in_control
    return can_stop and powered_descent.if_in_reach(now, site, able) is not None


def _situation(
    now: Telemetry, height: float, gravity: float, full: float
) -> tuple[Situation, Ability]:
    """For the law of a powered descent. An engine that cannot hover leaves the drift alone."""
    drift = vectors.reject(now.surface_velocity, now.up)
    excess = max(vectors.norm(drift) - HARMLESS_DRIFT, 0.0) * (full > gravity)
    drift = vectors.scale(vectors.unit(drift), excess)
    stopping = min(STOPPING_SHARE * max(full, gravity), descent_law.HARDEST_STOP * gravity)
    seen = Situation(now.up, drift, now.vertical_speed + EXTRA_SINK, gravity, height, height, None)
    return seen, Ability(stopping, stopping, EASING_TIME)
