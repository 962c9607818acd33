"""How long a plan takes, against a server in real time, which waits for no one."""

import math
import time
from concurrent.futures import Executor

from autopilot.flight.pilot import Tick
from autopilot.flight.session import Session
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import Mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from mission_suite.flying import scenario_keys
from mission_suite.moons import parked
from verdicts import Judge

# In game seconds. A plan that has not come by then is counted as never coming.
PATIENCE = 20.0


class _Stopwatch:
    """From the first tick to the event that announces the plan."""

    def __init__(self) -> None:
        self.wall_seconds, self.ticks, self.game_seconds = math.inf, 0, 0.0
        self._started = math.nan

    def is_done(self) -> bool:
        return self.wall_seconds < math.inf or self.game_seconds > PATIENCE

    def on_event(self, game_seconds: float, text: str) -> None:
        if "ascent planned" in text or "burn of" in text:
            self.wall_seconds = min(self.wall_seconds, time.perf_counter() - self._started)

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        if not self.ticks:
            self._started = time.perf_counter()
        self.ticks, self.game_seconds = self.ticks + 1, game_seconds


def planning_time(judge: Judge, pool: Executor) -> None:
    """The wall time until each plan is announced, and the ticks that went unsteered meanwhile"""
    cases = {
        "launch": (scenario_keys("mun-rocket"), "launch"),
        "transfer to the Mun": (parked("Mun", 0), {"transfer": "Mun"}),
        "transfer to Minmus": (parked("Minmus", 0), {"transfer": "Minmus"}),
        "landing at a place": (scenario_keys("lander"), {"land": {"latitude": 5, "longitude": 9}}),
        "return": (scenario_keys("lander"), "return"),
    }
    for name, (scenario, step) in cases.items():
        mission, watch = Mission.model_validate({"steps": [step]}), _Stopwatch()
        with embedded_simulator(Scenario.model_validate(scenario), speed=1.0) as ports:
            endpoint = Endpoint("127.0.0.1", ports.rpc_port, ports.stream_port)
            session = Session(mission, mission_steps(mission), endpoint=endpoint, is_logged=False)
            session.fly([watch], print, watch.is_done)
        missed = round(watch.game_seconds / TICK) + 1 - watch.ticks
        judge.judge(f"{name}: s", watch.wall_seconds, "<", 1)
        judge.judge(f"{name}: ticks missed", missed, "<=", 0, f"of {watch.ticks + missed}")
