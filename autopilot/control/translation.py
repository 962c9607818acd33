"""The translation controller: an acceleration in; the thrusters' inputs, and a trim, out.

The game balances nothing, so a push also turns the vessel. The trim is the stick that cancels it.
"""

from typing import NamedTuple

from autopilot import vectors
from autopilot.control.pulses import pulsed
from autopilot.vectors import ZERO, Vector

# A push may take this share of the torque that there is to hold it straight.
TORQUE_SHARE = 0.6
# A velocity error is taken out with this time constant.
RESPONSE_TIME = 0.8


class Effect(NamedTuple):
    """Of full input in one direction."""

    acceleration: float
    twist: Vector = ZERO
    """The angular acceleration, about the stick axes."""


class Thrusters(NamedTuple):
    effects: tuple[Effect, ...]
    """Along the first stick axis and against it, then the second, then the third."""

    def effect(self, axis: int, sense: float) -> Effect:
        return self.effects[2 * axis + (sense < 0)]

    def accelerations(self, turning: Vector) -> list[float]:
        """What can be had in each direction, with that angular acceleration to hold it straight."""
        return [each.acceleration / max(_strain(each.twist, turning), 1.0) for each in self.effects]


class TranslationController:
    def __init__(self, thrusters: Thrusters) -> None:
        self.thrusters, self._owed = thrusters, [0.0, 0.0, 0.0]

    def update(self, wanted: Vector, turning: Vector) -> tuple[Vector, Vector]:
        """All in stick axes. A push that cannot be had is scaled down, and keeps its direction."""
        effects = [self.thrusters.effect(axis, part) for axis, part in enumerate(wanted)]
        inputs = [
            part / effect.acceleration if effect.acceleration else 0.0
            for part, effect in zip(wanted, effects, strict=True)
        ]
        excess = max(*map(abs, inputs), _strain(_twist(effects, inputs), turning), 1.0)
        for axis, value in enumerate(inputs):
            inputs[axis], self._owed[axis] = pulsed(value / excess, self._owed[axis])
        effects = [self.thrusters.effect(axis, part) for axis, part in enumerate(inputs)]
        pitch, yaw, roll = (
            -twist / most if most else 0.0
            for twist, most in zip(_twist(effects, inputs), turning, strict=True)
        )
        return (inputs[0], inputs[1], inputs[2]), (pitch, yaw, roll)


def toward_velocity(error: Vector, slack: float = 0.0) -> Vector:
    """The acceleration that takes out all but `slack` of a velocity error."""
    return vectors.scale(vectors.unit(error), max(vectors.norm(error) - slack, 0.0) / RESPONSE_TIME)


def _twist(effects: list[Effect], inputs: list[float]) -> Vector:
    total = ZERO
    for effect, value in zip(effects, inputs, strict=True):
        total = vectors.add_scaled(total, effect.twist, abs(value))
    return total


def _strain(twist: Vector, turning: Vector) -> float:
    return max(
        abs(part) / max(TORQUE_SHARE * most, 1e-12)
        for part, most in zip(twist, turning, strict=True)
    )
