"""Flights between planets and between moons, each measured in the simulator's state."""

import itertools
import math
import time
from concurrent.futures import Executor
from typing import NamedTuple

from autopilot.flight.session import Session
from autopilot.mission.budget import Budget
from autopilot.mission.format import Mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from mission_suite import command
from mission_suite.flying import Flight, Keys, budget_in, fly_steps
from mission_suite.moons import periapsis_error
from mission_suite.planet_cases import EVE_ROCKET, FIRST_WINDOWS, REFERENCES, Reference, cruiser
from verdicts import Judge, smallest

# A flight begins this many seconds before its reference transfer does.
LEAD = 10_000


class Voyage(NamedTuple):
    flight: Flight
    departure: float
    """The delta-v that was spent before the vessel left its own body."""
    planned: float
    minutes: float


def voyage(scenario: Keys, steps: list[object], **keys: object) -> Voyage:
    flight = fly_steps(
        scenario, steps, lambda w: (w.vessel.body.name, w.vessel.spent_delta_v), **keys
    )
    samples, flight.samples = flight.samples, []
    at_home = itertools.takewhile(lambda sample: sample[0] == samples[0][0], samples)
    planned = budget_in(flight.notes) or math.nan
    return Voyage(flight, max(at_home)[1], planned, len(samples) * TICK / 60)


def to_the_planet(reference: Reference) -> list[object]:
    return [{"transfer": {"to": reference.to, "periapsis": reference.periapsis}}]


def budget_of(scenario: Keys, steps: list[object]) -> Budget:
    mission = Mission.model_validate({"steps": steps})
    session = Session(mission, mission_steps(mission), Scenario.model_validate(scenario))
    return session.plan(lambda: False)


def reference_plans(judge: Judge, pool: Executor) -> None:
    """The 12 reference transfers, from the start of each period, with the simulator's start-up"""
    ratios = []
    for each in REFERENCES:
        began = time.perf_counter()
        budget = budget_of(cruiser(20, ut=each.opens), [*to_the_planet(each), "circularize"])
        seconds, name = time.perf_counter() - began, f"{each.to} at {each.leave:,.0f}"
        note = f"{budget.delta_v:.0f} m/s against {each.total}"
        ratios.append(budget.delta_v / each.total)
        judge.judge(f"{name}: over the reference", ratios[-1], "<=", 1.01, note)
        judge.judge(f"{name}: s", seconds, "<", 3)
    # A budget that stops short of the capture would pass for a cheap one.
    judge.judge("the least over the reference", smallest(ratios), ">=", 0.99)


def planets(judge: Judge, pool: Executor) -> None:
    """To each planet in its first window, at a thrust-to-weight of 1"""
    cases = sorted(FIRST_WINDOWS.values(), key=REFERENCES.index)
    starts = [cruiser(ut=each.leave - LEAD) for each in cases]
    for each, flown in zip(cases, pool.map(voyage, starts, map(to_the_planet, cases)), strict=True):
        flight, error = flown.flight, periapsis_error(flown.flight, each.to, each.periapsis)
        judge.judge(f"{each.to}: periapsis error, m", error, "<=", 1000, flight.reason)
        mended = flight.delta_v - flown.departure
        note = f"{mended:.1f} m/s after {flown.departure:.0f}"
        judge.judge(f"{each.to}: corrections, %", 100 * mended / flown.departure, "<", 2, note)
        off = 100 * abs(flight.delta_v / flown.planned - 1)
        judge.judge(f"{each.to}: off the plan, %", off, "<=", 5, f"{flown.minutes:.0f} minutes")


def low_thrust(judge: Judge, pool: Executor) -> None:
    """A Nerv at a thrust-to-weight of 0.15, against the reference's impulse"""
    cases = [FIRST_WINDOWS[name] for name in ("Duna", "Jool")]
    starts = [cruiser(0.15, 800, ut=each.leave - LEAD) for each in cases]
    for each, flown in zip(cases, pool.map(voyage, starts, map(to_the_planet, cases)), strict=True):
        flight, error = flown.flight, periapsis_error(flown.flight, each.to, each.periapsis)
        judge.judge(f"{each.to}: periapsis error, m", error, "<=", 1000, flight.reason)
        note = f"{flight.delta_v:.0f} m/s; {flown.minutes:.0f} minutes"
        judge.judge(
            f"{each.to}: over the impulse", flight.delta_v / each.ejection, "<=", 1.08, note
        )


def from_moons(judge: Judge, pool: Executor) -> None:
    """From low orbits of moons, and from Eve's ground"""
    cases = (
        ("Mun", "Minmus", 30e3, 0),
        ("Laythe", "Tylo", 100e3, 0),
        ("Ike", "Kerbin", 30e3, 23.55e6),
    )
    starts = [cruiser(orbit={"body": body, "altitude": low}, ut=ut) for body, _, low, ut in cases]
    steps = [[{"transfer": {"to": to, "periapsis": 100e3}}] for _, to, _, _ in cases]
    for (body, to, _, _), flown in zip(cases, pool.map(voyage, starts, steps), strict=True):
        note = f"{flown.flight.delta_v:.0f} m/s; {flown.flight.reason}"
        error = periapsis_error(flown.flight, to, 100e3)
        judge.judge(f"{body} to {to}: periapsis error, m", error, "<=", 1000, note)
    pad = {"body": "Eve", "latitude": 0, "longitude": 0, "elevation": 300}
    flight = fly_steps({"vessel": {"parts": EVE_ROCKET}, "pad": pad}, [{"launch": 100e3}])
    note = f"{flight.delta_v:.0f} m/s; {flight.reason}"
    judge.judge(
        "launch from 300 m on Eve: apsis error, m", flight.apsis_error(100e3), "<=", 1000, note
    )


def duna_mission(judge: Judge, pool: Executor) -> None:
    """`autopilot fly duna --sim`, twice"""
    first, second = pool.map(command.run, ["duna"] * 2)
    command.judge_round_trip(judge, first, "Duna")
    judge.judge(
        "a player's minutes", first.ticks * TICK / 60, "<", 60, f"{first.wall_seconds:.0f} s here"
    )
    same = all(first.summary[key] == second.summary[key] for key in ("steps", "final"))
    judge.judge("the same result both times", same, ">=", 1)
