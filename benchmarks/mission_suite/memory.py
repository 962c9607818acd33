"""The pilot and the recorder over a very long flight, fed without a simulator."""

import tempfile
import time
from concurrent.futures import Executor
from pathlib import Path

import psutil

from autopilot.control.settings import AttitudeSettings
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.pilot import Pilot
from autopilot.flightlog.recorder import Recorder
from autopilot.mission.format import Mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import load_scenario
from verdicts import Judge

TICKS = 750_000
SAMPLE_EVERY = 5_000


def long_flight(judge: Judge, pool: Executor) -> None:
    """750,000 ticks, four hours of flight, through the pilot and the recorder"""
    link = DirectLink(load_scenario("orbiter"), with_craft=True)
    link.take_control(print)
    while (first := link.read()) is None:
        pass
    steps = mission_steps(Mission.model_validate({"steps": [{"point": "current"}, {"wait": 1e5}]}))
    pilot, process = Pilot(steps, AttitudeSettings(), print), psutil.Process()
    megabytes, recording = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        recorder = Recorder(Path(folder), {}, print)
        for number in range(TICKS):
            tick = pilot.update(first._replace(time=first.time + TICK * number))
            started = time.thread_time()
            recorder.on_tick(pilot.game_seconds, tick)
            recording += time.thread_time() - started
            if number % SAMPLE_EVERY == 0:
                megabytes.append(process.memory_info().rss / 1e6)
        recorder.close({})
        with (recorder.folder / "ticks.csv").open() as file:
            rows = sum(1 for _ in file) - 1
    tenth = len(megabytes) // 10
    before, after = max(megabytes[:tenth]), max(megabytes[tenth:])
    judge.judge("growth after the first tenth, MB", after - before, "<", 2, f"from {before:.0f}")
    judge.judge("ticks missing from the log", TICKS - rows, "<=", 0)
    judge.judge("the recorder's CPU time in a tick, µs", recording / TICKS * 1e6, "<", 50)
