"""Parachutes: when they open, when they burn, and how they pull."""

import math
from collections.abc import Callable, Sequence

from autopilot.sim.celestial.atmosphere import ONE_ATMOSPHERE, Air
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.craft.air.gas import shock_temperature
from autopilot.sim.craft.balance import Balance
from autopilot.sim.craft.keys.part import PartKeys
from autopilot.sim.craft.parts import Canopy, Part
from autopilot.sim.curves import lerp
from autopilot.vectors import (
    ZERO,
    Vector,
    add,
    add_scaled,
    cross,
    dot,
    norm,
    reject,
    scale,
    subtract,
    unit,
)

SAFE_SHARE = 0.95
"""Of the canopy's highest temperature. Between the two, the game calls it risky."""
_BLEND_POWER = 2.5
_SIDES_SEEN = 4 / math.pi  # an open canopy meets the air with its sides, at a wandering bearing
_LEAST_MAIN_PRESSURE = 0.04  # only a drogue can be set to open in thinner air


class Parachutes:
    """The state is kept in each part, so that it outlasts a staging."""

    def __init__(self, parts: Sequence[Part], curves: Curves) -> None:
        self._curves = curves
        self.in_use = [
            part
            for part in parts
            if part.keys.kind == "parachute" and part.canopy not in (Canopy.STOWED, Canopy.CUT)
        ]
        self._canopies = {part: self._figures(part.keys) for part in self.in_use}

    def cut(self, among: Sequence[Part] | None = None) -> None:
        """Those that are out. The game cuts them all on the ground."""
        for part in self.in_use:
            if part.canopy is not Canopy.ARMED and (among is None or part in among):
                part.canopy = Canopy.CUT
        self.in_use = [part for part in self.in_use if part.canopy is not Canopy.CUT]

    def heat_share(self, keys: PartKeys, air: Air, speed: float) -> float:
        """What an open canopy would feel, over the most that it can stand."""
        mach = speed / air.sound_speed
        rise = lerp(1.0, (keys.canopy_heat_base + mach) ** 1.5, (1.75 * mach - 0.8) / 0.7)
        shock = shock_temperature(air, speed, self._curves.factors.heat_scale)
        return shock * lerp(1.0, rise, air.density) / keys.canopy_max_temperature

    def unfold(self, air: Air, speed: float, height: Callable[[], float], dt: float) -> list[str]:
        """One tick in the air. Gives what happened."""
        events = []
        for part in self.in_use:
            keys, before = part.keys, part.canopy
            heat = self.heat_share(keys, air, speed)
            if before is Canopy.ARMED:
                is_thin = air.pressure < keys.open_pressure * ONE_ATMOSPHERE
                if (keys.open_when_safe and heat > SAFE_SHARE) or (
                    is_thin and height() >= keys.open_height
                ):
                    continue
                part.canopy = Canopy.HALF_OPEN
            elif before is Canopy.HALF_OPEN and part.opening >= 1 and height() < keys.open_height:
                part.canopy, part.opening = Canopy.OPEN, 0.0
            rate = keys.opening_rates[part.canopy is Canopy.OPEN]
            part.opening = min(1.0, part.opening + rate * dt)
            if heat > 1:
                part.canopy = Canopy.CUT
                events.append(f"parachute failed: {keys.title} at {speed:.0f} m/s")
            elif part.canopy is not before:
                state = "open" if part.canopy is Canopy.OPEN else "half open"
                events.append(f"parachute {state}: {keys.title}")
        if events:
            self.in_use = [part for part in self.in_use if part.canopy is not Canopy.CUT]
        return events

    def pull(
        self, air: Air, motion: Vector, rates: Vector, balance: Balance, dt: float
    ) -> tuple[Vector, Vector]:
        """Force and torque in vessel axes. `motion` is the velocity through the air."""
        force = torque = ZERO
        speed = norm(motion)
        flow = air.density * self._curves.reynolds.at(air.density * speed) / 2
        for part in self.in_use:
            if part.canopy is Canopy.ARMED:
                continue
            lever = subtract((part.centre[0], part.top, part.centre[2]), balance.centre)
            wind = add(motion, cross(rates, lever))
            # However light the craft, one tick can do no more than stop the point that is pulled.
            # Along the lever only the mass gives way, and across it the craft turns as well.
            give = 1 / balance.mass + dot(lever, lever) / min(balance.inertia[::2])
            rate = flow * norm(wind) * self._area(part, speed / air.sound_speed)
            across, share = reject(wind, unit(lever)), dt * len(self.in_use)
            drag = scale(subtract(wind, across), -min(rate, balance.mass / share))
            drag = add_scaled(drag, across, -min(rate, 1 / (give * share)))
            force, torque = add(force, drag), add(torque, cross(lever, drag))
        return force, torque

    def _area(self, part: Part, mach: float) -> float:
        """Cd·A. The cube's area and its coefficient each blend toward those of the next state."""
        sides, factor = self._canopies[part]
        start, end = (sides[:2], sides[2:]) if part.canopy is Canopy.OPEN else ((0, 0), sides[:2])
        share = part.opening**_BLEND_POWER
        blended = lerp(start[0], end[0], share), lerp(start[1], end[1], share)
        return factor * self._side_drag(*blended, mach)

    def _side_drag(self, area: float, coefficient: float, mach: float) -> float:
        curves = self._curves
        drag = curves.drag_coefficient(coefficient, curves.cd_power.at(mach))
        faces = _SIDES_SEEN * (curves.tip.at(mach) + curves.tail.at(mach))
        return curves.factors.cube_drag * curves.multiplier.at(mach) * faces * area * drag

    def _figures(self, keys: PartKeys) -> tuple[Sequence[float], float]:
        """The sides of its cubes, and the factor that makes them give its measured area."""
        sides, area = keys.canopy_sides, keys.canopy_area
        if sides is None:  # it is taken for a stock one, scaled by its mass if it is a main
            is_drogue = keys.open_pressure < _LEAST_MAIN_PRESSURE
            like = PartKeys(part="Mk25" if is_drogue else "Mk16", stage=0)
            size = 1.0 if is_drogue else (keys.mass or 0.0) / (like.mass or 1.0)
            sides, area = like.canopy_sides, area or size * (like.canopy_area or 0.0)
        assert sides is not None
        slow = self._side_drag(sides[2], sides[3], 0.0)
        return sides, 1.0 if area is None or not slow else area / slow
