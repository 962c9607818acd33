"""The command as a player runs it, through the kRPC server."""

import contextlib
import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from concurrent.futures import Executor
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from autopilot.flight.pilot import Tick
from autopilot.flight.session import Session
from autopilot.mission.format import load_mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import load_scenario
from verdicts import Judge

FLY = (sys.executable, "-m", "autopilot", "fly")
TIMEOUT = 600.0


class Run(NamedTuple):
    summary: dict[str, Any]
    wall_seconds: float
    megabytes: float
    """The most that the client and the simulator held together."""
    ticks: int
    stays: list[str | None]
    """The bodies that it stood on in turn, by the server's readings, and None for each flight."""


def run(mission: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [*FLY, mission, "--sim", "--json", "--log", folder]
        started, peak, children = time.monotonic(), 0, []
        with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                if time.monotonic() > started + TIMEOUT:
                    process.terminate()
                with contextlib.suppress(psutil.NoSuchProcess):
                    children = children or process.children()  # a slow call, so made only once
                    peak = max(peak, sum(p.memory_info().rss for p in (process, *children)))
                time.sleep(0.2)
            summary = json.load(process.stdout)
        wall_seconds = time.monotonic() - started
        log = Path(summary["log"])
        bodies = map(json.loads, (log / "bodies.jsonl").read_text().splitlines())
        names = {str(body["body"]): body["name"] for body in bodies}
        with (log / "ticks.csv").open() as file:
            rows = csv.DictReader(file)
            under = [names[row["body"]] if row["grounded"] == "1" else None for row in rows]
    return Run(summary, wall_seconds, peak / 1e6, len(under), [name for name, _ in groupby(under)])


def judge_round_trip(judge: Judge, trip: Run, there: str) -> None:
    status, reason = trip.summary["status"], trip.summary["reason"]
    judge.judge("completed", status == "completed", ">=", 1, reason)
    is_home = there in trip.stays and trip.stays[-1] == "Kerbin"
    judge.judge(f"stood on {there}, and ended down on Kerbin", is_home, ">=", 1)


class _Stopwatch:
    """From a flight's first tick to its last, the plans included."""

    def __init__(self) -> None:
        self.ticks, self.first, self.last = 0, 0.0, 0.0

    def on_event(self, game_seconds: float, text: str) -> None:
        pass

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        self.ticks, self.last = self.ticks + 1, time.perf_counter()
        self.first = self.first or self.last


def _times_real_time(seed: int | None) -> float:
    """With no physics warp, so that a tick is 0.02 s. A seed takes the direct link."""
    mission = load_mission("orbit").model_copy(update={"physics_warp": False})
    scenario, watch = load_scenario(mission.scenario), _Stopwatch()
    session = Session(mission, mission_steps(mission), scenario, seed, is_logged=False)
    outcome, _ = session.fly([watch], print, lambda: False)
    return (outcome.status == "completed") * watch.ticks * TICK / (watch.last - watch.first)


def orbit_speed(judge: Judge, pool: Executor) -> None:
    """`orbit` through kRPC and over the direct link, in times real time; and 50 runs of it"""
    served, direct = (max(map(_times_real_time, seeds)) for seeds in ([None] * 2, [1, 2]))
    judge.judge("--sim, over the direct link", served / direct, ">=", 0.5, f"{served:.0f}×")
    judge.judge("the direct link, on one core", direct, ">=", 80)
    judge.judge("--sim: memory of both processes, MB", run("orbit").megabytes, "<", 200)
    started = time.monotonic()
    batch = subprocess.run([*FLY, "orbit", "--sim", "--runs", "50"], capture_output=True)
    judge.judge(
        "--runs 50: s", math.inf if batch.returncode else time.monotonic() - started, "<=", 90
    )


def mun_mission(judge: Judge, pool: Executor) -> None:
    """`autopilot fly mun --sim`, twice"""
    first, second = pool.map(run, ["mun"] * 2)
    judge_round_trip(judge, first, "Mun")
    judge.judge("a player's minutes", first.ticks * TICK / 60, "<=", 13)
    judge.judge("wall seconds", max(first.wall_seconds, second.wall_seconds), "<", 120)
    same = all(first.summary[key] == second.summary[key] for key in ("steps", "final"))
    judge.judge("the same result both times", same, ">=", 1)
