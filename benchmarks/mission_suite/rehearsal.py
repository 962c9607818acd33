"""Captures the bundled vessels through the kRPC server, and flies the copies."""

import math
from concurrent.futures import Executor

import yaml

from autopilot.capture.scenario_file import capture_vessel
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.ksp.rpc.versions import SUPPORTED, installed
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from mission_suite.flying import Flight, Keys, fly_steps, scenario_keys
from verdicts import Judge

ROCKETS = ("two-stage", "boosters", "kerbal-x", "mun-rocket")
TO_ORBIT = [{"launch": {"altitude": "80km", "inclination": 0}}]


def captured(keys: Keys) -> Keys:
    with simulator_thread(Scenario.model_validate(keys)) as server:
        endpoint = Endpoint("127.0.0.1", server.rpc_port, server.stream_port)
        return yaml.safe_load(capture_vessel(endpoint).text)


def _fly(name: str, is_copy: bool) -> Flight:
    keys = scenario_keys(name)
    return fly_steps(captured(keys) if is_copy else keys, TO_ORBIT if name in ROCKETS else ["land"])


def captured_rockets(judge: Judge, pool: Executor) -> None:
    """a captured copy flies as its original does, in the installed kRPC client's dialect"""
    print(f"  client {installed('krpc')}; repeat with the others of {', '.join(SUPPORTED)}")
    flights = {
        name: [pool.submit(_fly, name, is_copy) for is_copy in (False, True)]
        for name in (*ROCKETS, "lander")
    }
    for name, futures in flights.items():
        original, copy = (future.result() for future in futures)
        failed = [
            each for each in (original, copy) if each.status != "completed" or not each.intact
        ]
        error = 100 * abs(copy.delta_v / original.delta_v - 1) if not failed else math.inf
        note = f"{copy.delta_v:.1f} against {original.delta_v:.1f} m/s"
        note += "".join(f"; {each.reason}" for each in failed)
        judge.judge(f"{name}: difference in delta-v spent, %", error, "<=", 2, note)
