"""Coming down through the air, to rest under parachutes."""

import math
from functools import lru_cache

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, targets, time_warp
from autopilot.guidance.burns import apsides
from autopilot.guidance.landing.soft_landing import float_down
from autopilot.guidance.staging import fire_stage, with_staging
from autopilot.orbits.encounters import time_to_radius
from autopilot.state import Aim, Craft, Run, Setpoint, Telemetry
from autopilot.state.body import ONE_ATMOSPHERE

# From a lasting orbit, the periapsis is first put at this share of the air's depth.
ENTRY_PERIAPSIS_SHARE = 0.43
# Warp ends this long before the air, plus the time to turn round.
ENTRY_MARGIN = 10.0
# A parachute burns above about 267 m/s at sea level, 305 at 5 km and 371 at 10 km. These are 6%
# less, by the pressure in atmospheres. A drogue stands this many times as much.
SAFE_SPEEDS = ((0.177, 0.45, 1.0), (349.0, 287.0, 251.0))
DROGUE_FACTOR = 1.55
# One that is fired in thinner air opens later by itself, at whatever speed it has by then.
OPENING_PRESSURE = 0.04
# A canopy needs most of this many seconds to open. Any later, it is fired at whatever speed.
LAST_CHANCE_TIME = 10.0
# For one pass through the air; and how many passes may be needed.
LONGEST_PASS, MOST_PASSES = 3600.0, 10


def reenter(telemetry: Telemetry, settings: AttitudeSettings) -> Run:
    body = telemetry.body
    top = body.top
    if not body.atmosphere.depth:
        raise MissionError(f"{body.name} has no air; come down with land")
    if telemetry.grounded:
        raise MissionError("the vessel is already on the ground")
    if not _parachute_stages(telemetry.craft):
        raise MissionError("no stage that is left has a parachute which stays aboard")
    telemetry = yield from apsides.stop_engines(telemetry)
    if telemetry.orbit.periapsis >= top:
        plan = apsides.change_periapsis(ENTRY_PERIAPSIS_SHARE * body.atmosphere.depth)
        telemetry = yield from with_staging(
            apsides.fly_planned(telemetry, plan, settings), telemetry
        )

    for _ in range(MOST_PASSES):
        telemetry = yield from _coast_to_the_air(telemetry, settings)
        telemetry = yield Setpoint(_heat_shield_first)
        while telemetry.in_control and _goes_before_the_air(telemetry.craft):
            telemetry = yield from fire_stage(telemetry)
        telemetry = yield from _fall(telemetry)
        if _may_open(telemetry):
            break
    else:
        raise MissionError(f"still not down after {MOST_PASSES} passes through the air")

    floating = Setpoint(slew.unsteered)
    while _parachute_stages(telemetry.craft) and not telemetry.grounded:
        telemetry = yield from _fall(telemetry)
        speed = vectors.norm(telemetry.surface_velocity)
        note = f"opening the parachutes at {speed:.0f} m/s, {telemetry.radar_altitude:.0f} m up"
        telemetry = yield floating._replace(note=note)
        stages = len(_parachute_stages(telemetry.craft))
        while len(_parachute_stages(telemetry.craft)) == stages:
            telemetry = yield from fire_stage(telemetry, floating)
    return (yield from float_down(telemetry))


@lru_cache(maxsize=2)
def _parachute_stages(craft: Craft) -> set[int]:
    """Those still to come whose parachutes are on what lands."""
    chutes = [part for part in craft.parts if part.role == "parachute" and part.drop_stage < 0]
    return {part.stage for part in chutes if 0 <= part.stage < craft.stage}


def _goes_before_the_air(craft: Craft) -> bool:
    """The next stage does, unless it opens a parachute or drops the last heat shield."""
    following = craft.stage - 1
    bares = craft.has("shield", craft.stage) and not craft.has("shield", following)
    return following > max(_parachute_stages(craft), default=following) and not bares


def _heat_shield_first(telemetry: Telemetry) -> Aim:
    return Aim(targets.DIRECTIONS["surface_retrograde"](telemetry))


def _coast_to_the_air(telemetry: Telemetry, settings: AttitudeSettings) -> Run:
    body = telemetry.body
    top = body.top
    deadline = telemetry.time + LONGEST_PASS
    while telemetry.altitude < body.atmosphere.depth and telemetry.vertical_speed > 0:
        _check_time(telemetry, deadline)  # still on the way up, where the stage is best kept
        telemetry = yield Setpoint(waiting_for="the top of the climb")
    if telemetry.altitude < body.atmosphere.depth:
        return telemetry
    wait = time_to_radius(telemetry.coast, top, rising=False)
    leaving = telemetry.vertical_speed > 0 and telemetry.orbit.apoapsis > body.sphere_of_influence
    if wait == math.inf or leaving:
        raise MissionError(f"the vessel is leaving {body.name}, and will not meet its air")
    margin = ENTRY_MARGIN + slew.turn_time(telemetry, math.pi, settings, roll=False)
    telemetry = yield Setpoint(slew.unsteered)
    return (yield from time_warp.warp_until(telemetry, telemetry.time + wait - margin, "the air"))


def _fall(telemetry: Telemetry) -> Run:
    """Until the parachutes may open, or the vessel has skipped out of the air."""
    deadline, depth = telemetry.time + LONGEST_PASS, telemetry.body.atmosphere.depth
    while not _may_open(telemetry) and not (
        telemetry.altitude > depth and telemetry.vertical_speed > 0
    ):
        _check_time(telemetry, deadline)
        speed = vectors.norm(telemetry.surface_velocity)
        waiting_for = f"a safe speed, now {speed:.0f} m/s at {telemetry.altitude / 1000:.0f} km"
        telemetry = yield Setpoint(waiting_for=waiting_for)
    return telemetry


def _may_open(telemetry: Telemetry) -> bool:
    """Whether the next stage that has parachutes may be fired."""
    import numpy as np  # it would slow `check`, which loads every step

    craft = telemetry.craft
    if not (stages := _parachute_stages(craft)):
        raise MissionError("the parachutes have been lost")
    pressure = telemetry.body.atmosphere.pressure(telemetry.altitude) / ONE_ATMOSPHERE
    if (
        telemetry.radar_altitude < -LAST_CHANCE_TIME * telemetry.vertical_speed
        or telemetry.grounded
    ):
        return True
    if pressure < OPENING_PRESSURE:
        return False
    chutes = [
        part for part in craft.parts if part.role == "parachute" and part.stage == max(stages)
    ]
    factor = DROGUE_FACTOR if all(part.is_drogue for part in chutes) else 1.0
    return vectors.norm(telemetry.surface_velocity) < factor * float(
        np.interp(pressure, *SAFE_SPEEDS)
    )


def _check_time(telemetry: Telemetry, deadline: float) -> None:
    if telemetry.time > deadline:
        raise MissionError(f"still not down after {LONGEST_PASS / 60:g} minutes")
