"""The parts of telemetry that need a memory of earlier ticks."""

import math

from autopilot import vectors
from autopilot.frames import launch_matrix
from autopilot.ksp.telemetry.decoding import Memory, Readings, decode
from autopilot.ksp.telemetry.other_vessel import OtherReadings, decode_other
from autopilot.orbits.encounters import Coast
from autopilot.state import Body, Craft, Telemetry
from autopilot.state.body import System
from autopilot.state.requests import Reply, SurveyBodies
from autopilot.vectors import Matrix

# A rocket drifts slower than this, over the ground, until it tips toward its course.
COURSE_SPEED = 10.0
_UNKNOWN = (math.nan, math.nan, math.nan)


class Tracker:
    """Decodes each tick, and adds the acceleration and the course since the flight began."""

    def __init__(self, body: Body) -> None:
        self._memory = Memory(inertia=_UNKNOWN)
        self.body = body
        self.system: System | None = None
        self.other: Coast | None = None
        """The vessel that is being followed, as last seen."""
        self._previous: Telemetry | None = None
        self._origin = (0.0, 0.0)
        self._eastward: Matrix | None = None
        self._course: Matrix | None = None

    def move_to(self, body: Body) -> None:
        """Velocities and places of one body mean nothing at another."""
        if body.name != self.body.name:
            self._previous = self._eastward = self._course = self.other = None
        self.body = body

    def update(
        self,
        readings: Readings,
        reply: Reply | None = None,
        craft: Craft | None = None,
        of_other: OtherReadings | None = None,
    ) -> Telemetry:
        memory, previous, time = self._memory, self._previous, readings.ut
        stage, (pitch, roll, yaw) = readings.current_stage, readings.moment_of_inertia
        if craft is not None and craft.stage == stage:  # it may be ahead of the streams
            memory.craft = craft
        if reply is not memory.reply:
            memory.reply, system = reply, self.system
            is_survey = reply is not None and isinstance(reply.request, SurveyBodies)
            if is_survey and reply and system and isinstance(reply.answer, tuple):
                self.system = system.updated(reply.answer)
        memory.system, memory.acceleration = self.system, _UNKNOWN
        if pitch > 0.0 and roll > 0.0 and yaw > 0.0:
            memory.inertia = (pitch, yaw, roll)
        if previous is not None and time > previous.time:
            (x, z, y), (x0, y0, z0), dt = readings.velocity, previous.velocity, time - previous.time
            memory.acceleration = ((x - x0) / dt, (y - y0) / dt, (z - z0) / dt)
        if previous is not None and stage < previous.stage:
            memory.staged_at = time
        now = self._previous = decode(readings, self.body, memory)
        if self._course is None and (course := self._find_course(now)) is not memory.course:
            memory.course, now = course, now._replace(course=course)
        if of_other is not None and self.other is not None:
            other, ports = decode_other(of_other, self.other, time)
            self.other, now = other or self.other, now._replace(other=other, ports=ports)
        return now

    def _find_course(self, now: Telemetry) -> Matrix:
        north, west, _ = vectors.apply(now.navball_axes, now.surface_velocity)
        moving = math.hypot(north, west) >= COURSE_SPEED
        if self._eastward is None:
            self._origin = (now.latitude, now.longitude)
            self._eastward = _rows(*self._origin, math.pi / 2)
        if not moving:
            return self._eastward
        self._course = _rows(*self._origin, math.atan2(-west, north))
        return self._course


def _rows(latitude: float, longitude: float, azimuth: float) -> Matrix:
    downrange, up, crossrange = map(tuple, launch_matrix(latitude, longitude, azimuth).tolist())
    return (downrange, up, crossrange)
