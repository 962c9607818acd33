"""Craft and starts for rendezvous and docking, each drawn from a seed."""

import math
import random
from typing import Any

import numpy as np

from autopilot.sim.physics.bystanders import load_by_distance
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from mission_suite.bodies import RADII
from mission_suite.flying import Keys


def chaser(
    tonnes: float = 5,
    wheels: float = 15e3,
    rcs_ahead: float = 0.0,
    side_port: bool = False,
    thrust: float = 60e3,
    units: float = 120,
    port: str = "Docking port",
    angle: float = 0,
) -> Keys:
    """A long tank with four thruster blocks, `rcs_ahead` metres ahead of its middle."""
    length = round(min(1.2 * tonnes ** (1 / 3) + tonnes / 10, 14) + 2 * abs(rcs_ahead), 2)
    diameter, hull = 1.25 if tonnes < 12 else 2.5, max(1000 * tonnes - 4 * units - 410, 100)
    fuel = 0.6 * hull * bool(thrust)
    parts = [
        {"part": "OKTO", "id": "core", "torque": wheels, "charge": 2000, "charge_rate": 0},
        {
            "kind": "tank",
            "id": "hull",
            "mass": hull - fuel,
            "propellant": fuel,
            "monopropellant": 4 * units,
            "length": length,
            "diameter": diameter,
        },
        {"part": "Terrier", "mass": 100, "thrust": thrust or 1, "stage": 0},
        {
            "part": "RV-105",
            "beside": "hull",
            "symmetry": 4,
            "angle": angle,
            "height": 0.5 + rcs_ahead / length,
        },
        {"part": port, "id": "own"}
        | ({"beside": "hull", "height": 0.92, "angle": 45} if side_port else {"above": "core"}),
    ]
    return {"name": "Chaser", "parts": [part for part in parts if thrust or "thrust" not in part]}


def station(tonnes: float = 20, port: str = "Docking port", arms: bool = True) -> Keys:
    length = round(2 + 2 * tonnes ** (1 / 3), 2)
    parts = [
        {"part": "Mk1 lander can", "id": "cabin", "torque": 30e3, "charge": 2000},
        {
            "kind": "structure",
            "id": "spine",
            "mass": max(1000 * tonnes - 900, 50),
            "length": length,
        },
        {"part": port, "id": "fore", "above": "cabin"},
    ]
    if arms:
        parts.append(
            {
                "kind": "structure",
                "beside": "spine",
                "symmetry": 2,
                "mass": 50,
                "diameter": 5,
                "length": 0.5,
            }
        )
    return {"type": "station" if tonnes > 5 else "probe", "parts": parts}


def beside(scenario: Keys, offset: Any) -> World:
    """The flown vessel at rest, so many metres from the target's centre, in the target's axes:
    right, nose and belly."""
    world = World(Scenario.model_validate(scenario))
    other = world.bystanders[0]
    place = other.place_of(tuple(map(float, np.add(other.craft.balance.centre, offset))))
    world.vessel.move_to(place, other.velocity)
    load_by_distance(world, other)
    return world


def pair(vessel: Keys, other: Keys, orbit: Keys | None = None, **keys: Any) -> Keys:
    orbit = orbit or {"altitude": 100e3}
    target = {"name": "Station", "orbit": orbit, "vessel": other} | keys.pop("target", {})
    fired = int(any("stage" in part for part in vessel["parts"]))
    return {"vessel": vessel, "orbit": orbit, "target": target, "stages_fired": fired} | keys


def _attitude(dice: random.Random) -> Keys:
    pitch = math.degrees(math.asin(dice.uniform(-1, 1)))
    return {"heading": dice.uniform(0, 360), "pitch": pitch, "roll": dice.uniform(-180, 180)}


def random_docking(seed: int) -> tuple[Keys, list[float]]:
    """A scenario, and where to put its vessel."""
    dice = random.Random(f"docking {seed}")
    tonnes = 100 ** dice.random()
    vessel = chaser(
        tonnes,
        wheels=dice.choice((0, 5e3, 5e3, 15e3, 15e3, 30e3)),
        rcs_ahead=dice.uniform(-1, 1) * min(0.4 * tonnes ** (1 / 3), 1.5),
        side_port=dice.random() < 0.3,
        units=round(10 + 2.5 * tonnes),
        port=dice.choice(("Docking port", "Docking port", "Shielded port")),
        angle=dice.choice((0, 0, 45)),
    )
    body = dice.choice(("Kerbin", "Kerbin", "Mun"))
    orbit = {
        "body": body,
        "altitude": dice.uniform(80e3, 300e3),
        "inclination": dice.uniform(0, 60),
    }
    scenario = pair(
        vessel,
        station(100 ** dice.random(), arms=dice.random() < 0.6),
        orbit,
        target={"attitude": _attitude(dice), "sas": dice.random() < 0.5},
        attitude=_attitude(dice),
        command_delay=dice.randint(1, 4),
        # The blocks' spare nozzles already make the report 2.0 to 2.5 times too strong.
        quirks={"rcs_overstated": dice.uniform(0.5, 1.4)},
    )
    way = np.array([dice.gauss(0, 1) for _ in range(3)])
    return scenario, (way / np.linalg.norm(way) * dice.uniform(40, 150)).tolist()


def hohmann(phase: float, delay: int = 1) -> Keys:
    """From 80 km, to a target at 120 km that leads by so many degrees."""
    target = {"orbit": {"altitude": 120e3, "mean_anomaly": phase}}
    return pair(chaser(), station(), {"altitude": 80e3}, target=target, command_delay=delay)


def random_orbits(seed: int) -> tuple[Keys, float]:
    """A scenario, and the time allowed."""
    dice = random.Random(f"orbits {seed}")
    body = dice.choice(("Kerbin", "Kerbin", "Kerbin", "Mun", "Minmus", "Duna"))
    floor, radius = {"Kerbin": 75e3, "Duna": 55e3}.get(body, 15e3), RADII[body]

    def orbit() -> Keys:
        low = floor + radius * 0.6 * dice.random() ** 2
        return {
            "body": body,
            "periapsis": low,
            "apoapsis": low + radius * dice.random() ** 2,
            "inclination": dice.uniform(0, 25),
        } | {
            key: dice.uniform(0, 360)
            for key in ("ascending_node", "argument_of_periapsis", "mean_anomaly")
        }

    vessel = chaser(dice.uniform(4, 10), thrust=dice.choice((30e3, 60e3, 200e3)), units=20)
    scenario = pair(
        vessel, station(), orbit(), target={"orbit": orbit()}, command_delay=dice.randint(1, 4)
    )
    return scenario, dice.choice((3, 6, 12)) * 3600.0
