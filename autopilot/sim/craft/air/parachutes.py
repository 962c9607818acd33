"""Parachutes: when they open, when they fail, and how they pull."""

import math
from collections.abc import Callable, Sequence

from autopilot.sim.celestial.atmosphere import ONE_ATMOSPHERE, Air
from autopilot.sim.craft.balance import Balance
from autopilot.sim.craft.parts import Canopy, Part
from autopilot.vectors import ZERO, Vector, add, cross, dot, norm, scale, subtract

# The Mk16's. Other parachutes are taken to have as much area for each kg.
_MK16_MASS, _HALF_OPEN_AREA, _OPEN_AREA = 100.0, 0.5, 337.0
_OPENING_RATES = {Canopy.HALF_OPEN: 0.5, Canopy.OPEN: 0.12}
_SAFE_SPEED, _SEA_LEVEL_DENSITY = 250.0, 1.14
SAFE_SHARE = 0.98
"""Of the failing speed. Between the two, the game calls it risky."""


def failing_speed(density: float) -> float:
    """The limit is one of heat, which goes with the root of the density and the speed cubed."""
    return _SAFE_SPEED * math.pow(_SEA_LEVEL_DENSITY / density, 1 / 6)


class Parachutes:
    """The state is kept in each part, so that it outlasts a staging."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.in_use = [
            part
            for part in parts
            if part.keys.kind == "parachute" and part.canopy not in (Canopy.STOWED, Canopy.CUT)
        ]

    def cut(self) -> None:
        """Those that are out, as the game does on the ground."""
        for part in self.in_use:
            if part.canopy is not Canopy.ARMED:
                part.canopy = Canopy.CUT
        self.in_use = [part for part in self.in_use if part.canopy is Canopy.ARMED]

    def unfold(self, air: Air, speed: float, height: Callable[[], float], dt: float) -> list[str]:
        """One tick in the air. Gives what happened."""
        events = []
        for part in self.in_use:
            keys, before = part.keys, part.canopy
            if before is Canopy.ARMED:
                if air.pressure < keys.open_pressure * ONE_ATMOSPHERE:
                    continue
                if keys.open_when_safe and speed > SAFE_SHARE * failing_speed(air.density):
                    continue
                part.canopy = Canopy.HALF_OPEN
            elif before is Canopy.HALF_OPEN and height() < keys.open_height:
                part.canopy, part.opening = Canopy.OPEN, 0.0
            part.opening = min(1.0, part.opening + _OPENING_RATES[part.canopy] * dt)
            if speed > failing_speed(air.density):
                part.canopy = Canopy.CUT
                events.append(f"parachute failed: {keys.title} at {speed:.0f} m/s")
            elif part.canopy is not before:
                state = "open" if part.canopy is Canopy.OPEN else "half open"
                events.append(f"parachute {state}: {keys.title}")
        if events:
            self.in_use = [part for part in self.in_use if part.canopy is not Canopy.CUT]
        return events

    def pull(
        self, density: float, motion: Vector, rates: Vector, balance: Balance, dt: float
    ) -> tuple[Vector, Vector]:
        """Force and torque in vessel axes. `motion` is the velocity through the air."""
        force = torque = ZERO
        for part in self.in_use:
            lever = subtract((part.centre[0], part.top, part.centre[2]), balance.centre)
            wind = add(motion, cross(rates, lever))
            # However light the craft, one tick can do no more than stop the point that is pulled.
            give = 1 / balance.mass + dot(lever, lever) / min(balance.inertia[::2])
            most = 1 / (give * dt * len(self.in_use))
            drag = scale(wind, -min(density * norm(wind) * _area(part) / 2, most))
            force, torque = add(force, drag), add(torque, cross(lever, drag))
        return force, torque


def _area(part: Part) -> float:
    """Cd·A. The canopy's width grows evenly."""
    is_open = part.canopy is Canopy.OPEN
    start, end = (_HALF_OPEN_AREA, _OPEN_AREA) if is_open else (0.0, _HALF_OPEN_AREA)
    return (start + (end - start) * part.opening**2) * part.dry_mass / _MK16_MASS
