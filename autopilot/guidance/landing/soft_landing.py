"""The last of a descent under parachutes, with the engine where they are not enough."""

import math

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.guidance import slew
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing import descent_law
from autopilot.guidance.landing.descent_law import Ability, Situation
from autopilot.guidance.landing.settling import check_standing, come_to_rest
from autopilot.guidance.landing.terrain_scan import bounded_feet
from autopilot.guidance.queries import ask
from autopilot.prediction.air import OPENING_TIME
from autopilot.prediction.parachutes import GENTLE, STOPPING_SHARE
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import ReadFeet

# The canopies are given until this many seconds from the ground to fill.
LAST_MOMENT = 3.0
# Until they have, it keeps the fuel to hover for this many seconds.
KEPT_TIME = 7.0
# Fuel is short, so it sinks this much faster than a landing on the engine alone.
EXTRA_SINK = 0.8
# A drift as slow as this is not worth hovering for.
HARMLESS_DRIFT = 0.6
EASING_TIME = 2.5
ASTRAY = math.radians(80)
# Ground no higher than this may be the sea, where nothing stands or keeps still.
SEA_LEVEL = 1.0
LONGEST_FLOAT = 3600.0


def float_down(telemetry: Telemetry, may_burn: bool, opens_at: float) -> Run:
    """`opens_at` is the height at which the last canopies fill."""
    deadline, feet, is_braking = telemetry.time + LONGEST_FLOAT, 0.0, False
    has_engine = may_burn and any(engine.throttles for engine in telemetry.craft.running)
    if has_engine:
        telemetry, tail = yield from ask(telemetry, ReadFeet())
        feet = bounded_feet(telemetry, tail) if isinstance(tail, float) else 0.0
    if has_legs := telemetry.craft.has("leg", telemetry.stage):
        telemetry = yield Setpoint(switches=(("gear", True),))
    gravity = telemetry.body.mu / telemetry.body.radius**2
    filled_at = telemetry.time + OPENING_TIME
    while not telemetry.grounded:
        if telemetry.time > deadline:
            raise MissionError(f"still not down after {LONGEST_FLOAT / 60:g} minutes")
        height, sink = max(telemetry.radar_altitude - feet, 0.0), -telemetry.vertical_speed
        setpoint = Setpoint(slew.unsteered, 0.0, waiting_for=f"the ground, {height:.0f} m below")
        full = has_engine * telemetry.available_thrust / telemetry.mass
        # Fuel is wasted on speed that the canopies are about to take off.
        filled_at = telemetry.time + OPENING_TIME if height > opens_at else filled_at
        if not full:
            telemetry = yield setpoint
            continue
        seen, able = _situation(telemetry, height, gravity, full)
        is_due = telemetry.time > filled_at or height < LAST_MOMENT * sink
        if is_due and not is_braking and sink > GENTLE and descent_law.must_brake(seen, able):
            is_braking, setpoint = True, setpoint._replace(note="braking with the engine")
        if is_braking:
            nose, wanted = descent_law.thrust(seen, able, full, telemetry.nose)
            helps = telemetry.in_control and vectors.angle_between(telemetry.nose, seen.up) < ASTRAY
            is_early = telemetry.time < filled_at and height > sink
            helps &= not (is_early and delta_v_left(telemetry) < KEPT_TIME * gravity)
            throttle = min(1.0, wanted / full) * helps
            setpoint = setpoint._replace(
                target=slew.fixed(nose), throttle=throttle, is_delicate=throttle > 0
            )
        telemetry = yield setpoint
    if has_legs and telemetry.altitude - telemetry.radar_altitude > SEA_LEVEL:
        telemetry = yield from come_to_rest(telemetry)
        check_standing(telemetry)
    return (yield Setpoint(slew.unsteered, 0.0))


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
