"""How the air sees a set of parts: drag areas by Mach number, side area and fins."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from autopilot.sim.craft.parts import Part
from autopilot.sim.curves import Polyline

MACHS = (0.2, 0.5, 0.85, 1.0, 1.1, 1.5, 2.0, 3.0)
# Cd·A in m² head-on, worked out from the game's drag cubes.
_SLIM_STACK = (0.69, 0.67, 0.61, 0.44, 0.25, 0.17, 0.10, 0.08)
_WIDE_STACK = (1.48, 1.41, 1.21, 0.82, 0.58, 0.44, 0.28, 0.23)
_SIDE_STACK = (0.68, 0.67, 0.64, 0.68, 0.54, 0.41, 0.26, 0.22)
_BLUNT_END = (0.56, 0.56, 0.61, 2.08, 3.28, 2.92, 2.09, 2.06)
_SLIM, _WIDE = 1.25, 2.5
"""The diameter of the wide stack, and that of the other three."""

_POINTED_KINDS = ("pod", "parachute")
_UNSEEN_KINDS = ("fin", "duct", "clamp")
# The game's lift is 36 m² × coefficient × about sin 2α, and a ring of fins shows the wind half.
_FIN_SLOPE = 36.0


@dataclass(frozen=True)
class Fins:
    """All of a craft's fins as one ring."""

    slope: float = 0.0
    """Lift area per radian at low speed."""
    y: float = 0.0
    radius: float = 0.0


@dataclass(frozen=True)
class Shape:
    nose_drag: Polyline
    tail_drag: Polyline
    side_area: float = 0.0
    side_y: float = 0.0
    """The middle of the side area."""
    length: float = 0.0
    fins: Fins = Fins()
    moving_fins: Fins = Fins()
    """Their slope is the lift area at full deflection."""
    fin_range: float = 0.0


NO_SHAPE = Shape(Polyline([0.0], [0.0]), Polyline([0.0], [0.0]))


def shape_of(parts: Sequence[Part]) -> Shape:
    hull = [part for part in parts if part.keys.kind not in _UNSEEN_KINDS]
    if not hull:
        return NO_SHAPE
    stacks: dict[tuple[float, float], list[Part]] = {}
    for part in hull:
        stacks.setdefault((round(part.centre[0], 3), round(part.centre[2], 3)), []).append(part)
    nose = [_nose_drag(stack, is_core=hull[0] in stack) for stack in stacks.values()]
    tail = [_scaled(_BLUNT_END, _diameter(stack) / _SLIM) for stack in stacks.values()]
    areas = [part.length * part.keys.diameter for part in hull]
    fins = [(part, _FIN_SLOPE * part.keys.lift_coefficient) for part in parts]
    moving = [(part, slope * math.sin(math.radians(part.keys.deflection))) for part, slope in fins]
    return Shape(
        nose_drag=Polyline(MACHS, [sum(each) for each in zip(*nose, strict=True)]),
        tail_drag=Polyline(MACHS, [sum(each) for each in zip(*tail, strict=True)]),
        side_area=sum(areas),
        side_y=sum(a * part.centre[1] for a, part in zip(areas, hull, strict=True)) / sum(areas),
        length=max(part.top for part in hull) - min(part.bottom for part in hull),
        fins=_ring(fins),
        moving_fins=_ring(moving),
        fin_range=math.radians(max(part.keys.deflection for part in parts)),
    )


def _diameter(stack: Sequence[Part]) -> float:
    return max(part.keys.diameter for part in stack)


def _scaled(row: Sequence[float], size: float) -> list[float]:
    return [area * size**2 for area in row]


def _nose_drag(stack: Sequence[Part], is_core: bool) -> list[float]:
    diameter, tip = _diameter(stack), max(stack, key=lambda part: part.top).keys
    if not is_core:
        row = _scaled(_SIDE_STACK, diameter / _SLIM)
    elif diameter <= _SLIM:
        row = _scaled(_SLIM_STACK, diameter / _SLIM)
    elif diameter >= _WIDE:
        row = _scaled(_WIDE_STACK, diameter / _WIDE)
    else:
        share = (diameter - _SLIM) / (_WIDE - _SLIM)
        row = [a + share * (b - a) for a, b in zip(_SLIM_STACK, _WIDE_STACK, strict=True)]
    is_pointed = tip.kind in _POINTED_KINDS if tip.pointed is None else tip.pointed
    if is_pointed or any(part.keys.kind == "fairing" and not part.fired for part in stack):
        return row
    return list(map(max, row, _scaled(_BLUNT_END, tip.diameter / _SLIM)))


def _ring(slopes: Sequence[tuple[Part, float]]) -> Fins:
    total = sum(slope for _, slope in slopes)
    if not total:
        return Fins()
    y = sum(slope * part.centre[1] for part, slope in slopes)
    radius = sum(slope * math.hypot(part.centre[0], part.centre[2]) for part, slope in slopes)
    return Fins(total, y / total, radius / total)
