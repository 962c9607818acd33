"""The constants and curves of the game's air, which a mod or a player may have changed."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field, field_validator

from autopilot.files.model import FileModel
from autopilot.files.text import choose
from autopilot.sim.craft.keys.numbers import Amount, Signed

Curve = tuple[tuple[float, ...], ...]
"""Keys of (x, y, slope) or (x, y, slope in, slope out)."""

# The figures of KSP 1.12.5.
# fmt: off
STOCK_CURVES: dict[str, Curve] = {
    "tip": ((0, 1, 0), (0.85, 1.19, 0.696042), (1.1, 2.83, 0.730473), (5, 4, 0)),
    "surface": ((0, 0.02, 0), (0.85, 0.02, 0), (0.9, 0.0152439, -0.0794208),
        (1.1, 0.0025, -0.00527957, -0.00193677), (2, 0.00208333, -2.31483e-05),
        (5, 0.00333333, -0.000180556), (25, 0.00142857, -7.14286e-05, 0)),
    "tail": ((0, 1, 0), (0.85, 1, 0), (1.1, 0.25, -0.0221511, -0.0248772), (1.4, 0.22, -0.0339173),
        (5, 0.15, -0.00119857), (25, 0.14, 0)),
    "multiplier": ((0, 0.5, 0), (0.85, 0.5, 0), (1.1, 1.3, 0, -0.00810022), (2, 0.7, -0.110486),
        (5, 0.6, 0), (10, 0.85, 0.0219826), (14, 0.9, 0.00769495), (25, 0.95, 0)),
    "cd": ((0.05, 0.0025, 0.15), (0.4, 0.15, 0.396397), (0.7, 0.35, 0.906699), (0.75, 0.45, 3.2136),
        (0.8, 0.66, 3.49833), (0.85, 0.8, 2.21292), (0.9, 0.89, 1.1), (1, 1, 1)),
    "cd_power": ((0, 1, 0, 0.00715953), (0.85, 1.25, 0.778036), (1.1, 2.5, 0.24928), (5, 3, 0)),
    "pseudo_reynolds": ((0, 4, 0, -2975.41), (0.0001, 3, -251.148), (0.01, 2, -19.6358),
        (0.1, 1.2, -0.784604), (1, 1, 0), (100, 1, 0), (200, 0.82, 0), (500, 0.86, 0.000193212),
        (1000, 0.9, 1.54299e-05), (10000, 0.95, 0)),
    "wing_lift": ((0, 0, 0, 1.96593), (0.258819, 0.511477, 1.99009, 1.90581),
        (0.5, 0.902658, 0.707447, -0.707447), (0.707107, 0.592658, -2.08795, -1.99009),
        (1, 0, -2.01439)),
    "wing_lift_mach": ((0, 1, 0), (0.3, 0.5, -1.67135, -0.827342),
        (1, 0.125, -0.000529135, -0.0262577), (5, 0.0625, 0), (25, 0.05, 0)),
    "wing_drag": ((0, 0.01, 0), (0.34202, 0.06, 0.175073), (0.5, 0.24, 2.60928),
        (0.707107, 1.7, 3.34978), (1, 2.4, 1.38794, 0)),
    "wing_drag_mach": ((0, 0.35, 0, -0.846301), (0.15, 0.125, 0), (0.9, 0.275, 0.541598),
        (1.1, 0.75, 0), (1.4, 0.4, -0.362696), (1.6, 0.35, -0.154592), (2, 0.3, -0.0901303),
        (5, 0.22, 0), (25, 0.3, 0.000680727, 0)),
    "body_lift": ((0, 0, 0, 1.97538), (0.309017, 0.587785, 1.56506), (0.587785, 0.951056, 0.735902),
        (0.707107, 1, 0), (0.891007, 0.809017, -2.70827), (1, 0, -11.0612, 0)),
    "body_lift_mach": ((0.3, 0.167, 0), (0.8, 0.167, 0, -0.39041),
        (1, 0.125, -0.000529135, -0.0262577), (5, 0.0625, 0), (25, 0.05, 0)),
    "capsule_lift_mach": ((0.3, 0.0625, 0),),
    "none": ((0, 0, 0),),
}
# fmt: on
WING_CURVES = {
    "wing": ("wing_lift", "wing_lift_mach", "wing_drag", "wing_drag_mach"),
    "body": ("body_lift", "body_lift_mach", "none", "none"),
    "capsule": ("body_lift", "capsule_lift_mach", "none", "none"),
    "brake": ("none", "none", "wing_drag", "wing_drag_mach"),
}
"""Lift by the sine of the angle of attack and by Mach number, and then drag."""

_Key = Annotated[tuple[Signed, ...], Field(min_length=3, max_length=4)]
_Curve = Annotated[tuple[_Key, ...], Field(min_length=1, max_length=100)]


class PhysicsKeys(FileModel):
    """The four factors give m² of force over dynamic pressure."""

    cube_drag: Amount = 0.8
    body_lift: Amount = 18.0
    wing_lift: Amount = 36.0
    wing_drag: Amount = 15.0
    heat_scale: Amount = 1.0
    """The difficulty setting for re-entry heating."""
    curves: dict[str, _Curve] = Field(default_factory=dict)
    """Each takes the place of the stock curve of that name."""

    @field_validator("curves")
    @classmethod
    def _check_curves(cls, curves: dict[str, Curve]) -> dict[str, Curve]:
        for name, keys in curves.items():
            if any(high[0] - low[0] < 1e-9 for low, high in pairwise(keys)):
                raise ValueError(f"the keys of '{name}' must rise")
        return {choose("curve", name, STOCK_CURVES): keys for name, keys in curves.items()}
