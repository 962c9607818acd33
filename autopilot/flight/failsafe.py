"""After a failure with the vessel in danger: an orbit or the ground, whichever is surest."""

import contextlib
from collections import Counter
from functools import partial
from typing import Literal

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, targets
from autopilot.guidance.ascent.ascent import Ascent
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing.entry import Entry
from autopilot.guidance.landing.landing import Landing
from autopilot.guidance.lasting_orbit import to_lasting_orbit
from autopilot.guidance.moves import Move, foresee_moves
from autopilot.guidance.planning import await_plan
from autopilot.guidance.queries import await_control, await_craft
from autopilot.guidance.transfer.cruise import next_crossing
from autopilot.prediction.situation import is_low_and_slow, is_safe, situation_of
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.steps.base import Task

Way = Literal["orbit", "down", "out"]
NOTES: dict[Way, str] = {
    "orbit": "making a lasting orbit",
    "down": "coming down",
    "out": "coasting out of this sphere of influence",
}
# A way that has failed this often is not tried again; and no rescue takes more moves than this.
MOST_FAILURES, MOST_MOVES = 2, 10
# Solid motors are waited out for up to so many seconds; but with parachutes aboard, not in a dive
# at more than this dynamic pressure.
LONGEST_SOLID_BURN, THICK_AIR = 300.0, 1000.0


class Failsafe:
    """Its task may fail too, and is then started again for as long as there `is_hope`."""

    def __init__(self, settings: AttitudeSettings) -> None:
        self.trusts_engines = self.is_hope = True
        self.task = Task("rescue", "rescue", self._run, Needs(), "thrust")
        self._settings, self._moves = settings, 0
        self._failures = Counter[Way]()

    def _run(self, telemetry: Telemetry) -> Run:
        self.is_hope, idle = False, Setpoint(slew.unsteered, 0.0)
        telemetry = yield from await_craft((yield idle), idle)
        telemetry = yield from await_control(telemetry, idle)
        while self._moves < MOST_MOVES:
            telemetry = yield from _ride_out_solids(telemetry)
            if is_safe(telemetry):
                break
            self.is_hope = False
            given_up = {way for way, count in self._failures.items() if count >= MOST_FAILURES}
            planner = partial(surest, telemetry, self._settings, given_up, self.trusts_engines)
            telemetry, (way, move) = yield from await_plan(telemetry, planner, "the rescue")
            self.is_hope, self._moves = True, self._moves + 1
            self._failures[way] += 1
            telemetry = yield Setpoint(note=f"rescue: {NOTES[way]}")
            telemetry = yield from move.fly(telemetry, self._settings)
            self._failures[way] -= 1
            if way == "out":  # at another body, every way is new
                self._failures.clear()
        return telemetry


def surest(
    now: Telemetry, settings: AttitudeSettings, given_up: set[Way], has_engines: bool
) -> tuple[Way, Move]:
    """The first that works on paper, or else the first that can be tried at all."""
    has_engines = has_engines and delta_v_left(now) > 0
    orbit = to_lasting_orbit(now, settings) if has_engines else None
    ways: list[tuple[Way, Move | None]] = [("orbit", orbit), ("down", _down(now, has_engines))]
    if isinstance(orbit, Ascent):  # a long burn low down has more that can go wrong
        ways.reverse()
    if situation_of(now) == "escaping" and now.as_satellite is not None:
        ways.append(("out", next_crossing(now)))
    possible = [(way, move) for way, move in ways if move is not None and way not in given_up]
    if not possible:
        raise MissionError("nothing that is aboard can make it safe")
    for way, move in possible:
        with contextlib.suppress(MissionError):
            if way == "orbit":
                forecast = foresee_moves(now, to_lasting_orbit, settings)
            else:
                forecast = move.foresee(now, settings)
            cost = forecast.delta_v + forecast.discarded + forecast.doubt
            if cost <= delta_v_left(now) and not forecast.objection:
                return way, move
    return min(possible, key=lambda each: each[0] != "down")


def _down(now: Telemetry, has_engines: bool) -> Move | None:
    craft, has_air = now.craft, now.body.atmosphere.depth > 0
    if not now.body.has_ground:
        return None
    if has_air and (craft.parachute_stages or craft.has_fired_parachutes):
        return Entry(has_engines, on_legs=has_engines and not craft.parachute_stages)
    if has_air and has_engines and craft.has("leg", craft.stage) and not is_low_and_slow(now):
        return Entry(on_legs=True)
    return Landing() if has_engines and situation_of(now) == "falling" else None


def _ride_out_solids(telemetry: Telemetry) -> Run:
    deadline, ahead = (
        telemetry.time + LONGEST_SOLID_BURN,
        targets.named_target("surface_prograde", None, telemetry),
    )
    while telemetry.thrust and telemetry.time < deadline:
        if all(engine.throttles for engine in telemetry.craft.running):
            break
        is_diving = telemetry.vertical_speed < 0 and telemetry.dynamic_pressure > THICK_AIR
        if is_diving and telemetry.craft.parachute_stages:  # the capsule had better leave it
            break
        telemetry = yield Setpoint(ahead, 0.0, waiting_for="the solid motors to burn out")
    return telemetry
