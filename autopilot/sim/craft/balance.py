"""Mass, centre of mass and inertia. Each part is a solid cylinder along its craft's nose."""

from collections.abc import Iterable

from autopilot.sim.craft.parts import Part, Pool
from autopilot.sim.rotation import IDENTITY
from autopilot.vectors import ZERO, Vector, rotate

Moments = tuple[float, ...]
"""Mass, its three first moments, and the three inertias, all about the craft's fixed origin.

They add up, so burning fuel only subtracts from them.
"""


def moments_of(masses: Iterable[tuple[Part, float]]) -> Moments:
    totals = [0.0] * 7
    for part, mass in masses:
        x, y, z = part.mass_centre
        axial = part.keys.diameter**2 / 8
        across = axial / 2 + part.length**2 / 12
        own = (0.0, 1.0, 0.0) if part.tilt is IDENTITY else rotate(part.tilt, (0.0, 1.0, 0.0))
        a, b, c = (across + (axial - across) * share * share for share in own)
        inertias = a + y * y + z * z, b + x * x + z * z, c + x * x + y * y
        for index, per_kg in enumerate((1.0, x, y, z, *inertias)):
            totals[index] += mass * per_kg
    return tuple(totals)


def moments_in(masses: Iterable[tuple[Pool, float]]) -> Moments:
    return moments_of((part, kg * share) for pool, kg in masses for part, share in pool.holders)


class Balance:
    def __init__(self, parts: Iterable[Part]) -> None:
        self.mass = 0.0
        self.centre: Vector = ZERO
        self.inertia: Vector = ZERO
        """About the centre. The products of inertia are left out."""
        self._moments = moments_of((part, part.mass) for part in parts)
        self.remove(self._moments, 0.0)

    def remove(self, moments: Moments, times: float) -> None:
        old = self._moments
        mass, mx, my, mz, ix, iy, iz = self._moments = (  # written out, for speed
            old[0] - times * moments[0],
            old[1] - times * moments[1],
            old[2] - times * moments[2],
            old[3] - times * moments[3],
            old[4] - times * moments[4],
            old[5] - times * moments[5],
            old[6] - times * moments[6],
        )
        self.mass = mass
        if mass > 0.0:  # a launch clamp on its own has none
            x, y, z = self.centre = (mx / mass, my / mass, mz / mass)
            self.inertia = (ix - my * y - mz * z, iy - mx * x - mz * z, iz - mx * x - my * y)
