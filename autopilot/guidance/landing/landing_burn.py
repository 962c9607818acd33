"""The burn that ends a fall through the air. docs/landing.md gives the law.

The throttle is what stops the vessel at the gate, by the predictor. The path is turned at a few
times the rate that would just bring that stop over the site.
"""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance import slew
from autopilot.guidance.landing import powered_descent, sites
from autopilot.guidance.landing.ground_watch import GroundWatch
from autopilot.guidance.landing.landfall import Brief
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.landing.terrain_scan import TerrainScan, read_feet
from autopilot.prediction import touchdown
from autopilot.prediction.capsule import Capsule
from autopilot.prediction.flow import State, braking_direction, state_of
from autopilot.prediction.situation import SLOW
from autopilot.state import Body, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

TURNING_GAIN = 4.0
# It steers by up to this angle. Lift works against the thrust, and where the two come within this
# share of the thrust, a tilt would do little, and less is asked for.
STEEPEST_STEERING, DEAD_SHARE = math.radians(25), 0.25
# The stop is foreseen this often. The second try is at this share of the thrust.
INTERVAL, TRIAL_SHARE = 0.15, 0.97
LEAST_THRUST_SHARE = 0.1
# The law of the last metres takes over this many flare times before the stop.
HANDOVER = 1.5
LONGEST_BURN = 600.0
# The ground is read this often, under so many points of the straight line to the stop.
LOOK_INTERVAL, LOOKS = 1.0, 8
# Steering fades out as the thrust that the stop needs comes within this share of all there is.
THRUST_MARGIN = 0.05
# Fuel goes fast in a hover, so it touches down with up to this much drift.
HARMLESS_DRIFT = 0.35
# The gate is raised by this share of a miss that is still there, for room to fly to the site in.
ROOM_SHARE, MOST_ROOM = 0.4, 60.0


class Braking(NamedTuple):
    thrust: float
    end: State


def braking(body: Body, state: State, capsule: Capsule, gate: float, guess: float) -> Braking:
    """The thrust that stops it at the radius `gate`, improved from a guess."""
    first, second = (
        touchdown.stop(body, state, capsule, share * guess).end for share in (1.0, TRIAL_SHARE)
    )
    fallen, further = state.radius - first.radius, first.radius - second.radius
    if min(fallen, further) <= 0:
        return Braking(guess, first)
    # The fall goes about inversely with the thrust that is left over the weight.
    steps = fallen * (1 - fallen / max(state.radius - gate, 0.1)) / further
    thrust = guess * min(max(1 - steps * (1 - TRIAL_SHARE), 0.7), 1.5)
    thrust = min(max(thrust, LEAST_THRUST_SHARE * capsule.mass), capsule.thrust)
    return Braking(thrust, first.toward(second, (first.radius - gate) / further))


def direction(
    body: Body, state: State, capsule: Capsule, plan: Braking, site: Site | None
) -> Vector:
    """Of the thrust, in planet-fixed axes."""
    air, altitude, speed = body.atmosphere, state.radius - body.radius, state.speed
    mach, flux = speed / air.sound_speed(altitude), air.density(altitude) * speed
    pressure, up = flux * speed / 2, vectors.unit(state.position)
    drag, lift = capsule.airframe.drag_area(mach, flux), capsule.airframe.lift.at(mach)
    usual = braking_direction(up, state.velocity, pressure * max(drag, abs(lift)) / plan.thrust)
    if site is None:
        return usual
    to_stop, to_site = (
        vectors.unit(vectors.subtract(each, state.position))
        for each in (plan.end.position, vectors.scale(site.direction, plan.end.radius))
    )
    turn = vectors.reject(vectors.subtract(to_site, to_stop), usual)
    force = capsule.mass * TURNING_GAIN * speed / max(plan.end.time - state.time, 1.0)
    effect = plan.thrust - pressure * lift
    angle = vectors.norm(turn) * force * effect / (effect**2 + (DEAD_SHARE * plan.thrust) ** 2)
    moment = pressure * abs(capsule.airframe.toppling.at(mach)) if capsule.airframe.toppling else 0
    most = min(STEEPEST_STEERING, capsule.torque / max(2 * moment, 1e-9))
    most *= min(max((1 - plan.thrust / capsule.thrust) / THRUST_MARGIN, 0.0), 1.0)
    return vectors.unit(
        vectors.add_scaled(usual, vectors.unit(turn), math.tan(min(max(angle, -most), most)))
    )


def land(
    telemetry: Telemetry,
    capsule: Capsule,
    ground: GroundWatch,
    brief: Brief,
    settings: AttitudeSettings,
) -> Run:
    """From ignition to rest."""
    body, site = telemetry.body, brief.site if brief.insists else None
    lever = touchdown.planned_thrust(body, capsule) / max(capsule.thrust, 1e-9)
    telemetry = yield Setpoint(throttle=lever, switches=(("gear", True),), note="landing burn")
    ground.listen(telemetry)
    ground = GroundWatch(site, ground.height)  # an answer that is still to come will be missed
    telemetry, feet = yield from read_feet(telemetry)
    telemetry = yield from _burn(telemetry, capsule, ground, feet, site, settings)
    way = math.hypot(*sites.miss(site, state_of(telemetry).position)) if site else 0.0
    able, _ = powered_descent.ability(telemetry, settings, way)
    thrust = touchdown.planned_thrust(body, capsule._replace(landing_mass=telemetry.mass))
    stopping = max(thrust / telemetry.mass - body.mu / body.radius**2, able.stopping)
    able = able._replace(stopping=stopping, flare=touchdown.FLARE_TIME, still=HARMLESS_DRIFT)
    watch = TerrainScan(powered_descent.if_in_reach(telemetry, site, able), feet)
    return (yield from powered_descent.touch_down(telemetry, watch, able, brief.insists))


def _burn(
    telemetry: Telemetry,
    capsule: Capsule,
    ground: GroundWatch,
    feet: float,
    site: Site | None,
    settings: AttitudeSettings,
) -> Run:
    """Until just short of the gate."""
    body, deadline, due = telemetry.body, telemetry.time + LONGEST_BURN, -math.inf
    look_due = due
    plan = Braking(touchdown.planned_thrust(body, capsule), state_of(telemetry))
    lowest = body.radius + feet + touchdown.gate_height(body, capsule)
    miss: tuple[float, float] | None = None
    steadied = slew.Steadying(telemetry)
    while not telemetry.grounded and telemetry.time < deadline:
        state, full = state_of(telemetry), telemetry.available_thrust or capsule.thrust
        capsule = capsule._replace(
            mass=telemetry.mass, thrust=full, torque=min(telemetry.torque[:2])
        )
        ground.listen(telemetry)
        gate, request = lowest + ground.height, None
        if telemetry.time >= due:
            room = min(ROOM_SHARE * math.hypot(*miss or ()), MOST_ROOM)
            plan = braking(body, state, capsule, gate + room, plan.thrust)
            miss = site and sites.miss(site, plan.end.position)
            if telemetry.time >= look_due:
                look_due = telemetry.time + LOOK_INTERVAL
                line = [state.toward(plan.end, n / LOOKS).position for n in range(LOOKS)]
                request = ground.request(telemetry, line, plan.end.position)
            due = telemetry.time + INTERVAL
        tilt, left = vectors.angle_between(telemetry.nose, telemetry.up), plan.end.time - state.time
        lead = (
            HANDOVER * touchdown.FLARE_TIME + slew.turn_time(telemetry, tilt, settings, False) / 2
        )
        net = max(plan.thrust / telemetry.mass, 2 * body.mu / gate**2) - body.mu / gate**2
        if state.speed < lead * net or (state.radius < gate and state.speed < SLOW):
            break
        nose = body.inertial_from_fixed(direction(body, state, capsule, plan, site), state.time)
        telemetry = yield Setpoint(
            slew.fixed(steadied(telemetry, nose, TURNING_GAIN / max(left, 1.0))),
            min(plan.thrust / full, 1.0),
            waiting_for=f"the ground, {telemetry.radar_altitude:.0f} m below",
            request=request,
            is_delicate=True,
            miss=miss,
        )
    return telemetry
