"""Through the air, until the parachutes may open or the landing burn is due."""

import math

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, targets, time_warp
from autopilot.guidance.landing.landfall import Brief
from autopilot.guidance.landing.steered_fall import SteeredFall
from autopilot.guidance.moves import MissedMoveError
from autopilot.guidance.staging import fire_stage
from autopilot.prediction import air, heat, parachutes, path
from autopilot.prediction.clock import STIFF_AIR
from autopilot.state import Aim, Run, Setpoint, Telemetry
from autopilot.state.craft import Part

# Warp ends this long before the air, plus the time to turn round.
ENTRY_MARGIN = 10.0
# For one pass through the air; and how many passes may be needed.
LONGEST_PASS, MOST_PASSES = 3600.0, 40
# Fewer seconds than this from the ground, even a fall through thin air is flown at 1×.
LEAST_HURRIED_FALL = 30.0
ASTRAY = math.radians(30)
# The thrust comes this long after it is asked for, and the engine is bared this long before that.
IGNITION_LEAD, READYING_TIME = 0.25, 6.0


class TailFirst:
    def __init__(self, brief: Brief) -> None:
        self._brief, self._entry_burn, self._time = brief, 0.0, math.nan
        self.steering: SteeredFall | None = None

    def through_the_air(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        for _ in range(MOST_PASSES):
            telemetry = yield from _coast_to_the_air(telemetry, settings)
            telemetry = yield Setpoint(_retrograde, 0.0)
            while telemetry.in_control and telemetry.craft.entry_stage < telemetry.craft.stage:
                telemetry = yield from fire_stage(telemetry)
            if telemetry.craft.has("surface", telemetry.stage):
                telemetry = yield Setpoint(switches=(("surfaces", False),))
            self._entry_burn, self._time = self._brief.capsule(telemetry).entry_burn, telemetry.time
            if self._brief.site or not self._brief.uses_canopies:
                self.steering = SteeredFall(telemetry, self._brief)
            telemetry = yield from self.fall(telemetry)
            if self._is_over(telemetry):
                return telemetry
        raise MissionError(f"still not down after {MOST_PASSES} passes through the air")

    def fall(self, telemetry: Telemetry) -> Run:
        """Until it is to be slowed, or has skipped out of the air."""
        deadline, depth = telemetry.time + LONGEST_PASS, telemetry.body.atmosphere.depth
        while not self._is_over(telemetry) and not (
            telemetry.altitude > depth and telemetry.vertical_speed > 0
        ):
            _check_time(telemetry, deadline)
            speed, setpoint = vectors.norm(telemetry.surface_velocity), Setpoint(throttle=0.0)
            if self.steering is not None:
                setpoint = self.steering.update(telemetry)
            what = "the landing burn"
            if self._brief.uses_canopies:
                what = "the time for the parachutes"
                must_burn = self._must_cool(telemetry, speed) or _must_slow(telemetry, speed)
                if must_burn and self._brief.may_burn and _can_brake(telemetry):
                    setpoint = setpoint._replace(target=_retrograde, throttle=1.0)
            telemetry = yield setpoint._replace(
                waiting_for=f"{what}, now {speed:.0f} m/s at {telemetry.altitude / 1000:.0f} km",
                is_delicate=setpoint.is_delicate or telemetry.dynamic_pressure > STIFF_AIR,
                hurry=self._hurry(telemetry, setpoint),
            )
            if self._is_to_bare_the_engine(telemetry, speed):
                telemetry = yield from fire_stage(telemetry)
        return telemetry

    def _hurry(self, now: Telemetry, setpoint: Setpoint) -> int:
        if setpoint.throttle:
            return 1
        seconds = now.radar_altitude / max(-now.vertical_speed, 1.0) - LEAST_HURRIED_FALL
        if not self._brief.uses_canopies:
            seconds = min(seconds, self._seconds_to_burn(now) - READYING_TIME)
        return time_warp.coast_hurry(now, seconds)

    def _must_cool(self, now: Telemetry, speed: float) -> bool:
        if self._entry_burn <= 0:
            return False
        self._entry_burn -= now.thrust / now.mass * (now.time - self._time)
        self._time, hottest = now.time, now.craft.hottest
        return hottest is not None and heat.needs_entry_burn(hottest.share, speed)

    def _is_over(self, now: Telemetry) -> bool:
        if now.grounded:
            return True
        if not self._brief.uses_canopies:
            return self._seconds_to_burn(now) < IGNITION_LEAD
        height, sink, latest = now.radar_altitude, -now.vertical_speed, math.inf
        if self._brief.opens_late:
            canopies = [part.shape.canopy for part in _next_chutes(now) if part.shape]
            fills_at = (canopy.open_height for canopy in canopies if canopy)
            latest = parachutes.late_height(max(fills_at, default=math.inf), sink)
        is_slow = vectors.norm(now.surface_velocity) < _safe_speed(now)
        return (
            is_slow and parachutes.is_due(now.body, now.altitude, height, sink, latest)
        ) or height < parachutes.LAST_CHANCE_TIME * sink

    def _seconds_to_burn(self, now: Telemetry) -> float:
        down = self.steering and self.steering.plan.down
        if not (down and down.slowing) or now.vertical_speed >= 0:
            return math.inf
        return (vectors.norm(now.position) - down.slowing.radius) / -now.vertical_speed

    def _is_to_bare_the_engine(self, now: Telemetry, speed: float) -> bool:
        if self._brief.uses_canopies or now.craft.powered_stage >= now.craft.stage:
            return False
        return speed < air.SLOW or self._seconds_to_burn(now) < READYING_TIME


def _retrograde(telemetry: Telemetry) -> Aim:
    return Aim(targets.DIRECTIONS["surface_retrograde"](telemetry))


def _coast_to_the_air(telemetry: Telemetry, settings: AttitudeSettings) -> Run:
    body, deadline = telemetry.body, telemetry.time + LONGEST_PASS
    # On the way up, a stage that is to be dropped is best kept.
    while telemetry.altitude < body.atmosphere.depth and telemetry.vertical_speed > 0:
        if telemetry.craft.is_lander and telemetry.orbit.apoapsis < body.top:
            break
        _check_time(telemetry, deadline)
        hurry = time_warp.coast_hurry(telemetry)
        telemetry = yield Setpoint(throttle=0.0, waiting_for="the top of the climb", hurry=hurry)
    if telemetry.altitude < body.atmosphere.depth:
        return telemetry
    event = path.next_event(telemetry, math.inf)
    if event is None or event.kind != "air":
        raise MissedMoveError(f"the path does not lead into {body.name}'s air")
    margin = ENTRY_MARGIN + slew.turn_time(telemetry, math.pi, settings, roll=False)
    telemetry = yield Setpoint(slew.unsteered)
    telemetry = yield from time_warp.warp_until(telemetry, event.time - margin, "the air")
    while telemetry.vertical_speed > 0:  # a path that only just leaves the air
        _check_time(telemetry, event.time + LONGEST_PASS)
        telemetry = yield Setpoint(waiting_for="the top of the climb")
    return telemetry


def _next_chutes(now: Telemetry) -> list[Part]:
    if not now.craft.parachute_stages:
        raise MissionError("the parachutes have been lost")
    stage = max(now.craft.parachute_stages)
    return [part for part in now.craft.parts if part.role == "parachute" and part.stage == stage]


def _safe_speed(now: Telemetry) -> float:
    only_drogues = all(part.is_drogue for part in _next_chutes(now))
    return parachutes.safe_speed(now.body, now.altitude, only_drogues)


def _can_brake(now: Telemetry) -> bool:
    return vectors.angle_between(now.nose, _retrograde(now).nose) <= ASTRAY


def _must_slow(now: Telemetry, speed: float) -> bool:
    if not now.available_thrust:
        return False
    acceleration = now.available_thrust / now.mass
    return parachutes.must_slow(
        speed, _safe_speed(now), now.radar_altitude, -now.vertical_speed, acceleration
    )


def _check_time(telemetry: Telemetry, deadline: float) -> None:
    if telemetry.time > deadline:
        raise MissionError(f"still not down after {LONGEST_PASS / 60:g} minutes")
