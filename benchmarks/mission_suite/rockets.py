"""Seeded random rockets that have the delta-v for orbit."""

import math
import random
from typing import Any

from mission_suite.flying import Keys

G0 = 9.80665
PAD_GRAVITY = 3.5316e12 / 600_072.4**2
TANK_SHARE = 1 / 8
ENGINE_KG_PER_NEWTON = 0.006


def random_rocket(seed: int) -> Keys:
    """One to three stages under a payload of 1 to 30 t, with 4,000 to 4,800 m/s in vacuum.

    Its thrust-to-weight is 1.2 to 2.5 on the pad, and 0.6 to 1.6 for an upper stage. A third
    have no fins, and a third a blunt nose.
    """
    dice = random.Random(seed)
    payload = 1000 * 30 ** dice.random()
    diameter = 1.25 if payload < 4000 else 2.5 if payload < 15_000 else 3.75
    weights = [dice.uniform(1, 2) for _ in range(dice.choice((1, 2, 2, 2, 3)))]
    total, pad_ratio = dice.uniform(4000, 4800), dice.uniform(1.2, 2.5)
    size = {"diameter": diameter}
    wheel = payload * dice.uniform(2, 6)
    parts: list[dict[str, Any]] = [
        {"kind": "pod", "mass": payload, "torque": wheel, "length": diameter * 1.5, **size}
        | {"pointed": dice.random() > 1 / 3}
    ]
    mass = payload
    for stage, weight in enumerate(weights):
        first = stage == len(weights) - 1
        isp = dice.uniform(290, 320) if first else dice.uniform(320, 350)
        sea_level_isp = isp * (dice.uniform(0.8, 0.92) if first else dice.uniform(0.25, 0.8))
        ratio = pad_ratio * isp / sea_level_isp if first else dice.uniform(0.6, 1.6)
        burnt = 1 - math.exp(-total * weight / sum(weights) / (isp * G0))
        if stage:
            parts.append(
                {"kind": "decoupler", "mass": 50, "stage": stage - 1, "length": 0.2, **size}
            )
            mass += 50
        hardware = ratio * PAD_GRAVITY * ENGINE_KG_PER_NEWTON + burnt * TANK_SHARE
        mass /= max(1 - burnt - hardware, 0.02)
        thrust, propellant = ratio * PAD_GRAVITY * mass, burnt * mass
        size = {"diameter": max(diameter, (propellant / 870 / 6) ** (1 / 3))}
        parts += [
            {"kind": "tank", "id": f"tank{stage}", "propellant": propellant, **size}
            | {"mass": propellant * TANK_SHARE},
            {"kind": "engine", "stage": stage, "thrust": thrust, "isp": isp, **size}
            | {"sea_level_isp": sea_level_isp, "mass": thrust * ENGINE_KG_PER_NEWTON}
            | {"gimbal": dice.uniform(2, 5), "gimbal_response": dice.choice((None, 8, 30))},
        ]
    if dice.random() > 1 / 3:
        fin = {"kind": "fin", "mass": 10, "lift_coefficient": 0.12 * size["diameter"] ** 2}
        parts.append(fin | {"beside": f"tank{len(weights) - 1}", "symmetry": 4, "height": 0.05})
    return {
        "vessel": {"parts": parts},
        "pad": {"roll": dice.uniform(-180, 180)},
        "command_delay": 2,
    }
