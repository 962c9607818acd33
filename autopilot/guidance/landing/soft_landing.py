"""The last of a descent under parachutes, with the engine where they are not enough."""

import math

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.guidance import slew
from autopilot.guidance.landing.settling import check_standing, come_to_rest
from autopilot.guidance.landing.terrain_scan import bounded_feet
from autopilot.guidance.queries import ask
from autopilot.prediction.parachutes import STOPPING_SHARE
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import ReadFeet

# Tanks and engines break from about 6 m/s. Faster than this, an engine that is alight is used.
GENTLE, TOUCHDOWN_SPEED = 5.0, 1.5
# This far off the sink rate opens the throttle.
THROTTLE_BAND = 2.0
# The nose leans against the drift as if the vessel sank at least this fast.
LEAST_SINK = 20.0
ASTRAY = math.radians(45)
# Ground no higher than this may be the sea, where nothing stands or keeps still.
SEA_LEVEL = 1.0
LONGEST_FLOAT = 3600.0


def float_down(telemetry: Telemetry, may_burn: bool) -> Run:
    deadline, feet, is_braking = telemetry.time + LONGEST_FLOAT, 0.0, False
    has_engine = may_burn and any(engine.throttles for engine in telemetry.craft.running)
    if has_engine:
        telemetry, tail = yield from ask(telemetry, ReadFeet())
        feet = bounded_feet(telemetry, tail) if isinstance(tail, float) else 0.0
    if has_legs := telemetry.craft.has("leg", telemetry.stage):
        telemetry = yield Setpoint(switches=(("gear", True),))
    while not telemetry.grounded:
        if telemetry.time > deadline:
            raise MissionError(f"still not down after {LONGEST_FLOAT / 60:g} minutes")
        height, sink = max(telemetry.radar_altitude - feet, 0.0), -telemetry.vertical_speed
        setpoint = Setpoint(slew.unsteered, 0.0, waiting_for=f"the ground, {height:.0f} m below")
        stopping = STOPPING_SHARE * telemetry.available_thrust / telemetry.mass
        allowed = TOUCHDOWN_SPEED + math.sqrt(2 * stopping * height)
        if has_engine and stopping and not is_braking and sink > max(allowed, GENTLE):
            is_braking, setpoint = True, setpoint._replace(note="braking with the engine")
        if is_braking:
            up = telemetry.up
            drift = vectors.reject(telemetry.surface_velocity, up)
            nose = vectors.unit(vectors.add_scaled(up, drift, -1 / max(sink, LEAST_SINK)))
            throttle = min(1.0, max(0.0, (sink - allowed) / THROTTLE_BAND + STOPPING_SHARE))
            helps = telemetry.in_control and vectors.angle_between(telemetry.nose, nose) < ASTRAY
            setpoint = setpoint._replace(target=slew.fixed(nose), throttle=throttle * helps)
        telemetry = yield setpoint
    if has_legs and telemetry.altitude - telemetry.radar_altitude > SEA_LEVEL:
        telemetry = yield from come_to_rest(telemetry)
        check_standing(telemetry)
    return (yield Setpoint(slew.unsteered, 0.0))
