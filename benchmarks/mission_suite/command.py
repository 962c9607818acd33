"""The command as a player runs it, through the kRPC server."""

import contextlib
import csv
import itertools
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from verdicts import Judge

LONGEST_TICK = 0.021
TIMEOUT = 600.0


class Run(NamedTuple):
    summary: dict[str, Any]
    wall_seconds: float
    megabytes: float
    """The most that the client and the simulator held together."""
    seconds_outside_warp: float
    ticks: int


def run(mission: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "autopilot",
            "fly",
            mission,
            "--sim",
            "--json",
            "--log",
            folder,
        ]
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
        with (Path(summary["log"]) / "ticks.csv").open() as file:
            times = [float(row["ut_s"]) for row in csv.DictReader(file)]
    steps = (later - earlier for earlier, later in itertools.pairwise(times))
    outside_warp = sum(dt for dt in steps if dt < LONGEST_TICK)
    return Run(summary, wall_seconds, peak / 1e6, outside_warp, len(times))


def orbit_speed(judge: Judge, pool: Executor) -> None:
    """`autopilot fly orbit --sim` with its log, start-up and warp counted in the wall time"""
    flight = run("orbit")
    done = flight.summary["status"] == "completed"
    speed = done * flight.seconds_outside_warp / flight.wall_seconds
    judge.judge(
        "game seconds outside warp, per wall second",
        speed,
        ">=",
        15,
        f"{flight.wall_seconds:.1f} s",
    )
    judge.judge("memory of both processes, MB", flight.megabytes, "<", 200)


def mun_mission(judge: Judge, pool: Executor) -> None:
    """`autopilot fly mun --sim`, twice"""
    first, second = run("mun"), run("mun")
    done = first.summary["status"] == "completed"
    judge.judge("completed", done, ">=", 1, first.summary["reason"])
    judge.judge("wall seconds", max(first.wall_seconds, second.wall_seconds), "<", 120)
    same = all(first.summary[key] == second.summary[key] for key in ("steps", "final"))
    judge.judge("the same result both times", same, ">=", 1)
