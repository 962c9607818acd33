"""One engine: its figures, its state, and the tanks that it can reach."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from autopilot.sim.celestial.bodies import STANDARD_GRAVITY
from autopilot.sim.craft.keys.part import PartKeys
from autopilot.sim.craft.parts import DENSITIES, FUEL, MIXTURE, SOLID_FUEL, Part, Pool
from autopilot.sim.curves import Hermite
from autopilot.vectors import ZERO, Vector

DREGS = 0.02
"""Units of a propellant. kRPC says that an engine which can reach less has no fuel."""
LEAST_FEED = 0.1
"""Of one tick's propellant. An engine that can reach less stops, and draws none of it."""
_ROUNDING = 1e-9
_STALLED_ISP = 0.001


def isp_curve(keys: PartKeys) -> Hermite:
    """By pressure in atmospheres."""
    return _isp_curve(keys.isp or 0.0, keys.sea_level_isp, keys.stall_pressure)


@lru_cache(maxsize=64)
def _isp_curve(vacuum: float, sea_level: float | None, stall: float) -> Hermite:
    if sea_level is None:
        return Hermite((0, vacuum, 0))
    first, last = sea_level - vacuum, (_STALLED_ISP - sea_level) / (stall - 1)
    return Hermite(
        (0, vacuum, first), (1, sea_level, (first + last) / 2), (stall, _STALLED_ISP, last)
    )


class Supply:
    """The pools of one resource that a consumer can reach, in the order they drain."""

    def __init__(self, resource: str, parts: Iterable[Part]) -> None:
        pools = dict.fromkeys(p.tanks[resource].pool for p in parts if resource in p.tanks)
        self.pools = sorted(pools, key=lambda pool: -pool.priority)
        self._tiers = [list(tier) for _, tier in groupby(self.pools, lambda pool: pool.priority)]

    @property
    def amount(self) -> float:
        total = 0.0
        for pool in self.pools:  # a loop, since `sum` takes twice as long over so few
            total += pool.amount
        return total

    def shares(self) -> list[tuple[Pool, float]]:
        """Where the next unit comes from: evenly from the first pools that have any."""
        for tier in self._tiers:
            if total := sum([pool.amount for pool in tier]):
                return [(pool, pool.amount / total) for pool in tier if pool.amount]
        return []

    def take(self, wanted: float) -> None:
        for tier in self._tiers:
            total = 0.0
            for pool in tier:
                total += pool.amount
            for pool in tier:
                pool.amount *= 1.0 - wanted / total if total > wanted + _ROUNDING else 0.0
            wanted -= total
            if wanted <= 0.0:
                return


class Engine:
    def __init__(self, part: Part) -> None:
        keys = part.keys
        self.part = part
        self.is_solid = keys.kind == "booster"
        self.isp = isp_curve(keys)
        self.vacuum_isp = self.isp.at(0.0)
        self.full_flow = keys.thrust / (self.vacuum_isp * STANDARD_GRAVITY)
        """kg/s, at any pressure."""
        self.mixture = MIXTURE if keys.burns_oxidizer else {FUEL: 1.0}
        """Each propellant's share of the mass."""
        if self.is_solid:
            self.mixture = {SOLID_FUEL: 1.0}
        self.thrust_limit = keys.thrust_limit
        self.active = False
        self.has_fuel = False
        self.flameout = False
        """Starved. A large engine can be that with fuel, as kRPC counts it, still in reach."""
        self.level = 0.0
        """The share of the full flow that it has reached."""
        self.thrust = 0.0
        self.deflection: Vector = ZERO
        self.supplies: dict[str, Supply] = {}
        self._last_pressure, self._last_thrust = 0.0, keys.thrust

    def max_thrust_at(self, pressure_atm: float) -> float:
        if pressure_atm != self._last_pressure:  # the readings and the next tick ask alike
            share = self.isp.at(pressure_atm) / self.vacuum_isp
            self._last_pressure, self._last_thrust = pressure_atm, self.part.keys.thrust * share
        return self._last_thrust

    def available_thrust_at(self, pressure_atm: float) -> float:
        """Lit or not."""
        return self.thrust_limit * self.max_thrust_at(pressure_atm) if self.has_fuel else 0.0

    def find_tanks(self) -> None:
        reached = [self.part] if self.is_solid else _crossfeed_from(self.part)
        self.supplies = {name: Supply(name, reached) for name in self.mixture}

    @property
    def reachable_mass(self) -> float:
        """As far as the scarcest propellant allows."""
        return min(
            self.supplies[name].amount * DENSITIES[name] / share
            for name, share in self.mixture.items()
        )

    def can_feed(self, mass: float) -> bool:
        return self.reachable_mass >= LEAST_FEED * mass

    def take(self, mass: float) -> float:
        """Burns up to `mass`, and says how much."""
        self.flameout = not self.can_feed(mass)
        if self.flameout and all(supply.amount >= DREGS for supply in self.supplies.values()):
            return 0.0
        mass = min(mass, self.reachable_mass)
        for name, share in self.mixture.items():
            self.supplies[name].take(mass * share / DENSITIES[name])
        self.flameout |= not self.reachable_mass
        return mass


def _crossfeed_from(start: Part) -> list[Part]:
    reached, seen = [start], {start}
    for part in reached:
        joined = [other for other in (part.parent, *part.children) if other]
        for other in [other for other in joined if part.feeds_across(other)] + part.fed_by:
            if other not in seen and other.crossfeed:
                seen.add(other)
                reached.append(other)
    return reached
