"""The game's own craft and saves, read from a real copy of KSP 1.12.

Exits with 1 if a limit is missed. docs/game-files.md gives the figures.
"""

import argparse
import math
import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.scenario import load_scenario
from autopilot.sim.scenario.importer.game_file import import_game_file
from autopilot.sim.world import World
from autopilot.vectors import ZERO, conjugate, rotate
from mission_suite.flying import Flight, fly_steps
from mission_suite.rehearsal import TO_ORBIT
from verdicts import Judge

NOT_FOR_ORBIT = {
    "Ion-Powered Space Probe",
    "Jumping Flea",
    "Kerbal 2",
    "Orbiter 1A",
    "Rover + Skycrane",
    "Space Station Core",
    "Super-Heavy Lander",
    "Two-Stage Lander",
    "Viewmatic Survey Satellite",
}
"""Payloads, landers, hoppers and trainers, by their own descriptions."""
KERBAL_X_MASS = 128_655
KERBAL_X_DRAG = {0.5: 7.45, 1.1: 6.99, 2: 3.80, 3: 3.47}
"""m² by Mach number, nose first at a mass flux of 10, from a separate trial of the formulas."""
MUN_ORBIT = {"altitude": 32_604, "latitude": -1.148, "longitude": -23.31}


def _text(path: Path) -> str:
    return re.sub(r"//.*", "", path.read_text(encoding="utf-8-sig", errors="replace"))


def _first(key: str, text: str) -> str:
    found = re.search(rf"^\s*{key}\s*=\s*(\S+)", text, re.MULTILINE)
    return found[1] if found else "0"


def _off(value: float, expected: float) -> float:
    return 100 * abs(value / expected - 1)


def masses(judge: Judge, game: Path, crafts: list[Path]) -> None:
    """The sums come from plain searches of the text, with none of the product's readers."""
    dry, density = {}, {}
    for text in map(_text, (game / "GameData").rglob("*.cfg")):
        for part in re.split(r"^PART\b", text, flags=re.MULTILINE)[1:]:
            dry[_first("name", part).replace("_", ".")] = float(_first("mass", part))
        for resource in text.split("RESOURCE_DEFINITION")[1:]:
            density[_first("name", resource)] = float(_first("density", resource))
    for craft in crafts:
        tonnes = 0.0
        for part in re.split(r"^PART\b", _text(craft), flags=re.MULTILINE)[1:]:
            if (name := _first("part", part).rpartition("_")[0]) != "launchClamp1":
                tonnes += dry[name] + float(_first("modMass", part))
                for held in re.split(r"^\tRESOURCE\b", part, flags=re.MULTILINE)[1:]:
                    tonnes += density[_first("name", held)] * float(_first("amount", held))
        mass = World(load_scenario(craft, game)).vessel.mass
        error = _off(mass, 1000 * tonnes)
        judge.judge(f"{craft.stem}: mass off by, %", error, "<=", 0.5, f"{mass:,.0f} kg")


def check_values(judge: Judge, game: Path) -> None:
    craft = World(load_scenario(game / "Ships/VAB/Kerbal X.craft", game)).vessel.craft
    judge.judge("Kerbal X: check mass off by, %", _off(craft.balance.mass, KERBAL_X_MASS), "<=", 1)
    for mach, expected in KERBAL_X_DRAG.items():
        speed = 300 * mach
        air = Air(pressure=0, density=10 / speed, temperature=250, sound_speed=300)
        craft.aerodynamics.step(air, (0, speed, 0), ZERO, ZERO, craft.balance, 0.02)
        area = math.hypot(*craft.aerodynamics.drag) / (5 * speed)
        what = f"Kerbal X: drag at Mach {mach} off by, %"
        judge.judge(what, _off(area, expected), "<=", 1, f"{area:.3f} m²")

    world = World(load_scenario(game / "saves/scenarios/Mun Orbit.sfs", game))
    vessel = world.vessel
    x, y, z = rotate(conjugate(vessel.body.rotation(world.ut)), vessel.position)
    angles = math.atan2(y, math.hypot(x, z)), math.atan2(z, x)
    for name, value in zip(MUN_ORBIT, (vessel.altitude, *map(math.degrees, angles)), strict=True):
        error = _off(value, MUN_ORBIT[name])
        judge.judge(f"Mun Orbit: {name} off by, %", error, "<=", 1, f"{value:.3f}")


def _repeated(craft: Path, count: int) -> str:
    """Copies of the craft, each root a child of the first, with at least `count` parts."""
    head, *parts = re.split(r"^(?=PART\b)", _text(craft), flags=re.MULTILINE)
    copies = [
        [re.sub(r"(?<=[_ ])(\d{9,10})(?!\d)", rf"{copy + 1}\1", part) for part in parts]
        for copy in range(math.ceil(count / len(parts)))
    ]
    links = "".join(f"\tlink = {_first('part', copy[0])}\n" for copy in copies[1:])
    return head + "".join(map("".join, copies)).replace("\tlink", f"{links}\tlink", 1)


def reading_time(judge: Judge, game: Path) -> None:
    """Each reading includes that of the game's folder, since nothing is kept between them."""
    seconds, notes = [], []
    with tempfile.TemporaryDirectory() as folder:
        for count in (200, 2150):
            path = Path(folder, "many.craft")
            path.write_text(_repeated(game / "Ships/VAB/Kerbal X.craft", count), encoding="utf-8")
            trials = []
            for _ in range(3):
                started = time.process_time()
                parts = len(load_scenario(path, game).vessel.parts)
                trials.append(time.process_time() - started)
            seconds.append(min(trials))
            notes.append(f"{parts} parts in {seconds[-1]:.2f} s")
    judge.judge("the game's folder and a craft, s of CPU", seconds[0], "<", 2, notes[0])
    judge.judge("ten times the parts, times as long", seconds[1] / seconds[0], "<=", 12, notes[1])


def _launch(craft: Path, game: Path) -> Flight:
    return fly_steps(import_game_file(craft, game).keys, TO_ORBIT)


def launches(judge: Judge, game: Path, rockets: list[Path], workers: int | None) -> None:
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        flights = pool.map(_launch, rockets, [game] * len(rockets))
        for craft, flight in zip(rockets, flights, strict=True):
            error = flight.apsis_error(80_000)
            note = f"{flight.delta_v:.0f} m/s" if math.isfinite(error) else flight.reason
            judge.judge(f"{craft.stem}: apsides off 80 km by, m", error, "<=", 2000, note)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("game", type=Path, metavar="KSP_DIR")
    parser.add_argument("--fly", nargs="*", metavar="CRAFT", help="launch these, or else all")
    parser.add_argument("--workers", type=int, help="flights at a time; by default one to a core")
    arguments, judge = parser.parse_args(), Judge()
    game, crafts = arguments.game, sorted(arguments.game.glob("Ships/VAB/*.craft"))
    if not crafts:
        parser.error(f"{game} has no craft in Ships/VAB")
    rockets = {craft.stem: craft for craft in crafts if craft.stem not in NOT_FOR_ORBIT}
    if unknown := [name for name in arguments.fly or () if name not in rockets]:
        parser.error(f"--fly: no craft that is built for orbit is called {', '.join(unknown)}")
    print("All figures are in simulation.")
    masses(judge, game, crafts)
    check_values(judge, game)
    reading_time(judge, game)
    if arguments.fly is not None:
        chosen = [rockets[name] for name in arguments.fly or rockets]
        launches(judge, game, chosen, arguments.workers)
    return judge.conclude()


if __name__ == "__main__":
    sys.exit(main())
