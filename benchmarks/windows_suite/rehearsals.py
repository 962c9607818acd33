"""The simulator on Windows too. It is private to the flight, so its state is read from the log."""

import json
import math
import os
import socket
import subprocess

from verdicts import Judge
from windows_suite.console import Console, autopilot, judge_exit, judge_leftovers, seconds_until
from windows_suite.game import ADDRESS, START_TIMEOUT
from windows_suite.wine import HERE, ROOT, Wine, windows_path

FLIGHT_TIMEOUT = 300.0
WORKERS = min(2, os.cpu_count() or 1)


def _mission(wine: Wine, burn_seconds: float) -> str:
    """Under a name that no Windows code page can spell."""
    path = wine.scratch / "mission.yaml"
    steps = f"[{{throttle: 0.01}}, {{wait: {burn_seconds}}}]"
    path.write_text(f"name: θ → 45° 火箭\nsteps: {steps}", encoding="utf-8")
    return windows_path(path)


def _await_ticks(console: Console) -> None:
    def flying() -> bool:
        return any(path.read_bytes().count(b"\n") > 1 for path in console.folder.rglob("ticks.csv"))

    if seconds_until(flying, START_TIMEOUT) == math.inf:
        raise RuntimeError(f"the flight did not begin: {console.text[-400:]}")


def _piped(wine: Wine, *arguments: object) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        wine.command(*arguments),
        input=b"",
        capture_output=True,
        cwd=wine.scratch,
        env=wine.environment,
        timeout=2 * START_TIMEOUT,
    )


def solvers(judge: Judge, wine: Wine) -> None:
    """scipy.optimize in a child process"""
    child = _piped(wine, HERE / "solvers.py")
    if child.returncode:
        judge.judge("it runs", 0, ">=", 1, child.stderr.decode(errors="replace")[-400:])
        return
    versions, answers = json.loads(child.stdout)
    print("  " + ", ".join(versions))
    for name, answer in answers.items():
        judge.judge(f"error of {name}", abs(answer - math.sqrt(2)), "<", 1e-5)


def newcomer(judge: Judge, wine: Wine) -> None:
    """The README's commands, short of the long flight"""
    for command in (
        "fly attitude --sim",
        "init mun",
        "check mun.yaml",
        "plan mun.yaml --sim",
        "report flights",
    ):
        child = _piped(wine, "-m", "autopilot", *command.split())
        note = child.stderr.decode(errors="replace")[-400:] if child.returncode else ""
        judge.judge(f"{command}: exit code", abs(child.returncode), "<=", 0, note)


def orbit(judge: Judge, wine: Wine) -> None:
    """`autopilot fly orbit --sim`"""
    with autopilot(wine, "fly", "orbit", "--sim") as console:
        judge_exit(judge, console, FLIGHT_TIMEOUT, 0)
        final = next((each["final"] for each in console.summaries()), None) or {}
        for apsis in ("periapsis", "apoapsis"):
            miss = abs(final.get(apsis, math.inf) - 80e3)
            judge.judge(f"metres from 80 km at {apsis}", miss, "<", 500)
        judge_leftovers(judge, console)


def runs(judge: Judge, wine: Wine) -> None:
    """`--runs 2` of a short burn, with the output in a pipe and so in a code page"""
    log = wine.scratch / "runs"
    flight = "fly", _mission(wine, 5), "--sim", "--runs=2", "--log", windows_path(log)
    child = _piped(wine, "-m", "autopilot", *flight)
    note = child.stderr.decode(errors="replace")[-400:] if child.returncode else ""
    judge.judge("exit code", abs(child.returncode), "<=", 0, note)
    finals = [json.loads(path.read_bytes())["final"] for path in log.rglob("summary.json")]
    raised = {final["apoapsis"] for final in finals if final and final["apoapsis"] > 100.4e3}
    judge.judge("runs that raised the orbit, each to its own height", len(raised), ">=", 2)
    judge.judge("the name is spelt out", b"theta -> 45" in child.stderr, ">=", 1)


def interrupted_runs(judge: Judge, wine: Wine) -> None:
    """Ctrl-C in `--runs 2`: while the workers start, and while they fly"""
    for early in (True, False):
        flight = "fly", _mission(wine, 3600), "--sim", "--runs=2", "--log=runs", "--debug"
        with autopilot(wine, *flight) as console:
            if early:
                console.await_pythons(2 + WORKERS)  # with the window and the command
            else:
                _await_ticks(console)
            console.press_ctrl_c()
            judge_exit(judge, console, 30, 130)
            judge_leftovers(judge, console)


def server(judge: Judge, wine: Wine) -> None:
    """Sockets: a port that is taken, a server that hangs up, and one that freezes"""
    with socket.create_server((ADDRESS, 0)) as taken:
        ports = "--rpc-port", taken.getsockname()[1], "--stream-port", 0
        with autopilot(wine, "sim", "orbiter", *ports) as console:
            judge_exit(judge, console, START_TIMEOUT, 2)
            named = "is in use" in console.text
            judge.judge(
                "says that the port is in use", named, ">=", 1, "" if named else console.text
            )
    scenario = wine.scratch / "faulty.yaml"
    flight = "fly", _mission(wine, 5), "--sim", "--scenario", windows_path(scenario)
    for kind, seconds in (("drop_link", 3), ("silence", 12)):
        fault = f"\nquirks: {{faults: [{{at: 2s, kind: {kind}, duration: {seconds}s}}]}}"
        scenario.write_text((ROOT / "configs/scenarios/orbiter.yaml").read_text() + fault)
        with autopilot(wine, *flight) as console:
            judge_exit(judge, console, START_TIMEOUT, 0, 3)
            back = any("MAY STILL BE" not in each["reason"] for each in console.summaries())
            judge.judge(f"the client got back in after {kind}", back, ">=", 1)


def closed_window(judge: Judge, wine: Wine) -> None:
    """The console window is closed during a rehearsal"""
    with autopilot(wine, "fly", _mission(wine, 3600), "--sim") as console:
        _await_ticks(console)
        console.close_window()
        judge_leftovers(judge, console)
        statuses = [each["status"] for each in console.summaries()]
        judge.judge("logs finished as interrupted", statuses.count("interrupted"), ">=", 1)
