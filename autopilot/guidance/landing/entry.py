"""Coming down through the air, to rest under parachutes, as a move."""

import math
from collections.abc import Generator
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, targets, terrain, time_warp
from autopilot.guidance.landing.entry_plan import FOOTPRINT_POINTS, PEAKS, Way, ways_down
from autopilot.guidance.landing.soft_landing import float_down
from autopilot.guidance.moves import Forecast, MissedMoveError, commit
from autopilot.guidance.planning import await_plan
from autopilot.guidance.staging import fire_stage
from autopilot.prediction import parachutes, path
from autopilot.prediction.situation import is_safe
from autopilot.state import Aim, Craft, Run, Setpoint, Telemetry

# Warp ends this long before the air, plus the time to turn round.
ENTRY_MARGIN = 10.0
# For one pass through the air; and how many passes, and how many burns before them, may be needed.
LONGEST_PASS, MOST_PASSES, MOST_BURNS = 3600.0, 40, 4
# If the first way leads to ground that is too high, this many are compared.
OTHER_WAYS = 18
# From an orbit, a way is looked for that keeps clear of ground higher than this.
MOUNTAINS = 3000.0
# From this dynamic pressure on, the air swings a capsule too fast for the ticks of physics warp.
STIFF_AIR = 800.0
ASTRAY = math.radians(30)


class Entry(NamedTuple):
    may_burn: bool = True

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        for _ in range(MOST_BURNS):
            if telemetry.altitude < telemetry.body.atmosphere.depth:
                break
            telemetry, way = yield from self._choose(telemetry, settings)
            telemetry = yield from commit(telemetry, way.forecast, "the way down")
            if way.burn is None:
                telemetry = yield Setpoint(note=way.summary and f"expecting {way.summary}")
                break
            telemetry = yield from way.burn.fly(telemetry, settings)
        telemetry = yield from self._through_the_air(telemetry, settings)
        floating, opens_at = Setpoint(slew.unsteered, 0.0), _open_height(telemetry.craft)
        while telemetry.craft.parachute_stages and not telemetry.grounded:
            telemetry = yield from self._fall(telemetry)
            speed = vectors.norm(telemetry.surface_velocity)
            note = f"opening the parachutes at {speed:.0f} m/s, {telemetry.radar_altitude:.0f} m up"
            telemetry = yield floating._replace(note=note)
            stages = len(telemetry.craft.parachute_stages)
            while len(telemetry.craft.parachute_stages) == stages:
                telemetry = yield from fire_stage(telemetry, floating)
        return (yield from float_down(telemetry, self.may_burn, opens_at))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        (way,) = ways_down(now, settings, 1, self.may_burn)
        if way.forecast.objection or is_safe(now) or not (way.risk and 0 <= way.ceiling < PEAKS):
            return way.forecast
        cause = f"it could land only on ground under {way.ceiling:.0f} m"
        return way.forecast._replace(objection=f"{cause}, and could not choose where")

    def _choose(
        self, telemetry: Telemetry, settings: AttitudeSettings
    ) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Way]]:
        """The first way whose ground is low enough, or else the one that is least too high."""
        for count in (1, OTHER_WAYS):
            planner = partial(ways_down, telemetry, settings, count, self.may_burn)
            telemetry, ways = yield from await_plan(telemetry, planner, "the way down")
            if ways[0].ceiling < 0:
                return telemetry, ways[0]
            places = [place for way in ways for place in way.footprint]
            telemetry, radii = yield from terrain.ground_radii(telemetry, places)
            heights = [
                max(radii[at : at + FOOTPRINT_POINTS]) - telemetry.body.radius
                for at in range(0, len(radii), FOOTPRINT_POINTS)
            ]
            wished = MOUNTAINS if is_safe(telemetry) else math.inf
            excess, unwished, index = min(
                (max(height - way.ceiling, 0.0), max(height - wished, 0.0), index)
                for index, (way, height) in enumerate(zip(ways, heights, strict=True))
            )
            if not (excess or unwished):
                break
        way = ways[index]
        if excess:
            cause = f"it would come down on ground {heights[index]:.0f} m high, too high to stop on"
            way = way._replace(
                forecast=way.forecast._replace(objection=way.forecast.objection or cause)
            )
        return telemetry, way

    def _through_the_air(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        """Until the first parachutes may open."""
        for _ in range(MOST_PASSES if telemetry.craft.parachute_stages else 0):
            telemetry = yield from _coast_to_the_air(telemetry, settings)
            telemetry = yield Setpoint(_heat_shield_first, 0.0)
            while telemetry.in_control and telemetry.craft.entry_stage < telemetry.craft.stage:
                telemetry = yield from fire_stage(telemetry)
            telemetry = yield from self._fall(telemetry)
            if _may_open(telemetry):
                return telemetry
        if telemetry.craft.parachute_stages:
            raise MissionError(f"still not down after {MOST_PASSES} passes through the air")
        return telemetry

    def _fall(self, telemetry: Telemetry) -> Run:
        """Until the parachutes may open, or the vessel has skipped out of the air."""
        deadline, depth = telemetry.time + LONGEST_PASS, telemetry.body.atmosphere.depth
        while not _may_open(telemetry) and not (
            telemetry.altitude > depth and telemetry.vertical_speed > 0
        ):
            _check_time(telemetry, deadline)
            speed = vectors.norm(telemetry.surface_velocity)
            waiting_for = f"a safe speed, now {speed:.0f} m/s at {telemetry.altitude / 1000:.0f} km"
            is_stiff = telemetry.dynamic_pressure > STIFF_AIR
            setpoint = Setpoint(throttle=0.0, waiting_for=waiting_for, is_delicate=is_stiff)
            if self.may_burn and _must_slow(telemetry, speed):
                setpoint = setpoint._replace(target=_heat_shield_first, throttle=1.0)
            telemetry = yield setpoint
        return telemetry


def _heat_shield_first(telemetry: Telemetry) -> Aim:
    return Aim(targets.DIRECTIONS["surface_retrograde"](telemetry))


def _coast_to_the_air(telemetry: Telemetry, settings: AttitudeSettings) -> Run:
    body, deadline = telemetry.body, telemetry.time + LONGEST_PASS
    while telemetry.altitude < body.atmosphere.depth and telemetry.vertical_speed > 0:
        _check_time(telemetry, deadline)  # still on the way up, where the stage is best kept
        telemetry = yield Setpoint(throttle=0.0, waiting_for="the top of the climb")
    if telemetry.altitude < body.atmosphere.depth:
        return telemetry
    event = path.next_event(telemetry, math.inf)
    if event is None or event.kind != "air":
        raise MissedMoveError(f"the path does not lead into {body.name}'s air")
    margin = ENTRY_MARGIN + slew.turn_time(telemetry, math.pi, settings, roll=False)
    telemetry = yield Setpoint(slew.unsteered)
    return (yield from time_warp.warp_until(telemetry, event.time - margin, "the air"))


def _open_height(craft: Craft) -> float:
    canopies = [part.shape.canopy for part in craft.parts if part.shape and part.shape.canopy]
    return min((each.open_height for each in canopies), default=parachutes.USUAL_OPEN_HEIGHT)


def _safe_speed(telemetry: Telemetry) -> float:
    """For the next stage that has parachutes."""
    craft = telemetry.craft
    if not craft.parachute_stages:
        raise MissionError("the parachutes have been lost")
    stage = max(craft.parachute_stages)
    chutes = [part for part in craft.parts if part.role == "parachute" and part.stage == stage]
    only_drogues = all(part.is_drogue for part in chutes)
    return parachutes.safe_speed(telemetry.body, telemetry.altitude, only_drogues)


def _may_open(telemetry: Telemetry) -> bool:
    is_slow = vectors.norm(telemetry.surface_velocity) < _safe_speed(telemetry)
    is_last_chance = (
        telemetry.radar_altitude < -parachutes.LAST_CHANCE_TIME * telemetry.vertical_speed
    )
    is_thick = parachutes.is_thick_enough(telemetry.body, telemetry.altitude)
    return (is_slow and is_thick) or is_last_chance or telemetry.grounded


def _must_slow(now: Telemetry, speed: float) -> bool:
    if (
        not now.available_thrust
        or vectors.angle_between(now.nose, _heat_shield_first(now).nose) > ASTRAY
    ):
        return False
    acceleration = now.available_thrust / now.mass
    return parachutes.must_slow(
        speed, _safe_speed(now), now.radar_altitude, -now.vertical_speed, acceleration
    )


def _check_time(telemetry: Telemetry, deadline: float) -> None:
    if telemetry.time > deadline:
        raise MissionError(f"still not down after {LONGEST_PASS / 60:g} minutes")
