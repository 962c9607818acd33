"""Holds the simulator against recordings of the real game. Exits with 1 on a miss.

    python benchmarks/recordings.py [ascent.csv] [static_fire.csv]

Each file is known by its header. docs/fidelity.md says where the recordings come from.
"""

import argparse
import csv
import math
import sys
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.celestial import air_curves
from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.curves import Polyline
from autopilot.sim.physics.frames.angles import attitude_from_degrees
from autopilot.sim.physics.frames.reference_frames import vessel_surface
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.scenario.starts import Pad
from autopilot.sim.world import World

Row = dict[str, float]

# kRPC's `pressure_at` and `density_at` over Kerbin, by km, recorded by cicm4/KSP_RL_Orbiter.
AIR_TABLE = {
    0: (101325, 1.13992),
    5: (45625, 0.60758),
    10: (17933, 0.28193),
    15: (6722.2, 0.10799),
    20: (2546.1, 0.040034),
    30: (401.30, 5.714e-3),
    40: (78.985, 1.0007e-3),
    50: (15.559, 2.217e-4),
    60: (2.3818, 3.818e-5),
}
ASCENT_LIMITS = {"altitude": 0.01, "speed": 0.01, "mass": 0.01}
# Firm, so that the craft keeps to the recorded pitch against its fins.
ANGLE_GAIN, RATE_GAIN, TRIM_GAIN = 60.0, 15.0, 60.0


class Residual(NamedTuple):
    name: str
    errors: Sequence[float]
    """One for each row, as a share of the recorded value."""
    limit: float | None = None

    @property
    def worst(self) -> float:
        return max(self.errors, key=abs)

    @property
    def missed(self) -> bool:
        return self.limit is not None and not all(abs(e) <= self.limit for e in self.errors)

    def __str__(self) -> str:
        figures = f"{self.name:<26} worst {self.worst:+8.3%}  mean {fmean(self.errors):+8.3%}"
        if self.limit is None:
            return figures
        return f"{figures}  limit {self.limit:.1%}  {'MISS' if self.missed else 'pass'}"


def air_table() -> Iterator[Residual]:
    pairs = [(air_curves.KERBIN.at(1000 * km), row) for km, row in AIR_TABLE.items()]
    yield Residual("air pressure", [air.pressure / row[0] - 1 for air, row in pairs], 0.005)
    yield Residual("air density", [air.density / row[1] - 1 for air, row in pairs], 0.005)


def static_fire(rows: Sequence[Row]) -> Iterator[Residual]:
    """The ignition is not in the recording, so the clocks are matched by the first row's fuel."""
    held = ["Mk1 pod", {"part": "Thumper", "stage": 1}, {"part": "Clamp", "stage": 0}]
    world = World(Scenario.model_validate({"vessel": {"parts": held}}))
    vessel = world.vessel
    tank = vessel.engines[0].part.tanks["SolidFuel"]
    world.activate_next_stage()
    while 100 * tank.amount / tank.capacity > rows[0]["Fuel Remaining (%)"] + 1e-3:
        world.step()
    offset = rows[0]["Time (s)"] - world.ut
    thrusts, fuels = [], []
    for row in rows:
        _run_to(world, row["Time (s)"] - offset)
        recorded = row["Thrust (kN)"]  # in newtons, whatever the header says
        thrusts.append(vessel.thrust / recorded - 1 if recorded else float(vessel.thrust > 0))
        fuels.append(tank.amount / tank.capacity - row["Fuel Remaining (%)"] / 100)
    yield Residual("static fire thrust", thrusts, 0.01)
    yield Residual("static fire fuel, of full", fuels, 0.01)


def _run_to(world: World, ut: float) -> None:
    while world.ut < ut - TICK / 2:
        world.step()


def ascent(rows: Sequence[Row]) -> Iterator[Residual]:
    """Flies the recorded pitch with the simulator's own gimbal, from the pad."""
    # The recorded air is that of the hottest hour, and the craft stood a quarter turn round.
    changes = {"warmth": 1.0, "throttle": 1.0, "pad": Pad(roll=-90)}
    world = World(load_scenario("two-stage").model_copy(update=changes))
    vessel = world.vessel
    world.activate_next_stage()
    flow = sum(engine.full_flow for engine in vessel.engines if engine.active)
    # The ignition is not in the recording either: the mass of the first row dates it.
    ignition = rows[0]["ut_s"] - (vessel.mass - rows[0]["mass_kg"]) / flow
    times = [row["ut_s"] - ignition for row in rows]
    pilot = _Pilot(world, Polyline([0.0, *times], [90.0, *map(_pitch_from_east, rows)]))

    ratios: dict[str, list[float]] = {}
    trims = []
    for time, row in zip(times, rows, strict=True):
        while world.ut < time - TICK / 2:
            pilot.step()
        speed = math.hypot(row["vertical_speed_ms"], row["horizontal_speed_ms"])
        found = {
            "altitude": vessel.altitude / row["altitude_m"],
            "speed": vectors.norm(vessel.surface_velocity) / speed,
            "mass": vessel.mass / row["mass_kg"],
            "thrust": vessel.thrust / row["thrust_n"],
            "dynamic pressure": vessel.dynamic_pressure / row["q_pa"],
        }
        if abs(row["aoa_deg"]) > 1:  # below this the input is mostly the pilot's jitter
            trims.append((vessel.controls.applied_axes[0], row["control_pitch"]))
        for name, ratio in found.items():
            ratios.setdefault(name, []).append(ratio - 1)
    for name, errors in ratios.items():
        yield Residual(f"ascent {name}", errors, ASCENT_LIMITS.get(name))
    if trims:
        flown, recorded = map(fmean, zip(*trims, strict=True))
        yield Residual("ascent mean pitch input", [flown / recorded - 1])


def forces(rows: Sequence[Row]) -> Iterator[Residual]:
    """The craft is held in each row's own air, speed and angle of attack."""
    craft = World(load_scenario("two-stage")).vessel.craft
    drags, lifts = [], []
    for row in rows:
        speed = math.sqrt(2 * row["q_pa"] / row["density_kgm3"])
        air = Air(row["pressure_pa"], row["density_kgm3"], speed / row["mach"], math.nan)
        # Mod 0.5.4 gives the sine of the angle as if it were the angle.
        sine = math.radians(row["aoa_deg"])
        motion = (0.0, speed * math.sqrt(1 - sine**2), speed * sine)
        craft.aerodynamics.step(air, motion, vectors.ZERO, vectors.ZERO, craft.balance, TICK)
        drags.append(vectors.norm(craft.aerodynamics.drag) / row["drag_n"] - 1)
        lifts.append(vectors.norm(craft.aerodynamics.lift) / row["lift_n"] - 1)
    yield Residual("ascent drag", drags, 0.03)
    yield Residual("ascent lift", lifts, 0.03)


def _pitch_from_east(row: Row) -> float:
    """Past 90° where the nose leans west."""
    return 90 - (90 - row["pitch_deg"]) * math.sin(math.radians(row["heading_deg"]))


class _Pilot:
    def __init__(self, world: World, pitch_degrees: Polyline) -> None:
        self._world, self._pitch_degrees = world, pitch_degrees
        self._trim = vectors.ZERO

    def step(self) -> None:
        world, vessel = self._world, self._world.vessel
        on_navball = attitude_from_degrees(self._pitch_degrees.at(world.ut), 90, 0)
        wanted = vessel_surface(vessel, world.ut).rotation_to_world(on_navball)
        error = vectors.rotation_vector_from_quaternion(
            vectors.quaternion_product(vectors.conjugate(vessel.rotation.attitude), wanted)
        )
        self._trim = vectors.add_scaled(self._trim, error, TRIM_GAIN * TICK)
        for index, axis in enumerate(("pitch", "roll", "yaw")):
            push = RATE_GAIN * vessel.rotation.rates[index] - ANGLE_GAIN * error[index]
            # The roll axis answers five times as fast as the others.
            vessel.controls.set_axis(axis, (push - self._trim[index]) / (5 if index == 1 else 1))
        world.step()


def replay(path: Path) -> Iterator[Residual]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]
    if rows and "pitch_deg" in rows[0]:
        return chain(forces(rows), ascent(rows))
    if rows and "Fuel Remaining (%)" in rows[0]:
        return static_fire(rows)
    raise ValueError("is neither an ascent nor a static fire")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("recordings", nargs="*", type=Path, metavar="CSV")
    residuals = list(air_table())
    for path in parser.parse_args().recordings:
        try:
            residuals += replay(path)
        except KeyError as error:
            parser.error(f"{path}: has no column {error}")
        except (OSError, TypeError, ValueError) as error:
            parser.error(f"{path}: {error}")
    print(*residuals, sep="\n")
    return int(any(residual.missed for residual in residuals))


if __name__ == "__main__":
    sys.exit(main())
