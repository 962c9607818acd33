"""A scenario made a little different, as the game will be from any model of it."""

import random
from typing import NamedTuple

from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.format import LONGEST_DELAY
from autopilot.sim.scenario.quirks import TorqueFactor

THRUST, DRAG, TORQUE = 0.03, 0.25, 0.2
"""Each is drawn evenly from this share below the scenario's to this share above."""
MOST_EXTRA_DELAY = 3
RANGES = (
    f"thrust ±{THRUST:.0%}, drag ±{DRAG:.0%}, control torque ±{TORQUE:.0%}, "
    f"0 to {MOST_EXTRA_DELAY} ticks more delay"
)


class Scatter(NamedTuple):
    """Three factors, and ticks."""

    thrust: float
    drag: float
    torque: float
    extra_delay: int


def scatter_of(seed: int) -> Scatter:
    # Only random() is promised to give the same numbers in every version of Python.
    draw = random.Random(f"scatter {seed}").random
    thrust, drag, torque = (round(1 + s * (2 * draw() - 1), 4) for s in (THRUST, DRAG, TORQUE))
    return Scatter(thrust, drag, torque, int(draw() * (MOST_EXTRA_DELAY + 1)))


def scattered(scenario: Scenario, seed: int) -> Scenario:
    """The seed also moves the scenario's own noise, jitter and dropped ticks."""
    scatter, vessel, quirks = scatter_of(seed), scenario.vessel, scenario.quirks
    parts = tuple(p.model_copy(update={"thrust": p.thrust * scatter.thrust}) for p in vessel.parts)
    craft = {
        "parts": parts,
        "thrust": vessel.thrust * scatter.thrust,
        "drag_factor": vessel.drag_factor * scatter.drag,
    }
    factors = {axis: factor * scatter.torque for axis, factor in quirks.torque_factor}
    torque_factor = TorqueFactor().model_copy(update=factors)
    return scenario.model_copy(
        update={
            "vessel": vessel.model_copy(update=craft),
            "quirks": quirks.model_copy(
                update={"torque_factor": torque_factor, "seed": quirks.seed + seed}
            ),
            "command_delay": min(LONGEST_DELAY, scenario.command_delay + scatter.extra_delay),
        }
    )
