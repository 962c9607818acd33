"""What a tick costs in wall time, and whether the server flies as the direct link does."""

import math
import time

import krpc
import numpy as np

from attitude_suite.bench import Bench
from attitude_suite.cases import CRAFT, HOLD, OBLIQUE_45, UPPER_STAGE, Craft, floor_time
from attitude_suite.trial import Trial, fly_direct, fly_served
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.pilot import Pilot
from autopilot.mission.format import Mission
from autopilot.mission.tasks import attitude_settings, mission_steps
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.scenario import Scenario
from verdicts import largest

TICK_BUDGET_US = 200
SERVED_TOLERANCE = 0.05


def tick_cost(bench: Bench) -> None:
    """One tick's work, from readings to command, while no other section runs"""
    scenario = Trial(UPPER_STAGE, (HOLD,), 0).scenario()
    laps = 2 if bench.quick else 10
    for phase, costs_us in _tick_costs_us(scenario, laps).items():
        what = f"one tick, {phase}: mean, µs"
        bench.judge(what, float(np.mean(costs_us)), "<", TICK_BUDGET_US, _spread(costs_us))
    trips_us = _round_trips_us(scenario, 300 * laps)
    what = "a bare kRPC round trip to the simulator: mean, µs"
    print(f"  {what:<56}{np.mean(trips_us):10.4g}{'':17}{_spread(trips_us)}")


def _spread(times_us: list[float]) -> str:
    median, slow = np.percentile(times_us, (50, 99))
    return f"median {median:.0f}, 99th percentile {slow:.0f}, of {len(times_us)}"


def _tick_costs_us(scenario: Scenario, laps: int) -> dict[str, list[float]]:
    lap = [
        {"point": {"heading": 200, "pitch": 40, "roll": 30}},
        {"wait": 5},
        {"point": {"heading": 90, "pitch": 0, "roll": 0}},
        {"wait": 5},
    ]
    mission = Mission.model_validate({"steps": lap * laps})
    steps = mission_steps(mission)
    pilot = Pilot(steps, attitude_settings(mission.controller), lambda _: None)
    link = DirectLink(scenario)
    costs: dict[str, list[float]] = {"turning": [], "holding": []}
    while (readings := link.read_raw()) is not None:
        started = time.perf_counter()
        tick = pilot.update(link.tracker.update(readings))
        elapsed = time.perf_counter() - started
        if tick is None:
            break
        link.send(tick.command)
        turning = steps[tick.step_index].kind == "point"
        costs["turning" if turning else "holding"].append(1e6 * elapsed)
    return costs


def _round_trips_us(scenario: Scenario, count: int) -> list[float]:
    with (
        embedded_simulator(scenario) as ports,
        krpc.connect("benchmark", "127.0.0.1", ports.rpc_port, ports.stream_port) as client,
    ):
        center, trips = client.space_center, []
        for _ in range(count):
            started = time.perf_counter()
            _ = center.ut
            trips.append(1e6 * (time.perf_counter() - started))
    return trips


def served_and_direct(craft: Craft) -> list[tuple[float, float]]:
    """The settle times of one slew through the server and directly: to 1°, and to 0.1°."""
    # A served tick costs several direct ones, and the other sections watch the long hold.
    trial = Trial(craft, (OBLIQUE_45,), math.ceil(1.5 * floor_time(craft, OBLIQUE_45, 0.1)) + 5)
    served, direct = fly_served(trial), fly_direct(trial)
    return [(served.settle_time(deg), direct.settle_time(deg)) for deg in (1.0, 0.1)]


def server(bench: Bench) -> None:
    """A 45° slew through the kRPC server in lockstep, against the direct link"""
    for craft in CRAFT:
        pairs = served_and_direct(craft)
        gap = largest(abs(served / direct - 1) for served, direct in pairs)
        note = "to 1°, {:.2f} s and {:.2f} s".format(*pairs[0])
        what = f"server, {craft.name}: difference in settle time, %"
        bench.judge(what, 100 * gap, "<=", 100 * SERVED_TOLERANCE, note)
