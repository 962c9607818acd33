"""The Windows check: this tree's command on Windows CPython, under Wine.

Needs Linux with 64-bit Wine. Exits with 1 if a limit is missed.
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from verdicts import Judge
from windows_suite import endings, rehearsals
from windows_suite.wine import open_wine

SECTIONS = {
    "scipy": rehearsals.solvers,
    "readme": rehearsals.newcomer,
    "orbit": rehearsals.orbit,
    "runs": rehearsals.runs,
    "runs-ctrl-c": rehearsals.interrupted_runs,
    "server": rehearsals.server,
    "ctrl-c": endings.ctrl_c,
    "link": endings.lost_link,
    "close": endings.closed_window,
    "close-sim": rehearsals.closed_window,
}


def main() -> int:
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, help="some of the sections")
    parser.add_argument(
        "--cache", type=Path, default=caches, help="keep the installation in a folder under this"
    )
    arguments, judge = parser.parse_args(), Judge()
    if not shutil.which("wine") or not shutil.which("wineserver"):
        parser.error("Wine is not installed; on Debian: apt-get install wine wine64")
    print("All figures are in simulation, under Wine.")
    with open_wine(arguments.cache.resolve() / "navball-autopilot-windows") as wine:
        for name in arguments.only or SECTIONS:
            print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
            SECTIONS[name](judge, wine)
    return judge.conclude()


if __name__ == "__main__":
    sys.exit(main())
