"""Whole missions as a player flies them: two commands, real time, and a game that is unkind."""

import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import Executor
from pathlib import Path

import krpc
import yaml

from autopilot.ksp.rpc.versions import installed
from mission_suite.flying import Keys, scenario_keys
from verdicts import Judge

COMMAND = (sys.executable, "-m", "autopilot")
TIMEOUT = 3600.0
QUIRKS = {
    "dropped_ticks": 0.5,
    "control_point": "backward",
    "player": [{"at": 0, "rails_warp": 2}, {"at": 30, "new_stage": 0}],
    "faults": [{"at": 600, "kind": "no_charge", "duration": 120}],
}


def ordinary_rocket(name: str) -> Keys:
    """A bundled one with a staged heat shield, an engine plate and a fairing."""
    keys = scenario_keys(name, command_delay=3, quirks=QUIRKS)
    parts = [part for part in keys["vessel"]["parts"] if not part.get("ablator")]
    for part in parts:  # leaves stages 1 and 4 free, for the shield and the fairing
        part["stage"] = {0: 0, 1: 2, 2: 3, 3: 5}.get(part.get("stage"))
    engine = next(index for index, part in enumerate(parts) if part["kind"] == "engine")
    parts[engine : engine + 3] = [
        {"part": "EP-12", "id": "plate", "stage": 3},
        parts[engine],
        parts[engine + 2] | {"under": "plate"},
    ]
    parts.insert(2, {"part": "Heat shield", "stage": 1, "fill": 0.5})
    parts.insert(4, {"part": "Fairing", "stage": 4})
    keys["vessel"]["parts"] = parts
    return keys


def fly_live(mission: str, scenario: Keys) -> tuple[str, bool]:
    """The flight's reason for ending, and whether the server then shows its goal."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scenario.yaml").write_text(yaml.safe_dump(json.loads(json.dumps(scenario))))
        serve = [*COMMAND, "sim", "scenario.yaml", "--mod", installed("krpc")]
        serve += ["--rpc-port", "0", "--stream-port", "0"]
        with subprocess.Popen(serve, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                rpc, stream = re.findall(r"port (\d+)", server.stdout.readline())
                fly = [
                    *COMMAND,
                    "fly",
                    mission,
                    "--json",
                    "--rpc-port",
                    rpc,
                    "--stream-port",
                    stream,
                ]
                flown = subprocess.run(fly, cwd=folder, stdout=subprocess.PIPE, timeout=TIMEOUT)
                with krpc.connect("judge", "127.0.0.1", int(rpc), int(stream)) as client:
                    met = not flown.returncode and _meets_goal(
                        mission, client.space_center.active_vessel
                    )
            finally:
                server.terminate()
    return json.loads(flown.stdout)["reason"], met


def _meets_goal(mission: str, vessel: object) -> bool:
    orbit = vessel.orbit
    if mission == "orbit":
        return max(abs(orbit.apoapsis_altitude - 80e3), abs(orbit.periapsis_altitude - 80e3)) < 500
    return orbit.body.name == "Kerbin" and vessel.situation.name in ("landed", "splashed")


def ordinary_game(judge: Judge, pool: Executor) -> None:
    """`orbit` and `mun` in real time, with 3 ticks of delay and half the ticks dropped"""
    print(f"  client and mod {installed('krpc')}; repeat with the other clients installed")
    missions = {"orbit": ordinary_rocket("two-stage"), "mun": ordinary_rocket("mun-rocket")}
    for name, (reason, met) in zip(
        missions, pool.map(fly_live, missions, missions.values()), strict=True
    ):
        judge.judge(f"{name}: completed, and its goal holds", met, ">=", 1, reason)
