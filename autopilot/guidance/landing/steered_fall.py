"""Flying a fall through the air tail first, with its lift steered for a site."""

import math
from concurrent.futures import Future
from functools import partial

from autopilot import vectors
from autopilot.guidance import terrain
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing import sites
from autopilot.guidance.landing.air_gauge import AirGauge
from autopilot.guidance.landing.ground_watch import GroundWatch
from autopilot.guidance.landing.landfall import Brief
from autopilot.guidance.landing.lift_plan import LiftPlan, plan_lift
from autopilot.prediction.air import SLOW
from autopilot.prediction.capsule import Capsule, steady_torque
from autopilot.prediction.flow import STRAIGHT, Steer, state_of
from autopilot.state import Aim, Craft, Setpoint, Telemetry
from autopilot.state.requests import Job, ReadHeights
from autopilot.vectors import Vector

# It plans this many times over the rest of the fall, but within these intervals.
PLANS_AHEAD, INTERVALS = 30, (0.5, 4.0)
# A new plan's lift is eased in over this time. In thinner air than this, lift is not worth charge.
EASING_TIME, LEAST_PRESSURE = 1.0, 30.0
# It flies straight with under this share of its charge left, which the parachutes may need; and
# while it is fast and a part is within this share of its heat limit.
KEPT_CHARGE, TOO_HOT = 0.25, 0.85
# It brakes by this share of what a plan says, at up to this many m/s², within this angle of tail
# first, and only with this many times the landing's delta-v left after it.
BRAKING_SHARE, HARDEST_BRAKING, ASTRAY, RESERVE = 0.7, 10.0, math.radians(25), 1.2
# The ground under a path is read once it ends within this many metres of the site.
NEAR = 1000.0
# Under this share of the air's depth, the player is told again where it will land.
TELLING_SHARE = 0.32


class SteeredFall:
    """It keeps a planner and the terrain's reader busy, and goes by their latest answers."""

    def __init__(self, now: Telemetry, brief: Brief) -> None:
        below = now.altitude - now.radar_altitude
        self.plan = LiftPlan(STRAIGHT)
        self.ground = GroundWatch(brief.site, brief.ground(now.body) if brief.site else below)
        self._brief, self._gauge, self._steer = brief, AirGauge(), STRAIGHT
        self._craft, self._foreseen = now.craft, brief.capsule(now)
        self._flown = self._foreseen
        self._across = _across(now, brief)
        self._answer: Future[LiftPlan] | None = None
        self._due, self._time, self._braking, self._charge = -math.inf, now.time, 0.0, now.charge
        self._has_told = not brief.insists

    def capsule(self, now: Telemetry) -> Capsule:
        """With the drag and the lift that have been measured."""
        if now.craft is not self._craft and now.craft_is_current:
            self._craft, self._foreseen = now.craft, self._brief.capsule(now)
        shed = self._foreseen.mass - self._foreseen.landing_mass
        return self._gauge.corrected(self._foreseen)._replace(
            mass=now.mass, landing_mass=now.mass - shed, exposed=(), torque=steady_torque(now)
        )

    def update(self, now: Telemetry) -> Setpoint:
        dt, self._time = now.time - self._time, now.time
        self._gauge.update(now, self._foreseen)
        self._braking -= now.thrust / now.mass * dt
        request, job = self._take_answers(now), None
        if self._answer is None and now.time >= self._due:
            job = self._job(now)
        wanted = self.plan.steer if self._may_lift(now) else STRAIGHT
        share, (further, left, _) = dt / (dt + EASING_TIME), self._steer
        further, left = further + share * (wanted[0] - further), left + share * (wanted[1] - left)
        self._steer = Steer(further, left, self._across)
        aim, throttle = Aim(self._nose(now)), 0.0
        is_aligned = vectors.angle_between(now.nose, aim.nose) < ASTRAY and now.vertical_speed < 0
        if self._braking > 0 and now.available_thrust and is_aligned:
            throttle = min(1.0, HARDEST_BRAKING * now.mass / now.available_thrust)
        return Setpoint(
            lambda _: aim,
            throttle,
            note=self._reach_note(now),
            request=request,
            job=job,
            is_delicate=throttle > 0,
            miss=self._miss(),
        )

    def _job(self, now: Telemetry) -> Job:
        left = self.plan.down.end.time - now.time if self.plan.down else 0.0
        if self.plan.down and self.plan.down.slowing:
            left = self.plan.down.slowing.time - now.time
        self._due = now.time + min(max(left / PLANS_AHEAD, INTERVALS[0]), INTERVALS[1])
        self._answer, self._flown = Future(), self.capsule(now)
        # It is pickled for the planner, which needs none of these.
        light = now._replace(craft=Craft((), 0), system=None, reply=None)
        site = self._brief.site
        return Job(
            partial(plan_lift, light, self._flown, self.ground.height, site, self._across),
            self._answer,
        )

    def _take_answers(self, now: Telemetry) -> ReadHeights | None:
        self.ground.listen(now)
        if self._answer is None or not self._answer.done():
            return None
        self.plan, self._answer = self._answer.result(), None
        if (down := self.plan.down) is None:
            return None
        spare = self._flown.efficiency * delta_v_left(now) - RESERVE * down.delta_v
        if self._brief.insists and self._gauge.has_felt_drag and not now.thrust:
            self._braking = BRAKING_SHARE * self.plan.braking * (self.plan.braking < spare)
        # From afar, the ground where it would land unsteered is not where it will.
        is_there = self._brief.site is None or self.plan.left_over > 0
        if self._flown.parachutes or not (is_there or math.hypot(*self._miss() or ()) < NEAR):
            return None
        return self.ground.request(now, [s.position for s in self.plan.path], down.end.position)

    def _may_lift(self, now: Telemetry) -> bool:
        is_hot = now.craft.heat > TOO_HOT and vectors.norm(now.surface_velocity) > 2 * SLOW
        has_charge = now.charge == math.inf or now.charge > KEPT_CHARGE * self._charge
        return has_charge and not is_hot and now.dynamic_pressure > LEAST_PRESSURE

    def _nose(self, now: Telemetry) -> Vector:
        """Over the top of a climb, it is already as it will be on the way down."""
        body, (_, position, velocity) = now.body, state_of(now)
        climb, speed = now.vertical_speed, vectors.norm(velocity)
        if climb > 0:
            velocity = vectors.add_scaled(velocity, vectors.unit(position), -2 * climb)
        tail = way = vectors.unit(velocity, vectors.unit(vectors.scale(position, -1.0)))
        if climb <= 0 or self._steer.size > 0.01:
            mach = speed / body.atmosphere.sound_speed(now.altitude)
            angle = self._steer.size * self._flown.held_angle(mach, now.dynamic_pressure)
            angle = math.copysign(angle, self._flown.airframe.lift.at(mach))
            tail = terrain.ahead(way, self._steer.direction(way), angle)
        return body.inertial_from_fixed(vectors.scale(vectors.unit(tail), -1.0), now.time)

    def _miss(self) -> tuple[float, float] | None:
        site, down = self._brief.site, self.plan.down
        return (
            sites.miss(site, down.end.position) if site and down and self._brief.insists else None
        )

    def _reach_note(self, now: Telemetry) -> str:
        is_low = now.altitude < TELLING_SHARE * now.body.atmosphere.depth and now.vertical_speed < 0
        if self._has_told or not (is_low and self.plan.down):
            return ""
        self._has_told = True
        miss = self.plan.left_over if self._may_lift(now) else math.hypot(*self._miss() or ())
        if miss:
            return f"as the air is, it would come down {sites.distance_text(miss)} from the place"
        return "as the air is, the place is within reach"


def _across(now: Telemetry, brief: Brief) -> Vector:
    _, position, velocity = state_of(now)
    up = brief.site.direction if brief.site else vectors.unit(position)
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), up), (0.0, 1.0, 0.0))
    return vectors.unit(vectors.reject(vectors.cross(position, velocity), up), east)
