"""The heating of a craft: which parts the hot gas reaches, and which of them it destroys."""

import math
from collections.abc import Sequence

from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.craft.air import gas
from autopilot.sim.craft.air.cubes import Surface
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.craft.air.shadows import open_shares
from autopilot.sim.craft.air.skin import Skin
from autopilot.sim.craft.balance import Balance, moments_of
from autopilot.sim.craft.parts import AMBIENT, Part
from autopilot.sim.curves import lerp
from autopilot.vectors import ZERO, Vector, dot, unit

# Of the rise from the still air to the shock, this much is met by the leading part and by the rest.
_LEADING, _FOLLOWING = 0.5, 0.4
# Seconds between two steps: short only where the gas could destroy a part.
_HOT_STEP, _WARM_STEP = 0.25, 2.0
_COOL = 400.0
"""While neither the gas nor any part is hotter, nothing is worked out."""
_SAME_WAY = math.cos(math.radians(2))
_RAILS_COOLING = 0.002  # per second, between the game's rates for a skin and for an interior


class Heat:
    def __init__(self, surfaces: Sequence[Surface], curves: Curves) -> None:
        self._surfaces, self._curves = surfaces, curves
        self._skins = [
            Skin(surface.part, sum(f.area for f in surface.faces)) for surface in surfaces
        ]
        self._weakest = min((skin.limit for skin in self._skins), default=math.inf)
        self._hottest = max((skin.hottest for skin in self._skins), default=0.0)
        self._waited, self._interval = 0.0, _HOT_STEP
        self._shadows: tuple[Vector, list[float], int] = (ZERO, [], -1)

    def cool(self, duration: float) -> None:
        """On rails."""
        left = math.exp(-_RAILS_COOLING * duration)
        for skin in self._skins if self._hottest > _COOL else ():
            skin.settle(left)
        self._hottest = AMBIENT + (self._hottest - AMBIENT) * left

    def step(self, air: Air, motion: Vector, balance: Balance, dt: float) -> list[Part]:
        """Gives the parts that have overheated. Ablator that is spent leaves `balance`."""
        self._waited += dt
        if self._waited < self._interval:
            return []
        dt, self._waited, speed = self._waited, 0.0, math.hypot(*motion)
        mach, shock = 0.0, air.temperature
        if air.density:
            mach = speed / air.sound_speed
            shock = gas.shock_temperature(air, speed, self._curves.factors.heat_scale)
        met = lerp(air.temperature, shock, _LEADING) if mach > 1 else shock
        self._interval = _HOT_STEP if met > self._weakest else _WARM_STEP
        if max(met, self._hottest) <= _COOL or not self._skins:
            return []
        for skin, burnt in self._warm(air, unit(motion), speed, mach, shock, dt):
            balance.remove(moments_of([(skin.part, 1.0)]), burnt)
        self._hottest = max(skin.hottest for skin in self._skins)
        return [skin.part for skin in self._skins if skin.has_overheated]

    def _warm(
        self, air: Air, way: Vector, speed: float, mach: float, shock: float, dt: float
    ) -> list[tuple[Skin, float]]:
        curves, ablated = self._curves, []
        shares, leader = [1.0] * len(self._skins), -1
        if mach > 1:
            if dot(way, self._shadows[0]) < _SAME_WAY:
                self._shadows = way, *open_shares(self._surfaces, way)
            _, shares, leader = self._shadows
        grazing, tip, tail = (c.at(mach) for c in (curves.surface, curves.tip, curves.tail))
        power, film = curves.cd_power.at(mach), gas.convection(air, speed) if air.density else 0.0
        behind, flux = gas.background(air, 0.0, air.temperature), air.density * speed
        met = [
            lerp(air.temperature, shock, s) if mach > 1 else shock for s in (_FOLLOWING, _LEADING)
        ]
        seen = [gas.background(air, mach, temperature) for temperature in met]
        for index, (surface, skin) in enumerate(zip(self._surfaces, self._skins, strict=True)):
            if surface.is_shielded:
                continue
            exposed = weights = drag = 0.0
            for normal, area, coefficient in surface.faces if shares[index] else ():
                facing = dot(normal, way)
                weight = area * (
                    grazing + abs(facing) * ((tip if facing > 0.0 else tail) - grazing)
                )
                exposed += weight / coefficient if 0.01 < coefficient < 1.0 else weight
                if flux > 100.0:  # the flow may be turbulent
                    weights += weight
                    drag += weight * curves.drag_coefficient(coefficient, power)
            heated = lerp(skin.area, min(exposed, skin.area), (mach - 0.8) / 0.7 - 0.2)
            turbulence = lerp(1.0, 50.0, flux * drag / weights / 100 - 1) if weights else 1.0
            leads = index == leader
            surroundings = met[leads], seen[leads], behind
            if burnt := skin.step(heated * shares[index], film * turbulence, *surroundings, dt):
                ablated.append((skin, burnt))
        return ablated
