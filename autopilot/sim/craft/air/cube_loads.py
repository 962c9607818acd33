"""The drag and the body lift of all a craft's cubes.

Faces that look the same way are summed beforehand, with their moments about the craft's origin.
The result is that of each force at its own part, at a cost that goes by the number of directions.
"""

import math
from collections.abc import Sequence

from autopilot.sim.craft.air.cubes import Surface
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.craft.air.wings import is_lifting
from autopilot.vectors import ZERO, Vector

# A face's coefficient is raised to a power that goes with the Mach number. The sums are worked out
# at powers this far apart, and read between those whenever the power has moved by this much.
_POWER_STEP, _POWER_SLACK = 0.05, 0.002
_GRAZING = 1e-6

_Sums = list[float]
"""An area, and its three moments."""


class _Side:
    """The faces that look one way."""

    def __init__(self) -> None:
        self.areas: dict[float, _Sums] = {}
        """By coefficient."""
        self.lift: _Sums = [0.0] * 4
        self.drag: _Sums = [0.0] * 4
        self._by_step: dict[int, _Sums] = {}

    def raise_to(self, power: float, curves: Curves) -> None:
        step = math.floor(power / _POWER_STEP)
        share, low, high = power / _POWER_STEP - step, *(self._at(step + n, curves) for n in (0, 1))
        self.drag = [a + share * (b - a) for a, b in zip(low, high, strict=True)]

    def _at(self, step: int, curves: Curves) -> _Sums:
        if step not in self._by_step:
            total = self._by_step[step] = [0.0] * 4
            for coefficient, sums in self.areas.items():
                drag = curves.drag_coefficient(coefficient, step * _POWER_STEP)
                for index, value in enumerate(sums):
                    total[index] += drag * value
        return self._by_step[step]


def _add(sums: _Sums, area: float, place: Vector) -> None:
    for index, lever in enumerate((1.0, *place)):
        sums[index] += area * lever


class CubeLoads:
    def __init__(self, surfaces: Sequence[Surface], curves: Curves) -> None:
        self._curves, self._power = curves, math.inf
        self._all_drag: _Sums = [0.0] * 4
        axes: dict[tuple[float, ...], tuple[_Side, _Side]] = {}
        for surface in surfaces:
            lift = surface.part.keys.body_lift * (not _is_behind_a_shield(surface))
            for normal, area, coefficient in surface.faces if surface.has_drag else ():
                rounded = [round(value, 3) + 0.0 for value in normal]
                axis = max(tuple(rounded), tuple(0.0 - value for value in rounded))
                side = axes.setdefault(axis, (_Side(), _Side()))[list(axis) != rounded]
                _add(side.areas.setdefault(coefficient, [0.0] * 4), area, surface.drag_place)
                _add(side.lift, lift * area * coefficient, surface.lift_place)
        self._axes = [(x, y, z, plus, minus) for (x, y, z), (plus, minus) in axes.items()]

    def at(self, way: Vector, mach: float) -> tuple[float, Vector, Vector, Vector]:
        """For motion along `way`, in m² and m³: the drag before the factor for density and speed,
        the drag times its place, the lift, and the lift's torque about the origin."""
        curves, (x, y, z) = self._curves, way
        if abs((power := curves.cd_power.at(mach)) - self._power) > _POWER_SLACK:
            self._raise_to(power)
        grazing = curves.surface.at(mach)
        tip, tail = curves.tip.at(mach) - grazing, curves.tail.at(mach) - grazing
        drag, dx, dy, dz = self._all_drag
        drag, dx, dy, dz = drag * grazing, dx * grazing, dy * grazing, dz * grazing
        lx = ly = lz = tx = ty = tz = 0.0
        lift_at = curves.body_lift.at
        for nx, ny, nz, front, back in self._axes:  # written out, for speed
            facing = nx * x + ny * y + nz * z
            if facing < 0:
                nx, ny, nz, facing, front, back = -nx, -ny, -nz, -facing, back, front
            if facing < _GRAZING:
                continue
            (a, ax, ay, az), (b, bx, by, bz) = front.drag, back.drag
            ahead, behind = facing * tip, facing * tail
            drag += ahead * a + behind * b
            dx += ahead * ax + behind * bx
            dy += ahead * ay + behind * by
            dz += ahead * az + behind * bz
            a, ax, ay, az = front.lift
            push = facing * lift_at(facing)
            px, py, pz = (
                push * (facing * x - nx),
                push * (facing * y - ny),
                push * (facing * z - nz),
            )
            lx += a * px
            ly += a * py
            lz += a * pz
            tx += ay * pz - az * py
            ty += az * px - ax * pz
            tz += ax * py - ay * px
        if not drag:
            return 0.0, ZERO, ZERO, ZERO
        d = curves.factors.cube_drag * curves.multiplier.at(mach)
        f = curves.factors.body_lift * curves.body_lift_mach.at(mach)
        return (
            d * drag,
            (d * dx, d * dy, d * dz),
            (f * lx, f * ly, f * lz),
            (f * tx, f * ty, f * tz),
        )

    def _raise_to(self, power: float) -> None:
        sides = [side for *_, plus, minus in self._axes for side in (plus, minus)]
        for side in sides:
            side.raise_to(power, self._curves)
        self._power = power
        self._all_drag = [sum([side.drag[index] for side in sides]) for index in range(4)]


def _is_behind_a_shield(surface: Surface) -> bool:
    part = surface.part
    below = (other for other, end in part.joints.items() if end[1] < 0)
    return part.keys.shield_stops_lift and any(
        other.keys.lift_curves == "capsule" and is_lifting(other) for other in below
    )
