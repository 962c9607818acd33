"""The attitude benchmark: the product's controller on the simulator's physics.

Exits with 1 if a limit is missed. docs/benchmarks.md gives the method.
"""

import argparse
import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from attitude_suite import bending, link, speed, timing, upsets
from attitude_suite.bench import Bench

SECTIONS: dict[str, Callable[[Bench], None]] = {
    "cases": speed.standard,
    "random": speed.random_craft,
    "delay": timing.delays,
    "false-torque": upsets.false_torque,
    "tracking": upsets.tracking,
    "torque-step": upsets.torque_step,
    "noise": upsets.noise,
    "warp": timing.warp,
    "pause": timing.pause,
    "cost": link.tick_cost,
    "jitter": timing.jitter,
    "change": upsets.sudden_change,
    "dead-axis": upsets.dead_axis,
    "bending": bending.swing_decay,
    "gentle": speed.gentle,
    "server": link.server,
}
DEFAULT_PLOT = Path(__file__).resolve().parents[1] / "build" / "attitude.png"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=SECTIONS, metavar="SECTION", help=", ".join(SECTIONS))
    add("--quick", action="store_true", help="a subset of each section, for a first look")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="processes; default: one per core")
    add("--plot", type=Path, default=DEFAULT_PLOT, help="where the 'cases' section draws")
    arguments = parser.parse_args()
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    print("All figures are in simulation. Means over cases are geometric.")
    if arguments.quick:
        print("This is a subset; the limits are meant for the full run.")
    # Forking is unsafe once the server sections have started threads.
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        bench = Bench(arguments.quick, pool.map if arguments.jobs > 1 else map)
        for name in arguments.only or SECTIONS:
            print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
            SECTIONS[name](bench)
            if name == "cases":
                from attitude_suite.plot import draw  # only this needs matplotlib

                draw(bench, arguments.plot)
                print(f"  The plot is in {arguments.plot}")
    return bench.conclude()


if __name__ == "__main__":
    sys.exit(main())
