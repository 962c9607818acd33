"""How the air acts on a vessel that flies end on, or nearly so."""

from typing import NamedTuple

from autopilot.state.tables import interpolate

# The game multiplies drag by a factor that goes with the mass flux, in kg/(m²·s).
_FLUX_FACTORS = (
    (0.01, 0.1, 0.5, 1.0, 100.0, 125.0, 175.0, 200.0, 500.0, 1000.0, 10_000.0),
    (2.0, 1.2, 1.03, 1.0, 1.0, 0.972, 0.848, 0.82, 0.86, 0.9, 0.95),
)


def flux_factor(flux: float) -> float:
    return 1.0 if 1.0 <= flux <= 100.0 else interpolate(*_FLUX_FACTORS, flux)


class ByMach(NamedTuple):
    machs: tuple[float, ...] = (0.0,)
    values: tuple[float, ...] = (0.0,)

    def at(self, mach: float) -> float:
        return interpolate(self.machs, self.values, mach)

    def scaled(self, factor: float) -> "ByMach":
        return ByMach(self.machs, tuple(factor * value for value in self.values))


class Airframe(NamedTuple):
    """Over the dynamic pressure. All but `drag` are for each radian of angle of attack."""

    drag: ByMach
    side_drag: ByMach = ByMach()
    lift: ByMach = ByMach()
    """Toward the side that the leading end is turned to."""
    toppling: ByMach | None = None
    """The torque that would turn it further, if the game will say."""

    def drag_area(self, mach: float, flux: float, angle: float = 0.0) -> float:
        side = self.side_drag.at(mach) * angle if angle else 0.0
        return (self.drag.at(mach) + side) * flux_factor(flux)

    def draggier(self, factor: float) -> "Airframe":
        return self._replace(drag=self.drag.scaled(factor), side_drag=self.side_drag.scaled(factor))
