"""The drag and the body lift of all a craft's cubes.

Faces that look the same way are summed beforehand, with their moments about the craft's origin.
The result is that of each force at its own part, at a cost that goes by the number of directions.
"""

import math
from collections.abc import Sequence

from autopilot.sim.craft.air.cubes import Surface
from autopilot.sim.craft.air.curves import CELLS, Curves
from autopilot.sim.craft.air.wings import is_lifting
from autopilot.vectors import ZERO, Vector

# A face's coefficient is raised to a power that goes with the Mach number. The sums are worked out
# at powers this far apart, and read between those whenever the power has moved by this much.
_POWER_STEP, _POWER_SLACK = 0.05, 0.004
# The loads are worked out anew once the Mach number, or the wind in radians, has moved this much.
_MACH_SLACK, _WAY_SLACK = 0.002, 5e-4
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
        (a, b, c, d), (e, f, g, h) = self._at(step, curves), self._at(step + 1, curves)
        t = power / _POWER_STEP - step
        self.drag = [a + t * (e - a), b + t * (f - b), c + t * (g - c), d + t * (h - d)]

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
        self._curves, self._power, self._mach = curves, math.inf, math.inf
        self._lifts, self._lift_mach, _ = curves.of_wings("body")
        self._by_mach = (0.0,) * 5
        self._way, self._loads = ZERO, (0.0, ZERO, ZERO, ZERO)
        self._all_drag: _Sums = [0.0] * 4
        axes: dict[tuple[float, ...], tuple[_Side, _Side]] = {(0.0, 1.0, 0.0): (_Side(), _Side())}
        for surface in surfaces:
            lift = surface.part.keys.body_lift * (not _is_behind_a_shield(surface))
            for normal, area, coefficient in surface.faces if surface.has_drag else ():
                rounded = [round(value, 4) + 0.0 for value in normal]
                axis = max(tuple(rounded), tuple(0.0 - value for value in rounded))
                side = axes.setdefault(axis, (_Side(), _Side()))[list(axis) != rounded]
                _add(side.areas.setdefault(coefficient, [0.0] * 4), area, surface.drag_place)
                _add(side.lift, lift * area * coefficient, surface.lift_place)
        self._axes = [(x, y, z, plus, minus) for (x, y, z), (plus, minus) in axes.items()]

    def at(self, way: Vector, mach: float) -> tuple[float, Vector, Vector, Vector]:
        """For motion along `way`, in m² and m³: the drag before the factor for density and speed,
        the drag times its place, the lift, and the lift's torque about the origin."""
        if abs(mach - self._mach) > _MACH_SLACK:
            self._move_to(mach)
        elif math.dist(way, self._way) < _WAY_SLACK:
            return self._loads
        self._way, self._loads = way, self._summed(way)
        return self._loads

    def _summed(self, way: Vector) -> tuple[float, Vector, Vector, Vector]:
        (grazing, tip, tail, d, f), (x, y, z), lifts = self._by_mach, way, self._lifts
        drag, dx, dy, dz = self._all_drag
        drag, dx, dy, dz = drag * grazing, dx * grazing, dy * grazing, dz * grazing
        lx = ly = lz = tx = ty = tz = 0.0
        for nx, ny, nz, front, back in self._axes:  # written out, for speed
            facing = nx * x + ny * y + nz * z
            if facing < 0.0:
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
            base, slope, _, _ = lifts[int(facing * CELLS)]
            push = facing * (base + slope * facing)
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
        return (
            d * drag,
            (d * dx, d * dy, d * dz),
            (f * lx, f * ly, f * lz),
            (f * tx, f * ty, f * tz),
        )

    def _move_to(self, mach: float) -> None:
        curves, self._mach = self._curves, mach
        grazing = curves.surface.at(mach)
        self._by_mach = (
            *(grazing, curves.tip.at(mach) - grazing, curves.tail.at(mach) - grazing),
            curves.factors.cube_drag * curves.multiplier.at(mach),
            curves.factors.body_lift * self._lift_mach.at(mach),
        )
        if abs((power := curves.cd_power.at(mach)) - self._power) > _POWER_SLACK:
            sides = [side for axis in self._axes for side in axis[3:]]
            for side in sides:
                side.raise_to(power, curves)
            self._power = power
            self._all_drag = list(map(sum, zip(*(side.drag for side in sides), strict=True)))


def _is_behind_a_shield(surface: Surface) -> bool:
    part = surface.part
    below = (other for other, end in part.joints.items() if end[1] < 0)
    return part.keys.shield_stops_lift and any(
        other.keys.lift_curves == "capsule" and is_lifting(other) for other in below
    )
