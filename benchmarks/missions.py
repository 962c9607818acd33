"""The mission benchmark: whole flights of the product in the simulator.

Exits with 1 if a limit is missed. docs/benchmarks.md gives the figures.
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from mission_suite import (
    air_landings,
    command,
    docking,
    faults,
    launches,
    memory,
    moons,
    ordinary,
    planets,
    planning,
    rehearsal,
)
from verdicts import Judge

SECTIONS = {
    "orbits": launches.bundled_rockets,
    "ascents": launches.against_the_optimum,
    "random": launches.random_rockets,
    "nodes": launches.nodes,
    "transfers": moons.transfers,
    "landings": moons.random_landings,
    "places": moons.chosen_places,
    "returns": moons.returns,
    "capsules": air_landings.capsules,
    "duna": air_landings.duna_landers,
    "boosters": air_landings.boosters,
    "hover": air_landings.hovers,
    "rendezvous": docking.rendezvous,
    "planes": docking.planes,
    "dockings": docking.dockings,
    "references": planets.reference_plans,
    "planets": planets.planets,
    "nerv": planets.low_thrust,
    "moons": planets.from_moons,
    "duna-trip": planets.duna_mission,
    "plans": planning.planning_time,
    "mun": command.mun_mission,
    "ordinary": ordinary.ordinary_game,
    "faults": faults.random_faults,
    "capture": rehearsal.captured_rockets,
    "speed": command.orbit_speed,
    "memory": memory.long_flight,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, help="some of the sections")
    arguments, judge = parser.parse_args(), Judge()
    print("All figures are in simulation.")
    with ProcessPoolExecutor(os.cpu_count(), get_context("spawn")) as pool:
        for name in arguments.only or SECTIONS:
            print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
            SECTIONS[name](judge, pool)
    return judge.conclude()


if __name__ == "__main__":
    sys.exit(main())
