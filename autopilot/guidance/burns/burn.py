"""One burn, as a move: tried on a point mass first, and then flown."""

import contextlib
import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import paper, slew
from autopilot.guidance.burns import ignition, solids
from autopilot.guidance.burns.steering import LEAST_ACCELERATION, SHORTEST_BURN, thrust_until_met
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain, impulse_goal
from autopilot.guidance.delta_v import burn_time, phases_left, solid_surplus
from autopilot.guidance.moves import Forecast, MissedMoveError, commit
from autopilot.guidance.staging import with_staging
from autopilot.prediction import path
from autopilot.prediction.clock import hurried, hurry_at, real_seconds
from autopilot.prediction.situation import is_safe
from autopilot.state import Craft, Run, Setpoint, Telemetry

NEGLIGIBLE_BURN = 0.02
# Longer than this share of an orbit, the thrust would point too far from where it helps.
LONGEST_ORBIT_SHARE = 1 / 3
# Longer than this share of a circular orbit there, it is wasteful, and sinks further than foreseen.
SPLIT_ORBIT_SHARE = 1 / 6
# A solid motor may overrun a burn by this many m/s, or by this share of it.
LEAST_SURPLUS, SURPLUS_SHARE = 1.0, 0.02
# Over a long wait, the least push moves a vessel far along its orbit. A burn that this has changed
# by so many m/s, and by this share, is planned again. Less is left to the corrections, since the
# next wait would bring as much drift again.
LEAST_DRIFT, DRIFT_SHARE = 15.0, 0.25
# On paper a burn is made in pushes of about this many seconds, and in no more than this many.
PUSH_TIME, MOST_PUSHES = 12.0, 16
# The flight's delta-v is within this share of the paper's, and this many m/s.
DOUBT_SHARE, LEAST_DOUBT = 0.005, 0.5


class Burn(NamedTuple):
    time: float
    """Of the instant impulse that it stands for."""
    delta_v: float
    goal: VelocityToGain
    tilting: VelocityToGain | None = None
    """The goal in any plane, where that would do. A solid motor can be flown to it."""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        """A plan means nothing at another body, so it ends there."""
        planned_at, run = (
            telemetry.body.name,
            with_staging(self._fly(telemetry, settings), telemetry),
        )
        with contextlib.suppress(StopIteration):
            telemetry = yield next(run)
            while telemetry.body.name == planned_at:
                telemetry = yield run.send(telemetry)
            raise MissionError(
                f"the vessel came into {telemetry.body.name}'s sphere of influence before the "
                f"burn was done, which was planned at {planned_at}"
            )
        return telemetry

    def trim(self, telemetry: Telemetry, settings: AttitudeSettings, allowed: float) -> Run:
        """After the burn: another at once, if more than `allowed` is left of it."""
        if (left := vectors.norm(self.goal(telemetry))) <= allowed:
            return telemetry
        time = telemetry.time + ignition.notice_needed(telemetry, left, settings)
        return (yield from Burn(time, left, self.goal).fly(telemetry, settings))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        if self.delta_v < NEGLIGIBLE_BURN:
            return Forecast(now)
        phases, now = phases_left(now), paper.adrift(now)
        timing = burn_time(phases, self.delta_v)
        start = max(self.time - timing.lead, now.time)
        event = path.next_event(now, start)
        after, delta_v, lowest = self._pushed(now.coasted(start - now.time), timing.duration)
        body, orbit, objection = now.body, now.orbit, self._solid_objection(now, settings)
        if event is not None:
            what = event.moon.body.name if event.moon else f"the {event.kind}"
            objection = f"{what} would come before the burn"
        elif orbit.periapsis > body.floor and timing.duration > LONGEST_ORBIT_SHARE * orbit.period:
            objection = (
                f"the burn would last {timing.duration:.0f} s of a {orbit.period:.0f} s orbit; "
                "make it as several smaller ones"
            )
        elif lowest < body.floor < orbit.periapsis and not self._is_to_come_down(now, after):
            into = "air" if body.atmosphere.depth else "peaks"
            objection = f"so long a burn would dip into the {into}; start from a higher orbit"
        surplus = solid_surplus(phases, delta_v)
        turn = slew.turn_time(now, math.pi / 2, settings, roll=False) + ignition.WARP_MARGIN
        lasts = max(after.time - start, SHORTEST_BURN)
        waited = min(start - now.time, turn + real_seconds(now, start - now.time))
        return Forecast(
            paper.spent(after, surplus + 1e-6) if surplus else after,
            delta_v + surplus,
            waited + hurried(now, lasts, hurry_at(delta_v / lasts)),
            start,
            0.0 if surplus else LEAST_DOUBT + DOUBT_SHARE * delta_v,
            objection=objection,
        )

    def _fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        if self.delta_v < NEGLIGIBLE_BURN:
            return (yield Setpoint(note="no burn is needed"))
        phases, goal = phases_left(telemetry), self.goal
        if not phases:
            raise MissionError(f"the burn needs {self.delta_v:.0f} m/s, and 0 m/s is aboard")
        timing = burn_time(phases, self.delta_v)
        late = telemetry.time - self.time
        if late > max(max(ignition.LATEST_START, timing.duration / 2) - timing.lead, 0.0):
            raise MissedMoveError(f"the burn was due {late:.0f} s ago")
        forecast = self.foresee(telemetry, settings)
        # One that gives up a lasting orbit has no benefit of the doubt: short, it leads nowhere.
        forecast = forecast._replace(is_vital=not is_safe(forecast.after))
        telemetry = yield from commit(telemetry, forecast, "the burn")
        if self.tilting is None and solids.last_motor(telemetry, self.delta_v):
            then = telemetry.coasted(self.time - telemetry.time)
            goal = impulse_goal(telemetry, self.time, goal(then))  # a sweep must keep the plane
        wait = max(self.time - timing.lead - telemetry.time, 0.0)
        direction = vectors.unit(goal(telemetry.coasted(wait)))
        throttled = min(SHORTEST_BURN, self.delta_v / LEAST_ACCELERATION) * (not phases[0].is_solid)
        lasts = max(timing.duration, throttled)
        plan = f"burn of {self.delta_v:.1f} m/s, lasting {lasts:.1f} s, in {wait:.0f} s"
        planned, telemetry = telemetry, (yield Setpoint(note=plan))
        telemetry = yield from ignition.ignite_at(telemetry, direction, timing, self.time, settings)
        expected = planned.coasted(telemetry.time - planned.time)
        drift = math.dist(goal(telemetry), goal(expected._replace(mass=telemetry.mass)))
        if drift > max(LEAST_DRIFT, DRIFT_SHARE * self.delta_v) and is_safe(telemetry):
            raise MissedMoveError(f"the orbit has drifted, by {drift:.0f} m/s of the burn")
        telemetry = yield from ignition.catch_up(telemetry, goal, settings)
        return (yield from thrust_until_met(telemetry, goal, settings, self.tilting))

    def _is_to_come_down(self, now: Telemetry, after: Telemetry) -> bool:
        then = now.coasted(self.time - now.time)
        meant = then.coast.pushed(self.goal(then)).orbit
        return after.vertical_speed <= 0 and meant.periapsis <= now.body.floor

    def _pushed(self, now: Telemetry, duration: float) -> tuple[Telemetry, float, float]:
        """From ignition: the vessel at cut-off, the delta-v, and the least radius on the way."""
        count = min(math.ceil(duration / PUSH_TIME), MOST_PUSHES) or 1
        size, total, lowest = self.delta_v / count, 0.0, math.inf
        for _ in range(2 * count):
            left = vectors.norm(self.goal(now))
            gain, dt = size if left > 1.5 * size else left, duration / count
            if not solids.last_motor(now, left):
                dt = burn_time(phases_left(now), gain).duration
            middle = now.coasted(dt / 2)
            push = self.goal(middle)
            if gain == size:
                push = vectors.scale(vectors.unit(push), size)
            middle = middle._replace(velocity=vectors.add(middle.velocity, push))
            now = paper.spent(middle.coasted(dt / 2), vectors.norm(push))
            total, lowest = total + vectors.norm(push), min(lowest, vectors.norm(now.position))
            if gain != size:
                break
        push = self.goal(now._replace(craft=Craft((), 0)))  # with no engine, it is an impulse
        return now._replace(velocity=vectors.add(now.velocity, push)), total, lowest

    def _solid_objection(self, now: Telemetry, settings: AttitudeSettings) -> str:
        """A sweep ends a few m/s out, so it needs an engine after it that can mend that."""
        phases = phases_left(now)
        motor, surplus = solids.last_motor(now, self.delta_v), solid_surplus(phases, self.delta_v)
        if (
            motor is None
            or self.tilting
            or surplus < max(LEAST_SURPLUS, SURPLUS_SHARE * self.delta_v)
        ):
            return ""
        can_mend = any(not phase.is_solid for phase in phases[phases.index(motor) + 1 :][:1])
        if can_mend and solids.can_sweep(now, motor, motor.delta_v - surplus, settings):
            return ""
        return (
            f"a solid motor cannot be stopped after {self.delta_v:.0f} m/s, and would go on for "
            f"{surplus:.0f} more"
        )
