"""The game's curves for the air, ready to be read."""

from functools import lru_cache
from itertools import pairwise

from autopilot.sim.craft.keys.physics import STOCK_CURVES, WING_CURVES, Curve, PhysicsKeys
from autopilot.sim.curves import Hermite

CELLS = 400
"""The curves by angle are read many times in a tick, and so from a table with this many cells."""
Table = tuple[tuple[float, float, float, float], ...]


@lru_cache(maxsize=64)
def _hermite(keys: Curve) -> Hermite:
    return Hermite(*keys)


@lru_cache(maxsize=16)
def _tabulated(lift: Hermite, drag: Hermite) -> Table:
    """For each cell, the lift and the drag as straight lines over the sine."""
    points = [(lift.at(n / CELLS), drag.at(n / CELLS)) for n in range(CELLS + 2)]
    rises = [(n, a, c - a, b, d - b) for n, ((a, b), (c, d)) in enumerate(pairwise(points))]
    return tuple((a - n * da, CELLS * da, b - n * db, CELLS * db) for n, a, da, b, db in rises)


class Curves:
    def __init__(self, factors: PhysicsKeys) -> None:
        named = {name: _hermite(keys) for name, keys in (STOCK_CURVES | factors.curves).items()}
        self.factors = factors
        self.tip, self.surface, self.tail = named["tip"], named["surface"], named["tail"]
        self.multiplier, self.reynolds = named["multiplier"], named["pseudo_reynolds"]
        self.cd, self.cd_power = named["cd"], named["cd_power"]
        self._named = named

    def of_wings(self, kind: str) -> tuple[Table, Hermite, Hermite]:
        """The lift and the drag by angle, and each by Mach number."""
        lift, lift_mach, drag, drag_mach = (self._named[name] for name in WING_CURVES[kind])
        return _tabulated(lift, drag), lift_mach, drag_mach

    def drag_coefficient(self, coefficient: float, power: float) -> float:
        """Of a face, from the coefficient in its cube."""
        if coefficient >= 1:
            return coefficient
        return float(min(1.0, max(0.0, self.cd.at(coefficient))) ** max(0.0, power))
