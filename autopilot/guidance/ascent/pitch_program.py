"""The pitch to fly on the way up: planned on the ground, then followed by speed."""

import math
from concurrent.futures import Future
from functools import partial

from autopilot import vectors
from autopilot.guidance.ascent.gravity_turn import CLEARANCE, KICK_SPEEDS, AscentPlan, Site, search
from autopilot.guidance.ascent.limits import (
    REFERENCE_PRESSURE,
    STEEPEST_SUPPORT,
    AscentOrder,
    programmed_pitch,
)
from autopilot.guidance.delta_v import phases_left
from autopilot.state import Telemetry
from autopilot.state.requests import Job
from autopilot.vectors import Vector, clamp

# Degrees of pitch for each degree that the climb is off its plan, up to this much in all.
PATH_GAIN = 1.5
MOST_PATH_CORRECTION = math.radians(10)
# These are in multiples of the speed at which the kick ends. By the first the drag can be felt,
# while the air is still gentle enough for a change of plan.
DRAG_MEASURED, PAST_THE_AIR = 1.8, 10.0
# The plan is made again for this many times the drag assumed, and for at most that many.
DRAG_SURPRISE, MOST_DRAG = 1.3, 15.0
# The new plan is eased into over this time.
HANDOVER_TIME = 3.0
# From this share of orbital speed on, it climbs this many times as steeply as would clear that
# ground in a straight line, and gets to that rate within this time. Nearer ground counts as so far.
NEAR_ORBITAL, CLIMB_MARGIN, CLIMB_TIME, LEAST_REACH = 0.6, 1.3, 3.0, 10_000.0
# Over low ground it still climbs, since a vessel that sinks cannot coast up to its apoapsis.
LEAST_SLOPE = 0.003


class PitchProgram:
    def __init__(
        self, telemetry: Telemetry, order: AscentOrder, site: Site, plan: AscentPlan
    ) -> None:
        body = telemetry.body
        self._order, self._phases, self._site = order, phases_left(telemetry), site
        self._start = body.fixed_from_inertial(telemetry.up, telemetry.time)
        self._kick_speed = KICK_SPEEDS[1] * math.sqrt(body.mu / body.radius)
        self._plan = self._first_plan = plan
        self._replanning: Future[AscentPlan] | None = None
        self._job: Job | None = None
        self._replanned_at = math.inf
        self._fastest = self._drag_seen = self._drag_expected = 0.0

    @property
    def air_share(self) -> float:
        return self._plan.air_share

    def pitch(self, telemetry: Telemetry) -> float:
        return max(self._programmed(telemetry), self._to_clear_the_ground(telemetry))

    def _to_clear_the_ground(self, telemetry: Telemetry) -> float:
        """Near orbital speed, the coast's height far ahead hangs on the climb rate at cut-off."""
        if not self._site.distances:
            return -math.pi / 2
        site, body, radius = self._site, telemetry.body, vectors.norm(telemetry.position)
        level, orbital = vectors.reject(telemetry.velocity, telemetry.up), body.mu / radius
        full = telemetry.available_thrust / telemetry.mass
        if not (full and vectors.dot(level, level) > NEAR_ORBITAL**2 * orbital):
            return -math.pi / 2
        here = body.fixed_from_inertial(telemetry.up, telemetry.time)
        flown = vectors.angle_between(here, self._start) * body.radius
        top = site.altitude + CLEARANCE - telemetry.altitude
        slopes = (
            (top + height) / max(distance - flown, LEAST_REACH)
            for distance, height in zip(site.distances, site.heights, strict=True)
            if distance > flown
        )
        climb = CLIMB_MARGIN * max([LEAST_SLOPE, *slopes]) * math.sqrt(orbital)
        upward = (orbital - vectors.dot(level, level)) / radius
        upward += (climb - telemetry.vertical_speed) / CLIMB_TIME
        return min(math.asin(clamp(upward / full)), STEEPEST_SUPPORT)

    def _programmed(self, telemetry: Telemetry) -> float:
        if self._order.turn_end is not None:
            start = self._site.altitude * (self._site.start is None)
            return programmed_pitch(self._order.turn_end, start, telemetry.altitude)
        airflow = telemetry.surface_velocity
        self._follow_drag(telemetry, airflow)
        path, pitch = self._planned(telemetry.time)
        actual = math.pi / 2 - vectors.angle_between(airflow, telemetry.up)
        correction = clamp(PATH_GAIN * (path - actual), -MOST_PATH_CORRECTION, MOST_PATH_CORRECTION)
        # Until the kick is over, the path is mostly wobble.
        pitch += correction * _share(self._fastest / self._kick_speed - 1)
        # Once through the thick air there is no need to climb back onto the plan.
        past_the_air = self._fastest > PAST_THE_AIR * self._kick_speed
        if telemetry.body.atmosphere.depth and past_the_air and pitch > actual:
            return actual + (pitch - actual) * _share(
                telemetry.dynamic_pressure / REFERENCE_PRESSURE
            )
        return pitch

    def take_job(self) -> Job | None:
        job, self._job = self._job, None
        return job

    def _planned(self, time: float) -> tuple[float, float]:
        path, pitch = self._first_plan.at(self._fastest)
        if share := _share((time - self._replanned_at) / HANDOVER_TIME):
            new_path, new_pitch = self._plan.at(self._fastest)
            return path + (new_path - path) * share, pitch + (new_pitch - pitch) * share
        return path, pitch

    def _follow_drag(self, telemetry: Telemetry, airflow: Vector) -> None:
        """Measure the drag early in the climb. If it is high, plan again while flying on."""
        measuring = self._fastest < DRAG_MEASURED * self._kick_speed
        self._fastest = max(self._fastest, vectors.norm(airflow))
        if measuring and telemetry.dynamic_pressure:
            push = vectors.scale(telemetry.nose, telemetry.thrust / telemetry.mass)
            drag = vectors.dot(
                vectors.subtract(push, telemetry.specific_force), vectors.unit(airflow)
            )
            flux = 2 * telemetry.dynamic_pressure / max(self._fastest, 1.0)
            area = self._site.airframe.drag_area(0.0, flux)
            expected = telemetry.dynamic_pressure * area / telemetry.mass
            self._drag_seen += drag * expected
            self._drag_expected += expected * expected
            ratio = min(self._drag_seen / max(self._drag_expected, 1e-12), MOST_DRAG)
            if self._fastest >= DRAG_MEASURED * self._kick_speed and ratio > DRAG_SURPRISE:
                site = self._site._replace(airframe=self._site.airframe.draggier(ratio))
                self._replanning = Future()
                self._job = Job(partial(search, site, self._phases, self._order), self._replanning)
        elif self._replanning is not None and self._replanning.done():
            plan, self._replanning = self._replanning.result(), None
            if plan.cost < math.inf:
                self._plan, self._replanned_at = plan, telemetry.time


def _share(value: float) -> float:
    return clamp(value, 0.0, 1.0)
