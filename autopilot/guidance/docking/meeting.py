"""From any lasting orbit to rest beside another vessel, leg by leg."""

import math
from collections.abc import Generator
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError, MissionError
from autopilot.guidance import paper, slew, time_warp
from autopilot.guidance.burns.burn import NEGLIGIBLE_BURN, Burn
from autopilot.guidance.burns.ignition import WARP_MARGIN
from autopilot.guidance.burns.steering import SHORTEST_BURN, TAPER_TIME
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain, impulse_goal
from autopilot.guidance.delta_v import burn_time, delta_v_left, phases_left
from autopilot.guidance.docking import thrusters
from autopilot.guidance.docking.finding import follow, other_of, separation
from autopilot.guidance.docking.intercept import Agility, Leg, Planner, time_to_pass
from autopilot.guidance.docking.thrusters import Rcs
from autopilot.guidance.lasting_orbit import to_lasting_orbit
from autopilot.guidance.moves import Forecast, MissedMoveError, fly_moves, stop_engines
from autopilot.guidance.planning import await_plan
from autopilot.orbits.encounters import Coast
from autopilot.prediction.clock import real_seconds
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.vessels import Vessel
from autopilot.vectors import Vector

# It goes on until it is within this many metres of the distance, or this share, and this slow.
CLOSE_ENOUGH, CLOSE_SHARE, SLOW_ENOUGH = 4.0, 0.01, 0.06
# Close in, those metres are too many: it keeps to this share, inside what `rendezvous` allows.
WIDEST_SHARE = 0.08
MOST_LEGS, MOST_CORRECTIONS = 6, 4
# A leg is corrected if it would miss its stop by this share of the stop's offset.
MISS_SHARE = 0.15
# It is looked at again so many laps before the stop.
LAST_LOOK = 1.4
# After the main leg, this many half turns and seconds are left for the last metres.
LAST_TURNS, LAST_SECONDS = 5, 120.0
# Corrections and the last metres take about this share more, and this many m/s; and as much again
# is in doubt.
EXTRA_SHARE, EXTRA = 0.02, 2.0
# With less than this many m/s for its engines, it flies on the RCS. So does one that has no wheels
# to speak of, for burns smaller than this.
NO_ENGINE, SMALL_BURN = 1.0, 2.0


class Meeting(NamedTuple):
    vessel: Vessel
    distance: float
    deadline: float = math.inf

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        """The vessel is still being followed at the end."""
        telemetry = yield from stop_engines(telemetry)
        telemetry = yield from fly_moves(telemetry, to_lasting_orbit, settings)
        rcs, deadline, aside = None, self.deadline, 0.0
        if _needs_rcs(telemetry):
            telemetry, rcs = yield from thrusters.switch_on(telemetry)
            telemetry = yield from rcs.measure(telemetry, all_round=False)
        for _ in range(MOST_LEGS):
            telemetry = yield from follow(telemetry, self.vessel)
            if self._is_there(telemetry):
                break
            able = _agility(telemetry, settings, rcs)
            latest = deadline - LAST_TURNS * able.turn_time - LAST_SECONDS
            planner = Planner(telemetry, other_of(telemetry), able, self.distance, latest)
            telemetry, leg = yield from await_plan(
                telemetry, partial(planner.first, aside), "the rendezvous"
            )
            aboard = (
                rcs.delta_v(telemetry)
                if rcs and _has_no_engine(telemetry)
                else delta_v_left(telemetry)
            )
            if (needed := leg.delta_v * (1 + EXTRA_SHARE)) > aboard:
                telemetry = yield Setpoint(objection=self._shortfall(needed, aboard))
            try:
                telemetry = yield from self._fly_leg(telemetry, leg, settings, rcs)
                if not leg.phasing:
                    deadline, aside = math.inf, vectors.norm(leg.offset)
            except MissedMoveError as missed:
                telemetry = yield Setpoint(throttle=0.0, note=f"{missed}; planning again")
        return (yield Setpoint(slew.unsteered, rcs_use="as found"))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        """None for a flight on the RCS, whose force must be measured first."""
        if _has_no_engine(now):
            return None
        able, other = _agility(now, settings, None), self.vessel.coast
        latest = self.deadline - LAST_TURNS * able.turn_time - LAST_SECONDS
        leg = Planner(now, other, able, self.distance, latest).first()
        extra = EXTRA_SHARE * leg.delta_v + EXTRA
        if self.deadline < math.inf and leg.delta_v > delta_v_left(now):
            raise BadTimingError(self._shortfall(leg.delta_v, delta_v_left(now)))
        _, time, position, velocity = other.at(leg.arrival)
        after = paper.adrift(paper.spent(now, leg.delta_v + extra))
        waits = real_seconds(now, leg.departure - now.time) + real_seconds(
            now, time - leg.departure
        )
        return Forecast(
            after.placed(time, vectors.add(position, leg.offset), velocity),
            leg.delta_v + extra,
            waits + leg.delta_v / able.acceleration + LAST_TURNS * able.turn_time,
            leg.departure,
            extra,
        )

    def _shortfall(self, needed: float, aboard: float) -> str:
        hurry = " in the time allowed" * (self.deadline < math.inf)
        return f"getting there{hurry} needs about {needed:.0f} m/s, and {aboard:.0f} m/s is aboard"

    def _is_there(self, now: Telemetry) -> bool:
        distance, speed = separation(now)
        allowed = min(max(CLOSE_ENOUGH, CLOSE_SHARE * self.distance), WIDEST_SHARE * self.distance)
        is_near = abs(distance - self.distance) <= allowed
        return is_near and speed <= SLOW_ENOUGH

    def _fly_leg(
        self, telemetry: Telemetry, leg: Leg, settings: AttitudeSettings, rcs: Rcs | None
    ) -> Run:
        left, note = leg.arrival - telemetry.time, f"a leg of {leg.delta_v:.1f} m/s"
        telemetry = yield Setpoint(
            note=f"{note}, to stop {vectors.norm(leg.offset):.0f} m off in {left:.0f} s"
        )
        for _ in range(1 + MOST_CORRECTIONS):
            if vectors.norm(leg.impulse) > NEGLIGIBLE_BURN:
                goal = impulse_goal(telemetry, leg.departure, leg.impulse)
                telemetry = yield from _burn(telemetry, leg.departure, goal, settings, rcs)
            else:
                telemetry = yield from time_warp.warp_until(
                    telemetry, leg.departure, "a look at the way"
                )
            if leg.phasing:
                return telemetry
            telemetry, mended = yield from self._correction(telemetry, leg, settings, rcs)
            if mended is None:
                break
            leg = mended
        other = other_of(telemetry)
        time = _passing(telemetry.coast, other, leg)[0]
        return (yield from _burn(telemetry, time, partial(_to_rest, other), settings, rcs))

    def _correction(
        self, telemetry: Telemetry, leg: Leg, settings: AttitudeSettings, rcs: Rcs | None
    ) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Leg | None]]:
        for time in (telemetry.time, leg.arrival - LAST_LOOK * telemetry.orbit.period):
            if time < telemetry.time:
                break
            telemetry = yield from time_warp.warp_until(telemetry, time, "a look at the way")
            telemetry = yield from follow(telemetry, self.vessel)
            other = other_of(telemetry)
            if _passing(telemetry.coast, other, leg)[1] > MISS_SHARE * vectors.norm(leg.offset):
                able = _agility(telemetry, settings, rcs)
                planner = Planner(telemetry, other, able, self.distance, math.inf)
                return (
                    yield from await_plan(
                        telemetry, partial(planner.correction, leg), "a correction"
                    )
                )
        return telemetry, None


def _passing(own: Coast, other: Coast, leg: Leg) -> tuple[float, float]:
    """When it will be nearest the leg's stop, and how near."""
    time, reach = leg.arrival, 0.1 * max(leg.arrival - own.time, 0.0) + 5
    for _ in range(4):
        wait, _ = time_to_pass(own.at(time), other.at(time), leg.offset)
        time = min(max(time + wait, leg.arrival - reach), leg.arrival + reach)
    return time, math.dist(own.at(time).position, vectors.add(other.at(time).position, leg.offset))


def _to_rest(other: Coast, now: Telemetry) -> Vector:
    return vectors.subtract(other.at(now.time).velocity, now.velocity)


def _burn(
    telemetry: Telemetry,
    time: float,
    goal: VelocityToGain,
    settings: AttitudeSettings,
    rcs: Rcs | None,
) -> Run:
    size = vectors.norm(goal(telemetry.coasted(time - telemetry.time)))
    if rcs is not None and (size < SMALL_BURN or _has_no_engine(telemetry)):
        return (yield from rcs.burn(telemetry, time, goal, settings))
    # A short burn is throttled, and every burn tails off, so its middle comes late.
    late = max(SHORTEST_BURN - burn_time(phases_left(telemetry), size).duration, 0.0) / 2
    late = min(late, size * SHORTEST_BURN) + TAPER_TIME / 4
    return (yield from Burn(time - late, size, goal).fly(telemetry, settings))


def _has_no_engine(now: Telemetry) -> bool:
    return delta_v_left(now) < NO_ENGINE


def _needs_rcs(now: Telemetry) -> bool:
    has_rcs = now.craft.has("thruster", now.stage)
    if _has_no_engine(now) and not has_rcs:
        raise MissionError("the vessel has no engine with fuel, and no RCS")
    return has_rcs and (_has_no_engine(now) or slew.is_weak(now._replace(torque=now.wheel_torque)))


def _agility(now: Telemetry, settings: AttitudeSettings, rcs: Rcs | None) -> Agility:
    turn = 1.2 * slew.turn_time(paper.adrift(now), math.pi, settings, roll=False)
    if rcs is not None and _has_no_engine(now):
        acceleration = rcs.forward(now)
    else:
        acceleration = min(phase.thrust / phase.start_mass for phase in phases_left(now)[:2])
    return Agility(acceleration, turn + WARP_MARGIN + SHORTEST_BURN)
