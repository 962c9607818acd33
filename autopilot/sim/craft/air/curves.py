"""The game's curves for the air, ready to be read."""

from functools import lru_cache

from autopilot.sim.craft.keys.physics import STOCK_CURVES, WING_CURVES, Curve, PhysicsKeys
from autopilot.sim.curves import Hermite


@lru_cache(maxsize=64)
def _hermite(keys: Curve) -> Hermite:
    return Hermite(*keys)


class Curves:
    def __init__(self, factors: PhysicsKeys) -> None:
        named = {name: _hermite(keys) for name, keys in (STOCK_CURVES | factors.curves).items()}
        self.factors = factors
        self.tip, self.surface, self.tail = named["tip"], named["surface"], named["tail"]
        self.multiplier, self.reynolds = named["multiplier"], named["pseudo_reynolds"]
        self.cd, self.cd_power = named["cd"], named["cd_power"]
        self.body_lift, self.body_lift_mach = named["body_lift"], named["body_lift_mach"]
        self.of_wings = {
            kind: [named[name] for name in names] for kind, names in WING_CURVES.items()
        }

    def drag_coefficient(self, coefficient: float, power: float) -> float:
        """Of a face, from the coefficient in its cube."""
        if coefficient >= 1:
            return coefficient
        return float(min(1.0, max(0.0, self.cd.at(coefficient))) ** max(0.0, power))
