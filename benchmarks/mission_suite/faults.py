"""Flights through the kRPC server with a fault in each, and whether they end safely."""

import random
import time
from collections import Counter
from concurrent.futures import Executor
from typing import Any, NamedTuple

from autopilot.flight.loop import Outcome, fly
from autopilot.flight.pilot import Tick
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import Mission
from autopilot.mission.tasks import attitude_settings, mission_steps, needs_of
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from mission_suite.flying import Keys, scenario_keys
from verdicts import Judge

# It burns until 4 s, staging at 2 s; warps from there to 44 s; and burns while it turns.
STEPS = [
    *({"throttle": 1}, {"point": "current"}, {"wait": 1.5}, "stage", {"wait": 2}, {"throttle": 0}),
    {"wait": {"duration": 40, "warp": True}},
    *({"throttle": 0.5}, {"point": "normal"}),
]
START = {"orbit": {"altitude": 130e3}, "pad": None}
FLIGHT_SECONDS = 48.0
COUNT = 200
LONGEST_WALL_SECONDS = 60.0
READINGS = ("rotation", "angular_velocity", "position", "velocity", "moment_of_inertia", "mass")
IN_THE_GAME = (
    *("drop_link", "silence", "destroy", "switch_vessel", "no_charge", "no_control"),
    *("scene_change", "nan", "quickload", "torque_error", "stage_switches_vessel"),
)
IN_THE_CLIENT = ("interrupt", "exception")


class Ending(NamedTuple):
    outcome: Outcome
    notes: list[str]
    throttle: float
    warp_rate: float
    destroyed: bool
    sent_nan: bool

    @property
    def warned(self) -> bool:
        return "ENGINE MAY STILL BE RUNNING" in self.outcome.reason

    @property
    def safe(self) -> bool:
        still = (self.throttle == 0 or self.destroyed) and self.warp_rate == 1
        return still and not self.sent_nan and self.outcome.wall_seconds < LONGEST_WALL_SECONDS


class _Saboteur:
    def __init__(self, fault: Keys) -> None:
        self.notes: list[str] = []
        self.interrupted = self.sent_nan = False
        self._fault = fault

    def on_event(self, game_seconds: float, text: str) -> None:
        self.notes.append(text)

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        self.sent_nan |= any(value != value for value in tick.command[:4])
        if tick.telemetry.time >= self._fault["at"]:
            self.interrupted = self._fault["kind"] == "interrupt"
            if self._fault["kind"] == "exception":
                raise ZeroDivisionError("injected")


def fly_with(fault: Keys, speed: float | None = None, **changes: Any) -> Ending:
    """In lockstep, or against a clock at `speed`."""
    quirks = {"faults": [] if fault["kind"] in IN_THE_CLIENT else [fault]}
    keys = scenario_keys("two-stage", **START, stages_fired=1, quirks=quirks, **changes)
    mission, saboteur = Mission.model_validate({"steps": STEPS}), _Saboteur(fault)
    steps, settings = mission_steps(mission), attitude_settings(mission.controller)
    with simulator_thread(Scenario.model_validate(keys), speed) as server:
        endpoint = Endpoint("127.0.0.1", server.rpc_port, server.stream_port)
        flown = server.world.vessel
        link = open_link(endpoint, speed is None, needs_of(steps))
        deadline = time.monotonic() + LONGEST_WALL_SECONDS
        outcome = fly(
            steps,
            settings,
            link,
            [saboteur],
            lambda: saboteur.interrupted or time.monotonic() > deadline,
        )
        world = server.world
        vessel = flown if fault["kind"] == "switch_vessel" else world.vessel
        throttle = max(vessel.controls.throttle, vessel.controls.applied_throttle)
        gone = bool(vessel.destroyed) or fault["kind"] == "scene_change"
        return Ending(outcome, saboteur.notes, throttle, world.warp_rate, gone, saboteur.sent_nan)


def random_fault(seed: int) -> Keys:
    dice = random.Random(seed)
    kind = dice.choice(IN_THE_GAME + IN_THE_CLIENT)
    # Half fall in the first burn, where they matter most.
    fault: Keys = {"kind": kind, "at": dice.uniform(0.5, dice.choice((4.0, FLIGHT_SECONDS)))}
    if kind in ("drop_link", "nan", "torque_error", "quickload"):
        fault["duration"] = dice.uniform(0.05, 3)
    if kind == "stage_switches_vessel":  # it acts at the next staging, and there is only one
        fault["at"] = dice.uniform(0.5, 1.5)
    if kind == "silence":
        fault["duration"] = dice.uniform(1, 14)
    if kind == "no_control":
        fault["duration"] = dice.uniform(0.5, 4)
    return fault | ({"reading": dice.choice(READINGS)} if kind == "nan" else {})


def _fly_seed(seed: int) -> tuple[bool, str]:
    fault = random_fault(seed)
    ending = fly_with(fault, server={"version": "0.7.0"}, command_delay=1 + seed % 2)
    unexpected = "internal error" in ending.outcome.reason and fault["kind"] != "exception"
    safe = ending.safe and not ending.warned and not unexpected
    return (
        safe,
        ending.outcome.status if safe else f"{fault}: {ending[2:]}, {ending.outcome.reason}",
    )


def random_faults(judge: Judge, pool: Executor) -> None:
    """A random fault at a random time in a flight that burns, stages and warps"""
    results = list(pool.map(_fly_seed, range(COUNT)))
    for seed, (safe, text) in enumerate(results):
        if not safe:
            print(f"  seed {seed}: {text}")
    endings = Counter(text for safe, text in results if safe)
    note = ", ".join(f"{count} {status}" for status, count in endings.most_common())
    judge.judge("ended with the throttle closed and warp at 1×", endings.total(), ">=", COUNT, note)
